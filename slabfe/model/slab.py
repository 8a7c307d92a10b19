"""The slab, its zones and beams, and their bars."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from slabfe.errors import InputError
from slabfe.model.base import Part
from slabfe.model.geometry import TOLERANCE, Path, Polygon, centre_line, straight_runs, strip
from slabfe.model.materials import Concrete
from slabfe.model.units import BAR_AREA, LENGTH, Angle, Size, within

Thickness = Annotated[float, within(LENGTH, 1, 10_000)]
BarDiameter = Annotated[float, within(LENGTH, 0.5, 60)]


class Slab(Part):
    """`[slab]`: the plan and the thickness.

    Args:
        outline: The polygon of its outer edge, in mm.
        thickness: Wherever no zone gives another, in mm.
        openings: A list of polygons, in mm.
        self_weight: Whether its own weight acts, in case G.

    Examples:
        >>> import slabfe as sf
        >>> sf.Slab(outline=[[0, 0], ["6 m", 0], ["6 m", "4 m"], [0, "4 m"]], thickness=200).shape.area
        24000000.0
    """

    outline: Polygon
    thickness: Thickness
    openings: tuple[Polygon, ...] = ()
    self_weight: StrictBool = True

    def _check(self) -> None:
        outline = shapely.Polygon(self.outline)
        x0, y0, x1, y1 = outline.bounds
        if max(x1 - x0, y1 - y0) < 0.75 * self.thickness:
            raise InputError(
                f"outline: the slab is {x1 - x0:g} × {y1 - y0:g} mm in plan but {self.thickness:g} mm thick; "
                f'plain numbers are mm, so write metres as "{x1 - x0:g} m"'
            )
        for number, opening in enumerate(self.openings, 1):
            if not outline.buffer(TOLERANCE).covers(shapely.Polygon(opening)):
                raise InputError(f"openings[{number}]: reaches outside the outline; move it inside")
            if shapely.Polygon(opening).length < self.thickness / 4:
                raise InputError(f'openings[{number}]: is tiny; plain numbers are mm, so write metres as "2 m"')
        if self.shape.area < 1e-6 * outline.area:
            raise InputError("openings: they leave nothing of the slab; make them smaller")

    @property
    def shape(self) -> shapely.Geometry:
        """The plan, less its openings."""
        holes = shapely.union_all([shapely.Polygon(opening) for opening in self.openings])
        return shapely.Polygon(self.outline).difference(holes)


class Bars(Part):
    """`[[bars]]`: one layer of parallel bars. With neither `spacing` nor `area`, a design finds its area.

    Args:
        diameter: Of a bar, in mm; or a US size such as "#5".
        cover: Clear, from the face to this layer, in mm.
        face: The face of the slab that the bars lie at.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        angle: Of the bars, anticlockwise from x, in degrees.
        spacing: Between the axes of the bars, in mm.
        area: In place of `spacing`, in mm²/m.
        zone: The polygon in which they add to the other layers, in mm, by default the whole slab.
        keep: Whether `slabfe reinforce` must leave these as they are.

    Examples:
        >>> import slabfe as sf
        >>> bars = sf.Bars(face="bottom", diameter=12, spacing=150, cover=25, material="B500B")
        >>> round(1000 * bars.area_per_mm)
        754
    """

    face: Literal["top", "bottom"]
    angle: Angle = 0.0
    diameter: BarDiameter
    spacing: Annotated[float, within(LENGTH, 3, 3000)] | None = None
    area: Annotated[float, within(BAR_AREA, 10, 100_000)] | None = None
    cover: Annotated[float, within(LENGTH, 1, 10_000, zero=True)]
    material: str
    zone: Polygon | None = None
    keep: StrictBool = False  # whether `slabfe reinforce` must leave them

    def _check(self) -> None:
        if self.is_open and self.keep:
            raise InputError("keep: these bars have no spacing or area to keep; give one, or remove keep")
        if self.is_open:
            return
        self._require_one("spacing", "area")
        spacing = self._bar_area / self.area_per_mm
        key = "spacing" if self.spacing else "area"
        if spacing < self.diameter:
            raise InputError(
                f"{key}: bars of {self.diameter:g} mm overlap at a spacing of {spacing:.3g} mm; "
                "give spacing in mm, or area in mm²/m"
            )
        if self.area and spacing > 3000:
            raise InputError(
                f"area: {self.area:g} mm²/m is one bar every {spacing / 1000:.1f} m; "
                f'if you meant cm²/m, write "{self.area:g} cm2/m"'
            )

    @property
    def is_open(self) -> bool:
        return self.spacing is None and self.area is None

    def covers(self, point: tuple[float, float]) -> bool:
        return self.zone is None or bool(shapely.intersects_xy(shapely.Polygon(self.zone), *point))

    @property
    def _bar_area(self) -> float:
        return math.pi * self.diameter**2 / 4

    @property
    def area_per_mm(self) -> float:
        """Bar area in mm² per mm of width."""
        return self._bar_area / self.spacing if self.spacing else (self.area or 0.0) / 1000

    @property
    def axis_distance(self) -> float:
        """From the face to the axis of the bars."""
        return self.cover + self.diameter / 2


class _AlongBeam(Part):
    diameter: BarDiameter
    material: str
    start: Annotated[float, within(LENGTH, 0, 1e6, zero=True)] = 0.0
    end: Size | None = None
    keep: StrictBool = False

    def _check(self) -> None:
        if self.end is not None and self.end - self.start < 5 * self.diameter:
            raise InputError(
                f"end: {self.end:g} mm is not clearly past the start at {self.start:g} mm; "
                "give both in mm along the beam, from its first point"
            )


class BeamBars(_AlongBeam):
    """A zone's `bars`: one row of bars along a beam.

    Args:
        diameter: Of a bar, in mm.
        count: Of the bars in the row.
        cover: Clear, from the face to this row, in mm.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        face: The face of the slab that the bars lie at.
        start: Where they begin, along the beam from its first point, in mm.
        end: Where they end, in mm, by default at the beam's end.
        keep: Whether `slabfe reinforce` must leave these as they are.

    Examples:
        >>> import slabfe as sf
        >>> sf.BeamBars(face="top", count=3, diameter=20, cover=40, material="B500B", end="1.5 m").end
        1500.0
    """

    face: Literal["top", "bottom"]
    count: Annotated[StrictInt, Field(ge=1, le=200)]
    cover: Annotated[float, within(LENGTH, 1, 10_000, zero=True)]


class BeamLinks(_AlongBeam):
    """A zone's `links`: closed, vertical links along a beam.

    Args:
        diameter: Of a link, in mm.
        spacing: Along the beam, in mm.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        legs: Their number in each cross-section.
        start: Where they begin, along the beam from its first point, in mm.
        end: Where they end, in mm, by default at the beam's end.
        keep: Whether `slabfe reinforce` must leave these as they are.

    Examples:
        >>> import slabfe as sf
        >>> sf.BeamLinks(diameter=8, spacing=200, material="B500B").legs
        2
    """

    legs: Annotated[StrictInt, Field(ge=1, le=100)] = 2
    spacing: Annotated[float, within(LENGTH, 3, 3000)]

    def _check(self) -> None:
        super()._check()
        if self.spacing < self.diameter:
            raise InputError(f"spacing: links of {self.diameter:g} mm overlap at {self.spacing:g} mm; give it in mm")


def _one_or_list(given: Any) -> Any:
    return [given] if isinstance(given, dict | Part) else given


class Zone(Part):
    """`[[zones]]`: a part of the slab with another thickness or concrete. Where zones overlap, the last one counts.

    A zone with `bars` or `links` is a beam, whatever its proportions.

    Args:
        outline: Its polygon, in mm.
        path: A beam's centre line, in place of `outline`, in mm.
        width: Of a beam along `path`, in mm.
        thickness: The whole depth, in mm, by default the slab's.
        offset: How far its mid-plane lies below the slab's, in mm; by default their top faces are flush.
        concrete: By default the slab's.
        bars: A beam's rows of bars.
        links: A beam's links.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> sf.Zone(name="B1", path=[[0, 150], [6000, 150]], width=300, thickness=600).shape.bounds
        (0.0, 0.0, 6000.0, 300.0)
    """

    name: str | None = None
    outline: Polygon | None = None
    path: Path | None = None
    width: Size | None = None
    thickness: Thickness | None = None
    offset: Annotated[float, within(LENGTH, -5000, 5000)] | None = None
    concrete: Concrete | None = None
    bars: Annotated[tuple[BeamBars, ...], BeforeValidator(_one_or_list)] = ()
    links: Annotated[tuple[BeamLinks, ...], BeforeValidator(_one_or_list)] = ()

    def _check(self) -> None:
        self._require_one("outline", "path")
        if (self.path is None) != (self.width is None):
            raise InputError("width: goes with path; give both, or an outline alone")
        if self.bars or self.links:
            if problems := list(self._beam_problems()):
                raise InputError(*problems)
        elif self.thickness is None and self.offset is None and self.concrete is None:
            raise InputError("thickness: missing; give a thickness, an offset or a concrete")

    def _beam_problems(self) -> Iterator[str]:
        if self.axis is None:
            yield "outline: bars and links need a rectangle; give the beam as a path and a width"
            return
        length, width = shapely.LineString(self.axis[0]).length, self.axis[1]
        for table in ("bars", "links"):
            for number, part in enumerate(getattr(self, table), 1):
                key, count = ("count", part.count) if table == "bars" else ("legs", part.legs)
                if count * part.diameter > width:
                    yield (
                        f"{table}[{number}].{key}: {count} of {part.diameter:g} mm overlap in a width of "
                        f"{width:g} mm; give fewer in one row, or widen the beam"
                    )
                if part.start >= length or (part.end or 0.0) > length + width:
                    yield (
                        f"{table}[{number}].{'start' if part.start >= length else 'end'}: is past the end of the "
                        f"beam, which is {length:.0f} mm long; measure along the beam, from its first point"
                    )

    @property
    def axis(self) -> tuple[Any, float] | None:
        """The centre line and the width, of a path or a rectangle."""
        return (self.path, self.width) if self.path and self.width else centre_line(self.shape)

    @property
    def shape(self) -> shapely.Polygon:
        if self.path and self.width:
            return strip(self.path, self.width)
        return shapely.Polygon(self.outline)

    def stretches(self, part: BeamBars | BeamLinks) -> Iterator[tuple[float, float, Polygon]]:
        """On each straight run that some bars or links lie in: its angle in degrees, its width, and their outline."""
        assert self.axis is not None
        path, width = self.axis
        for start, end in straight_runs(path, width, part.start, part.end):
            corners = shapely.get_coordinates(strip([start, end], width))[:-1]
            angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0])) % 180
            yield angle, width, tuple((x, y) for x, y in corners.tolist())

    @property
    def layers(self) -> list[Bars]:
        """The beam's own bars, spread over its width."""
        return [
            Bars.model_construct(
                face=row.face,
                angle=angle,
                diameter=row.diameter,
                spacing=width / row.count,
                cover=row.cover,
                material=row.material,
                zone=outline,
            )
            for row in self.bars
            for angle, width, outline in self.stretches(row)
        ]
