"""Expected values: the same beam without links, and the force that its links can carry at most."""

import pytest
from pytest import approx

import slabfe as sf
from tests.slabs import first


def beam(d=450, a=1500, links=None, tension="hordijk+quast", area=9000, **keys):
    def across(x):
        return [[x, 0], [x, 300]]

    given = {
        "concrete": {"fc": 35, "tension": tension},
        "rebar": {"S": {"type": "steel", "fy": 500}},
        "slab": {"outline": [*across(-a - 300), *across(a + 300)[::-1]], "thickness": d + 50, "self_weight": False},
        "bars": [{"face": "bottom", "diameter": 25, "area": area, "cover": 37.5, "material": "S"}],
        "shear_reinforcement": [{"type": "links", "layout": "grid", "material": "S"} | links] if links else [],
        "supports": [{"type": "line", "path": across(x)} for x in (-a, a)],
        "loads": [{"type": "line", "path": across(0), "value": 100}],
        "analysis": [{"type": "load_test"}],
        "mesh": {"size": d / 2},
    }
    return first(sf.Model.of(**given | keys))


def test_a_trace_of_links_does_not_remove_the_size_effect():
    plain, linked = beam(1900, 6000), beam(1900, 6000, {"diameter": 6, "spacing": [1000, 300]})
    in_links = 2 * 28.3 * 500 * 2.75 * 0.9 * 1900 / 1000 / 1000
    assert 0 < linked.capacity.load_kN - plain.capacity.load_kN < in_links


def test_a_crack_passes_between_links_that_are_far_apart():
    sparse = beam(links={"diameter": 20, "spacing": [1400, 150]})
    assert sparse.capacity.load_kN == approx(beam().capacity.load_kN, rel=0.01)


@pytest.mark.parametrize("test", [{}, {"shrinkage": 3e-4}])
def test_a_weightless_beam_without_tension_is_not_spent_by_shrinkage(test):
    cracked = beam(tension="none", analysis=[{"type": "load_test"} | test])
    assert cracked.capacity.load_kN == approx(beam().capacity.load_kN, rel=0.05)


def test_shear_and_bearing_that_no_section_checks_are_named():
    assert "is not checked" in beam(a=200).warnings[0]
    pads = [{"type": "pad", "at": [x, 150], "size": [600, 300]} for x in (-500, 500)]
    plate = {"type": "plate", "at": [0, 150], "size": [600, 300], "value": 100}
    assert "crushing" in beam(a=500, supports=pads, loads=[plate]).warnings[-1]
    assert "crushing" in beam(a=100).warnings[-1]
    assert not beam().warnings


def test_a_load_is_not_counted_in_the_overhang_beyond_the_other_support():
    """Its struts crush at about ν·fc·b·z/2 on each side."""
    assert beam(a=300).capacity.load_kN == approx(0.516 * 35 * 300 * 405 / 1000, rel=0.15)
