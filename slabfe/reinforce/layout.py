"""A basic mesh and rectangles of extra bars for each layer of the slab: the lightest with few enough rectangles."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.checks.section import FACES
from slabfe.model.slab import Bars
from slabfe.reinforce.choices import LAYERS, NO_BARS, STEEL_DENSITY, BarChoice, BarRules, LayerKey, spacing_of
from slabfe.reinforce.raster import Raster
from slabfe.reinforce.rectangles import Patch, PatchTree, cover

_MODULE = 2  # cells: rectangles keep to this grid, so that their edges line up
_LEAST_PRICE = 3.0 / STEEL_DENSITY  # a rectangle must save at least so many kg
_DEARER = 1.25


class TooMuchSteel(Exception):
    """The bars that are allowed do not fit, at a point of the plan."""

    def __init__(self, key: LayerKey, at: Array) -> None:
        self.key, self.at = key, at


class _Candidate(NamedTuple):
    basic: BarChoice
    volume: float
    extras: list[BarChoice]
    tree: PatchTree | None

    def pruned(self, price: float) -> tuple[float, list[Patch]]:
        cost, patches = self.tree.pruned(price) if self.tree else (0.0, [])
        return self.volume + cost, patches


def _pooled(values: Array) -> Array:
    """With two more axes, over the cells of each module."""
    padded = np.pad(values, [(0, -size % _MODULE) for size in values.shape])
    return padded.reshape(len(padded) // _MODULE, _MODULE, -1, _MODULE)


def areas_of(raster: Raster, layers: list[Bars]) -> Array:
    """In each cell that they cover wholly."""
    total = np.zeros(raster.shape)
    for bars in layers:
        inside = raster.covered(shapely.Polygon(bars.zone)) >= raster.areas if bars.zone else True
        total += bars.area_per_mm * inside
    return total


def _candidates(rules: BarRules, raster: Raster, key: LayerKey, need: Array) -> Iterator[_Candidate]:
    kept = rules.kept(key)
    everywhere = [BarChoice(b.diameter, spacing_of(b)) for b in kept if not b.zone]
    need = _pooled((need - areas_of(raster, kept)) * (raster.areas > 0)).max(axis=(1, 3))
    plan, found = _pooled(raster.areas).sum(axis=(1, 3)), False
    for basic in [NO_BARS] if everywhere else rules.basic(need.max()):
        wanting, extras = np.where(need > basic.area, need - basic.area, 0), rules.extra([*everywhere, basic][0])
        areas, volume = np.array([choice.area for choice in extras]), basic.area * plan.sum()
        if wanting.max() <= areas.max(initial=0):
            found = True
            tree = cover(wanting, areas, plan, _LEAST_PRICE, np.zeros(2, int)) if wanting.any() else None
            yield _Candidate(basic, volume, extras, tree)
        if not wanting.any() and not rules.model.reinforce.meshes:
            return
    if not found:
        cell = _MODULE * np.array(np.unravel_index(np.argmax(need), need.shape))
        raise TooMuchSteel(key, raster.on_plan(raster.centres[cell[0], cell[1]]))


def _cheapest(
    rules: BarRules, candidates: dict[LayerKey, list[_Candidate]], price: float
) -> dict[LayerKey, tuple[_Candidate, list[Patch]]]:
    """A stock mesh is the same both ways."""
    chosen: dict[LayerKey, tuple[_Candidate, list[Patch]]] = {}
    for face in FACES:
        priced = [[(each, *each.pruned(price)) for each in candidates[face, axis]] for axis in (0, 1)]
        pairs = list(product(*priced))
        alike = [(a, b) for a, b in pairs if a[0].basic == b[0].basic] if rules.model.reinforce.meshes else []
        best = min(alike or pairs, key=lambda pair: pair[0][1] + pair[1][1])
        chosen |= {(face, axis): (candidate, patches) for axis, (candidate, _, patches) in enumerate(best)}
    return chosen


def lay_out(rules: BarRules, raster: Raster, needs: dict[LayerKey, Array], most_zones: int) -> list[Bars]:
    """The bars of each layer in turn, the kept and the basic ones first. Raises TooMuchSteel."""
    candidates, price = {key: list(_candidates(rules, raster, key, needs[key])) for key in LAYERS}, _LEAST_PRICE
    chosen = _cheapest(rules, candidates, price)
    while sum(len(patches) for _, patches in chosen.values()) > most_zones:
        price *= _DEARER
        chosen = _cheapest(rules, candidates, price)
    laid: list[Bars] = []
    taken = rules.least_gap(0.0)  # of the thickness
    for face in FACES:
        outer_end = 0.0  # from the face to the far side of the outer layer
        for axis in rules.outer_first(face):
            (candidate, patches), kept = chosen[face, axis], rules.kept((face, axis))
            zoned = [(candidate.basic, None)] * (candidate.basic != NO_BARS)
            rows = [
                *zoned,
                *((candidate.extras[p.choice], raster.outline(_MODULE * p.start, _MODULE * p.stop)) for p in patches),
            ]
            thickest = max((choice.diameter for choice, _ in rows), default=0.0)
            level = kept[0].cover if kept else max(rules.cover(face), thickest, outer_end)
            keys = {"face": face, "angle": (rules.angle + 90 * axis) % 180, "cover": level, "material": rules.material}
            own = [*kept, *(Bars.of(**keys, **choice._asdict(), **_zone(zone)) for choice, zone in rows)]
            laid, outer_end = laid + own, max(bars.cover + bars.diameter for bars in own)
        taken += outer_end
    if taken > rules.model.slab.thickness:
        raise TooMuchSteel(("top", 0), shapely.get_coordinates(rules.model.slab.shape.representative_point())[0])
    return sorted(laid, key=lambda bars: (FACES.index(bars.face), rules.axis_of(bars)))


def _zone(corners: Array | None) -> dict[str, Array]:
    return {} if corners is None else {"zone": corners}
