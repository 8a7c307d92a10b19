"""What one cross-section is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slabfe.arrays import Array
from slabfe.codes.mc2010.cracking import transfer_length
from slabfe.codes.mc2010.shear import fracture_energy
from slabfe.materials.bars import BarLaw
from slabfe.materials.concrete import ConcreteLaw
from slabfe.materials.properties import (
    NEVER,
    ConcreteProperties,
    bar_law,
    concrete_law,
    crushing_rate,
)
from slabfe.materials.web import DIAGONAL_CRACKING
from slabfe.model.materials import FRP, Concrete, Steel
from slabfe.model.slab import Bars
from slabfe.section.kernel import Layers

SHEAR_CORRECTION = 5 / 6
_LONGEST_CHARACTERISTIC = 500.0  # mm
_CRACK_SPACINGS = (0.8, 2.0)  # the least and the largest, over the thickness
_HINGING_RATIOS = (0.35, 0.5)  # mechanical reinforcement ratios: ductile below, over-reinforced above


def strain_direction(angle: Array | float) -> Array:
    """Its product with (εx, εy, γxy) is the strain at that angle to x."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack([cos * cos, sin * sin, cos * sin], axis=-1)


@dataclass(frozen=True)
class BarLayer:
    depth: float  # from the mid-plane, positive downward
    area: float  # mm² per mm
    angle: float  # radians
    diameter: float
    material: Steel | FRP

    @cached_property
    def law(self) -> BarLaw:
        return bar_law(self.material)

    @property
    def direction(self) -> Array:
        return strain_direction(self.angle)


