"""What the scripts beside this one share: a virtual environment with slabfe in it, on any system."""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def call(*command, **variables):
    """In the checkout. A command that fails ends the script with its code."""
    if code := subprocess.run([str(word) for word in command], cwd=ROOT, env=os.environ | variables).returncode:
        sys.exit(code)


def installed(*requirements, folder=ROOT / ".venv"):
    """The interpreter of the environment, which is made if need be."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"slabfe needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    call(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements)
    return python


def run_tests(python, **variables):
    """With this script's arguments. The kernels are compiled once, before the test processes start."""
    call(python, "-c", "import slabfe as sf; sf.run('tests/fixtures/model-format-1.toml')", **variables)
    in_parallel = ("--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal")
    usual = {"NUMBA_NUM_THREADS": "2", "OMP_WAIT_POLICY": "passive", "PYTHONUTF8": "1"}  # the tests write UTF-8
    call(python, "-m", "pytest", "-q", *in_parallel, *sys.argv[1:], **usual, **variables)
