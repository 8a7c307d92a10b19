"""Every vertical force on the slab, load or reaction, as small cells that each lie in one element."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import scipy
import shapely
from scipy import sparse

from slabfe.arrays import Array
from slabfe.fem.loads import load_samples
from slabfe.fem.rig import Bearing
from slabfe.fem.structure import Structure
from slabfe.mesh.mesh import Mesh
from slabfe.mesh.sampling import Samples, quarters, sample_area, sample_path
from slabfe.model.loads import AreaLoad, LineLoad, PatchLoad, PointLoad
from slabfe.model.model import Model
from slabfe.model.supports import AlongPath, BedSupport

UP, DOWN = 1, -1  # which way a support or load is meant to push the slab
_SMALL_ZONE = 6.0  # its mean side over the thickness


class Extent(IntEnum):
    AREA = 0
    BED = 1
    LINE = 2
    COMPACT = 3


class _Source(NamedTuple):
    """One load or support. Its cell number `cells[i]` takes `values[i]` of the amount number `amounts[i]`."""

    part: Any  # of the model; None for the slab's own weight
    extent: Extent
    sense: int
    samples: Samples
    cells: Array
    amounts: Array
    values: Array
    nodes: Array | None = None  # where the mesh lumps each cell, unless it shares it out by the shape functions


def _of_load(load: Any, extent: Extent, samples: Samples, case: int) -> _Source:
    count, sense = len(samples.points), DOWN if samples.weights.sum() >= 0 else UP
    return _Source(load, extent, sense, samples, np.arange(count), np.full(count, case), samples.weights)


def small_zone(model: Model, load: Any) -> shapely.Polygon | None:
    """That of an area load, if it is so small that the load acts as a patch."""
    if not isinstance(load, AreaLoad) or not load.zone:
        return None
    slab, zone = model.slab, shapely.Polygon(load.zone).intersection(model.slab.shape).convex_hull
    is_small = 0 < zone.area < slab.shape.area / 4 and zone.length <= 4 * _SMALL_ZONE * slab.thickness
    return zone if is_small else None


def _extent(model: Model, load: Any) -> Extent:
    if load.type != "area":
        return Extent.LINE if load.type == "line" else Extent.COMPACT
    zone = small_zone(model, load)  # it may be only the part of a larger load that lies on one bay
    given = filter(None, (small_zone(model, other) for other in model.loads))
    return Extent.COMPACT if zone and any(whole.buffer(1.0).covers(zone) for whole in given) else Extent.AREA


def _loads(structure: Structure) -> Iterator[_Source]:
    cases, mesh = list(structure.cases), structure.mesh
    if structure.model.slab.self_weight:
        samples = quarters(mesh)
        weights = samples.weights * structure.weights[samples.elements]
        yield _of_load(None, Extent.AREA, samples._replace(weights=weights), cases.index("G"))
    for load in structure.loads:
        if isinstance(load, AreaLoad | LineLoad | PointLoad | PatchLoad):
            extent = _extent(structure.model, load)
            yield from (_of_load(load, extent, samples, cases.index(load.case)) for samples in load_samples(mesh, load))


def _halves(samples: Samples) -> Samples:
    """Of stretches of a line."""
    values, vectors = np.linalg.eigh(samples.spreads)
    quarter = np.sqrt(values[:, 1:]) * vectors[:, :, 1] / 4
    half = samples._replace(weights=samples.weights / 2, spreads=samples.spreads / 4)
    return Samples.joined([half._replace(points=samples.points + side * quarter) for side in (-1, 1)])


def _spread_springs(mesh: Mesh, bearing: Bearing, extent: Extent, samples: Samples, first: int) -> _Source:
    """Springs at nodes stand for the length or area round them: each cell takes its share of the nearest."""
    places, place_of_spring = np.unique(bearing.points, axis=0, return_inverse=True)
    place_of_cell = scipy.spatial.KDTree(places).query(samples.points)[1]
    if extent == Extent.BED:  # the nearest node need not be a corner of the cell's own element
        corners = mesh.corners[samples.elements]
        nearest = np.linalg.norm(corners - samples.points[:, None], axis=2).argmin(axis=1)
        place_of_cell = scipy.spatial.KDTree(places).query(corners[np.arange(len(corners)), nearest])[1]
    lone = np.setdiff1d(np.arange(len(places)), place_of_cell)
    samples, place_of_cell = (
        Samples.joined([samples, Samples.at_points(mesh, places[lone])]),
        np.append(place_of_cell, lone),
    )
    shares = samples.weights / np.bincount(place_of_cell, samples.weights)[place_of_cell]
    to_cells = sparse.csr_array((shares, (np.arange(len(shares)), place_of_cell)))
    to_places = sparse.csr_array(
        (np.ones(len(bearing.points)), (place_of_spring.ravel(), np.arange(len(bearing.points))))
    )
    taken = sparse.coo_array(to_cells @ to_places)
    amounts = first + bearing.springs[taken.col]
    return _Source(bearing.part, extent, UP, samples, taken.row, amounts, -taken.data, places[place_of_cell])


def _bearings(structure: Structure) -> Iterator[_Source]:
    mesh, first = structure.mesh, len(structure.cases)
    for bearing in structure.rig.bearings:
        part = bearing.part
        if isinstance(part, BedSupport):
            samples = sample_area(mesh, bearing.place, 2) if part.zone else quarters(mesh)
            yield _spread_springs(mesh, bearing, Extent.BED, samples, first)
        elif isinstance(part, AlongPath):
            yield _spread_springs(mesh, bearing, Extent.LINE, _halves(sample_path(mesh, np.array(part.path))), first)
        else:
            samples = bearing.contact or Samples.at_points(mesh, bearing.points)
            cells = np.arange(len(samples.points))
            values = np.full(len(cells), -float(bearing.sense))
            yield _Source(part, Extent.COMPACT, bearing.sense, samples, cells, first + bearing.springs, values)


class ForceCells:
    """`forces @ amounts(...)` is the downward force of each cell, in N."""

    def __init__(self, structure: Structure) -> None:
        self._cases, self._mesh = list(structure.cases), structure.mesh
        sources = [*_loads(structure), *_bearings(structure)]
        counts = [len(source.samples.points) for source in sources]
        self.points, self.elements, sizes, self.spreads = Samples.joined([source.samples for source in sources])
        self.sizes = np.abs(sizes)  # in proportion to their areas, within one source
        self.parts = [source.part for source in sources]
        compact = [source.samples.points for source in sources if source.extent == Extent.COMPACT]
        self.largest_footprint = max((float(np.hypot(*np.ptp(points, axis=0))) for points in compact), default=0.0)
        self.source = np.repeat(np.arange(len(sources)), counts)
        self.extent = np.array([source.extent for source in sources])[self.source]
        self.sense = np.array([source.sense for source in sources])[self.source]
        self.is_support = self.source >= len(sources) - len(structure.rig.bearings)
        self.is_support &= self.source < len(sources) - len(structure.rig.bearings) + len(structure.rig.supports)
        self.lumped_at = np.vstack([s.samples.points if s.nodes is None else s.nodes for s in sources])
        starts = np.cumsum([0, *counts])
        rows = np.concatenate([source.cells + start for source, start in zip(sources, starts, strict=False)])
        columns, values = np.concatenate([s.amounts for s in sources]), np.concatenate([s.values for s in sources])
        width = len(self._cases) + len(structure.rig.springs.stiffness)
        self.forces = sparse.csr_array((values, (rows, columns)), shape=(len(self.points), width))

    def amounts(self, factors: dict[str, float], spring_forces: Array) -> Array:
        return np.concatenate([[factors.get(case, 0.0) for case in self._cases], spring_forces])

    def nodal_shares(self, cells: Array) -> Array:
        """What each of its element's four nodes takes of each of these cells."""
        is_wanted = np.zeros(len(self.points), bool)
        is_wanted[cells] = True
        shares = self._mesh.weights(self.lumped_at[is_wanted], self.elements[is_wanted])
        return shares[np.cumsum(is_wanted)[cells] - 1]

    def widths(self, cells: Array, directions: Array) -> Array:
        """Of these cells, each along a unit vector."""
        squares = np.einsum("ci,cij,cj->c", directions, self.spreads[cells], directions)
        return np.sqrt(np.maximum(squares, 1e-12))