@dataclass(frozen=True)
class Layup:
    concrete: Concrete
    thickness: float
    bars: tuple[BarLayer, ...]

    @classmethod
    def of(
        cls,
        concrete: Concrete,
        thickness: float,
        bars: Sequence[Bars],
        rebar: Mapping[str, Steel | FRP],
        areas: Sequence[float] | None = None,
    ) -> "Layup":
        """`areas`, in mm² per mm, stand in for those of the bars."""
        layers = []
        for given, area in zip(bars, areas or [given.area_per_mm for given in bars], strict=True):
            depth = (thickness / 2 - given.axis_distance) * (1 if given.face == "bottom" else -1)
            layers.append(BarLayer(depth, area, np.radians(given.angle), given.diameter, rebar[given.material]))
        return cls(concrete, thickness, tuple(layers))

    @cached_property
    def properties(self) -> ConcreteProperties:
        return ConcreteProperties.of(self.concrete)

    @cached_property
    def law(self) -> ConcreteLaw:
        return concrete_law(self.concrete)

    @property
    def shear_stiffness(self) -> float:
        return SHEAR_CORRECTION * self.properties.shear_modulus * self.thickness

    @property
    def lever_arm(self) -> float:
        """To the face that has more bars."""
        face = max(("bottom", "top"), key=lambda face: sum(bar.area for bar in self.on_face(face)))
        return 0.9 * self.effective_depth(face)

    @property
    def shear_cracking(self) -> float:
        """The transverse shear that opens diagonal cracks."""
        factor = NEVER if self.concrete.tension == "elastic" else DIAGONAL_CRACKING
        return factor * self.properties.fc**0.5 * self.lever_arm / 0.9

    def on_face(self, face: str) -> list[BarLayer]:
        return [bar for bar in self.bars if bar.area and (bar.depth >= 0 if face == "bottom" else bar.depth <= 0)]

    def effective_depth(self, face: str) -> float:
        """The mean over the bars of the face in tension; of the other face if it has none; else 0.8h."""
        bars = self.on_face(face) or self.bars
        if not bars:
            return 0.8 * self.thickness
        return self.thickness / 2 + float(
            np.average([abs(b.depth) for b in bars], weights=[b.area + 1e-9 for b in bars])
        )

    def anchorage_cover(self, tension_face: str) -> float:
        """The cover at the other face, where shear reinforcement ends."""
        bars = self.on_face("top" if tension_face == "bottom" else "bottom") or self.bars
        covers = (self.thickness / 2 - abs(bar.depth) - bar.diameter / 2 for bar in bars)
        return min([*covers, 0.2 * self.thickness])

    def _area_along(self, bar: BarLayer) -> float:
        """Of all the bars in its half of the section."""
        beside = (other for other in self.bars if other.depth * bar.depth >= 0)
        return float(sum(other.area * np.cos(other.angle - bar.angle) ** 2 for other in beside)) + 1e-9

    def crack_band(self, face: str) -> float | None:
        """Bars spread cracks, a transfer length apart. None: plain concrete cracks in one row of elements."""
        if self.concrete.crack_band or not self.bars:
            return self.concrete.crack_band
        bars, h = self.on_face(face) or self.bars, self.thickness
        spacings = []
        for bar in bars:
            to_axis = h / 2 - abs(bar.depth)
            ratio = self._area_along(bar) / min(2.5 * to_axis, h / 3.5)
            spacings.append(transfer_length(to_axis - bar.diameter / 2, bar.diameter, ratio))
        mean = np.average(spacings, weights=[bar.area + 1e-9 for bar in bars])
        # The Model Code's fracture energy would make a weak concrete far tougher than members of it are.
        p = self.properties
        characteristic_length = p.E * float(fracture_energy(p.fc)) / 1000 / p.ft**2
        return float(np.clip(mean / h, *_CRACK_SPACINGS)) * h * max(characteristic_length / _LONGEST_CHARACTERISTIC, 1)

    @cached_property
    def _hinging(self) -> float:
        """1 if the bars yield well before the concrete crushes, falling to 0 if they do not or cannot."""
        if not all(bar.law.ductile for bar in self.bars):
            return 0.0
        ratios = [0.0]
        for bar in self.bars:
            beside = [other for other in self.bars if other.depth * bar.depth >= 0]
            force = sum(other.area * other.law.fy * np.cos(other.angle - bar.angle) ** 2 for other in beside)
            ratios.append(force / (self.properties.fc * (self.thickness / 2 + abs(bar.depth))))
        return float(np.interp(max(ratios), _HINGING_RATIOS, (1, 0)))

    def regularisation(self, element_size: Array) -> Array:
        """Per point: the rates of cracking and of crushing, and the factor on steel's rupture strain.

        A real plastic hinge is about as long as the slab is thick. In the mesh it gathers in one row of
        elements, so its strains are higher by the ratio of the two lengths, and so are their limits.
        """
        hinge = np.maximum(self.thickness / element_size, 1.0)
        is_plain = self.crack_band("bottom") is None  # else each layer has a rate of its own
        softening = self.properties.softening_rate(element_size) if is_plain else np.ones_like(element_size)
        crushing = crushing_rate(self.concrete, self.thickness / hinge**self._hinging)
        return np.column_stack([softening, crushing, hinge])

    def elastic_stiffness(self, poisson: bool = True) -> Array:
        """The 8 × 8 matrix of the gross concrete section."""
        p, h = self.properties, self.thickness
        nu = p.nu if poisson else 0.0
        plane = p.E / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
        matrix = np.zeros((8, 8))
        matrix[:3, :3], matrix[3:6, 3:6] = plane * h, plane * h**3 / 12
        matrix[6, 6] = matrix[7, 7] = self.shear_stiffness
        return matrix

    @cached_property
    def layers(self) -> Layers:
        # Gauss points: the elastic stiffness is exact, and thin layers lie where the compression zone is.
        position, weight = np.polynomial.legendre.leggauss(self.concrete.layers)
        depth = position * self.thickness / 2
        sides = {side: self._bond(side) for side in set(np.sign(depth))}
        return Layers(
            depth=depth,
            thickness=weight * self.thickness / 2,
            bond=np.array([sides[np.sign(z)] for z in depth]),
            bar_depth=np.array([bar.depth for bar in self.bars], float),
            bar_area=np.array([bar.area for bar in self.bars], float),
            bar_share=np.array([bar.area / (2 * self._area_along(bar)) for bar in self.bars], float),
            bar_direction=np.array([bar.direction for bar in self.bars], float).reshape(-1, 3),
            bar_law=np.array([bar.law for bar in self.bars], float).reshape(-1, len(BarLaw._fields)),
            shear_stiffness=self.shear_stiffness,
            shear_cracking=self.shear_cracking,
            initial=np.zeros((2, 6)),
        )

    def _bond(self, side: float) -> Array:
        """Concrete between cracks carries no more than the bars of its own half can take over at a crack."""
        needed = (self.law.stiffening_stress or 1.0) * self.thickness / 2
        margin = 1e-9 * self.thickness  # bars at mid-depth serve both halves
        near = [bar for bar in self.bars if bar.depth * side >= -margin]
        shares = np.zeros(3)
        for bar in near:
            force = bar.area * bar.law.E * bar.law.fading_strain
            shares += force / needed / 2 * np.array([1, np.cos(2 * bar.angle), np.sin(2 * bar.angle)])
        band = self.crack_band("top" if side < 0 else "bottom")
        softening = self.properties.softening_rate(np.array(band)) if band else 1.0
        return np.append(shares, [min((bar.law.fading_strain for bar in near), default=1.0), softening])
