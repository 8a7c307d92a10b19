"""Expected values: beam theory, the distributions' own moments, and the Model Code's formulas by hand."""

import json
import math
import os
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabfe as sf
from slabfe.parallel import Failure, run_all
from slabfe.study import runs
from slabfe.study.sampling import sample
from tests.slabs import FIXTURES, ROOT, E, bars, bending_test, plastic_moment, strip

STRIP = strip(nu=0, mesh={"size": 250})
GRID = sf.Study(vary={"slab.thickness": [100, 150, 200], "concrete.E": {"low": 20_000, "high": 40_000, "count": 3}})


def test_a_grid_gives_the_exponents_of_beam_theory():
    result = sf.run_study(STRIP, GRID, workers=1)
    found = result.sensitivities["linear.max_deflection_mm"]
    assert len(result.rows) == 9
    assert (found["slab.thickness"]["elasticity"], found["concrete.E"]["elasticity"]) == approx((-3, -1), abs=0.01)
    assert result.rows[-2]["linear.centre.deflection_mm"] == approx(
        5 * 0.01 * 4000**4 / 384 / (E * 200**3 / 12), rel=0.01
    )


@given(st.integers(0, 1000), st.integers(2, 50))
def test_a_latin_hypercube_is_seeded_and_has_one_sample_in_each_stratum(seed, count):
    settings = sf.Study(
        vary={key: {"distribution": "uniform", "low": 0, "high": count} for key in "ab"}, samples=count, seed=seed
    )
    drawn = sample(settings)
    assert drawn == sample(settings)
    assert [sorted(int(row[key]) for row in drawn) for key in "ab"] == [list(range(count))] * 2


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_distributions_have_their_mean_and_scatter(distribution):
    drawn = sample(sf.Study(vary={"x": {"distribution": distribution, "mean": 30, "cov": 0.3}}, samples=4000))
    values = np.array([row["x"] for row in drawn])
    assert (values.mean(), values.std()) == approx((30, 9), rel=0.01)


def test_lists_factors_and_a_failing_run():
    vary = {"loads[*].value": {"values": [1, 2, 3], "relative": True}, "slab.thickness": [200, "0.2 m", 0.2]}
    first, second, third = sf.run_study(STRIP, sf.Study(vary=vary, combine="list")).rows
    assert second["linear.max_deflection_mm"] == approx(2 * first["linear.max_deflection_mm"])
    assert (third["status"], "slab.thickness: 0.2 mm" in third["reason"]) == ("failed", True)
    with pytest.raises(sf.InputError, match='did you mean "thickness"'):
        sf.run_study(STRIP, sf.Study(vary={"slab.thicknes": [100, 200]}))


def test_a_stopped_study_resumes_without_repeating_a_run(tmp_path, monkeypatch):
    def stop(text, share):
        if text.startswith("4 of"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sf.run_study(STRIP, GRID, out=tmp_path, workers=1, progress=stop)
    with (tmp_path / runs.JOURNAL).open("a") as journal:
        journal.write('\n{"key": "cut sho')
    made, real = [], runs.analyse
    monkeypatch.setattr(runs, "analyse", lambda model: made.append(model) or real(model))
    resumed = sf.run_study(STRIP, GRID, out=tmp_path, workers=1)
    assert (resumed.reused, len(made)) == (4, 5)
    assert resumed.rows == sf.run_study(STRIP, GRID, workers=1).rows


def dies_once(job):
    number, marker = job
    if number == 2 and not os.path.exists(marker):
        open(marker, "w").close()
        os._exit(1)
    return 10 // number


def test_a_local_worker_that_dies_loses_no_run(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    sf.run(STRIP)  # with a cold cache, jobs would run in this process
    outcomes = run_all(dies_once, [(number, str(tmp_path / "died")) for number in range(6)], workers=2)
    assert (isinstance(outcomes[0], Failure), outcomes[1:]) == (True, [10, 5, 3, 2, 2])
    assert (tmp_path / "died").exists()


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers, on loopback."""
    dask, file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", file, "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": ROOT}
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *shared], **quiet)]
    worker = ["worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
    processes += [subprocess.Popen([*dask, *worker, *shared], **quiet) for _ in range(2)]
    try:
        import distributed

        with distributed.Client(scheduler_file=file, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads(file.read_text())["address"], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_table_and_a_killed_worker_loses_no_run(cluster, slabfe, tmp_path):
    (address, workers), settings = cluster, sf.Study(vary={"concrete.fc": {"low": 25, "high": 45, "count": 14}})
    model = STRIP.replace(bars=[bars()], analysis=bending_test())

    def kill(text, share):
        if text.startswith("3 of"):
            workers[0].kill()

    remote = sf.run_study(model, settings, scheduler=address, progress=kill)
    time.sleep(0.1)
    assert workers[0].poll() is not None
    assert remote.rows == sf.run_study(model, settings, workers=1).rows
    (tmp_path / "t.csv").write_text(
        "".join((FIXTURES / "punching-shear-reinforced.csv").read_text("utf-8").splitlines(True)[:3])
    )
    assert (
        slabfe("validate", "t.csv", "--json", "--scheduler", address).stdout
        == slabfe("validate", "t.csv", "--json").stdout
    )


def test_the_mesh_check_tells_a_coarse_mesh_from_a_fine_one():
    coarse, fine = (sf.mesh_study(strip(nu=0, mesh={"size": size})).findings["mesh"] for size in (1000, 250))
    assert (coarse["settled"], fine["settled"]) == (False, True)


def test_design_resistance_by_hand():
    found = sf.resistance_study(strip(bars=[bars(area=1500)], analysis=bending_test())).findings["resistance"]
    gamma_rd = 1.1  # Model Code 2010, 7.11.3
    mean, characteristic, scaled = (
        2 * plastic_moment(1500, fy=fy, fc=fc) for fy, fc in ((550, 30), (500, 22), (550, 0.843 * 22))
    )
    assert found["global_factor"]["design_kN"] == approx(scaled / 1.2 / gamma_rd, rel=0.03)
    assert found["ecov"]["design_kN"] == approx(
        mean / math.exp(3.04 * math.log(mean / characteristic) / 1.65) / gamma_rd, rel=0.03
    )


def test_the_command(slabfe, tmp_path):
    (tmp_path / "m.toml").write_text(
        (FIXTURES / "model-format-1.toml").read_text() + '[study.vary]\n"concrete.fc" = [25, 35]\n'
    )
    assert "2 runs, 0 from an earlier start" in slabfe("study", "m.toml").stdout
    assert json.loads(slabfe("study", "m.toml", "--json").stdout)["reused"] == 2
    assert {"study.csv", "study.png"} <= {path.name for path in (tmp_path / "m-study").iterdir()}
    assert "Halving the mesh" in slabfe("study", "m.toml", "--mesh").stdout
    assert "design resistance, ECOV" in slabfe("study", "m.toml", "--resistance").stdout
    assert slabfe("study", FIXTURES / "model-format-1.toml").exit_code == 2
