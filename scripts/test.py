"""Installs slabfe with its extras into .venv, and runs the tests. Arguments go to pytest."""

import os
import shutil
import subprocess

from environment import call, installed, run_tests

# Gmsh's wheel links against these, even where there is no display.
LIBRARIES = ["libglu1-mesa", "libgl1", "libxcursor1", "libxft2", "libxinerama1", "libgomp1"]

python = installed("--editable", ".[test]")
if subprocess.run([python, "-c", "import gmsh"], capture_output=True).returncode:
    if shutil.which("apt-get") and os.geteuid() == 0:
        call("apt-get", "update", "-qq")
        call("apt-get", "install", "-y", "-qq", *LIBRARIES, DEBIAN_FRONTEND="noninteractive")
    else:
        print("Gmsh cannot load, so its tests will be skipped, or fail if CI is set.")
        print("On Debian or Ubuntu: sudo apt-get install", *LIBRARIES)
run_tests(python)
