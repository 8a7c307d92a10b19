"""The checks of a result: the worst place for each, with its working."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from slabfe.arrays import Array
from slabfe.checks.working import Line

UNBOUNDED = 99.0  # the utilisation where there is a demand and nothing to meet it
_PLACING = (
    "largest bar spacing",
    "clear spacing",
    "cover",
    "crossing layers",
    "beam link spacing",
    "beam bar spacing",
    "integrity steel",
)


CheckKind = Literal[
    "beam bending", "beam shear", "beam shear strut", "beam torsion", "flange shear", "beam minimum steel",
    "beam maximum steel", "beam minimum links", "beam link spacing", "beam bar spacing",
    "largest bar spacing", "clear spacing", "cover", "crossing layers", "soil pressure", "soil tension", "lift-off",
    "bending", "concrete strut", "plain tension", "maximum steel", "shear", "shear strut", "punching",
    "punching at the face", "detailing of legs", "deflection", "deflection after partitions", "crack width",
    "bar stress", "concrete stress", "sustained concrete stress", "minimum steel for cracks", "bar size",
    "bar spacing", "redistribution", "integrity steel", "other",
]  # fmt: skip


@dataclass(frozen=True)
class Check:
    """One verification, at its worst place.

    Attributes:
        name: For people.
        utilisation: `value` over `limit`; above 1 it fails, and 99 is a demand with nothing to meet it.
        value: The demand, in `unit`.
        limit: The resistance or the limit, in `unit`.
        unit: Such as "kN" or "mm".
        at: x and y in mm.
        combination: The one that governs.
        advisory: Whether it only informs, and does not decide.
        working: Its steps, each with its clause.
        kind: For programs, such as "bending", "punching" or "crack width".

    Examples:
        >>> import slabfe as sf
        >>> checks = sf.run(sf.example("one-way"))["design"].checks
        >>> next(check.unit for check in checks if check.kind == "shear")
        'kN/m'
    """

    name: str
    utilisation: float
    value: float
    limit: float
    unit: str
    at: tuple[float, float]
    combination: str
    advisory: bool
    working: list[Line] = field(repr=False)
    kind: CheckKind = "other"  # for programs; `name` is for people

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """The highest governs. A rule for placing bars that holds says nothing of the margin, so it comes last."""
        return not self.utilisation <= 1, self.kind not in _PLACING, self.utilisation


def ratio(demand: Array | float, capacity: Array | float) -> Array:
    return np.minimum(np.maximum(demand, 0) / np.maximum(capacity, 1e-12), UNBOUNDED)


def check(
    kind: CheckKind,
    name: str,
    value: float,
    limit: float,
    unit: str,
    at: Array,
    combination: str,
    working: Iterable[Line] = (),
    advisory: bool = False,
) -> Check:
    lines = [
        Line(symbol, v if isinstance(v, str) else float(np.nan_to_num(v, posinf=1e9)), *rest)
        for symbol, v, *rest in working
    ]
    place = (round(float(at[0]), 1) + 0.0, round(float(at[1]), 1) + 0.0)
    return Check(
        name, float(ratio(value, limit)), float(value), float(limit), unit, place, combination, advisory, lines, kind
    )
