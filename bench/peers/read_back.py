"""Prints, as JSON, what NumPy and SciPy read from the files in a folder."""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.io import wavfile

folder = Path(sys.argv[1])
found = {
    "x.npy": np.load(folder / "x.npy"),
    "x.csv": np.loadtxt(folder / "x.csv", delimiter=",", skiprows=1),
    "x.json": np.array([list(row.values()) for row in json.loads((folder / "x.json").read_text())]),
}
for path in folder.glob("*.wav"):
    samples = wavfile.read(path)[1]
    found[path.name] = samples / (1 if samples.dtype.kind == "f" else -float(np.iinfo(samples.dtype).min))
print(json.dumps({name: values.ravel().tolist() for name, values in found.items()}))
