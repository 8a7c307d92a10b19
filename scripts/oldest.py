"""Runs the tests with each dependency at the lower bound that pyproject.toml gives it. Arguments go to pytest."""

import re
import tempfile
import tomllib
from pathlib import Path

from environment import ROOT, installed, run_tests

project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
bounds = [
    "==".join(re.match(r"([\w-]+)(?:\[\w+\])?>=([\d.]+)", requirement).groups())
    for requirement in (*project["dependencies"], *extras["cad"], *extras["dask"])
]
print(*bounds, sep="\n")
with tempfile.TemporaryDirectory() as name:
    scratch = Path(name)
    (scratch / "oldest.txt").write_text("\n".join(bounds), "utf-8")
    python = installed("--constraint", scratch / "oldest.txt", "--editable", ".[test]", folder=scratch / "venv")
    run_tests(python, NUMBA_CACHE_DIR=str(scratch / "kernels"))
