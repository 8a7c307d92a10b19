"""What the models of tested beams and strips share."""

import math
from typing import Any

from slabfe.errors import InputError


def across(x: float, width: float) -> list[list[float]]:
    return [[x, 0], [x, width]]


def bar_layers(face: str, area: float, width: float, to_axis: float) -> list[dict[str, Any]]:
    """The tables give no bar size: there is a bar for each 100 mm of width, and at least two."""
    if to_axis <= 0:
        raise InputError("d_mm: leaves no cover; check it against h_mm")
    diameter = min(math.sqrt(4 * area / math.pi / max(width / 100, 2)), 1.5 * to_axis, 40)
    count = math.ceil(area / width / (0.6 * diameter))  # of layers at one depth, so that their bars fit
    layer = {"face": face, "diameter": diameter, "cover": to_axis - diameter / 2, "material": "bars"}
    return [layer | {"area": 1000 * area / width / count}] * count


def link_grid(ratio: float, d: float, material: str) -> dict[str, Any]:
    """Links of this ratio, d/2 apart both ways."""
    diameter = d * math.sqrt(ratio / math.pi)
    return {"type": "links", "layout": "grid", "diameter": diameter, "spacing": d / 2, "material": material}
