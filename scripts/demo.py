"""Installs slabfe into .venv, and predicts McNeice's slab test."""

from environment import call, installed

python = installed("--editable", ".")
call(python, "-m", "slabfe", "run", "examples/mcneice.toml", "--measured", "examples/mcneice-test.csv")
print("The prediction against the test: mcneice-results/load_test.png. The report: mcneice-results/report.html")
