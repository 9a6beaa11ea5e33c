"""Times Python's tools for the benchmarks. Reads one JSON request a line, and answers each with one line."""

import importlib
import json
import sys
import warnings
from pathlib import Path

from shared import jobs

for path in sorted((Path(__file__).parent / "jobs").glob("*.py")):
    importlib.import_module(f"jobs.{path.stem}")
warnings.simplefilter("ignore")
for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps(jobs[request.pop("job")](**request)), flush=True)
