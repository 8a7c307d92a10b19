"""Expected values: hand calculation to EN 1992-1-1, 7.3.4 and 7.4.3."""

import numpy as np
import pytest
from pytest import approx

import slabfe as sf
from tests.slabs import across, bars, bending_test, first, mesh_of_bars, slab, strip

SPAN, D, AREA, FT, E = 5000, 169, 1.131, 2.9, 33_000
CONCRETE = sf.Concrete(fc=38, ft=FT, E=E, nu=0)
MAIN = sf.Bars(face="bottom", diameter=12, spacing=100, cover=25, material="B500B")
Q = 12.5  # kN/m², for twice the cracking moment


def serviced(q=Q, size=200, layers=(MAIN,), **keys):
    settings = sf.Service(**{"creep": 2, "shrinkage": 4e-4} | keys)
    return strip(
        SPAN,
        concrete=CONCRETE,
        bars=layers,
        loads=[sf.AreaLoad(value=q, case="G")],
        mesh={"size": size},
        analysis=[settings],
    )


def cracked(modulus):
    added = AREA * 2e5 / modulus
    x = -added + np.sqrt(added**2 + 2 * added * D)
    return x, x**3 / 3 + added * (D - x) ** 2


def hand_deflection(q, creep, shrinkage):
    modulus, x = E / (1 + creep), np.linspace(0, SPAN, 2001)[1:-1]
    added, m = AREA * 2e5 / modulus, q / 1000 * x * (SPAN - x) / 2
    centroid = (200 * 100 + added * D) / (200 + added)
    states = [(centroid, 200**3 / 12 + 200 * (centroid - 100) ** 2 + added * (D - centroid) ** 2), cracked(modulus)]
    first_state, second = ((m / modulus + shrinkage * added * (D - depth)) / inertia for depth, inertia in states)
    zeta = np.where(m > FT * 200**2 / 6, 1 - 0.5 * (FT * 200**2 / 6 / m) ** 2, 0)
    return np.sum((zeta * second + (1 - zeta) * first_state) * np.minimum(x, SPAN - x) / 2) * SPAN / 2000


def hand_crack():
    x, _ = cracked(E)
    stress, rho = Q * SPAN**2 / 8000 / (AREA * (D - x / 3)), AREA / ((200 - x) / 3)
    return stress, (3.4 * 25 + 0.17 * 12 / rho) * (stress - 0.4 * FT / rho * (1 + 2e5 / E * rho)) / 2e5


@pytest.mark.parametrize("method", ["nonlinear", "analytical"])
def test_a_strip_at_twice_its_cracking_moment(method):
    coarse, fine = (first(serviced(size=size, method=method)).monitors["centre"] for size in (200, 100))
    assert (coarse["bar_stress_MPa"], coarse["crack_width_mm"]) == approx(hand_crack(), rel=0.02)
    # Members under sustained load deflect about 0.85 times what the standard gives.
    assert coarse["deflection_mm"] == approx(
        hand_deflection(Q, 2, 4e-4) * (0.85 if method == "nonlinear" else 1), rel=0.1
    )
    assert [fine[key] for key in ("deflection_mm", "crack_width_mm")] == approx(
        [coarse["deflection_mm"], coarse["crack_width_mm"]], rel=0.02
    )
    assert coarse["after_partitions_deflection_mm"] == approx(
        coarse["deflection_mm"] - coarse["short_term_deflection_mm"], rel=0.01
    )


@pytest.mark.parametrize("method", ["nonlinear", "analytical"])
def test_an_uncracked_strip_creeps_and_its_bars_restrain_shrinkage(method):
    result = first(serviced(q=2, method=method, shrinkage=2e-4, drying_age=28))
    tolerance = 0.04 if method == "nonlinear" else 0.02  # an effective modulus overstates the creep of a growing stress
    before_loading = (1 - np.exp(-0.2 * 28**0.5)) * 5e-5 / 4.6e-4 * (method == "nonlinear")  # the autogenous share
    assert result.max_deflection_mm == approx(hand_deflection(2, 2, 2e-4 * (1 - before_loading)), rel=tolerance)
    assert result.service["crack_width_mm"] == {"bottom": 0, "top": 0}
    assert (result.checks[0].name, result.checks[0].limit) == ("long-term deflection", approx(SPAN / 250, rel=0.05))


