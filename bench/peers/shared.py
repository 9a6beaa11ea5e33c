"""What the jobs of server.py share."""

import time
from typing import Any, Callable

import numpy as np

Answer = dict[str, Any]
matrices: dict[str, np.ndarray] = {}
jobs: dict[str, Callable[..., Answer]] = {}


def job(work: Callable[..., Answer]) -> Callable[..., Answer]:
    """Makes a function callable from the benchmarks, by its name."""
    jobs[work.__name__] = work
    return work


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    result = work()
    return result, 1000 * (time.perf_counter() - started)
