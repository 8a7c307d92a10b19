"""Covers what the basic mesh leaves wanting with few rectangles of extra bars.

The wanting cells are halved again and again where that saves most steel.
A price on each rectangle then prunes the tree.
"""

from typing import NamedTuple

import numpy as np

from slabfe.arrays import Array

_LEAST_CELLS = 2  # of a rectangle's side
_DEEPEST = 9


class Patch(NamedTuple):
    start: Array  # indices of cells
    stop: Array
    choice: int
    volume: float


class PatchTree(NamedTuple):
    """A patch, and the two halves that could stand for it."""

    whole: Patch
    halves: tuple["PatchTree", ...]

    def pruned(self, price: float) -> tuple[float, list[Patch]]:
        """The least volume with the price of its patches, and those patches."""
        cost, parts = self.whole.volume + price, [half.pruned(price) for half in self.halves]
        if parts and sum(each for each, _ in parts) < cost:
            return sum(each for each, _ in parts), [patch for _, patches in parts for patch in patches]
        return cost, [self.whole]


def _running_costs(wanting: Array, areas: Array) -> Array:
    """Of one patch over the first rows, for each number of them."""
    present, columns = wanting > 0, np.arange(wanting.shape[1])
    low = np.minimum.accumulate(np.where(present, columns, len(columns)).min(axis=1))
    high = np.maximum.accumulate(np.where(present, columns, -1).max(axis=1))
    rows = np.maximum.accumulate(np.where(present.any(axis=1), np.arange(len(present)), 0)) + 1
    level = areas[np.searchsorted(areas, np.maximum.accumulate(wanting.max(axis=1)))]
    return np.asarray(rows * np.maximum(high - low + 1, _LEAST_CELLS) * level)


def _best_cut(wanting: Array, areas: Array) -> tuple[int, int] | None:
    best, least = None, np.inf
    for axis, rows in enumerate((wanting, wanting.T)):
        cuts = np.arange(_LEAST_CELLS, len(rows) - _LEAST_CELLS + 1)
        if len(cuts):
            costs = _running_costs(rows, areas)[cuts - 1] + _running_costs(rows[::-1], areas)[len(rows) - cuts - 1]
            costs = costs * (1 + 1e-6 * np.abs(cuts - len(rows) / 2))  # of equals, the most even
            if costs.min() < least:
                best, least = (axis, int(cuts[np.argmin(costs)])), costs.min()
    return best


def cover(wanting: Array, areas: Array, plan: Array, least_volume: float, origin: Array, depth: int = 0) -> PatchTree:
    """`areas` are the choices in rising order, of which the last must suffice. `plan` holds the area of every cell."""
    filled = [np.flatnonzero((wanting > 0).any(axis=1 - axis)) for axis in (0, 1)]
    low, high = np.array([(each[0], each[-1] + 1) for each in filled]).T
    wanting, origin = wanting[low[0] : high[0], low[1] : high[1]], origin + low
    stop = np.minimum(origin + np.maximum(high - low, _LEAST_CELLS), plan.shape)
    start, choice = np.maximum(np.minimum(origin, stop - _LEAST_CELLS), 0), int(np.searchsorted(areas, wanting.max()))
    whole = Patch(start, stop, choice, float(areas[choice] * plan[start[0] : stop[0], start[1] : stop[1]].sum()))
    cut = _best_cut(wanting, areas) if depth < _DEEPEST and whole.volume > least_volume else None
    if cut is None:
        return PatchTree(whole, ())
    axis, at = cut
    halves = zip(np.split(wanting, [at], axis), (origin, origin + at * np.eye(2, dtype=int)[axis]), strict=True)
    return PatchTree(whole, tuple(cover(half, areas, plan, least_volume, corner, depth + 1) for half, corner in halves))
