"""The mesh, and the interpolation on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from slabfe.arrays import Array
from slabfe.errors import InputError
from slabfe.model.geometry import TOLERANCE

_FEW_POINTS = 40  # for which a second search tree does not pay
CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


def shape_functions(natural: Array) -> Array:
    """The four bilinear functions at points (..., 2) of the reference square."""
    return (1 + natural[..., :1] * CORNERS[:, 0]) * (1 + natural[..., 1:] * CORNERS[:, 1]) / 4


def shape_gradients(natural: Array) -> Array:
    """Their derivatives by ξ and η: shape (..., 2, 4)."""
    factors = 1 + natural[..., None, :] * CORNERS
    return np.stack([CORNERS[:, 0] * factors[..., 1], CORNERS[:, 1] * factors[..., 0]], axis=-2) / 4


def _cross(a: Array, b: Array) -> Array:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _signed_areas(corners: Array) -> Array:
    return _cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2


@dataclass(frozen=True, eq=False)
class Mesh:
    """The nodes and elements that a run used.

    Attributes:
        nodes: x and y of each, in mm.
        elements: Four node numbers each, anticlockwise; a triangle repeats its third.
        notes: What was mended in a mesh from a file.
        warnings: What was left out of it.

    Examples:
        >>> import slabfe as sf
        >>> mesh = sf.run(sf.example("one-way")).mesh
        >>> mesh.elements.shape[1], round(float(mesh.areas.sum()) / 1e6, 1)
        (4, 4.5)
    """

    nodes: Array
    elements: Array
    notes: tuple[str, ...] = ()  # what was mended in a mesh from a file
    warnings: tuple[str, ...] = ()  # what was left out of it

    @classmethod
    def checked(cls, nodes: Array, elements: Array, notes: tuple[str, ...] = ()) -> "Mesh":
        """Drop unused nodes, turn clockwise elements round, and refuse folded ones."""
        used, renumbered = np.unique(elements, return_inverse=True)
        nodes, elements = np.asarray(nodes, float)[used], renumbered.reshape(-1, 4)
        repeats = elements == np.roll(elements, -1, axis=1)
        shift = np.where(repeats.any(axis=1), repeats.argmax(axis=1) - 2, 0)  # a collapsed side comes third
        elements = np.take_along_axis(elements, (np.arange(4) + shift[:, None]) % 4, axis=1)
        clockwise = _signed_areas(nodes[elements]) < 0
        elements[clockwise] = elements[clockwise][:, [1, 0, 3, 2]]
        sides = np.roll(nodes[elements], -1, axis=1) - nodes[elements]
        corner_angles = _cross(sides, np.roll(sides, -1, axis=1))
        triangles = elements[:, 2] == elements[:, 3]
        corner_angles[triangles] = corner_angles[triangles, :1]
        folded = np.flatnonzero((corner_angles <= 1e-9 * (sides**2).sum(axis=2).max(axis=1, keepdims=True)).any(axis=1))
        if len(folded):
            raise InputError(
                f"mesh: element {folded[0] + 1} is a bow-tie, concave or flat ({len(folded)} in all); "
                "put its corners in order round a convex outline"
            )
        return cls(nodes, elements, notes)

    @cached_property
    def triangles(self) -> Array:
        return self.elements[:, 2] == self.elements[:, 3]

    @cached_property
    def corners(self) -> Array:
        return self.nodes[self.elements]

    @cached_property
    def areas(self) -> Array:
        return _signed_areas(self.corners)

    @cached_property
    def centres(self) -> Array:
        first, second = self.corners[:, :3], self.corners[:, [0, 2, 3]]
        share = (_cross(first[:, 1] - first[:, 0], first[:, 2] - first[:, 0]) / 2 / self.areas)[:, None]
        return share * first.mean(axis=1) + (1 - share) * second.mean(axis=1)

    @cached_property
    def polygons(self) -> Array:
        return shapely.polygons(self.corners)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.polygons)

    @cached_property
    def neighbours(self) -> Array:
        """The element beyond each side of each element, or -1. Side i runs from corner i to the next."""
        ends = np.sort(np.stack([self.elements, np.roll(self.elements, -1, axis=1)], axis=-1), axis=-1).reshape(-1, 2)
        order = np.lexsort(ends.T)
        shared = np.flatnonzero(
            (ends[order[1:]] == ends[order[:-1]]).all(axis=1) & (np.ptp(ends[order[1:]], axis=1) > 0)
        )
        beyond = np.full(len(ends), -1)
        beyond[order[shared]], beyond[order[shared + 1]] = order[shared + 1] // 4, order[shared] // 4
        return beyond.reshape(-1, 4)

    @cached_property
    def pieces(self) -> Array:
        """For each node, the number of the connected piece of slab that it belongs to."""
        pairs = (self.elements.ravel(), np.roll(self.elements, 1, axis=1).ravel())
        graph = sparse.coo_array((np.ones(len(pairs[0])), pairs), shape=(len(self.nodes),) * 2)
        return sparse.csgraph.connected_components(graph, directed=False)[1]

    def locate(self, points: Array) -> Array:
        """The element that holds each point, or one near it."""
        points = np.reshape(points, (-1, 2))
        if len(points) < _FEW_POINTS:
            return self.tree.nearest(shapely.points(points))
        elements = self._centre_tree.query(points)[1]
        missed = np.flatnonzero(~self._hold(elements, points))  # the nearest centre is not always the one
        found, holders = self.tree.query(shapely.points(points[missed]), predicate="dwithin", distance=TOLERANCE)
        gaps = shapely.distance(self.polygons[holders], shapely.points(points[missed[found]]))
        order = np.argsort(-gaps, kind="stable")  # the closest is written last
        elements[missed[found[order]]] = holders[order]
        return elements

    def _hold(self, elements: Array, points: Array) -> Array:
        corners = self.corners[elements]
        return _cross(np.roll(corners, -1, axis=1) - corners, points[:, None] - corners).min(axis=1) >= 0

    @cached_property
    def _centre_tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.centres)

    def weights(self, points: Array, elements: Array) -> Array:
        """The shape functions of each element at its point: shape (points, 4)."""
        origin = self.centres[elements]
        corners, target = self.corners[elements] - origin[:, None], np.reshape(points, (-1, 2)) - origin
        natural = np.zeros_like(target)
        limit = np.where(self.triangles[elements, None], [1, 1 - 1e-11], 1.0)  # the map is singular at the apex
        # The map is middle + along_xi·ξ + along_eta·η + warp·ξη, so one step of Newton's settles a parallelogram.
        xi, eta = CORNERS.T
        terms = np.tensordot(np.array([np.ones(4), xi, eta, xi * eta]) / 4, corners, (1, 1))
        moving = np.arange(len(target))
        for _ in range(12):
            (middle, along_xi, along_eta, warp), before = terms, natural[moving]
            by_xi, by_eta = along_xi + warp * before[:, 1:], along_eta + warp * before[:, :1]
            miss = target[moving] - middle - by_xi * before[:, :1] - along_eta * before[:, 1:]
            step = np.column_stack([_cross(miss, by_eta), _cross(by_xi, miss)]) / _cross(by_xi, by_eta)[:, None]
            natural[moving] = np.clip(before + step, -1, limit[moving])
            goes_on = (np.abs(warp).sum(axis=1) > 1e-9) & (np.abs(miss).sum(axis=1) > 1e-9)
            moving, terms = moving[goes_on], terms[:, goes_on]
            if not len(moving):
                break
        weights = shape_functions(natural)
        weights[weights < 1e-9] = 0.0  # a point on a node touches that node alone
        return weights / weights.sum(axis=1, keepdims=True)

    def interpolation(self, points: Array, elements: Array | None = None) -> sparse.csr_array:
        """The matrix that takes nodal values to the points."""
        elements = self.locate(points) if elements is None else elements
        rows = np.repeat(np.arange(len(elements)), 4)
        entries = (self.weights(points, elements).ravel(), (rows, self.elements[elements].ravel()))
        matrix = sparse.csr_array(entries, shape=(len(elements), len(self.nodes)))
        matrix.eliminate_zeros()
        return matrix
