"""Expected values: the published equations, written out again here with NumPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabfe as sf
from slabfe.jit import kernel
from slabfe.materials import fastmath
from slabfe.materials.properties import ConcreteProperties
from tests.slabs import FC, FT, E, bars

H, FREE = 100, np.nan


def stress(strains, reinforcement=(), rebar=None, lateral=FREE, **keys):
    section = sf.Section(sf.Concrete(**{"fc": FC, "ft": FT, "E": E} | keys), H, reinforcement, rebar)
    sides = np.broadcast_to(lateral, len(strains))
    return section.in_plane([[e, side, 0] for e, side in zip(strains, sides, strict=True)])[:, 0] / H


def area_under(x, y):
    return np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)


@kernel
def fast(x):
    return fastmath.exp(x), fastmath.log(np.exp(x))


@given(st.floats(-100, 100))
def test_polynomials_match_the_maths_library(x):
    assert fast(x) == (approx(np.exp(x), rel=1e-8, abs=0), approx(x, abs=1e-9))


def test_class_gives_the_values_of_en_1992_table_3_1():
    p = ConcreteProperties.of(sf.Concrete(class_="C30/37"))
    assert (p.fc, round(p.ft, 1), round(p.E, -3)) == (38, 2.9, 33_000)
    assert round(ConcreteProperties.of(sf.Concrete(class_="C70/85")).ft, 1) == 4.6


@pytest.mark.parametrize("band", [30, 100, 300])
def test_a_crack_dissipates_the_fracture_energy(band):
    strains = np.append(0, np.geomspace(FT / E, 1 / band, 400))
    stresses = stress(strains, Gf=120, crack_band=band, nu=0)
    assert stresses.max() == approx(FT)
    assert area_under(strains, stresses) * band == approx(0.120, rel=0.005)


def test_softening_has_hordijks_shape():
    x = np.array([0.05, 0.2, 0.5, 0.9])
    ultimate = 5.136 * (0.120 / 50 - FT**2 / E / 2) / FT
    expected = FT * ((1 + (3 * x) ** 3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93))
    assert stress(FT / E + x * ultimate, Gf=120, crack_band=50, nu=0) == approx(expected, rel=1e-3)


def test_compression_follows_thorenfeldt():
    n, k, x = 0.8 + 50 / 17, 0.67 + 50 / 62, np.array([0.1, 0.5, 1.0, 1.3, 1.6])
    expected = 50 * n * x / (n - 1 + x ** np.where(x > 1, n * k, n))
    assert -stress(-x * 50 / E * n / (n - 1), fc=50, regularised_crushing=False) == approx(expected, rel=1e-4)


def test_crushing_dissipates_its_energy():
    strains = np.linspace(0, 0.03, 1500)
    stresses = -stress(-strains, Gc=20_000, nu=0)
    falling = (strains >= strains[np.argmax(stresses)]) & (stresses > 0.2001 * FC)
    assert area_under(strains[falling], stresses[falling]) * H == approx(20, rel=0.02)


@pytest.mark.parametrize(
    ("law", "expected"),
    [("parabola", [0.75, 1, 0.75]), ("parabola-rectangle", [0.75, 1, 1]), ("elastic", [1, 2, 3])],
)
def test_other_compression_laws(law, expected):
    assert -stress([-1e-3, -2e-3, -3e-3], compression=law, regularised_crushing=False) / FC == approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize(("gain", "expected"), [(True, 1.1625), (False, 1.0)])
def test_equal_biaxial_strength_is_kupfers(gain, expected):
    strains = -np.linspace(1e-3, 3e-3, 100)
    assert -stress(strains, lateral=strains, biaxial_gain=gain).min() / FC == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("switch", "expected"), [(True, 1 / (1 + 0.27 * (2 - 0.37))), (False, 1.0)])
def test_cracks_alongside_weaken_as_vecchio_and_collins_found(switch, expected):
    found = stress([-2e-3], lateral=4e-3, compression="parabola", nu=0, lateral_reduction=switch)
    assert -found / FC == approx([expected], rel=1e-4)


@pytest.mark.parametrize(("fade", "expected"), [(True, 0.0), (False, 0.2 * 1e-3 * E / 0.96)])
def test_poissons_effect_fades_with_cracking(fade, expected):
    found = stress([-1e-3], lateral=1e-3, compression="elastic", poisson_fade=fade)
    assert found == approx([-1e-3 * E / (1 if fade else 0.96) + expected], rel=5e-3)


def test_a_crack_unloads_to_the_origin_and_closes():
    opened, halfway, closed, again = stress([4e-4, 2e-4, -1e-5, 4e-4], nu=0)
    assert (halfway, closed, again) == approx((opened / 2, -1e-5 * E, opened), rel=1e-3)


def test_quast_alone_starts_at_e_holds_0_6_ft_and_is_gone_at_yield():
    steel = [bars(face, area=1000) for face in ("top", "bottom")]
    strains = np.array([1e-8, 1e-4, 1.3e-3, 2.5e-3])
    concrete = stress(strains, steel, {"plastic": sf.Steel(fy=500)}, tension="quast", nu=0) - 0.02 * 2e5 * strains
    assert concrete[0] == approx(E * 1e-8, rel=1e-3)
    assert concrete[1:] == approx([0.6 * FT, 0.6 * FT / 4, 0], abs=1e-4)


def test_no_tension_stiffening_without_bars_across_the_crack():
    steel = [bars(face, angle=90, area=1000, material="B500B") for face in ("top", "bottom")]
    assert stress([1e-3], steel, tension="quast", nu=0, Gf=20) == approx([0], abs=1e-6)


def bar_stress(strains, material):
    return stress(strains, [bars(area=1000, material="bar")], {"bar": material}, tension="none", nu=0) * H


def test_steel_hardens_unloads_elastically_and_ruptures():
    steel = sf.Steel(fy=500, fu=600, rupture_strain=0.0525)
    assert bar_stress([1e-3, 0.0275, 0.0265, 0.0524, 0.053, 0.01], steel) == approx(
        [200, 550, 350, 599.8, 0, 0], abs=0.01
    )


def test_frp_is_linear_to_rupture():
    assert bar_stress([0.01, 0.005, 0.0199, 0.0201], sf.FRP(E=50_000, fu=1000)) == approx([500, 250, 995, 0], abs=0.01)
