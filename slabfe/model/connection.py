"""One slab-column connection, for the punching calculator."""

from typing import Annotated, Any, Literal

import numpy as np
import shapely
from pydantic import BeforeValidator, Field

from slabfe.errors import InputError
from slabfe.model.base import Part, suggest
from slabfe.model.code import Code
from slabfe.model.geometry import TOLERANCE, Polygon
from slabfe.model.materials import BUILT_IN_REBAR, FRP, Concrete, Rebar, Steel
from slabfe.model.shear_reinforcement import PunchingReinforcement
from slabfe.model.units import FORCE, LENGTH, RATIO, Moment, within

_FAR = 1e6  # mm to the sides of the slab that are not free edges


def _two(value: Any) -> Any:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise ValueError(f"found {value!r:.40}; give two values, as [x, y]")
    return tuple(value)


def _one_or_two(value: Any) -> Any:
    return _two(value) if isinstance(value, list | tuple | np.ndarray) else (value, value)


_Side = Annotated[float, within(LENGTH, 20, 20_000)]
_Depth = Annotated[float, within(LENGTH, 20, 5000)]
_Reach = Annotated[float, within(LENGTH, 100, 50_000)]
_Overhang = Annotated[float, within(LENGTH, 5, 50_000, zero=True)]
_BarRatio = Annotated[float, within(RATIO, 0.0005, 0.08)]


