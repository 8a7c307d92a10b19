"""Expected values: Vecchio and Shim (2004), Li (2000), truss statics, and plastic moments."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabfe as sf
from benchmarks.published_tests import LINKED, linked_beam
from slabfe.section.layup import Layup
from slabfe.section.points import LayeredPoints
from slabfe.validation import table
from slabfe.validation.measured import first_reaching
from slabfe.validation.scores import predict
from tests.slabs import E, bars, bending_test, first, mesh_of_bars, plastic_moment, slab, strip


@pytest.mark.parametrize(
    ("sizes", "measured"),
    [(LINKED["B1"], {220: 5.5, 308: 9.7}), (LINKED["C3"], {133: 16.8, 186: 24.3})],
)
def test_beams_with_links_deflect_as_measured(sizes, measured):
    curve = first(linked_beam(*sizes)).curve
    found = [first_reaching(load, curve.load_kN, curve.gauge_mm()) for load in measured]
    assert found == approx(list(measured.values()), rel=0.15)


def test_struts_shift_tension_to_the_bars_and_take_no_strength_from_the_middle():
    gauge = [sf.Monitor(name="bar", at=[900, 100], gauge="bottom bar")]
    model = linked_beam(*LINKED["B1"]).replace(monitors=gauge, analysis=bending_test())
    linked, plain = first(model), first(model.replace(shear_reinforcement=[]))
    with_links, without = (first_reaching(340, r.curve.load_kN, r.curve.strain["bar"]) for r in (linked, plain))
    half_thrust = (170 - 0.17 * 22.6**0.5 * 229 * 461 / 1000) / 2 * 1000
    assert with_links - without == approx(half_thrust / (2400 * 2e5), rel=0.35)
    assert linked.capacity.load_kN == approx(plain.capacity.load_kN, rel=0.02)


@given(st.floats(0, 2 * np.pi), st.floats(1e-6, 2e-2))
def test_the_web_follows_its_three_lines_in_any_direction(angle, strain):
    layup = Layup.of(sf.Concrete(fc=36, E=E), 200, [bars()], {"plastic": sf.Steel(fy=500)})
    points, along = (
        LayeredPoints([layup], np.zeros(1, int), np.full(1, 100.0), np.array([[1, 6e4, 150]])),
        [np.cos(angle), np.sin(angle)],
    )
    elastic, cracking = 5 / 6 * E / 2.4 * 200, 0.17 * 6 * 170
    excess = max(strain - cracking / elastic, 0)
    force = min(elastic * strain, cracking) + elastic / 30 * excess + min(6e4 * excess, 150)
    strains = np.append(np.zeros(6), np.multiply(along, strain))[None]
    assert points.respond(strains)[0, 6:] == approx(np.multiply(along, force), abs=1e-6 * force)
    points.accept()
    assert points.respond(strains / 2)[0, 6:] == approx(np.multiply(along, force / 2), abs=1e-6 * force)


def test_a_fixed_crack_keeps_its_direction_and_retains_shear():
    section = sf.Section(sf.Concrete(fc=30, E=E, nu=0, cracks="fixed", shear_retention=0.1, crack_band=500), 100)
    opened, slid = section.in_plane([[3e-3, 0, 0], [3e-3, 0, 1e-3]]) / 100
    assert (opened, slid) == (approx([0, 0, 0], abs=1e-6), approx([0, 0, 0.1 * E / 2 * 1e-3], abs=1e-6))


def test_fixed_cracks_agree_where_none_would_rotate_and_are_stiffer_where_they_would():
    def loads(model):
        found = [model.replace(concrete=model.concrete.replace(cracks=c)) for c in ("rotating", "fixed")]
        return [first(each).curve.load_kN[-1] for each in found]

    straight = loads(strip(nu=0, bars=[bars()], analysis=bending_test(deflection=30)))
    skew = loads(
        slab(bars=[bars(area=1500), bars(angle=90, area=200)], analysis=bending_test(deflection=30), mesh={"size": 400})
    )
    assert straight[1] == approx(straight[0], rel=0.01)
    assert 1.01 < skew[1] / skew[0] < 1.5


@pytest.mark.parametrize(("tension", "method"), list(product(["quast", "none", "hordijk"], ["newton", "picard"])))
def test_every_tension_law_takes_a_plain_strip_to_its_strength(tension, method):
    model = strip(4000, 1000, 160, bars=[bars(area=750, material="B500B")], analysis=[sf.LoadTest(method=method)])
    model = model.replace(slab=model.slab.replace(self_weight=True))
    chosen = first(model.replace(concrete=model.concrete.replace(tension=tension)))
    at_yield, at_rupture = (2 * plastic_moment(750, 130, fy) - 16 for fy in (500, 540))
    assert (chosen.status, 0.97 * at_yield < chosen.capacity.load_kN < 1.03 * at_rupture) == ("converged", True)


def test_a_squat_slab_is_limited_by_its_ties():
    """Li's P300 carried 1,381 kN. By its rotation alone it would carry a fifth more."""
    values = {"d_mm": 300, "h_mm": 345, "c1_mm": 200, "rho_pct": 0.76, "fc_MPa": 39.4, "fy_MPa": 468, "dg_mm": 20}
    row = table.TestedSlab("Li", "P300", "square", "square", "", values | {"support_size_mm": 1775, "V_test_kN": 1381})
    assert predict(row).ratio == approx(1.05, abs=0.1)


def test_a_short_neck_between_openings_punches():
    openings = [[[x, 1850], [x + 300, 1850], [x + 300, 2150], [x, 2150]] for x in (1600, 2100)]
    model = slab(
        thickness=130,
        openings=openings,
        bars=mesh_of_bars(1200),
        loads=[sf.PlateLoad(at=[2000, 2000], size=200, value=10)],
        mesh={"size": 250},
        analysis=[sf.LoadTest()],
    )
    assert first(model).capacity.mode == "punching"
