"""Expected values: plastic theory, hand calculation, OpenSees and McNeice's test."""

import numba
import numpy as np
import pytest
from pytest import approx

import slabfe as sf
from slabfe.analysis.runner import analyse
from slabfe.mesh.build import build_mesh
from slabfe.mesh.mesh import Mesh
from tests.slabs import (
    EXAMPLES,
    FT,
    across,
    bars,
    bending_test,
    first,
    mesh_of_bars,
    plastic_moment,
    rectangle,
    slab,
    strip,
    turned,
)  # fmt: skip

PEER_MM = [1, 2, 5, 10, 15]
CRACKING_MOMENT = FT * 200**2 / 6 / 1000


def loads_at(result, deflections):
    return np.interp(deflections, result.curve.gauge_mm(), result.curve.load_kN)


@pytest.fixture(scope="module")
def peer():
    model = sf.read_model(EXAMPLES / "peer-slab.toml")
    return model, first(model)


def test_peer_slab_agrees_with_opensees(peer):
    result = peer[1]
    # The other program's slab has not shrunk and never cracks in shear, which tells just after cracking.
    assert loads_at(result, PEER_MM)[0] == approx(213, rel=0.12)
    assert loads_at(result, PEER_MM)[1:] == approx([250, 334, 413, 470], rel=0.05)
    assert result.curve.gauge_mm() == approx(np.linspace(0, 15, 61))
    assert (result.status, result.capacity.mode) == ("converged", "none")
    assert [step["reaction_kN"] for step in result.steps] == approx(result.curve.load_kN, rel=1e-6)


@pytest.mark.parametrize(
    "keys", [{"method": "picard"}, {"stepping": "load"}, {"stepping": "arc_length"}, {"steps": None}]
)
def test_methods_and_controls_agree(peer, keys):
    model, newton = peer
    other = first(model.replace(analysis=[model.analysis[0].replace(**keys)]))
    assert loads_at(other, PEER_MM) == approx(loads_at(newton, PEER_MM), rel=0.01)


def test_peer_slab_settles_with_the_mesh(peer):
    """On a quarter, which is quicker."""
    quarter = peer[0].replace(
        slab=peer[0].slab.replace(outline=rectangle(1000, 1000)),
        supports=[
            sf.PointSupport(at=[[900, 400], [400, 900]]),
            sf.LineSupport(path=[[1000, 0], [0, 0], [0, 1000]], restraint="symmetry"),
        ],
    )
    coarse, fine = (loads_at(first(quarter.replace(mesh={"size": size})), PEER_MM) for size in (50, 25))
    assert coarse == approx(fine, rel=0.03)


def test_mcneice_slab():
    comparison = sf.compare(
        first(sf.read_model(EXAMPLES / "mcneice.toml")), sf.read_curve(EXAMPLES / "mcneice-test.csv")
    )
    assert comparison.points_reached == 6
    assert abs(comparison.largest_load_error) < 0.1


@pytest.mark.parametrize("area", [500, 800, 2000])
def test_a_strip_reaches_its_plastic_load(area):
    result = first(strip(bars=[bars(area=area)], analysis=bending_test()))
    assert (result.capacity.load_kN, result.capacity.mode) == (approx(2 * plastic_moment(area), rel=0.05), "flexure")


def test_a_clamped_strip_redistributes_to_its_plastic_load():
    supports = [sf.LineSupport(path=across(x), restraint="clamped") for x in (0, 4000)]
    result = first(strip(supports=supports, bars=[bars(area=1000), bars("top", area=1000)], analysis=bending_test()))
    assert result.capacity.load_kN == approx(4 * plastic_moment(1000), rel=0.06)


def test_a_square_slab_reaches_the_yield_line_load():
    result = first(slab(6000, 6000, bars=mesh_of_bars(700), analysis=bending_test()))
    assert (result.capacity.load_kN, result.capacity.mode) == (approx(24 * plastic_moment(700), rel=0.05), "flexure")


def test_first_crack_and_first_yield():
    result = first(strip(nu=0, bars=[bars(area=1500)], analysis=bending_test(shrinkage=0)))
    added = 1.5 * 200_000 / 30_000
    shift = added * 70 / (200 + added)
    inertia = 200**3 / 12 + 200 * shift**2 + added * (70 - shift) ** 2
    ratio = added / 170
    lever = 170 * (1 - (np.sqrt(2 * ratio + ratio**2) - ratio) / 3)
    assert result.first_crack_kN == approx(2 * FT * inertia / (100 - shift) / 1000, rel=0.02)
    assert result.first_yield_kN == approx(2 * 1.5 * 500 * lever / 1000, rel=0.03)


def test_bottom_bars_do_nothing_for_an_upward_load():
    result = first(strip(bars=[bars(area=1000)], loads=[sf.AreaLoad(value=-10)], analysis=bending_test()))
    assert result.status == "converged"
    assert 1 < -result.capacity.load_kN / (2 * CRACKING_MOMENT) < 1.6


