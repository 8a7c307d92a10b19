"""Expected values: statics, beam theory, and the critical shear crack theory worked by hand."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import slabfe as sf
from tests.slabs import FC, E, across, bars, bending_test, first, mesh_of_bars, plastic_moment, rectangle, slab, strip

EI = E * 200**3 / 12 * 1000


def test_a_support_that_can_lift_off_does():
    def loaded(lift_off):
        supports = [sf.LineSupport(path=across(x), lift_off=lift_off) for x in (0, 2000, 4000)]
        return list(
            first(
                strip(nu=0, supports=supports, loads=[sf.LineLoad(path=across(1000), value=32)])
            ).reactions_kN.values()
        )

    assert loaded(False) == approx([13, 22, -3], abs=0.1)
    assert loaded(True) == approx([16, 16, 0], abs=1e-6)


def test_a_slab_that_would_tip_off_its_supports_is_refused():
    supports = [sf.PointSupport(at=rectangle(1000, 1000), lift_off=True)]
    with pytest.raises(sf.InputError, match="lift or tip"):
        sf.run(strip(supports=supports))


@pytest.mark.parametrize(("keys", "span"), [({"hinged": True}, 3600), ({"stiffness": "2 kN/mm"}, 3600), ({}, 3250)])
def test_a_hinged_or_soft_pad_bears_at_its_centre_and_a_stiff_one_near_its_edge(keys, span):
    pads = sf.PadSupport(at=rectangle(3600, 500, 200, 250), size=[400, 500], **keys)
    result = first(strip(nu=0, supports=[pads], loads=[sf.LineLoad(path=across(2000), value=40)]))
    assert result.monitors["centre"]["mx_kNm_per_m"] == approx(10 * span / 1000, rel=0.015)


def test_a_rigid_plate_bears_at_its_edges():
    plate, patch = (
        first(strip(nu=0, loads=[kind(at=[2000, 500], size=1000, value=40)])) for kind in (sf.PlateLoad, sf.PatchLoad)
    )
    assert patch.monitors["centre"]["mx_kNm_per_m"] == approx(20 * (2 - 0.25), rel=0.005)
    assert plate.monitors["centre"]["mx_kNm_per_m"] == approx(20 * (2 - 0.5), rel=0.02)
    assert plate.reaction_kN == approx(40)


def test_a_ring_of_supports_shares_a_ring_of_loads():
    ring = sf.Ring(centre=[2000, 2000], diameter=3000, count=8, angle=22.5)
    result = first(
        slab(
            supports=[sf.PointSupport(ring=ring)],
            loads=[sf.PointLoad(ring=ring.replace(diameter=800, count=4, angle=0), value=80)],
        )
    )
    assert list(result.reactions_kN.values()) == approx([10] * 8, rel=1e-3)


def test_gauges_read_beam_theory():
    monitors = [sf.Monitor(name=gauge, at=[2000, 500], gauge=gauge) for gauge in ("top", "bottom", "bottom bar")]
    monitors.append(sf.Monitor(name="end", at=[0, 500], gauge="rotation"))
    model = strip(nu=0, bars=[bars(area=100)], monitors=monitors, analysis=[sf.Linear(), *bending_test(deflection=0.5)])
    linear, test = sf.run(model).analyses
    assert [linear.monitors[m.name]["strain"] for m in monitors[:3]] == approx(
        np.array([-100, 100, 70]) * 20e6 / EI, rel=0.003
    )
    assert linear.monitors["end"]["rotation_rad"] == approx(10 * 4000**3 / 24 / EI, rel=0.003)
    assert test.curve.rotation_rad["end"][-1] == approx(3.2 * 0.5 / 4000, rel=0.01)
    assert test.curve.strain["bottom bar"][-1] == approx(0.7 * test.curve.strain["bottom"][-1], rel=0.01)


def test_a_cycle_unloads_and_leaves_a_set_only_after_yield():
    model = strip(bars=[bars(area=1000, material="B500C")], analysis=bending_test())
    monotonic, cycled = first(model), first(model.replace(analysis=bending_test(cycles=[100, 170], shrinkage=0)))
    unloaded = cycled.curve.gauge_mm()[np.abs(cycled.curve.load_kN) < 1e-6]
    assert unloaded[:2] == approx([0, 0], abs=0.02)
    assert unloaded[2] > 5
    assert cycled.capacity.load_kN == approx(monotonic.capacity.load_kN, rel=0.01)


def test_a_thin_strip_held_at_its_ends_stiffens_as_a_membrane():
    """Timoshenko and Woinowsky-Krieger's strip: a beam in tension, whose stretch gives that tension."""
    supports = [sf.LineSupport(path=across(x, 200), in_plane=True) for x in (0, 4000)]
    concrete = sf.Concrete(fc=FC, E=E, nu=0, tension="elastic", compression="elastic")
    result = first(
        strip(
            4000,
            200,
            20,
            concrete=concrete,
            supports=supports,
            analysis=bending_test(deflection=30, large_deflection=True),
        )
    )
    k, q = np.arange(1, 200, 2) * np.pi / 4000, result.curve.load_kN[-1] * 1000 / 4000 / 200

    def waves(n):
        return 4 * q / (k * 4000) / (E * 20**3 / 12 * k**4 + n * k**2)

    tension = brentq(lambda n: E * 20 * np.sum((waves(n) * k) ** 2) / 4 - n, 0, 1e4)
    assert waves(tension) @ np.sin(k * 2000) == approx(30, rel=0.005)


