"""Open control sections, for one-way shear: their forces as free bodies, set against resistances summed along them.

Each station has three windows. Over 4d the slab shares out a peak of shear (Natário et al. 2014). Along a free edge
runs a force equal to the twisting moment, which is left out of that window and counts over about a span instead. And
a section from edge to edge beside a support or load carries its whole force, whatever closed sections lie on it.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from slabfe.analysis.control.bearers import Bearer, LoadedLine
from slabfe.analysis.control.open.edges import FreeEdges
from slabfe.analysis.control.open.lines import LineLayout, Role, SectionLine, without_repeats
from slabfe.analysis.control.open.near_loads import NearLoadRule, near_loads
from slabfe.analysis.control.open.stations import SectionStations
from slabfe.analysis.control.plan import ControlPlan
from slabfe.arrays import Array
from slabfe.checks.bending.baumann import along
from slabfe.fem.free_body import FreeBodies, SlabState

# Lengths over d.
_SHORT_WINDOW, _LONG_WINDOW = 4.0, 25.0
_COVER_FADE = 1.0


class OpenRules(NamedTuple):
    """What a criterion of shear asks of its sections. Lengths are over d."""

    near_loads: NearLoadRule
    widest_strip: float = np.inf  # a wider slab does not shear right across beside one column
    across_beams: bool = False
    round_covers: bool = False  # whether sections run round each cover, where it ends


class Cover(NamedTuple):
    """Within `reach` of this shape the shear spreads round a loaded area, and a closed section checks it."""

    shape: shapely.Geometry
    reach: float
    is_support: bool
    weight: float = 1.0
    region: shapely.Geometry | None = None  # if it does not go all round


class SectionForces(NamedTuple):
    """At each station, per mm. Rows of `counted` and `full` are the three windows."""

    counted: Array  # with only their share of loads near supports
    full: Array
    n: Array
    m: Array
    angle: Array  # of the shear


class OpenSections:
    def __init__(self, plan: ControlPlan, covers: Sequence[Cover], rules: OpenRules) -> None:
        structure, cells, areas, lines, d = plan.structure, plan.cells, plan.areas, plan.lines, plan.d
        self._structure, self._rules, self.in_web = structure, rules, plan.in_web
        layout = LineLayout(structure, d, self.in_web, rules.near_loads.offset)
        sections: list[SectionLine] = [section for line in lines for section in layout.along(line)]
        bearers = plan.bearers
        stacked = {bearer: plan.stacks.least.get(bearer, 0.0) for bearer in bearers}
        for area in (area for area in areas if stacked[area] < 1):
            sections += layout.beside(area, stacked, rules.widest_strip)
        beams = [line for line in lines if line.is_beam and rules.across_beams]
        sections += [section for beam in beams for section in layout.across_beam(beam, plan.bearers)]
        if rules.round_covers:
            fade = _COVER_FADE * float(d.min())
            sections += layout.round(shapely.union_all([cover.shape.buffer(cover.reach + fade, 3) for cover in covers]))
        sections = without_repeats([*sections, *layout.borders(plan.depths), *layout.necks(), *layout.scans()])
        self.stations = stations = SectionStations(structure, sections, d, self.in_web)
        self._bodies = FreeBodies(structure, cells, stations.crossings)
        self._field = structure.recovery.within(stations.points, stations.elements)

        h = structure.model.slab.thickness
        beside = [layout.depth_beside(bearer.footprint.buffer(h / 2)) for bearer in bearers]
        supports = [i for i, bearer in enumerate(bearers) if bearer.is_support]
        self._near = near_loads(
            plan, stations, [bearers[i] for i in supports], [beside[i] for i in supports], rules.near_loads
        )
        self._places = shapely.points(stations.points)
        self._clear_of_walls = self._clear_of([line for line in lines if line.is_support])
        self.weights = (
            self._clear_of_walls
            * self._clear_of([*areas, *(line for line in lines if not line.is_support)])
            * self._uncovered(covers)
        )
        # A beam's web alone resists what it and the slab beside it carry.
        is_beam = stations.role == Role.WEB
        self._resists = ~is_beam | self.in_web[stations.elements]
        self._clear_of_walls[is_beam], self.weights[is_beam] = 1.0, 0.0
        self._edges = FreeEdges(structure, stations, stations.centred(_SHORT_WINDOW * stations.d), self._clear_of_walls)
        self.windows = (self._edges.window, stations.centred(_LONG_WINDOW * stations.d), stations.whole)
        self._is_whole = (self._edges.is_bounded & (stations.role <= Role.WIDTH)) | is_beam
        self._resisting = np.array([np.maximum(stations.mean(self._resists, w), 1e-3) for w in self.windows])

    def _clear_of(self, bearers: Sequence[Bearer]) -> Array:
        """1 at stations that are as far from these as a section should be, and 0 at nearer ones."""
        stations, mesh = self.stations, self._structure.mesh
        weights = np.ones(len(stations.points))
        offsets = self._rules.near_loads.offset * stations.d
        sizes = np.abs(
            np.einsum("sik,sk->si", mesh.corners[stations.elements] - stations.points[:, None], stations.tangents)
        ).max(axis=1)
        shapes = np.array([bearer.footprint for bearer in bearers], object)
        near, which = shapely.STRtree(shapes).query(self._places, "dwithin", np.maximum(offsets, sizes) + 1)
        spokes = np.diff(
            shapely.get_coordinates(shapely.shortest_line(shapes[which], self._places[near])).reshape(-1, 2, 2), axis=1
        )[:, 0]
        distances, role = np.hypot(*spokes.T), stations.role[near]
        outward = (spokes * stations.normals[near]).sum(axis=1) / np.maximum(distances, 1e-9)
        is_support = np.array([bearer.is_support for bearer in bearers], bool)[which]
        is_wall = is_support & np.array([isinstance(bearer, LoadedLine) for bearer in bearers], bool)[which]
        # Shear along a wall stands for twisting moments, which the wall takes up. It fills a row of elements.
        along_wall = is_wall & (np.abs(outward) < 0.7)
        too_near = (distances < 0.98 * offsets[near]) | (along_wall & (distances <= sizes[near]))
        is_placed = (role <= Role.WIDTH) & (outward > 0.9) & self._is_own(near, bearers, which)
        faces_support = (role == Role.STEP) & (outward < -0.7)  # the thin side of a step lies towards it
        past_load = ~is_support & ((role == Role.SUPPORT) | (role == Role.STEP))
        weights[near[too_near & ~(is_placed | faces_support | past_load)]] = 0.0
        return weights

    def _is_own(self, near: Array, bearers: Sequence[Bearer], which: Array) -> Array:
        numbers = {id(bearer): number for number, bearer in enumerate(bearers)}
        owners = np.array([numbers.get(id(line.owner), -1) for line in self.stations.lines])
        return owners[self.stations.line[near]] == which

    def _uncovered(self, covers: Sequence[Cover]) -> Array:
        """0 where a closed section checks the shear, rising to 1 beyond. A load covers no support's section."""
        stations, weights = self.stations, np.ones(len(self.stations.points))
        tree, fade = shapely.STRtree(self._places), _COVER_FADE * float(stations.d.min(initial=np.inf))
        for cover in covers:
            images = self._structure.mirrors.images
            for shape, region in zip(images(cover.shape), images(cover.region or cover.shape), strict=True):
                near = tree.query(shape, "dwithin", cover.reach + fade)
                near = near if cover.is_support else near[stations.role[near] != Role.SUPPORT]
                covered = np.clip(1 - (shapely.distance(shape, self._places[near]) - cover.reach) / fade, 0, 1)
                if cover.region:
                    covered *= np.clip(1 - shapely.distance(region, self._places[near]) / (fade / 2), 0, 1)
                weights[near] = np.minimum(weights[near], 1 - cover.weight * covered)
        return weights

    def forces(self, state: SlabState, means: Array | None = None) -> SectionForces:
        """`means` give the normal forces and moments, if they are not to be those of the state."""
        stations, edges, short = self.stations, self._edges, self.windows[0]
        through = self._bodies.across("shear", state)[stations.piece] * stations.share
        full = through + self._near.bypassing @ state.amounts
        edge_force = edges.forces(state.means)
        unreduced, reduced = (self._per_mm(f, edge_force) for f in (full, full - self._near.direct @ state.amounts))
        counted = np.maximum(reduced * np.sign(unreduced), self._near.least_share * np.abs(unreduced))

        # Between the supports, shear may flow at any angle to the lines that scan the slab.
        resultants = self._field @ state.means
        sideways = (resultants[:, 6:] * stations.tangents).sum(axis=1) * self.weights * edges.clear_of_edges
        sideways = stations.mean(sideways, short) * (stations.role == Role.SCAN)
        skew = np.clip(sideways * np.sign(unreduced[0]) / np.maximum(np.abs(unreduced[0]), 1e-9), -1, 1)
        counted[0] *= np.hypot(1, skew)
        angle = np.arctan2(stations.normals[:, 1], stations.normals[:, 0]) + np.arctan(skew)

        resultants = resultants if means is None else self._field @ means
        n, m = (along(resultants[:, first : first + 3], angle) * self._resists for first in (0, 3))
        n, m = (stations.mean(values, short) / self._resisting[0] for values in (n, m))
        return SectionForces(counted, np.abs(unreduced), n, m, angle)

    def _per_mm(self, forces: Array, edge_force: Array) -> Array:
        """In each window, over the length that resists."""
        stations, (short, long, whole) = self.stations, self.windows
        local = stations.total(forces * self.weights * self._edges.clear_of_corners, short)
        totals = (
            np.where(np.abs(local - edge_force) < np.abs(local), local - edge_force, local),
            stations.total(forces * self.weights, long),
            stations.total(forces * self._clear_of_walls, whole) * self._is_whole,
        )
        return np.array(totals) / [window.length for window in self.windows] / self._resisting

    def gaps(self) -> Iterator[str]:
        """Where a load reaches a support through no section."""
        for support, load in self._near.unplaced(self.weights):
            yield (
                f"Shear from {load} into {support} is not checked: no section fits between the support and the next "
                "one or the edge. Check it as a corbel or deep member, by struts and ties."
            )

    def resistances(self, per_mm: Array) -> Array:
        """The mean over each of the three windows."""
        return np.maximum([self.stations.mean(per_mm * self._resists, w) for w in self.windows] / self._resisting, 1e-9)

    @cached_property
    def _nearest(self) -> Array:
        return KDTree(self.stations.points).query(self._structure.mesh.centres)[1]

    @cached_property
    def _passing(self) -> list[tuple[Array, Array]]:
        """For each direction of the scans: the elements that lie between two of them, and the nearest stations."""
        stations, mesh, found = self.stations, self._structure.mesh, []
        scans = np.flatnonzero(stations.role == Role.SCAN)
        directions = np.degrees(np.arctan2(*stations.normals[scans].T)).round() % 180
        for own in (scans[directions == direction] for direction in np.unique(directions)):
            missed = np.setdiff1d(np.arange(len(mesh.elements)), stations.elements[own])
            distances, nearest = KDTree(stations.points[own]).query(mesh.centres[missed])
            is_near = distances < np.maximum(stations.d[own[nearest]], np.sqrt(np.median(mesh.areas)))
            found.append((missed[is_near], own[nearest[is_near]]))
        return found

    def by_element(self, values: Array) -> Array:
        """For each element, the station with the largest value of those in it and those that pass beside it."""
        order = np.argsort(values, kind="stable")
        chosen = self._nearest.copy()
        chosen[self.stations.elements[order]] = order
        for elements, beside in self._passing:
            chosen[elements] = np.where(values[beside] > values[chosen[elements]], beside, chosen[elements])
        return chosen
