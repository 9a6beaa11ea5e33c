"""Spectral clustering."""

from importlib.util import find_spec

from sklearn.cluster import SpectralClustering

from shared import Answer, job, matrices, timed


@job
def spectral_solvers() -> Answer:
    return {"solvers": ["lobpcg", *(["amg"] if find_spec("pyamg") else [])]}


@job
def spectral_clustering(name: str, clusters: int, solver: str, neighbours: int, tolerance: float) -> Answer:
    estimator = SpectralClustering(
        clusters,
        affinity="nearest_neighbors",
        n_neighbors=neighbours,
        eigen_solver=solver,
        eigen_tol=tolerance,
        random_state=0,
    )
    labels, milliseconds = timed(lambda: estimator.fit_predict(matrices[name]))
    return {"milliseconds": milliseconds, "labels": labels.tolist()}
