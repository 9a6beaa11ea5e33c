"""Density ratios and outlier scores."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from sklearn.metrics.pairwise import euclidean_distances
from sklearn.neighbors import LocalOutlierFactor
from sklearn.preprocessing import StandardScaler

from shared import Answer, job, matrices, timed


def leave_one_out_loss(top: np.ndarray, bottom: np.ndarray, moments: np.ndarray, ridge: float) -> float:
    """Of uLSIF, by the Sherman-Morrison formula, for basis values of two equally long samples (rows x centres)."""
    n, size = top.shape
    inverse = cho_solve(cho_factor(moments + ridge * (n - 1) / n * np.eye(size)), np.eye(size))
    whole = inverse @ top.mean(axis=0)
    solved_top, solved_bottom = top @ inverse, bottom @ inverse
    own_top, own_bottom = np.einsum("ij,ij->i", solved_top, top), np.einsum("ij,ij->i", solved_bottom, bottom)
    cross = np.einsum("ij,ij->i", solved_top, bottom)
    at_top, at_bottom = top @ whole - own_top / n, bottom @ whole - cross / n
    correction = at_bottom / (n - own_bottom)
    return float(np.mean(np.maximum(0, at_bottom + correction * own_bottom) ** 2 / 2 - np.maximum(0, at_top + correction * cross)))


@job
def ulsif_search(bandwidths: list[float], ridges: list[float], centres: int) -> Answer:
    def search() -> float:
        scaler = StandardScaler().fit(np.vstack([matrices["numerator"], matrices["denominator"]]))
        samples = [scaler.transform(matrices[name]) for name in ("numerator", "denominator")]
        distances = [euclidean_distances(sample, samples[0][:centres], squared=True) for sample in samples]
        losses = []
        for bandwidth in bandwidths:
            top, bottom = (np.exp(squares * (-0.5 / bandwidth**2)) for squares in distances)
            moments = bottom.T @ bottom / len(bottom)
            losses += [leave_one_out_loss(top, bottom, moments, ridge) for ridge in ridges]
        return min(losses)

    return {"milliseconds": timed(search)[1]}


@job
def local_outlier_factor() -> Answer:
    def fit_and_score() -> np.ndarray:
        scaler = StandardScaler().fit(matrices["reference"])
        detector = LocalOutlierFactor(novelty=True).fit(scaler.transform(matrices["reference"]))
        return detector.score_samples(scaler.transform(matrices["inspected"]))

    return {"milliseconds": timed(fit_and_score)[1]}
