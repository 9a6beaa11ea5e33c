"""For each task, what a user of Python would call, with its defaults. The inputs are those of bench/speed/tasks.ts."""

from importlib.metadata import PackageNotFoundError, version
from typing import Any, Callable

import numpy as np

from shared import Answer, job, matrices, timed

Work = Callable[[np.ndarray], Any]
peers: dict[str, tuple[str, str, Work]] = {}


def peer(task: str, package: str, name: str) -> Callable[[Work], None]:
    """A peer imports its package itself, since any may be missing. The first call, which pays for that, is a warm-up."""
    return lambda work: peers.update({task: (package, name, work)})


def target(X: np.ndarray) -> np.ndarray:
    return np.sin(X[:, 0] / 2) + np.abs(X[:, 1]) / 4


def classes(X: np.ndarray) -> np.ndarray:
    return (X[:, 0] * X[:, 1] > 0).astype(int)


def scaled(X: np.ndarray) -> np.ndarray:
    return (X - X.mean(axis=0)) / X.std(axis=0)


@peer("separate", "scikit-learn", "FastICA")
def _(X: np.ndarray) -> Any:
    from sklearn.decomposition import FastICA

    return FastICA(whiten="unit-variance", random_state=0).fit_transform(X)


@peer("removeArtifacts", "mne", "ICA, find_bads_eog and apply")
def _(X: np.ndarray) -> Any:
    import mne

    mne.set_log_level("ERROR")
    raw = mne.io.RawArray(X.T.copy(), mne.create_info(X.shape[1], 100, ["eog"] + ["eeg"] * (X.shape[1] - 1)))
    ica = mne.preprocessing.ICA(random_state=0).fit(raw.copy().filter(1, None))
    ica.exclude = ica.find_bads_eog(raw)[0]
    return ica.apply(raw)


@peer("testIndependence", "hyppo", "Hsic, by its chi-square approximation")
def _(X: np.ndarray) -> Any:
    from hyppo.independence import Hsic

    return Hsic().test(*map(np.ascontiguousarray, np.hsplit(X, 2)))


@peer("selectFeatures", "scikit-learn", "mutual_info_regression")
def _(X: np.ndarray) -> Any:
    from sklearn.feature_selection import mutual_info_regression

    return mutual_info_regression(X, target(X), random_state=0)


@peer("reduceDimension", "scikit-learn", "PCA")
def _(X: np.ndarray) -> Any:
    from sklearn.decomposition import PCA

    return PCA(2).fit_transform(scaled(X))


@peer("reduceDimension with a target", "scikit-learn", "NeighborhoodComponentsAnalysis")
def _(X: np.ndarray) -> Any:
    from sklearn.neighbors import NeighborhoodComponentsAnalysis

    return NeighborhoodComponentsAnalysis(2, random_state=0).fit_transform(scaled(X), classes(X))


@peer("alignViews", "scikit-learn", "CCA")
def _(X: np.ndarray) -> Any:
    from sklearn.cross_decomposition import CCA

    return CCA(2).fit_transform(*np.hsplit(X, 2))


@peer("matchObjects", "scipy", "quadratic_assignment")
def _(X: np.ndarray) -> Any:
    from scipy.optimize import quadratic_assignment
    from sklearn.metrics.pairwise import rbf_kernel

    return quadratic_assignment(*(rbf_kernel(scaled(view)) for view in np.hsplit(X, 2)), options={"maximize": True})


@peer("learnGraph", "causal-learn", "PC, with a linear test")
def _(X: np.ndarray) -> Any:
    from causallearn.search.ConstraintBased.PC import pc

    return pc(X, show_progress=False)


@peer("causalDirection", "causal-learn", "ANM")
def _(X: np.ndarray) -> Any:
    from causallearn.search.FCMBased.ANM.ANM import ANM

    return ANM().cause_or_effect(X[:, :1], target(X)[:, None])


@peer("detectDrift", "hyppo", "MMD, by its chi-square approximation")
def _(X: np.ndarray) -> Any:
    from hyppo.ksample import MMD

    return MMD().test(*np.vsplit(X, 2))


@peer("scoreOutliers", "scikit-learn", "LocalOutlierFactor")
def _(X: np.ndarray) -> Any:
    from sklearn.neighbors import LocalOutlierFactor

    return LocalOutlierFactor().fit(scaled(X))


def odds_of_the_last(X: np.ndarray, rows: int) -> np.ndarray:
    from sklearn.linear_model import LogisticRegressionCV

    is_last = np.arange(len(X)) >= len(X) - rows
    return np.exp(LogisticRegressionCV().fit(scaled(X), is_last).decision_function(scaled(X)))


@peer("importanceWeights", "scikit-learn", "LogisticRegressionCV")
def _(X: np.ndarray) -> Any:
    return odds_of_the_last(X, len(X) // 2)


@peer("historyWeights", "scikit-learn", "LogisticRegressionCV on features and class")
def _(X: np.ndarray) -> Any:
    y = classes(X)[:, None]
    return odds_of_the_last(np.hstack([X * y, X * (1 - y), y]), len(X) // 10)


@peer("detectChanges", "ruptures", "KernelCPD")
def _(X: np.ndarray) -> Any:
    from ruptures import KernelCPD

    return KernelCPD("rbf").fit_predict(scaled(X), pen=np.log(len(X)))


@peer("monitorChanges", "river", "ADWIN on each column")
def _(X: np.ndarray) -> Any:
    from river.drift import ADWIN

    detectors = [ADWIN() for _ in X.T]
    for row in X.tolist():
        for detector, value in zip(detectors, row):
            detector.update(value)


@peer("cluster", "scikit-learn", "SpectralClustering, told the count")
def _(X: np.ndarray) -> Any:
    from sklearn.cluster import SpectralClustering

    return SpectralClustering(2, affinity="nearest_neighbors", random_state=0).fit_predict(scaled(X))


@peer("classify", "scikit-learn", "LabelSpreading")
def _(X: np.ndarray) -> Any:
    from sklearn.semi_supervised import LabelSpreading

    return LabelSpreading().fit(scaled(X), np.where(np.arange(len(X)) < 50, classes(X), -1))


@job
def task_peer(task: str) -> Answer:
    package, name, _ = peers[task]
    try:
        return {"label": f"{package} {version(package)}, {name}", "installed": True}
    except PackageNotFoundError:
        return {"label": f"{package}, {name}", "installed": False}


@job
def run_task(task: str) -> Answer:
    return {"milliseconds": timed(lambda: peers[task][2](matrices["table"]))[1]}