def test_restraint_in_the_plane_gives_arching():
    def capacity(held):
        supports = [sf.LineSupport(path=across(x), restraint="clamped", in_plane=held) for x in (0, 4000)]
        return first(
            strip(supports=supports, bars=[bars(), bars("top")], analysis=bending_test(large_deflection=True))
        ).capacity

    assert capacity(False).load_kN == approx(4 * plastic_moment(800), rel=0.08)
    assert capacity(True).load_kN > 2 * capacity(False).load_kN


def punched(size=None, **keys):
    """A quarter of a 2.4 m slab under a 250 mm plate."""
    supports = [
        sf.LineSupport(path=[[1200, 0], [1200, 1200], [0, 1200]], lift_off=True),
        sf.LineSupport(path=[[1200, 0], [0, 0], [0, 1200]], restraint="symmetry"),
    ]
    defaults = {"supports": supports, "bars": mesh_of_bars(2000, ["bottom"]), "analysis": [sf.LoadTest()]}
    mesh = {"size": size, "fine": size / 2} if size else {}
    return slab(1200, 1200, **defaults | {"loads": [sf.PlateLoad(at=[0, 0], size=250, value=25)], "mesh": mesh} | keys)


def criterion(psi, perimeter=1000 + np.pi * 170):
    return 0.75 * perimeter * 170 * np.sqrt(FC) / (1 + 15 * psi * 170 / 32) / 1000


def test_punching_ends_the_test_on_the_criterion_at_the_slabs_own_rotation():
    result = first(punched(monitors=[sf.Monitor(name="edge", at=[1100, 0], gauge="rotation", angle=180)]))
    site = result.punching[0]
    assert (result.capacity.mode, site["force_kN"]) == ("punching", approx(4 * result.capacity.load_kN, rel=1e-3))
    assert site["rotation_rad"] == approx(result.curve.rotation_rad["edge"][-1], rel=0.1)
    assert site["force_kN"] == approx(criterion(site["rotation_rad"]), rel=0.005)
    assert first(punched(analysis=bending_test())).capacity.load_kN > 1.3 * result.capacity.load_kN


def test_the_punching_load_settles_with_the_mesh():
    assert first(punched(120)).capacity.load_kN == approx(first(punched(60)).capacity.load_kN, rel=0.02)


def test_design_values_on_request():
    site = first(punched(analysis=[sf.LoadTest(shear_criterion="design")])).punching[0]
    by_hand = np.sqrt(FC - 8) / 1.5 / (1.5 + 0.9 * site["rotation_rad"] * 170) * (1000 + np.pi * 170) * 0.170
    assert site["force_kN"] == approx(by_hand, rel=0.005)


