"""Spectral clustering."""

import warnings
from importlib.util import find_spec

from sklearn.cluster import SpectralClustering

from shared import Answer, job, matrices, timed


@job
def spectral_solvers() -> Answer:
    """The default, ARPACK, is left out: it is far slower than these on a large graph of two columns."""
    return {"solvers": ["lobpcg", *(["amg"] if find_spec("pyamg") else [])]}


@job
def spectral_clustering(name: str, clusters: int, solver: str) -> Answer:
    estimator = SpectralClustering(clusters, affinity="nearest_neighbors", eigen_solver=solver, random_state=0)
    with warnings.catch_warnings():
        # LOBPCG warns at length when it stops short. The share of wrong labels is reported instead.
        warnings.simplefilter("ignore")
        labels, milliseconds = timed(lambda: estimator.fit_predict(matrices[name]))
    return {"milliseconds": milliseconds, "labels": labels.tolist()}
