"""Studs and links."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from slabfe.errors import InputError
from slabfe.model.base import Part
from slabfe.model.geometry import Points, Polygon, Sides
from slabfe.model.slab import BarDiameter
from slabfe.model.units import ANGLE, Angle, Size, within


class _ShearBars(Part):
    type: Literal["studs", "links"]
    diameter: BarDiameter
    material: str
    inclination: Annotated[float, within(ANGLE, 30, 90)] = 90.0
    keep: StrictBool = False

    @property
    def leg_area(self) -> float:
        return math.pi * self.diameter**2 / 4


class PunchingReinforcement(_ShearBars):
    """`[[shear_reinforcement]]`: studs or links in rings round columns, plates and patches.

    Args:
        type: The kind of leg.
        diameter: Of a leg, in mm.
        legs: Their number in a whole ring.
        rings: Their number.
        first: From the column's face to the first ring, in mm.
        spacing: Between the rings, in mm.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        layout: Rails that radiate from the column, or four arms.
        at: The centres of the columns that it goes round, in mm, by default all.
        angle: Of the first rail, anticlockwise from x, in degrees.
        inclination: Of the legs to the slab's plane, in degrees.
        keep: Whether `slabfe reinforce` must leave these as they are.

    Examples:
        >>> import slabfe as sf
        >>> rings = {"legs": 12, "rings": 3, "first": 80, "spacing": 150}
        >>> studs = sf.PunchingReinforcement(type="studs", diameter=12, material="B500B", **rings)
        >>> round(studs.leg_area)
        113
    """

    layout: Literal["radial", "cross"] = "radial"
    at: Points | None = None
    legs: Annotated[StrictInt, Field(ge=2, le=200)]
    rings: Annotated[StrictInt, Field(ge=1, le=100)]
    first: Size
    spacing: Size
    angle: Angle = 0.0

    def _check(self) -> None:
        if self.layout == "cross" and self.legs % 4:
            raise InputError(
                f"legs: {self.legs} do not share out between the four arms of a cross; give a multiple of 4"
            )
        if self.spacing < self.diameter:
            raise InputError(f"spacing: legs of {self.diameter:g} mm overlap at {self.spacing:g} mm; give it in mm")


class LinkGrid(_ShearBars):
    """`[[shear_reinforcement]]`: a grid with one leg in each rectangle.

    Args:
        type: The kind of leg.
        diameter: Of a leg, in mm.
        spacing: One length, or those along x and y, in mm.
        material: The name of a built-in material, such as "B500B" or "Grade 60", or of one under `rebar`.
        layout: A model file must give it.
        zone: The polygon that it is limited to, in mm, by default the whole slab.
        inclination: Of the legs to the slab's plane, in degrees.
        keep: Whether `slabfe reinforce` must leave these as they are.

    Examples:
        >>> import slabfe as sf
        >>> round(sf.LinkGrid(type="links", diameter=10, material="B500B", spacing=150).ratio, 4)
        0.0035
    """

    layout: Literal["grid"] = "grid"
    spacing: Sides
    zone: Polygon | None = None

    def _check(self) -> None:
        if min(self.spacing) < self.diameter:
            raise InputError(
                f"spacing: legs of {self.diameter:g} mm overlap at {min(self.spacing):g} mm; give it in mm"
            )

    @property
    def ratio(self) -> float:
        """Leg area over plan area."""
        return self.leg_area / (self.spacing[0] * self.spacing[1])


def _radial_by_default(given: Any) -> Any:
    return {"layout": "radial"} | given if isinstance(given, dict) else given


ShearReinforcement = Annotated[
    PunchingReinforcement | LinkGrid, Field(discriminator="layout"), BeforeValidator(_radial_by_default)
]
