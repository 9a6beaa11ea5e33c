"""Times Python's tools for the benchmarks. Reads one JSON request a line, and answers each with one line."""

import json
import sys
import time
import warnings
from typing import Any, Callable

import numpy as np
import sklearn
from sklearn.decomposition import FastICA
from sklearn.metrics.pairwise import rbf_kernel
from threadpoolctl import threadpool_info

Answer = dict[str, Any]
matrices: dict[str, np.ndarray] = {}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    result = work()
    return result, 1000 * (time.perf_counter() - started)


def describe() -> Answer:
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    blas = [f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')})" for pool in pools]
    return {"version": f"scikit-learn {sklearn.__version__}, NumPy {np.__version__}, {', '.join(blas) or 'reference BLAS'}"}


def load(name: str, path: str, cols: int) -> Answer:
    matrices[name] = np.fromfile(path).reshape(-1, cols)
    return {}


def fast_ica(name: str, solver: str) -> Answer:
    estimator = FastICA(whiten="unit-variance", whiten_solver=solver, random_state=0)
    model, milliseconds = timed(lambda: estimator.fit(matrices[name]))
    return {"milliseconds": milliseconds, "unmixing": model.components_.tolist()}


def multiply(name: str) -> Answer:
    return {"milliseconds": timed(lambda: matrices[name] @ matrices[name])[1]}


def eigh(name: str) -> Answer:
    return {"milliseconds": timed(lambda: np.linalg.eigh(matrices[name]))[1]}


def gram(name: str, gamma: float) -> Answer:
    return {"milliseconds": timed(lambda: rbf_kernel(matrices[name], gamma=gamma))[1]}


def fill(length: int) -> Answer:
    return {"milliseconds": timed(lambda: np.full(length, 0.5))[1]}


jobs: dict[str, Callable[..., Answer]] = {job.__name__: job for job in (describe, load, fast_ica, multiply, eigh, gram, fill)}
warnings.simplefilter("ignore")
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(jobs[request.pop("job")](**request)), flush=True)