@pytest.mark.parametrize("share", [1.1, 1.25, 1.5])
def test_a_strip_just_past_its_cracking_moment_is_not_too_stiff_in_the_long_term(share):
    """Near their cracking moment, members deflect about 0.8 times what the standard gives."""
    q = share * Q / 2
    assert first(serviced(q=q)).max_deflection_mm == approx(0.8 * hand_deflection(q, 2, 4e-4), rel=0.1)


def test_the_characteristic_load_cracks_the_slab_first():
    model = serviced().replace(loads=[sf.AreaLoad(value=2, case="G"), sf.AreaLoad(value=10)])
    after, alone = first(model), first(serviced(q=5))
    assert after.load_kN == approx(alone.load_kN) == approx(after.reaction_kN)
    assert after.service["deflections_mm"]["short_term"] > 2 * alone.service["deflections_mm"]["short_term"]


def test_a_restrained_strip_cracks_under_shrinkage_alone_and_a_free_one_does_not():
    def shrunk(held):
        supports = [sf.LineSupport(path=across(x), in_plane=held) for x in (0, SPAN)]
        return first(serviced(layers=mesh_of_bars(800)).replace(supports=supports, loads=[]))

    restrained, free = shrunk(True), shrunk(False)
    stress, rho = FT * 200 / 1.6, 0.8 / 75
    by_hand = (3.4 * 25 + 0.34 * 10 / rho) * (stress - 0.4 * FT / rho * (1 + 2e5 / E * rho)) / 2e5
    assert restrained.monitors["centre"]["crack_width_mm"] == approx(by_hand, rel=0.02)
    assert restrained.values("crack_angle_top_deg")[len(restrained.values("crack_angle_top_deg")) // 2] == approx(
        90, abs=15
    )
    assert (free.status, free.monitors["centre"]["crack_width_mm"]) == ("converged", 0)
    modular = 1.6 * 2e5 / (200 * E / 3)
    assert np.ptp(free.values("u_mm")) == approx(4e-4 * SPAN / (1 + modular), rel=0.02)


@pytest.mark.parametrize("method", ["nonlinear", "analytical"])
def test_an_overloaded_slab_says_so_and_gives_no_deflection(method):
    capacity = 8 * AREA * 520 * (D - 8) / SPAN
    result = first(serviced(q=1.5 * capacity / 5, method=method))
    assert (result.status, result.capacity.mode, result.capacity.load_kN) == (
        "converged",
        "flexure",
        approx(capacity, rel=0.12),
    )
    assert not {"max_deflection_mm", "checks", "service"} & result.summary().keys()
    assert not result.monitors


def test_creep_and_shrinkage_follow_from_the_climate():
    """Figure 3.1 and Table 3.2 of EN 1992-1-1 give about 2.4, and 0.85 × 0.48 + 0.05 ‰."""
    results = sf.run(serviced(q=2, creep=None, shrinkage=None, humidity=50))
    assert (results[0].service["creep"], results[0].service["shrinkage"]) == approx((2.4, 4.6e-4), rel=0.03)
    assert "Annex B" in results.defaults["analysis[1].creep"]


def test_the_2023_edition_by_hand():
    x, _ = cracked(E)
    stress, height = hand_crack()[0], 31 + 5 * 12
    spacing = 1.5 * 25 + 0.5 * (1 + (100 - height) / 100) * 0.9 / 7.2 * 12 / (AREA / height)
    strain = max(stress - 0.4 * FT * (height / AREA + 2e5 / E), 0.6 * stress) / 2e5
    found = first(serviced(crack_edition=2023)).monitors["centre"]["crack_width_mm"]
    assert found == approx(1.7 * (200 - x) / (D - x) * spacing * strain, rel=0.01)


def test_designed_steel_feeds_the_service_analysis_and_explains_itself():
    model = strip(
        SPAN,
        concrete=CONCRETE,
        bars=[bars(area=None)],
        loads=[sf.AreaLoad(value=Q, case="G")],
        analysis=[sf.Design(), sf.Service()],
    )
    results = sf.run(model)
    assert results["service"].monitors["centre"]["bar_stress_MPa"] == approx(500 / 1.15 / 1.35, rel=0.05)
    working = sf.explain(results, (SPAN / 2, 500))["service: bottom face, long-term"]
    assert working[-1].value == approx(results["service"].monitors["centre"]["crack_width_mm"], rel=0.01)
    with pytest.raises(sf.InputError, match=r"bars\[1\].spacing or area: missing"):
        model.replace(analysis=[sf.Service()])


