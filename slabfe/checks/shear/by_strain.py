"""One-way shear strength from the strain that bending causes. Arrays hold one value a section; N and mm."""

from typing import NamedTuple

import numpy as np

from slabfe.arrays import Array
from slabfe.checks.factors import MEAN, MaterialFactors
from slabfe.codes.mc2010 import shear as mc2010
from slabfe.codes.research import csct
from slabfe.materials.properties import ConcreteProperties

_STRUT_ANGLES = np.linspace(0, 1, 9)[:, None]  # from the least angle to 45°
_ARCHING = 1.2  # on ∛ρ·√fc, calibrated on short beams
_LEAST_LINKS = 0.08  # ρw·fyw over √fc: fewer links cannot hold a crack, and the size effect returns
_DEEPEST_ARCH = 1000.0  # mm: the tests end here, so a size effect is assumed beyond


class ShearSections(NamedTuple):
    """In the direction of the shear, with the bars of the face in tension."""

    thickness: Array
    d: Array
    bar_stiffness: Array  # E·A per mm
    yield_strain: Array
    links: Array  # Σ ρw·fyw·sin α
    link_cot: Array  # cot α


class Strength(NamedTuple):
    shear: Array  # per mm
    crushing: Array
    concrete: Array  # what it carries without links
    arching: Array  # the unit of what a strut from a near load adds
    links: Array  # their force over a length d


def _crack_strains(s: ShearSections, p: ConcreteProperties, m: Array, n: Array) -> tuple[Array, Array]:
    """At 0.6d and at the bars of the cracked elastic section, as the criteria were calibrated; 0 if uncracked."""
    ratio = s.bar_stiffness / (p.E * s.d)
    depth = s.d * (np.sqrt(ratio * (2 + ratio)) - ratio)
    at_bars = np.clip((np.abs(m) / (s.d - depth / 3) + n / 2) / s.bar_stiffness, 0, s.yield_strain)
    cracked = np.clip(2 * (6 * np.abs(m) / s.thickness**2 + n / s.thickness) / p.ft - 1, 0, 1)
    return cracked * at_bars * np.maximum(0.6 * s.d - depth, 0) / (s.d - depth), cracked * at_bars


def strength(
    s: ShearSections,
    p: ConcreteProperties,
    aggregate: float,
    v: Array,
    m: Array,
    n: Array,
    factors: MaterialFactors = MEAN,
) -> Strength:
    fc, gamma = factors.cylinder_strength(p), factors.concrete
    z, root = 0.9 * s.d, min(np.sqrt(fc), 8.0) / gamma
    strain = mc2010.mid_depth_strain(m, v, n, z, s.bar_stiffness)
    if not factors.is_design:
        (in_web, at_bars), d_dg = _crack_strains(s, p, m, n), csct.roughness(aggregate, fc)
        shear = s.d * np.maximum(
            csct.shear_stress(in_web, s.d, fc, d_dg), csct.wide_crack_stress(at_bars, s.d, fc, d_dg)
        )
    else:
        shear = mc2010.k_v_without_links(strain, z, aggregate if fc <= 70 else 0.0) * root * z
    crushing = mc2010.strut_stress(strain, np.full_like(strain, np.pi / 4), fc) * z / gamma
    concrete, steel_ratio = shear, s.bar_stiffness / (2e5 * s.d)
    arching = _ARCHING * np.cbrt(steel_ratio) * np.sqrt(fc) * s.d * np.minimum(_DEEPEST_ARCH / s.d, 1) ** 0.25
    if s.links.any():
        least = np.minimum(mc2010.least_strut_angle(strain), np.pi / 4)
        theta = least + _STRUT_ANGLES * (np.pi / 4 - least)
        struts, ties = (
            mc2010.strut_stress(strain, theta, fc) * z / gamma,
            s.links * z * (1 / np.tan(theta) + s.link_cot),
        )
        level_3 = np.minimum(ties[0] + mc2010.k_v_with_links(strain, v / struts[0]) * root * z, struts[0])
        truss = np.maximum(level_3, np.minimum(struts, ties).max(axis=0))
        held = np.minimum(s.links * factors.steel / (_LEAST_LINKS * np.sqrt(fc)), 1)
        shear = shear + held * np.maximum(truss - shear, 0)
    return Strength(shear, crushing, concrete, arching, s.links * s.d)


def with_near_loads(found: Strength, share: Array) -> Array:
    """The mean strength where only `share` of the shear would count, as the rest goes straight to a support.

    A strut adds to the concrete's part. The links act only between the load and the support, and so gain nothing.
    """
    crossed = np.minimum(csct.NEAR_REACH * share, 2.0) / 2
    return np.maximum(found.shear, found.concrete + (1 / share - 1) * found.arching + crossed * found.links)
