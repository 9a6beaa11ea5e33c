"""Data, versions, ICA and dense algebra."""

import numpy as np
import sklearn
from sklearn.decomposition import FastICA
from sklearn.metrics.pairwise import rbf_kernel
from threadpoolctl import threadpool_info

from shared import Answer, job, matrices, timed


@job
def describe() -> Answer:
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    blas = [f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')})" for pool in pools]
    return {"version": f"scikit-learn {sklearn.__version__}, NumPy {np.__version__}, {', '.join(blas) or 'reference BLAS'}"}


@job
def load(name: str, path: str, cols: int) -> Answer:
    matrices[name] = np.fromfile(path).reshape(-1, cols)
    return {}


@job
def fast_ica(name: str, solver: str) -> Answer:
    estimator = FastICA(whiten="unit-variance", whiten_solver=solver, random_state=0)
    model, milliseconds = timed(lambda: estimator.fit(matrices[name]))
    return {"milliseconds": milliseconds, "unmixing": model.components_.tolist()}


@job
def multiply(name: str) -> Answer:
    return {"milliseconds": timed(lambda: matrices[name] @ matrices[name])[1]}


@job
def eigh(name: str) -> Answer:
    return {"milliseconds": timed(lambda: np.linalg.eigh(matrices[name]))[1]}


@job
def gram(name: str, gamma: float) -> Answer:
    return {"milliseconds": timed(lambda: rbf_kernel(matrices[name], gamma=gamma))[1]}


@job
def fill(length: int) -> Answer:
    return {"milliseconds": timed(lambda: np.full(length, 0.5))[1]}