@pytest.mark.parametrize(("diameter", "rings", "mode"), [(4, 8, "inside"), (12, 2, "outside"), (16, 8, "crushing")])
def test_the_three_modes_with_shear_reinforcement(diameter, rings, mode):
    links = sf.PunchingReinforcement(
        type="links", diameter=diameter, material="plastic", legs=12, rings=rings, first=60, spacing=100
    )
    site = first(punched(shear_reinforcement=[links], bars=mesh_of_bars(4000, ["bottom"]))).punching[0]
    psi = site["rotation_rad"]
    stress = min(2e5 * psi / 3 * (1 + 3 / 500 * 170 / diameter), 500)
    ring = 12 * np.pi * diameter**2 / 4 * stress / 1000
    by_hand = {
        "inside": min(
            criterion(psi) * 2.6 ** (np.log(2 / reach) / np.log(4)) + (reach - 0.5) * 1.7 * ring
            for reach in (0.65, 1, 1.5, 2)
        ),
        "outside": criterion(psi, 1000 + 2 * np.pi * (160 + 127.5)),
        "crushing": 2.6 * criterion(psi),
    }
    assert (site["mode"], site["force_kN"]) == (mode, approx(by_hand[mode], rel=0.04))


def test_an_opening_or_an_eccentric_load_lowers_the_punching_load():
    edge, column = [*rectangle(2400, 2400), [0, 0]], sf.ColumnSupport(at=[1200, 1200], diameter=300)
    model = slab(2400, 2400, supports=[column], loads=[sf.LineLoad(path=edge, value=10)], monitors=[])
    model = model.replace(bars=mesh_of_bars(2500), mesh={"size": 200}, analysis=[sf.LoadTest()])
    plain, holed = (
        first(model),
        first(model.replace(slab=model.slab.replace(openings=[rectangle(200, 200, 1500, 1100)]))),
    )
    assert holed.punching[0]["perimeter_mm"] == approx(np.pi * 470 * (1 - np.arctan(1 / 3) / np.pi), rel=0.002)
    assert holed.capacity.load_kN < 0.95 * plain.capacity.load_kN
    left, right = (
        first(model.replace(loads=[*model.loads, sf.LineLoad(path=across(x, 2400), value=10)])) for x in (0, 2400)
    )
    assert left.capacity.load_kN == approx(right.capacity.load_kN, rel=0.005)
    # EN 1992-1-1, eq. 6.42, for an eccentricity of 240 mm. The shell is a little more severe.
    assert 0.75 < left.capacity.load_kN / plain.capacity.load_kN * (1 + 0.6 * np.pi * 240 / (300 + 4 * 170)) < 1


def beam(a, width=300, **keys):
    loads = [sf.LineLoad(path=across(x, width), value=10) for x in (a, 3000 - a)]
    return strip(3000, width, 300, **{"bars": [bars(area=5000)], "loads": loads, "analysis": [sf.LoadTest()]} | keys)


def shear_by_hand(a):
    rho_n = 5 / 270 * 2e5 / E
    c = 270 * rho_n * (np.sqrt(1 + 2 / rho_n) - 1)
    strain = (a - 135) / (5 * 2e5 * (270 - c / 3)) * (0.6 * 270 - c) / (270 - c)
    return brentq(lambda v: np.sqrt(FC) * 270 / 3 / (1 + 120 * strain * v * 270 / 32) - v, 1, 2000)


def test_one_way_shear_by_hand():
    capacity = first(beam(1100)).capacity
    assert (capacity.mode, capacity.load_kN) == ("shear", approx(2 * 0.3 * shear_by_hand(1100), rel=0.02))


def test_a_plate_on_a_strip_shears_it_across_its_width():
    capacity = first(beam(1500, 900, loads=[sf.PlateLoad(at=[1500, 450], size=300, value=10)])).capacity
    assert (capacity.mode, capacity.load_kN) == ("shear", approx(2 * 0.9 * shear_by_hand(1500 - 150), rel=0.06))


def test_links_and_direct_strutting_raise_the_shear_strength():
    links = sf.LinkGrid(type="links", diameter=10, spacing=[100, 150], material="plastic")
    assert first(beam(1100, shear_reinforcement=[links])).capacity.mode == "flexure"
    assert first(beam(400)).capacity.load_kN > 1.4 * 2 * 0.3 * shear_by_hand(400)


def test_a_lightly_reinforced_strip_fails_in_flexure_with_shear_checked():
    assert first(strip(bars=[bars(area=800)], analysis=[sf.LoadTest()])).capacity.mode == "flexure"


def test_twist_at_held_down_corners_is_not_taken_for_a_shear_failure():
    """Johansen: a square slab on four edges carries 24 m."""
    result = sf.run(slab(5000, 5000, restraint="pinned", bars=mesh_of_bars(700), analysis=[sf.LoadTest()]))[0]
    assert (result.capacity.mode, result.capacity.load_kN) == ("flexure", approx(24 * plastic_moment(700), rel=0.06))
