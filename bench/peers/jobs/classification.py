"""Classification with several tags."""

import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from shared import Answer, job, matrices, timed


@job
def svm_search(penalties: list[float]) -> Answer:
    """Five folds over these values of C, with one Gaussian SVM for each tag. The final fit is left out."""

    def search() -> GridSearchCV:
        rows = StandardScaler().fit_transform(matrices["rows"])
        grid = GridSearchCV(OneVsRestClassifier(SVC()), {"estimator__C": penalties}, cv=5, refit=False)
        return grid.fit(rows, matrices["tags"].astype(np.int8))

    return {"milliseconds": timed(search)[1]}