class Connection(Part):
    """One column and the slab round it, for `punching`.

    The column is centred on the origin. Free edges lie towards −x and, at a corner, towards −y.

    Args:
        format: The version of the file's format.
        name: A name for the report and the results.
        values: Design values, or mean strengths with no safety factors.
        position: Of the column in the floor.
        size: The side of a square column, or its sides along x and y, in mm.
        diameter: Of a round column, in place of `size`, in mm.
        overhang: From the column's face to the free edge, in mm.
        openings: Polygons, measured from the column's centre, in mm.
        footing: The size of a pad that is centred on the column, in mm.
        thickness: Of the slab, in mm.
        d: The mean effective depth of both directions, in mm.
        cover: At the compressed face, in mm, by default the thickness less d.
        rho: The ratio of the bars in tension within 3d of the column; one, or one for each direction.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        frp_strain: The long-term strain of FRP bars, in the forms of Vašátko (2022).
        span: One, or one for each direction, in mm; the methods that take a rotation need it or `r_s`.
        r_s: From the column's centre to the line of zero moment, in mm, by default 0.22 of the span.
        force: In the column, in kN.
        moments: The force times its eccentricity along x and along y, in kNm.
        beta: The allowance for moments, in place of them.
        concrete: That of the slab.
        rebar: Materials for bars, by name.
        shear_reinforcement: The legs round the column.
        code: The standard and its parameters.

    Examples:
        >>> import slabfe as sf
        >>> sf.Connection(size=400, thickness=270, d=230, rho="1.14 %", concrete={"class": "C25/30"}).sides
        (400.0, 400.0)
    """

    format: Literal[1] = 1
    name: str = ""
    values: Literal["design", "mean"] = "design"
    position: Literal["interior", "edge", "corner"] = "interior"
    size: Annotated[tuple[_Side, _Side], BeforeValidator(_one_or_two)] | None = None
    diameter: _Side | None = None
    overhang: Annotated[tuple[_Overhang, _Overhang], BeforeValidator(_one_or_two)] | None = None
    openings: tuple[Polygon, ...] = ()
    footing: Annotated[tuple[_Reach, _Reach], BeforeValidator(_one_or_two)] | None = None
    thickness: _Depth
    d: _Depth
    cover: Annotated[float, within(LENGTH, 1, 500, zero=True)] | None = None
    rho: Annotated[tuple[_BarRatio, _BarRatio], BeforeValidator(_one_or_two)]
    material: str = "B500B"
    frp_strain: Annotated[float, within(RATIO, 0.001, 0.03)] = 0.005
    span: Annotated[tuple[_Reach, _Reach], BeforeValidator(_one_or_two)] | None = None
    r_s: Annotated[tuple[_Reach, _Reach], BeforeValidator(_one_or_two)] | None = None
    force: Annotated[float, within(FORCE, 1, 100_000)] | None = None
    moments: Annotated[tuple[Moment, Moment], BeforeValidator(_two)] | None = None
    beta: Annotated[float, within(RATIO, 1, 10)] | None = None
    concrete: Concrete
    rebar: dict[str, Rebar] = Field(default_factory=dict)
    shear_reinforcement: PunchingReinforcement | None = None
    code: Code = Field(default_factory=Code)

    def _check(self) -> None:
        self._require_one("size", "diameter")
        for first, second in (("span", "r_s"), ("moments", "beta")):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(f"{first} or {second}: contradict each other; keep one")
        if not self.thickness / 2 <= self.d < self.thickness:
            raise InputError(
                f"d: {self.d:g} mm does not suit a slab {self.thickness:g} mm thick; give the mean depth from the "
                "compressed face to the bars in tension"
            )
        if self.cover and self.cover > self.d / 2:
            raise InputError(f"cover: {self.cover:g} mm is over half of d; give the cover at the compressed face")
        if self.moments and any(self.moments) and self.force is None:
            raise InputError("force: missing; add it, since the moments count by their ratio to it")
        self._check_materials()
        self._check_plan()

    def _check_materials(self) -> None:
        legs = self.shear_reinforcement
        names = {"material": self.material} | ({"shear_reinforcement.material": legs.material} if legs else {})
        for key, name in names.items():
            if name not in self.all_rebar:
                raise InputError(f"{key}: {name!r:.40} is not defined; {suggest(name, self.all_rebar)}")
        if unused := [name for name in self.rebar if name not in names.values()]:
            raise InputError(f'rebar.{unused[0]}: nothing uses it; write material = "{unused[0]}", or remove it')
        if legs and legs.at:
            raise InputError("shear_reinforcement.at: the rings go round this column; remove the key")

    def _check_plan(self) -> None:
        if self.overhang and self.position == "interior":
            raise InputError('overhang: an interior column has no free edge; set position to "edge" or "corner"')
        if self.overhang and self.position == "edge" and self.overhang[1] not in (0, self.overhang[0]):
            raise InputError("overhang: an edge column has its one free edge towards −x; give that overhang alone")
        if self.footing:
            if self.position != "interior" or self.openings:
                raise InputError("footing: needs a central column and no openings; remove position and openings")
            if (np.array(self.footing) < np.array(self.sides) + self.d / 2).any():
                raise InputError("footing: barely reaches beyond the column; give its whole size in plan, in mm")
        for number, opening in enumerate(map(shapely.Polygon, self.openings), 1):
            if opening.length < 40:
                raise InputError(f'openings[{number}]: is tiny; plain numbers are mm, so write metres as "2 m"')
            if opening.intersects(self.footprint.buffer(-TOLERANCE)):
                raise InputError(f"openings[{number}]: overlaps the column; measure it from the column's centre")
            if not opening.intersection(self._outline).area:
                raise InputError(f"openings[{number}]: is beyond the free edge; the slab lies towards +x and +y")

    @property
    def all_rebar(self) -> dict[str, Steel | FRP]:
        return BUILT_IN_REBAR | self.rebar

    @property
    def sides(self) -> tuple[float, float]:
        return self.size or (self.diameter or 0.0, self.diameter or 0.0)

    @property
    def footprint(self) -> shapely.Polygon:
        x, y = np.array(self.sides) / 2
        return shapely.box(-x, -y, x, y) if self.size else shapely.Point(0, 0).buffer(x, quad_segs=32)

    @property
    def _outline(self) -> shapely.Polygon:
        if self.footing:
            x, y = np.array(self.footing) / 2
            return shapely.box(-x, -y, x, y)
        x, y = np.array(self.sides) / 2 + (self.overhang or 0.0)
        return shapely.box(
            -_FAR if self.position == "interior" else -x, -y if self.position == "corner" else -_FAR, _FAR, _FAR
        )

    @property
    def plan(self) -> shapely.Geometry:
        """The slab or footing, less its openings."""
        return self._outline.difference(shapely.union_all([shapely.Polygon(), *map(shapely.Polygon, self.openings)]))
