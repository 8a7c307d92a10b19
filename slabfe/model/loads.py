"""Loads and load cases. Values are positive downward."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool

from slabfe.errors import InputError
from slabfe.model.base import Part, suggest
from slabfe.model.code import Share
from slabfe.model.geometry import AtPoints, Moments, OnFootprints, Path, Polygon
from slabfe.model.units import FORCE, LENGTH, PER_AREA, PER_LENGTH, TEMPERATURE, within

Force = Annotated[float, within(FORCE, -49_000, 49_000)]


Kelvin = Annotated[float, within(TEMPERATURE, -200, 200)]

# ψ0, ψ1 and ψ2 of EN 1990, Table A1.1.
IMPOSED = {
    "residential": (0.7, 0.5, 0.3),
    "office": (0.7, 0.5, 0.3),
    "congregation": (0.7, 0.7, 0.6),
    "shopping": (0.7, 0.7, 0.6),
    "storage": (1.0, 0.9, 0.8),
    "light traffic": (0.7, 0.7, 0.6),
    "heavy traffic": (0.7, 0.5, 0.3),
    "roof": (0.0, 0.0, 0.0),
}
IMPOSED |= dict(zip("ABCDEFGH", IMPOSED.values(), strict=True))
_OTHER_KINDS = {"snow": (0.5, 0.2, 0.0), "wind": (0.6, 0.2, 0.0), "temperature": (0.6, 0.5, 0.0)}


class Case(Part):
    """`[cases.NAME]`: how the loads of a case enter the combinations.

    G and Q exist already. Given with no `kind`, they change only the keys that are named.

    Args:
        kind: Required for any case but G and Q.
        category: Of an imposed load: A to H, or residential, office, congregation, shopping, storage, light traffic,
            heavy traffic or roof.
        psi: The factors ψ0, ψ1 and ψ2, in place of a category.
        group: Cases of one group never act together.
        pattern: Whether some bays may be left unloaded.

    Examples:
        >>> import slabfe as sf
        >>> sf.Case(kind="imposed", category="storage", pattern=True).combination_factors
        (1.0, 0.9, 0.8)
    """

    kind: Literal["permanent", "imposed", "variable", "snow", "wind", "temperature"] = "imposed"
    category: str | None = None
    psi: tuple[Share, Share, Share] | None = None
    group: str | None = None
    pattern: StrictBool = False

    def _check(self) -> None:
        if self.category is not None and self.category not in IMPOSED:
            raise InputError(f"category: {self.category!r} is not known; {suggest(self.category, IMPOSED)}")
        if self.kind == "permanent" and (self.pattern or self.group or self.psi):
            raise InputError('kind: a "permanent" case always acts in full; remove pattern, group and psi')

    @property
    def combination_factors(self) -> tuple[float, float, float]:
        by_category = IMPOSED[self.category or "office"]
        return self.psi or (by_category if self.kind in ("imposed", "variable") else _OTHER_KINDS[self.kind])


BUILT_IN_CASES = {"G": Case(kind="permanent"), "Q": Case(kind="imposed", category="office")}


def completed_cases(cases: dict[str, Case]) -> dict[str, Case]:
    """A built-in case that is given with no kind only changes the keys that it names."""
    completed = dict(cases)
    for name, case in cases.items():
        if "kind" in case.model_fields_set:
            continue
        if name not in BUILT_IN_CASES:
            raise InputError(f"{name}.kind: missing; add it")
        try:
            completed[name] = BUILT_IN_CASES[name].replace(**case.model_dump(exclude_unset=True))
        except InputError as error:
            raise InputError(*(f"{name}.{problem}" for problem in error.problems)) from None
    return completed


class _AnyLoad(Part):
    name: str | None = None
    case: str = "Q"


class AreaLoad(_AnyLoad):
    """`[[loads]]`: an even pressure.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: Positive downward, in kN/m².
        zone: The polygon that it is limited to, in mm, by default the whole slab.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> round(sf.AreaLoad(value="50 psf", case="Q").value, 2)
        2.39
    """

    type: Literal["area"] = "area"
    value: Annotated[float, within(PER_AREA, -1400, 1400)]
    zone: Polygon | None = None


class LineLoad(_AnyLoad):
    """`[[loads]]` along a line.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: Positive downward, in kN/m.
        path: Its centre line, as a list of points, in mm.
        thickness: Of a wall that stands on the slab and brings the load, in mm.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> sf.LineLoad(path=[[2000, 0], [2000, 4000]], value=12, case="G").value
        12.0
    """

    type: Literal["line"] = "line"
    value: Annotated[float, within(PER_LENGTH, -9000, 9000)]
    path: Path
    thickness: Annotated[float, within(LENGTH, 30, 5000)] | None = None


class PointLoad(_AnyLoad, AtPoints):
    """`[[loads]]` at one point or several.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: The total, shared equally between the points, and positive downward, in kN.
        at: One point [x, y] or a list of them, in mm.
        ring: Points evenly spaced on a circle, in place of `at`.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> sf.PointLoad(at=[[1000, 500], [3000, 500]], value=100).value
        100.0
    """

    type: Literal["point"] = "point"
    value: Force


class PatchLoad(_AnyLoad, OnFootprints):
    """`[[loads]]`: a pressure on small areas, such as wheels, or columns on a raft.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: The total, shared equally between the patches, and positive downward, in kN.
        at: One point [x, y] or a list of them, in mm.
        size: The side of a square footprint, or the two sides of a rectangle, in mm.
        moments: Two, shared like the value, in kNm; the first raises the pressure on the +x side, the second on the +y
            side.
        ring: Points evenly spaced on a circle, in place of `at`.
        diameter: Of a round footprint, in place of `size`, in mm.
        angle: By which the footprint is turned, anticlockwise, in degrees.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> sf.PatchLoad(at=[1500, 1500], size=400, value=900, moments=[40, 0]).moments
        (40.0, 0.0)
    """

    type: Literal["patch"] = "patch"
    value: Force
    moments: Moments | None = None


class PlateLoad(_AnyLoad, OnFootprints):
    """`[[loads]]` through rigid plates that can tilt and lift, as under a jack.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: The total, shared equally between the plates, and positive downward, in kN.
        at: One point [x, y] or a list of them, in mm.
        size: The side of a square footprint, or the two sides of a rectangle, in mm.
        ring: Points evenly spaced on a circle, in place of `at`.
        diameter: Of a round footprint, in place of `size`, in mm.
        angle: By which the footprint is turned, anticlockwise, in degrees.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> sf.PlateLoad(at=[0, 0], diameter=250, value=100).width
        250.0
    """

    type: Literal["plate"] = "plate"
    value: Force


class TemperatureLoad(_AnyLoad):
    """`[[loads]]`: a change of temperature.

    Args:
        type: Which kind of table this is; a model file must give it.
        value: The rise of the mean temperature, in K.
        gradient: How much warmer the top is than the bottom, in K.
        zone: The polygon that it is limited to, in mm, by default the whole slab.
        name: A name for the report and the results.
        case: The load case that it belongs to.

    Examples:
        >>> import slabfe as sf
        >>> sf.TemperatureLoad(value=-15, gradient=5).gradient
        5.0
    """

    type: Literal["temperature"] = "temperature"
    value: Kelvin = 0.0
    gradient: Kelvin = 0.0
    zone: Polygon | None = None


Load = Annotated[AreaLoad | LineLoad | PointLoad | PatchLoad | PlateLoad | TemperatureLoad, Field(discriminator="type")]
