"""Deflection against the span."""

from collections.abc import Iterator

import numpy as np
import shapely

from slabfe.analysis.patterns import bay_numbers
from slabfe.analysis.service.spans import Span, SupportPlan
from slabfe.arrays import Array
from slabfe.checks.working import Line
from slabfe.fem.structure import Structure
from slabfe.results.checks import Check, CheckKind, check
from slabfe.results.findings import largest
from slabfe.results.records import BayResult
from slabfe.standards.protocol import Allowed

_NEGLIGIBLE = 1e-3  # of the largest deflection
_EVEN = 0.02  # of the largest deflection: supports that differ by less move as one
_CAMBER_STEP = 5.0  # mm


def _peaks(structure: Structure, w: Array) -> Array:
    """The nodes that move more than their neighbours, the furthest first."""
    mesh, size = structure.mesh, np.abs(w)
    highest = np.zeros(len(w))
    np.maximum.at(highest, mesh.elements.ravel(), np.repeat(size[mesh.elements].max(axis=1), 4))
    nodes = shapely.points(mesh.nodes)
    for opening in (ring for part in shapely.get_parts(structure.model.slab.shape) for ring in part.interiors):
        rim = shapely.dwithin(opening, nodes, 1.0)  # a slope that an opening cuts off is no peak
        highest[rim] = np.maximum(highest[rim], size[rim].max(initial=0))
    peaks = np.flatnonzero((size >= highest) & (size > _NEGLIGIBLE * size.max()))
    return peaks[np.argsort(-size[peaks], kind="stable")] if len(peaks) else np.zeros(1, int)


def _base(structure: Structure, w: Array, point: Array, span: Span) -> float:
    """The deflection of the supports, interpolated to the point."""
    moved = structure.mesh.interpolation(structure.mirrors.fold(span.bases)[0]) @ w
    return float(np.average(moved, weights=1 / np.maximum(np.hypot(*(span.bases - point).T), 1e-6)))


def _beyond_supports(structure: Structure, plan: SupportPlan, w: Array) -> Array:
    """Less a surface through the supports, which shows where to look for the sag when they move unequally."""
    if not len(plan.parts):
        return w
    nodes, spacing = structure.mesh.nodes, 4 * structure.model.slab.thickness
    points = np.unique(shapely.get_coordinates(shapely.segmentize(plan.parts, spacing)), axis=0)
    moved = structure.mesh.interpolation(structure.mirrors.fold(points)[0]) @ w
    if np.ptp(moved) < _EVEN * np.abs(w).max() or np.linalg.matrix_rank(points - points[0], tol=1.0) < 2:
        return w - moved.mean()
    from scipy.interpolate import LinearNDInterpolator, NearestNDInterpolator  # slow to import, and seldom needed

    between = LinearNDInterpolator(points, moved)(nodes)
    return w - np.where(np.isnan(between), NearestNDInterpolator(points, moved)(nodes), between)


def _measured(structure: Structure, w: Array, given: float | None) -> Iterator[tuple[int, float, float, str]]:
    """For each peak: its node, the deflection that it counts from, its span and the rule that gave the span."""
    plan = SupportPlan(structure.model)
    if not len(plan.parts):
        yield from [(int(np.argmax(w)), float(w.min()), given, "")] if given else []
        return
    sag = _beyond_supports(structure, plan, w)
    peaks = _peaks(structure, sag)
    leading = plan.spans(structure.mesh.nodes[peaks[0]])[0].length
    for node in peaks:
        point = structure.mesh.nodes[node]
        spans = plan.spans(point)
        if given:
            spans = [spans[0]._replace(length=given, rule="")]
        elif sag[node] < 0 < sag[peaks[0]] and spans[0].length < leading:  # an overhang that rises does not sag
            spans = [spans[0]._replace(length=leading, rule="of the bay that sags most, as this part rises")]
        yield from ((node, _base(structure, w, point, span), span.length, span.rule) for span in spans)


def bay_results(
    structure: Structure, w: Array, after_partitions: Array, allowed: Allowed, span: float | None
) -> Iterator[tuple[int, BayResult]]:
    """Each bay at the node that moves most in the long term, beyond its supports.

    The camber is half of the sag there, so that the floor is about level when it is new, and at most the sag allowed.
    """
    model, nodes = structure.model, structure.mesh.nodes
    plan, numbers = SupportPlan(model), bay_numbers(model, nodes)
    sag = _beyond_supports(structure, plan, w)
    for bay in np.unique(numbers, axis=0):
        own = np.flatnonzero((numbers == bay).all(axis=1))
        node, camber = int(own[np.argmax(np.abs(sag[own]))]), 0.0
        if len(plan.parts):
            found = plan.spans(nodes[node])[0]
            half = _CAMBER_STEP * round((w[node] - _base(structure, w, nodes[node], found)) / 2 / _CAMBER_STEP)
            camber = float(np.clip(half, 0, (span or found.length) / allowed.value // _CAMBER_STEP * _CAMBER_STEP))
        yield (
            node,
            BayResult(
                name=f"bay {bay[0] + 1}/{bay[1] + 1}",
                at=nodes[node].round(1).tolist(),
                long_term_deflection_mm=float(w[node]),
                after_partitions_deflection_mm=largest(after_partitions[own]),
                camber_mm=camber,
            ),
        )


def deflection_check(
    structure: Structure, kind: CheckKind, name: str, w: Array, allowed: Allowed, span: float | None, under: str
) -> Iterator[Check]:
    """At the worst of the deflection's peaks. A slab on a bed alone is checked only if `span` is given."""
    measured = list(_measured(structure, w, span))
    if not measured:
        return
    node, base, length, rule = max(measured, key=lambda each: abs(w[each[0]] - each[1]) / each[2])
    limit = length / allowed.value
    lines = [
        Line("deflection", w[node], "mm"),
        Line("at the supports", base, "mm"),
        Line("span", length, "mm", rule),
        Line(f"span / {allowed.value:g}", limit, "mm", allowed.clause),
    ]
    yield check(kind, name, abs(w[node] - base), limit, "mm", structure.mesh.nodes[node], under, lines)
