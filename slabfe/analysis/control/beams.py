"""Which zones are beams."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.model.geometry import TOLERANCE, straight_runs, strip
from slabfe.model.model import Model
from slabfe.model.slab import Zone

_LEAST_DEPTH = 1.5  # over the slab's thickness; a shallower strip is a thicker part of the slab
_WIDEST = 5.0  # over its depth; a wider one is a slab (EN 1992-1-1, 5.3.1(4))
SHEAR_FLANGE = 2.0  # slab thicknesses: a beam takes the shear of at least so much slab on each side
_SHORTEST = 3.0  # over its width; a shorter one is a drop panel or a head
_BAND = 2.0  # width over depth, from which a web also bends across its width like a slab
_KINK = np.radians(30)  # short sides that turn by less are the chords of a curve

_Run = tuple[Array, Array, float]  # its ends and its width


@dataclass(frozen=True, eq=False)
class Beam:
    """One straight run. `offset` is how far its mid-depth lies below the slab's."""

    name: str
    zone: Zone
    start: Array
    end: Array
    width: float
    depth: float
    offset: float

    @property
    def shape(self) -> shapely.Polygon:
        return strip([self.start, self.end], self.width)

    @property
    def is_band(self) -> bool:
        return self.width >= _BAND * self.depth

    @property
    def length(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    @property
    def axes(self) -> Array:
        """Its rows are the unit vectors along the beam and to its left."""
        x, y = (self.end - self.start) / self.length
        return np.array([[x, y], [-y, x]])

    def local(self, points: Array) -> Array:
        """Distances along the beam from its start, and to the left of its axis."""
        return (points - self.start) @ self.axes.T

    def in_own_axes(self, geometry: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(geometry, self.local)

    def at(self, along: Array, across: Array | float = 0.0) -> Array:
        """The points of the plan at these local coordinates."""
        return self.start + np.column_stack(np.broadcast_arrays(along, across)) @ self.axes


def _runs_of_path(path: Array, width: float, depth: float) -> Iterator[_Run]:
    """Without the chords of curves."""
    runs = straight_runs(path, width)
    sides = np.array([end - start for start, end in runs]) @ [1, 1j]
    turns = np.concatenate([[np.pi], np.abs(np.angle(sides[1:] / sides[:-1])), [np.pi]])
    for (start, end), side, both in zip(runs, sides, pairwise(turns), strict=True):
        if min(both) >= _KINK or abs(side) >= _SHORTEST * max(width, depth):
            yield start, end, width


def _runs_of_outline(shape: shapely.Polygon) -> Iterator[_Run]:
    """The longest rectangle between each pair of parallel sides, as in an L, a T or a comb."""
    corners = shapely.get_coordinates(shapely.geometry.polygon.orient(shape.simplify(1.0)))
    roomy, found = shape.buffer(1.0, join_style="mitre"), shapely.Polygon()
    for (start, end), other in combinations(pairwise(corners), 2):
        length = np.hypot(*(end - start))
        x, y = (end - start) / length
        axes = np.array([[x, y], [-y, x]])
        (far, width), (near, other_width) = (np.array(other) - start) @ axes.T
        low, high = max(near, 0), min(far, length)
        if width < TOLERANCE or abs(width - other_width) > 1.0 or high - low < width / 2:
            continue
        band = shapely.box(-shape.length, 0, shape.length, width)
        outside = band - shapely.transform(roomy, lambda points, o=start, a=axes: (points - o) @ a.T)
        blocked, middle = shapely.bounds(shapely.get_parts(outside))[:, [0, 2]], (low + high) / 2
        if ((blocked[:, 0] < middle) & (blocked[:, 1] > middle)).any():
            continue
        low, high = blocked[blocked < middle].max() + 1.0, blocked[blocked > middle].min() - 1.0
        ends = start + np.array([[low, width / 2], [high, width / 2]]) @ axes
        if high - low >= _SHORTEST * width and (strip(ends, width) - found).area > width**2 / 2:
            found |= strip(ends, width)
            yield ends[0], ends[1], float(width)


def _runs(zone: Zone, slab_thickness: float) -> list[_Run]:
    depth, axis = zone.thickness or slab_thickness, zone.axis
    if axis and (zone.bars or zone.links):
        return list(_runs_of_path(*axis, depth))
    if depth < _LEAST_DEPTH * slab_thickness or (axis and shapely.LineString(axis[0]).length < _SHORTEST * axis[1]):
        return []
    runs = _runs_of_path(*axis, depth) if axis else _runs_of_outline(zone.shape)
    return [run for run in runs if run[2] < _WIDEST * depth]


def find_beams(model: Model) -> list[Beam]:
    """The runs of one zone are numbered, as "B.1" and "B.2"."""
    beams, h = [], model.slab.thickness
    names = [zone.name for zone in model.zones]
    for number, zone in enumerate(model.zones, 1):
        depth, runs = zone.thickness or h, _runs(zone, h)
        offset = (depth - h) / 2 if zone.offset is None else zone.offset
        name = zone.name or f"zone {number}"
        name += f" (zone {number})" if names.count(name) > 1 else ""
        for i, (start, end, width) in enumerate(runs, 1):
            beams.append(Beam(f"{name}.{i}" if len(runs) > 1 else name, zone, start, end, width, depth, offset))
    return beams


def unread_zones(model: Model) -> Iterator[str]:
    """The names of the zones with a part that is deep and narrow like a beam, but is not straight."""
    h, read = model.slab.thickness, shapely.union_all([beam.shape for beam in find_beams(model)])
    for number, zone in enumerate(model.zones, 1):
        depth, is_given = zone.thickness or h, bool(zone.bars or zone.links)
        if depth < _LEAST_DEPTH * h and not is_given:
            continue
        left = (zone.shape - read).buffer(-h / 10).buffer(h / 10, join_style="mitre")  # without slivers
        for part in shapely.get_parts(left):
            # The sides of the rectangle that has the same area and perimeter
            spread = np.sqrt(max(part.length**2 / 16 - part.area, 0))
            length, width = part.length / 4 + spread, part.length / 4 - spread
            if part.area and (is_given or (length > 1.01 * _SHORTEST * width and width < 0.99 * _WIDEST * depth)):
                yield zone.name or f"zone {number}"
                break
