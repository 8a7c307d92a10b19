"""Which zones are beams, what bad keys are told, and how beams are shown. Expected values: the models' geometry."""

import pytest
from pytest import approx

import slabfe as sf
from slabfe.analysis.control.beams import find_beams
from slabfe.fem.sections import beam_link_grids
from tests.beams import links, row, tee
from tests.slabs import EXAMPLES, first


@pytest.mark.parametrize(
    ("zone", "message"),
    [
        ({"bars": [row("top", 20, 20)]}, r"bars\[1\].count: 20 of 20 mm overlap"),
        ({"bars": [row("top", 2, 20, start=7000)]}, r"bars\[1\].start: is past the end"),
        ({"bars": [row("top", 2, 20, start=1.5, end=4.5)]}, r"bars\[1\].end: .* in mm"),
        ({"bars": [row("top", 2, 20, cover=400)]}, r"zones\[1\].bars\[1\].cover: .* nearer face"),
        ({"links": links(material="B500")}, r"zones\[1\].links\[1\].material: .* did you mean"),
        ({"links": links(spacing=0.2)}, r"links\[1\].spacing"),
        ({"links": links(leg=2)}, r'links\[1\].leg: unknown key; did you mean "legs"'),
    ],
)
def test_bad_input_names_its_key(zone, message):
    with pytest.raises(sf.InputError, match=message):
        tee(zone=zone)


def test_an_outline_is_split_into_straight_runs():
    comb = [[0, 0], [6000, 0], [6000, 300], [3200, 300], [3200, 1500], [3000, 1500], [3000, 300], [0, 300]]
    found = find_beams(tee(zones=[sf.Zone(outline=comb, thickness=500)]))
    assert sorted((round(beam.width), round(beam.length)) for beam in found) == [(200, 1500), (300, 6000)]


def test_links_as_a_grid_keep_their_area():
    (grid,) = beam_link_grids(tee(zone={"links": links(10, 150, 3, end=2000)}))
    assert grid.ratio * 300 == approx(3 * 78.54 / 150, rel=1e-4)
    assert max(x for x, _ in grid.zone) == approx(2000)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spans": (1500,)}, "deep beam"),
        ({"zones": [sf.Zone(outline=[[0, 600], [6000, 500], [6000, 1000], [0, 900]], thickness=600)]}, "tapered"),
        ({"zone": {"bars": [row("bottom", 4, 20, material="G")]}, "rebar": {"G": sf.FRP(E=50_000, fu=1000)}}, "FRP"),
    ],
)
def test_what_is_not_checked_is_named(keys, words):
    assert any(words in text and "not checked" in text for text in first(tee(**keys)).warnings)


def test_a_slab_on_beams_passes_and_is_shown(slabfe, tmp_path):
    assert slabfe("run", EXAMPLES / "slab-on-beams.toml", "--out", "out").exit_code == 0
    results = sf.read_results(tmp_path / "out" / "results.h5")
    design = results[0]
    assert design.governing.utilisation < 1
    assert [type(beam) for beam in design.beams] == [sf.BeamResult] * 5
    assert "beam middle: utilisation" in str(results)
    assert 'alt="beam middle"' in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert {"design: beam middle", "design: shear of beam middle"} <= sf.explain(results, (6150, 3000)).keys()
    on_web, on_slab = design.values("beam_utilisation")[results.mesh.locate([[6150, 3000], [3000, 3000]])]
    assert on_web > 0 == on_slab
