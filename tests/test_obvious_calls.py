"""What a newcomer tries first works, or says why not. Expected values: the same call, spelt out."""

import json
import os
import subprocess
import sys
import tomllib

import pytest

import slabfe as sf
from tests.slabs import EXAMPLES, FIXTURES, ROOT

MCNEICE, MEASURED = EXAMPLES / "mcneice.toml", EXAMPLES / "mcneice-test.csv"


@pytest.fixture(scope="module")
def results():
    return sf.run(str(MCNEICE))


def test_a_model_may_be_a_file_or_its_keys(results):
    keys = tomllib.loads(MCNEICE.read_text("utf-8"))
    assert (
        results.model
        == sf.read_model(MCNEICE)
        == sf.run(keys | {"analysis": [{"type": "linear"}]}).model.replace(analysis=results.model.analysis)
    )


def test_a_plot_takes_a_run_one_analysis_or_a_folder(results, tmp_path):
    def title(figure):
        return figure.get_suptitle() or figure.axes[0].get_title()

    sf.run(results.model, out=tmp_path)
    for given in (results[0], tmp_path, str(tmp_path)):
        assert title(sf.plot_field(given, "deflection_mm")) == title(sf.plot_field(results, "deflection_mm"))
        assert title(sf.plot_cracks(given, "bottom")) == title(sf.plot_cracks(results, "bottom"))
    assert len(sf.plot_curve(results, MEASURED).axes[0].lines) == len(sf.plot_curve(results[0]).axes[0].lines) + 1
    assert title(sf.plot_plan(results)) == title(sf.plot_plan(MCNEICE)) == "McNeice slab"
    assert sf.compare(results, MEASURED) == sf.compare(results[0], sf.read_curve(MEASURED))
    assert "_origin" not in json.dumps(results.summary())


def test_a_curve_may_be_named_columns(results):
    columns = dict(zip(("deflection_mm", "load_kN"), sf.read_curve(MEASURED), strict=True))
    assert sf.compare(results, columns) == sf.compare(results, MEASURED)
    with pytest.raises(sf.InputError, match="is no curve"):
        sf.plot_curve(results, [1, 2, 3])


def test_one_table_for_a_list_a_stage_by_name_and_a_point_with_units():
    results = sf.run(sf.example("one-way").replace(analysis=sf.Service(method="analytical")))
    (result,), stage = results, "characteristic"
    assert len(results) == 1 and result.values("deflection_mm", stage) is result.values("deflection_mm", 1)
    assert stage in sf.plot_field(results, "deflection_mm", step=stage).get_suptitle()
    assert sf.explain(results, ("2.5 m", "50 cm")) == sf.explain(results, (2500, 500))


def test_a_study_may_be_a_dictionary():
    model, vary = sf.example("one-way").replace(analysis=[sf.Linear()]), {"slab.thickness": [200, 250]}
    tables = [sf.run_study(model, given, workers=1).table for given in (vary, {"vary": vary}, sf.Study(vary=vary))]
    assert tables[0]["linear.max_deflection_mm"] == tables[1]["linear.max_deflection_mm"]
    assert tables[0]["slab.thickness"] == tables[2]["slab.thickness"] == [200, 250]


@pytest.mark.parametrize(
    "call",
    [
        lambda: sf.run(3),
        lambda: sf.plot_curve(sf.example("one-way")),
        lambda: sf.punching([]),
        lambda: sf.example("dome"),
        lambda: sf.Concrete("C30/37"),
        lambda: sf.read_results(3),
        lambda: sf.punching(EXAMPLES / "connections.csv"),
        lambda: sf.design_forces(sf.example("one-way"), {"mx": [1, 2], "my": [1, 2, 3]}),
        lambda: setattr(sf.example("one-way").slab, "thickness", 250),
    ],
)
def test_the_wrong_thing_gets_a_message(call):
    with pytest.raises(sf.InputError, match=r"; (give|use)"):
        call()


def test_the_version(slabfe):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert slabfe("--version").stdout == f"slabfe {version}\n" and sf.__version__ == version
    assert f"version: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_greek_letters_are_spelt_out_on_a_western_code_page():
    command = [sys.executable, "-m", "slabfe", "punching", EXAMPLES / "connection.toml", "--working"]
    shown = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=True)
    assert b"beta" in shown.stdout and b"?" not in shown.stdout


@pytest.mark.parametrize(
    ("path", "said"),
    [(r'"C:\Users\plan.dxf"', "single quotes"), (r'"plans\new.dxf"', "single quotes"), (r"'a\b.dxf'", "is not")],
)
def test_backslashes_in_a_path(tmp_path, path, said):
    """The last is found, and is no drawing."""
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "b.dxf").write_text("text")
    text = (FIXTURES / "model-format-1.toml").read_text("utf-8")
    (tmp_path / "m.toml").write_text(f'drawing = {{ file = {path}, outline = "SLAB" }}\n{text}', "utf-8")
    with pytest.raises(sf.InputError, match=said):
        sf.read_model(tmp_path / "m.toml")
