"""One-way shear to EN 1992-1-1:2004, 6.2. N and mm; arrays hold one value a section."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slabfe.arrays import Array
from slabfe.checks.section import ReinforcedSection
from slabfe.checks.working import Line
from slabfe.codes.ec2_2004 import shear as ec2_shear
from slabfe.model.materials import Steel
from slabfe.model.shear_reinforcement import LinkGrid

LINK_STEEL = 500.0  # fyk that the required links are worked out for
LEAST_THICKNESS_WITH_LINKS = 200.0  # 9.3.2(1)
_SLACK = 1.0  # mm
_STEEL_MODULUS = 200_000.0


class ShearDesign(NamedTuple):
    d: Array | float
    rho: Array
    compression: Array  # σcp
    by_ratio: Array  # VRd,c of eq. 6.2a
    concrete: Array
    cot_theta: Array
    crushing: Array  # VRd,max
    largest: Array | float  # VRd,max with the steepest struts
    links: Array  # required, as leg area over plan area
    resistance: Array  # with the links provided


def tension_steel(section: ReinforcedSection, angle: Array, areas: dict[str, Array]) -> Array:
    """The area that crosses a section, as steel of the same stiffness. `areas` is zero for bars not in tension."""
    total = np.zeros_like(angle)
    for face, area in areas.items():
        for i, direction in enumerate(section.faces[face]):
            modular = 1.0 if isinstance(direction.material, Steel) else direction.material.E / _STEEL_MODULUS
            total += modular * area[:, i] * np.cos(angle - direction.angle) ** 2
    return total


def depth_along(section: ReinforcedSection, face: str, angle: Array, areas: Array) -> Array:
    """To the centre of the face's bars that cross a section."""
    directions = section.faces[face]
    crossing = (areas + 1e-9) * np.cos(angle[:, None] - section.angles(face)) ** 2
    return np.asarray(crossing @ [direction.d for direction in directions] / crossing.sum(axis=1))


def link_spacing_utilisation(grid: LinkGrid, angle: Array, d: Array) -> Array:
    """The spacings over the largest of 9.3.2, for shear in this direction. The grid's are along x and y."""
    turned = np.abs([np.cos(angle), np.sin(angle)])
    lengthwise, crosswise = (np.hypot(*(share * np.array(grid.spacing)[:, None])) for share in (turned, turned[::-1]))
    longest = 0.75 * d * (1 + 1 / np.tan(np.radians(grid.inclination)))
    return np.asarray(np.maximum(lengthwise / (longest + _SLACK), crosswise / (1.5 * d + _SLACK)))


def links_count(section: ReinforcedSection, grid: LinkGrid, angle: Array, d: Array) -> Array:
    """Whether a slab's links meet 9.3.2 for shear in this direction."""
    close = link_spacing_utilisation(grid, angle, d) <= 1
    return np.asarray(close & (section.h >= LEAST_THICKNESS_WITH_LINKS) & (grid.inclination >= 45))


def design_shear(
    section: ReinforcedSection,
    v: Array,
    n: Array,
    steel: Array,
    links: Array | float = 0.0,
    d: Array | float | None = None,
) -> ShearDesign:
    """`steel` is from `tension_steel`; `links` is ρw·fywd of those provided. By default d is the mean of all bars."""
    code, fck, d = section.code, section.concrete.fck, section.mean_depth() if d is None else d
    z, rho, compression = 0.9 * d, steel / d, np.minimum(-n / section.h, 0.2 * section.fcd)
    by_ratio = ec2_shear.shear_stress(rho, d, fck, code.c_rd_c / code.gamma_c)
    all_steel = all(isinstance(each.material, Steel) for face in section.faces.values() for each in face)
    least = ec2_shear.least_shear_stress(d, fck, code.v_min_factor) * (1.0 if all_steel else 0.5)
    axial = code.k1_shear * compression
    concrete = np.maximum(np.maximum(by_ratio, least) + axial, 1e-9) * d
    strength = ec2_shear.strut_efficiency(fck) * section.fcd
    room = np.maximum(strength * z / np.maximum(v, 1e-9), 2)  # cot θ + tan θ at which the strut just carries v
    cot_theta = np.clip((room + np.sqrt(room**2 - 4)) / 2, code.cot_theta_min, code.cot_theta_max)
    needed = np.maximum(v / (z * LINK_STEEL / code.gamma_s * cot_theta), ec2_shear.least_link_ratio(fck, LINK_STEEL))
    best = np.clip(
        np.sqrt(np.maximum(strength / np.maximum(links, 1e-9) - 1, 0)), code.cot_theta_min, code.cot_theta_max
    )
    truss = z * np.minimum(links * best, ec2_shear.strut_shear_stress(fck, section.fcd, best))
    crushing = z * ec2_shear.strut_shear_stress(fck, section.fcd, cot_theta)
    required = np.where(v > concrete, needed, 0.0)
    return ShearDesign(
        d,
        rho,
        compression,
        (by_ratio + axial) * d,
        concrete,
        cot_theta,
        crushing,
        z * ec2_shear.strut_shear_stress(fck, section.fcd, code.cot_theta_min),
        required,
        np.maximum(concrete, truss),
    )


def shear_working(
    section: ReinforcedSection, v: float, n: float, steel: float, links: float, d: float | None = None
) -> Iterator[Line]:
    found = design_shear(section, np.array([v]), np.array([n]), np.array([steel]), links, d)
    yield from (Line("vEd", v, "kN/m"), Line("d", float(found.d), "mm"), Line("asl", 1000 * steel, "mm²/m"))
    yield Line("k", float(ec2_shear.size_factor(found.d)), "", "EN 1992-1-1, 6.2.2(1)")
    yield from (Line("ρl", found.rho[0], "", "6.2.2(1)"), Line("σcp", found.compression[0], "MPa", "6.2.2(1)"))
    yield Line("vRd,c from ρl", found.by_ratio[0], "kN/m", "eq. 6.2a")
    yield Line("vRd,c", found.concrete[0], "kN/m", "eqs. 6.2a and 6.2b")
    if found.links[0] or links:
        yield from (
            Line("cot θ", found.cot_theta[0], "", "6.2.3(2)"),
            Line("vRd,max", found.crushing[0], "kN/m", "eq. 6.9"),
        )
        yield Line("links required, B500", 1e6 * found.links[0], "mm²/m²", "eqs. 6.8 and 9.5N")
        yield Line("vRd with the links provided", found.resistance[0], "kN/m", "eqs. 6.8 and 6.9")