def test_gfrp_has_its_own_limits():
    checks = {c.name: c for c in first(serviced(q=7, layers=[bars(area=2000, material="gfrp")])).checks}
    assert (checks["crack width, bottom"].limit, checks["bar stress, bottom"].limit) == approx((0.5, 0.2 * 0.8 * 1000))


def test_shrinkage_before_a_load_test_lowers_the_cracking_load():
    model = strip(SPAN, concrete=CONCRETE, bars=[MAIN], analysis=bending_test(deflection=10, shrinkage=0))
    plain, shrunk = first(model), first(model.replace(analysis=bending_test(deflection=10, shrinkage=3e-4)))
    added = AREA * 2e5 / E
    centroid = (200 * 100 + added * D) / (200 + added)
    inertia = 200**3 / 12 + 200 * (centroid - 100) ** 2 + added * (D - centroid) ** 2
    restraint = 3e-4 * 2e5 * AREA * (1 / (200 + added) + (D - centroid) * (200 - centroid) / inertia)
    assert shrunk.first_crack_kN / plain.first_crack_kN == approx(1 - restraint / FT, rel=0.02)


def test_an_opening_near_a_support_does_not_shorten_the_span():
    opening = [[500, 250], [1200, 250], [1200, 750], [500, 750]]
    model = serviced(q=2, size=100)
    check = first(model.replace(slab=model.slab.replace(openings=[opening]))).checks[0]
    assert (check.name, check.limit) == ("long-term deflection", approx(SPAN / 250, rel=0.1))


def test_a_saddle_compresses_the_concrete_as_each_direction_would_alone():
    """A twisted plate has moments of ±P/2 along its diagonals, where the bars run."""
    layers = [MAIN.replace(face=face, angle=angle) for face in ("bottom", "top") for angle in (45, 135)]
    model = slab(
        2000,
        2000,
        concrete=CONCRETE,
        bars=layers,
        supports=[sf.PointSupport(at=[[0, 0], [2000, 0], [0, 2000]])],
        loads=[sf.PointLoad(at=[2000, 2000], value=60, case="G")],
        mesh={"size": 200},
        analysis=[sf.Service(creep=0, shrinkage=0, method="analytical")],
    )
    added = AREA * 2e5 / E
    x = -added + np.sqrt(added**2 + 2 * added * D)
    assert first(model).monitors["centre"].concrete_stress_MPa == approx(2 * 30e3 / (x * (D - x / 3)), rel=0.1)


@pytest.mark.parametrize("method", ["analytical", "nonlinear"])
@pytest.mark.parametrize(("shrinkage", "width"), [(0.0, 0.0), (5e-4, 0.102)])
def test_shrinkage_cracks_a_slab_that_its_load_alone_does_not(method, shrinkage, width):
    """The gross section has 2.45 MPa of its 2.56. By hand, the bars have 136 MPa at a crack, and wk is 0.102 mm."""
    layers = [
        sf.Bars(face="bottom", diameter=12, spacing=150, cover=25, material="B500B"),
        sf.Bars(face="bottom", angle=90, diameter=8, spacing=200, cover=37, material="B500B"),
    ]
    model = sf.Model(
        concrete={"class": "C25/30"},
        slab={"outline": [[0, 0], [5000, 0], [5000, 1000], [0, 1000]], "thickness": 220},
        bars=layers,
        supports=[sf.LineSupport(path=[[x, 0], [x, 1000]]) for x in (0, 5000)],
        loads=[sf.AreaLoad(value=0.8)],
        mesh={"size": 250},
        analysis=[sf.Service(method=method, creep=2.5, shrinkage=shrinkage)],
    )
    assert sf.run(model)[0].service.crack_width_mm["bottom"] == approx(width, abs=0.004)


def test_the_fields_that_only_the_long_term_has_are_stored(tmp_path):
    (ran,), (read,) = sf.run(serviced(), out=tmp_path), sf.read_results(tmp_path)
    assert {"deflection_after_partitions_mm", "as_for_cracks_bottom_1_mm2_per_m"} <= set(ran.fields)
    assert all(np.array_equal(read.values(name), ran.values(name)) for name in ran.fields)