def test_plain_concrete_peaks_at_one_load_on_any_mesh():
    load = [sf.LineLoad(path=across(1000, 200), value=1)]
    peaks = [first(strip(2000, 200, loads=load, mesh={"size": s}, analysis=bending_test())).capacity for s in (100, 50)]
    assert peaks[0].load_kN == approx(peaks[1].load_kN, rel=0.1)
    assert {peak.mode for peak in peaks} == {"flexure"}


@pytest.mark.parametrize(("area", "mode"), [(250, "rupture"), (3000, "crushing")])
def test_an_frp_strip_fails_as_its_section_does(area, mode):
    model = strip(bars=[bars(area=area, material="gfrp")], analysis=bending_test())
    section = sf.Section(model.concrete, 200, model.bars, model.rebar).moment_curvature()
    capacity = first(model).capacity
    assert (capacity.load_kN, capacity.mode) == (approx(2 * section.moment_kNm_per_m.max(), rel=0.02), mode)


def test_a_bar_zone_carries_only_where_it_lies():
    curtailed = [bars(area=600), bars(area=1400, zone=rectangle(2000, 1000, 1000))]
    result = first(strip(bars=curtailed, loads=[sf.LineLoad(path=across(2000), value=1)], analysis=bending_test()))
    assert result.capacity.load_kN == approx(2 * plastic_moment(600), rel=0.06)


def test_the_permanent_load_is_held_and_the_curve_starts_from_it():
    loads = [sf.AreaLoad(value=15, case="G"), sf.AreaLoad(value=1)]
    result = first(strip(bars=[bars(area=1000)], loads=loads, analysis=bending_test()))
    assert (result.curve.load_kN[0], result.curve.gauge_mm()[0], result.first_crack_kN) == (0, 0, 0)
    assert result.capacity.load_kN == approx(2 * plastic_moment(1000) - 60, rel=0.05)
    assert result.reaction_kN == approx(60 + result.curve.load_kN[-1])


def test_failure_under_the_permanent_load_is_said():
    loads = [sf.AreaLoad(value=60, case="G"), sf.AreaLoad(value=1)]
    result = first(strip(bars=[bars(area=1000)], loads=loads, analysis=bending_test()))
    assert (result.capacity.load_kN, result.capacity.mode, result.max_deflection_mm) == (0, "flexure", None)
    assert "permanent loads alone" in result.capacity.reason


def test_a_numerical_stop_is_no_failure():
    result = first(strip(bars=[bars()], analysis=bending_test(max_iterations=1, tolerance=1e-13)))
    assert (result.status, result.capacity.mode) == ("not converged", "none")


def orthotropic(angle=0, shift=(0, 0)):
    outline = turned(rectangle(3000, 2000), angle, shift)
    return slab(
        slab=sf.Slab(outline=outline, thickness=200),
        supports=[sf.LineSupport(path=[*outline, outline[0]], restraint="simple")],
        bars=[bars(angle=angle, area=2000), bars(angle=angle + 90, area=500)],
        loads=[sf.PatchLoad(at=turned([1250, 1000], angle, shift), size=500, angle=angle, value=1)],
        monitors=[sf.Monitor(name="m", at=turned([1600, 700], angle, shift))],
        mesh={"size": 250},
        analysis=bending_test(control="m", deflection=4, steps=16, tolerance=1e-5),
    )


@pytest.mark.parametrize(("angle", "shift"), [(30, (0, 0)), (0, (1e6, 1e6)), (-70, (1e6, -1e6))])
def test_results_turn_and_move_with_the_axes(angle, shift):
    def moments(result):
        read = result.monitors["m"]
        return np.array([[read["mx_kNm_per_m"], read["mxy_kNm_per_m"]], [read["mxy_kNm_per_m"], read["my_kNm_per_m"]]])

    plain, moved, axes = first(orthotropic()), first(orthotropic(angle, shift)), turned(np.eye(2), angle)
    assert moved.curve.load_kN == approx(plain.curve.load_kN, rel=1e-3)
    assert axes @ moments(moved) @ axes.T == approx(moments(plain), abs=0.1)


def test_the_order_of_an_elements_nodes_does_not_matter():
    model, rng = orthotropic(), np.random.default_rng(3)
    mesh = build_mesh(model)
    shuffled = np.array([np.roll(element, rng.integers(4))[:: rng.choice([-1, 1])] for element in mesh.elements])
    result = analyse(model, mesh=Mesh.checked(mesh.nodes, shuffled))[0]
    assert result.curve.load_kN == approx(first(model).curve.load_kN, rel=1e-4)


@pytest.mark.skipif(numba.config.NUMBA_NUM_THREADS < 2, reason="needs two cores")
def test_results_do_not_depend_on_the_thread_count():
    model = orthotropic().replace(mesh={"size": 70}, analysis=bending_test(deflection=0.8, steps=3))
    both = first(model)
    numba.set_num_threads(1)
    try:
        single = first(model)
    finally:
        numba.set_num_threads(numba.config.NUMBA_NUM_THREADS)
    assert both.first_crack_kN
    assert np.array_equal(both.values("mx_kNm_per_m"), single.values("mx_kNm_per_m"))
