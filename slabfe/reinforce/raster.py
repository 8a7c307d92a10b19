"""An even grid along the bars, on which what the slab needs outlives each round's mesh."""

import numpy as np
import shapely
from scipy import ndimage

from slabfe.arrays import Array
from slabfe.mesh.mesh import Mesh
from slabfe.model.geometry import rotation

_MOST_CELLS = 200  # along a side
_HAIR = 1.0  # mm


class Raster:
    """Axis 0 of its arrays runs along the first bars."""

    def __init__(self, shape: shapely.Geometry, angle: float, thickness: float) -> None:
        self._axes = rotation(np.radians(angle))
        self.plan = self.in_axes(shape)
        low, high = np.reshape(self.plan.bounds, (2, 2))
        self.size = 25 * float(np.ceil(max(min(thickness / 2, 150), (high - low).max() / _MOST_CELLS, 50) / 25))
        self.origin, self._high = low, high
        self.shape = tuple(np.ceil((high - low - _HAIR) / self.size).astype(int).tolist())
        corners = low + self.size * np.indices(self.shape).transpose(1, 2, 0)
        self.centres = corners + self.size / 2
        self.areas = self.covered(shape)

    def in_axes(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, self.local)

    def local(self, points: Array) -> Array:
        return np.asarray(points, float) @ self._axes

    def on_plan(self, local: Array) -> Array:
        return np.asarray(local, float) @ self._axes.T

    def covered(self, shape: shapely.Geometry) -> Array:
        """Of each cell, the area within a shape, from sixteen points."""
        local, offsets = self.in_axes(shape), self.size * (np.indices((4, 4)).reshape(2, -1).T - 1.5) / 4
        shapely.prepare(local)
        inside = shapely.intersects_xy(local, *np.moveaxis(self.centres[:, :, None] + offsets, -1, 0))
        return np.asarray(inside.mean(axis=2) * self.size**2)

    def within(self, point: Array, reach: float) -> Array:
        """The cells in a square round a point of the plan."""
        return np.asarray(np.abs(self.centres - self.local(point)).max(axis=2) <= reach + self.size / 2)

    def outline(self, start: Array, stop: Array) -> Array:
        """On the plan, the corners of the cells from one index up to another."""
        (x0, y0), (x1, y1) = np.minimum(self.origin + self.size * np.array([start, stop]), self._high)
        return self.on_plan(np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])).round(1) + 0.0

    def spread(self, values: Array, along: float, across: float, axis: int) -> Array:
        """Each cell takes the largest value within these distances, along and across the bars of one axis."""
        reach = np.roll([np.ceil(along / self.size - 0.25), np.ceil(across / self.size - 0.25)], axis).astype(int)
        return np.asarray(ndimage.maximum_filter(values, tuple(2 * reach + 1), mode="constant"))


class RasterMap:
    """Takes the values of a mesh's elements to the raster: each cell gets the largest that overlaps it."""

    def __init__(self, raster: Raster, mesh: Mesh) -> None:
        corners = (raster.local(mesh.corners) - raster.origin) / raster.size
        margin, last = 0.1, np.array(raster.shape) - 1  # slivers of overlap do not count
        low = np.clip(np.floor(corners.min(axis=1) + margin), 0, last).astype(int)
        counts = np.clip(np.floor(corners.max(axis=1) - margin), low, last).astype(int) - low + 1
        self._elements = np.repeat(np.arange(len(low)), counts.prod(axis=1))
        number = np.arange(len(self._elements)) - np.searchsorted(self._elements, self._elements)
        cells = low[self._elements] + np.column_stack(np.divmod(number, counts[self._elements, 1]))
        self._cells, self._shape = tuple(cells.T), raster.shape

    def __call__(self, values: Array) -> Array:
        painted = np.zeros(self._shape)
        np.maximum.at(painted, self._cells, values[self._elements])
        return painted
