"""Quadrature points for areas and paths that need not follow element edges."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.mesh.mesh import CORNERS, Mesh, shape_functions

_SLIGHT_TURN = np.cos(np.radians(50))


class Samples(NamedTuple):
    points: Array
    elements: Array
    weights: Array  # an area or a length
    spreads: Array  # (samples, 2, 2): with it, what a sample stands for is √(n·spread·n) wide along a unit vector n

    @classmethod
    def joined(cls, parts: "list[Samples]") -> "Samples":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @classmethod
    def at_points(cls, mesh: Mesh, points: Array) -> "Samples":
        return cls(points, mesh.locate(points), np.ones(len(points)), np.zeros((len(points), 2, 2)))


def _spreads(cells: Array, centres: Array) -> Array:
    """From the scatter of each polygon's corners; exact for a rectangle along its sides."""
    corners, cell = shapely.get_coordinates(cells, return_index=True)
    distinct = np.append(cell[1:] == cell[:-1], False)[: len(cell)]  # a ring repeats its first corner
    offsets, cell = (corners - centres[cell])[distinct], cell[distinct]
    spreads = np.zeros((len(cells), 2, 2))
    np.add.at(spreads, cell, 4 * offsets[:, :, None] * offsets[:, None, :])
    return spreads / np.maximum(np.bincount(cell, minlength=len(cells)), 1)[:, None, None]


def quarters(mesh: Mesh) -> Samples:
    """The quarter of each element at each of its corners in turn."""
    natural = (CORNERS[:, None] + CORNERS) / 2
    corners = (shape_functions(natural).reshape(16, 4) @ mesh.corners).reshape(-1, 4, 2)
    centres = np.full(4, 0.25) @ corners
    offsets, first, second = corners - centres[:, None], corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    areas = (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2
    elements = np.repeat(np.arange(len(mesh.elements)), 4)
    return Samples(centres, elements, areas, offsets.transpose(0, 2, 1) @ offsets)


def _subcells(corners: Array, divisions: int) -> Array:
    centres = (np.arange(divisions) + 0.5) * 2 / divisions - 1
    natural = np.stack(np.meshgrid(centres, centres), axis=-1).reshape(-1, 1, 2) + CORNERS / divisions
    return np.einsum("cji,eik->ecjk", shape_functions(natural), corners).reshape(-1, 4, 2)


def sample_area(mesh: Mesh, region: shapely.Geometry, divisions: int = 1) -> Samples:
    """Centroids of the parts of elements inside the region: its area and first moments are exact."""
    elements = np.sort(mesh.tree.query(region, predicate="intersects"))
    cells = shapely.polygons(_subcells(mesh.corners[elements], divisions))
    elements = np.repeat(elements, divisions**2)
    shapely.prepare(region)
    cut = ~shapely.covers(region, cells)
    cells[cut] = shapely.intersection(cells[cut], region)
    areas = shapely.area(cells)
    kept = areas > 1e-10 * np.minimum(mesh.areas[elements], region.area)
    centres = shapely.get_coordinates(shapely.centroid(cells[kept]))
    return Samples(centres, elements[kept], areas[kept], _spreads(cells[kept], centres))


def sample_path(mesh: Mesh, path: Array) -> Samples:
    """Midpoints of the stretches between the path's crossings of element edges."""
    points, lengths, steps = [], [], []
    for start, end in pairwise(np.asarray(path, float)):
        line = shapely.LineString([start, end])
        crossings = shapely.intersection(mesh.polygons[mesh.tree.query(line)], line)
        along = (shapely.get_coordinates(crossings) - start) @ (end - start) / line.length**2
        near = mesh.nodes[shapely.dwithin(line, shapely.points(mesh.nodes), 1e-3)]  # rounding can hide an edge
        along = np.concatenate([[0, 1], along, (near - start) @ (end - start) / line.length**2])
        stops = np.unique(np.clip(along, 0, 1).round(10))
        points.append(start + np.outer((stops[1:] + stops[:-1]) / 2, end - start))
        lengths.append(np.diff(stops) * line.length)
        steps.append(np.outer(np.diff(stops), end - start))
    joined, spans = np.concatenate(points), np.concatenate(steps)
    return Samples(joined, mesh.locate(joined), np.concatenate(lengths), spans[:, :, None] * spans[:, None, :])


def nodes_along(mesh: Mesh, path: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """The nodes on a path, the length of it that each stands for, and its direction there.

    A node at a sharp corner is listed once for each side. At a slight one, such as between the chords of an
    arc, it is listed once with the mean direction: two directions would clamp a simple support.
    """
    found: dict[int, list[list[Array]]] = {}
    for start, end in pairwise(path):
        length = float(np.hypot(*(end - start)))
        tangent = (end - start) / length
        along, across = (mesh.nodes - start) @ tangent, (mesh.nodes - start) @ [-tangent[1], tangent[0]]
        nodes = np.flatnonzero((np.abs(across) <= tolerance) & (np.abs(along - length / 2) <= length / 2 + tolerance))
        nodes = nodes[np.argsort(along[nodes])]
        borders = np.concatenate([[0], (along[nodes][1:] + along[nodes][:-1]) / 2, [length]])
        for node, share in zip(nodes.tolist(), np.diff(borders), strict=False):
            sides = found.setdefault(node, [])
            if sides and sides[-1][1] @ tangent > _SLIGHT_TURN:
                sides[-1] = [sides[-1][0] + share, sides[-1][1] + tangent]
            else:
                sides.append([share, tangent])
    listed = [(node, share, way / np.hypot(*way)) for node, sides in found.items() for share, way in sides]
    nodes, shares, tangents = (np.array(column) for column in (zip(*listed, strict=True) if listed else ((), (), ())))
    return nodes, shares, tangents
