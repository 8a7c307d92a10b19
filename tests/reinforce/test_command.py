"""Expected values: a two-span beam and EN 1992-1-1 by hand, and the files read back with other libraries."""

import json

import ezdxf
import openpyxl
import pytest
from pytest import approx

import slabfe as sf
from benchmarks.reinforce import carried_share, drawn_kg
from slabfe.results.outcome import outcome
from tests.command import invoke
from tests.slabs import EXAMPLES

ONE_SPAN = """format = 1
concrete = {{ class = "C30/37" }}
slab = {{ outline = [[0, 0], [5000, 0], [5000, 1000], [0, 1000]], thickness = {thickness} }}
supports = [{{ type = "line", path = [[0, 0], [0, 1000]] }}, {{ type = "line", path = [[5000, 0], [5000, 1000]] }}]
loads = [{{ type = "area", value = 3 }}]
mesh = {{ size = 500 }}
analysis = [{{ type = "design" }}]
"""


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strip")
    text = (EXAMPLES / "two-span-strip.toml").read_text("utf-8")
    (folder / "strip.toml").write_text(text + 'project = { job = "<Mill Lane>", revision = 2 }\n', "utf-8")
    ran = invoke("reinforce", folder / "strip.toml", "--out", folder, "--json")
    assert ran.exit_code == 0, ran.output
    return folder, json.loads(ran.stdout)


def reinforced(slabfe, tmp_path, more="", thickness=250):
    (tmp_path / "slab.toml").write_text(ONE_SPAN.format(thickness=thickness) + more, "utf-8")
    summary = json.loads(slabfe("reinforce", "slab.toml", "--json").stdout)
    return summary, sf.read_model(tmp_path / "slab-reinforced" / "reinforced.toml")


def test_the_written_model_passes_and_has_the_steel_that_statics_needs(strip):
    folder, summary = strip
    model = sf.read_model(folder / "reinforced.toml")
    assert (outcome(sf.run(model)).state, summary["passes"], summary["thickness_mm"]) == ("pass", True, 180)
    over_support = sum(b.area_per_mm for b in model.bars if (b.face, b.angle) == ("top", 0) and b.covers((5000, 1000)))
    by_hand = (1.35 * 6 + 1.5 * 3) * 25 / 8 * 1000 / (0.95 * 150 * 435)
    assert 0.97 * by_hand < over_support < 1.25 * by_hand
    assert summary["extra_zones"] <= 6
    assert summary["required_kg"] < summary["required_with_mesh_kg"] < summary["steel_kg"] < summary["schedule_kg"]
    assert summary["concrete_m3"] == approx(10 * 2 * 0.18)


def test_the_drawing_weighs_what_the_schedule_does(strip):
    folder, summary = strip
    header, *rows = openpyxl.load_workbook(folder / "schedule.xlsx").worksheets[0].values
    scheduled = sum(row[header.index("mass_kg")] for row in rows)
    assert (scheduled, drawn_kg(folder / "bars.dxf")) == approx([summary["schedule_kg"]] * 2, rel=1e-4)
    drawing = ezdxf.readfile(folder / "bars.dxf")
    assert not drawing.audit().has_errors
    assert {round(each.get_measurement()) for each in drawing.modelspace().query("DIMENSION")} == {5000, 2000}


def test_it_carries_its_design_load_with_design_strengths(strip):
    assert carried_share(sf.read_model(strip[0] / "reinforced.toml"))[0] >= 1


def test_the_report_has_the_project_the_patterns_and_the_sheets(strip):
    page = (strip[0] / "report.html").read_text("utf-8")
    for text in ("&lt;Mill Lane&gt;", "Load patterns of Q", "Design strips", "Load take-down", "Top bars", "Schedule"):
        assert text in page


def test_a_slab_that_is_too_thin_is_thickened_and_says_so(slabfe, tmp_path):
    summary, model = reinforced(slabfe, tmp_path, thickness=130)
    assert (summary["passes"], summary["given_thickness_mm"]) == (True, 130)
    assert 5000 / 32 < model.slab.thickness < 5000 / 20
    assert "THE SLAB IS NOW" in (tmp_path / "slab-reinforced" / "reinforced.toml").read_text("utf-8")


def test_only_what_is_allowed_is_chosen_and_kept_bars_stay(slabfe, tmp_path):
    kept = 'face = "top", diameter = 14, spacing = 180, cover = 40, material = "B500B", keep = true'
    choices = 'diameters = [10, 16], spacings = [150, 300], exposure = "XC4"'
    _, model = reinforced(slabfe, tmp_path, f"bars = [{{ {kept} }}]\nreinforce = {{ {choices} }}")
    chosen = [bars for bars in model.bars if not bars.keep]
    assert [(bars.diameter, bars.spacing) for bars in model.bars if bars.keep] == [(14, 180)]
    assert {bars.diameter for bars in chosen} <= {10, 16}
    assert {bars.spacing for bars in chosen} <= {150, 300}
    assert min(bars.cover for bars in chosen) == 30 + 10


def test_frp_bars_and_a_stock_mesh(slabfe, tmp_path):
    material = 'rebar.glass = { type = "frp", E = 60000, fu = 1000 }\n'
    choices = 'reinforce = { material = "glass", meshes = [{ diameter = 12, spacing = 150 }] }'
    summary, model = reinforced(slabfe, tmp_path, material + choices, 300)
    assert {(bars.diameter, bars.spacing, bars.material) for bars in model.bars if not bars.zone} == {
        (12, 150, "glass")
    }
    assert drawn_kg(tmp_path / "slab-reinforced" / "bars.dxf", 2.1e-6) == approx(summary["schedule_kg"], rel=1e-4)


def test_the_model_is_never_written_over(slabfe, tmp_path):
    (tmp_path / "reinforced.toml").write_text(ONE_SPAN.format(thickness=250))
    ran = slabfe("reinforce", "reinforced.toml", "--out", ".")
    assert (ran.exit_code, "choose another folder" in ran.stderr) == (2, True)
