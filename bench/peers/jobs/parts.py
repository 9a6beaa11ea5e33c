"""Nonnegative matrix factorisation."""

from sklearn.decomposition import NMF

from shared import Answer, job, matrices, timed


@job
def nmf(components: int, solver: str) -> Answer:
    model = NMF(components, solver=solver, random_state=0)
    milliseconds = timed(lambda: model.fit(matrices["images"]))[1]
    return {"milliseconds": milliseconds, "loss": float(model.reconstruction_err_) ** 2 / 2}
