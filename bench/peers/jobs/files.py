"""Reading text."""

import numpy as np

from shared import Answer, job, timed


@job
def read_csv(reader: str, path: str) -> Answer:
    read = {"genfromtxt": np.genfromtxt, "loadtxt": np.loadtxt}[reader]
    skip = {"skip_header" if reader == "genfromtxt" else "skiprows": 1}
    return {"milliseconds": timed(lambda: read(path, delimiter=",", **skip))[1], "version": f"NumPy {np.__version__}"}
