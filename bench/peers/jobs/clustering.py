"""Spectral clustering."""

import warnings

from sklearn.cluster import SpectralClustering

from shared import Answer, job, matrices, timed


@job
def spectral_clustering(name: str, clusters: int, solver: str, neighbours: int) -> Answer:
    estimator = SpectralClustering(
        clusters, affinity="nearest_neighbors", n_neighbors=neighbours, eigen_solver=solver, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        labels, milliseconds = timed(lambda: estimator.fit_predict(matrices[name]))
    return {"milliseconds": milliseconds, "labels": labels.tolist()}
