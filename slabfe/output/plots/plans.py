"""The slab in plan, with what holds it and what loads it."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from slabfe.inputs.files import AnyModel, as_model
from slabfe.mesh.mesh import Mesh
from slabfe.model.model import Model
from slabfe.model.units import LENGTH
from slabfe.output.plots.figures import ACCENT, INK, SECOND, literal, mark_in, new_figure
from slabfe.results.display import Display
from slabfe.results.results import Results

_DARK, _GREEN, _VIOLET, _DRAWN = "#22272e", "#1e8449", "#7d3c98", "#e0559b"
_LOAD_UNITS = {"area": "kN/m²", "line": "kN/m", "temperature": "K"}
_MOST_LABELS = 60
_MOST_ENTRIES = 24


def fill(axes: Axes, shape: shapely.Geometry, **style: Any) -> None:
    """Polygons with their holes."""
    parts = [shapely.geometry.polygon.orient(part) for part in shapely.get_parts(shape) if part.area > 0]
    rings = [Path(shapely.get_coordinates(ring), closed=True) for ring in shapely.get_rings(parts)] if parts else []
    if rings:
        axes.add_artist(PathPatch(Path.make_compound_path(*rings), **style))


def plan_axes(model: Model, width: float, beside: float = 0.0, below: float = 0.0) -> tuple[Figure, Axes]:
    """To scale, marked in metres or feet. The data are in mm. `beside` and `below` are inches kept for a key."""
    x0, y0, x1, y1 = model.slab.shape.bounds
    room, rim = width - 0.7 - beside, 0.03 * max(x1 - x0, y1 - y0)
    figure = new_figure(
        width, float(np.clip((y1 - y0 + 2 * rim) / (x1 - x0 + 2 * rim), 0.3, 1.15)) * room + 0.95 + below
    )
    axes = figure.subplots()
    axes.set(xlim=(x0 - rim, x1 + rim), ylim=(y0 - rim, y1 + rim), aspect="equal")
    unit = Display.of(model).unit("m")
    for axis, name in ((axes.xaxis, "x"), (axes.yaxis, "y")):
        mark_in(axis, LENGTH[unit])
        axis.set_label_text(f"{name} ({unit})", fontsize=8)
    axes.tick_params(labelsize=8, length=2)
    axes.spines[:].set_color("#c5ccd3")
    return figure, axes


def _place(axes: Axes, part: Any, colour: str, marker: str, label: str, model: Model, width: float) -> None:
    """A support or a concentrated load, as its footprints, path or points."""
    if hasattr(part, "footprints"):
        fill(axes, shapely.union_all(part.footprints), facecolor=colour, edgecolor="none", zorder=4, label=label)
    elif hasattr(part, "path"):
        style = "-." if getattr(part, "restraint", "") == "symmetry" else "-"
        axes.plot(*np.transpose(part.path), style, color=colour, linewidth=width, zorder=4, label=label)
        if part.type == "wall":
            wall = shapely.LineString(part.path).buffer(part.thickness / 2, cap_style="flat", join_style="mitre")
            fill(axes, wall, facecolor=colour, edgecolor="none", zorder=4)
    elif hasattr(part, "points"):
        axes.plot(*part.points.T, marker, color=colour, markersize=2.5 * width, zorder=4, label=label)
    elif label:
        region = model.slab.shape.intersection(shapely.Polygon(part.zone or model.slab.outline))
        fill(axes, region, facecolor="none", edgecolor="#b8a88a", hatch="..", linewidth=0, zorder=2, label=label)


def draw_outline(axes: Axes, model: Model) -> None:
    """What a map needs to find one's way: the edges, the zones and the supports."""
    fill(axes, model.slab.shape, facecolor="none", edgecolor=_DARK, linewidth=0.8, zorder=3)
    for zone in model.zones:
        fill(
            axes, zone.shape.intersection(model.slab.shape), facecolor="none", edgecolor=_DARK, linewidth=0.4, zorder=3
        )
    for support in model.supports:
        _place(axes, support, _DARK, "^", "", model, 1.5)


def _name(axes: Axes, text: str, at: Any, colour: str, model: Model, rise: int = 5) -> None:
    x0, _, x1, _ = model.slab.shape.bounds
    side = -1 if at[0] > x0 + 0.8 * (x1 - x0) else 1
    keys: dict[str, Any] = {"textcoords": "offset points", "fontsize": 7, "color": colour, "zorder": 6}
    keys["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.8}
    axes.annotate(literal(text[:30]), tuple(at), (6 * side, rise), ha="left" if side > 0 else "right", **keys)


def _draw_supports(axes: Axes, model: Model) -> None:
    names, kinds = [], set()
    for number, support in enumerate(model.supports, 1):
        is_framed = support.restraint == "pinned" and bool(getattr(support, "flexural_factor", 0.0))
        restraint = "with its storeys' stiffness" if is_framed else support.restraint
        kind = "bed" if support.type == "bed" else f"{support.type} support, {restraint}"
        _place(axes, support, INK, "^", "" if kind in kinds and kind != "bed" else kind, model, 3)
        kinds.add(kind)
        name, points = support.name or f"{support.type} {number}", getattr(support, "points", ())
        if hasattr(support, "footprints"):
            points = [(shape.centroid.x, shape.bounds[3]) for shape in support.footprints]
        names += [(f"{name}.{i}" if len(points) > 1 else name, point) for i, point in enumerate(points, 1)]
        if hasattr(support, "path"):
            names.append((name, np.mean(support.path[:2], axis=0)))
    for name, point in names if len(names) <= _MOST_LABELS else ():
        _name(axes, name, point, INK, model)


def _draw_loads(axes: Axes, model: Model) -> None:
    for number, load in enumerate(model.loads, 1):
        label = f"{load.name or f'{load.type} load {number}'}: {load.value:g} {_LOAD_UNITS.get(load.type, 'kN')}"
        label += f", gradient {load.gradient:g} K" if load.type == "temperature" else ""
        label = literal(f"{label} ({load.case})")
        if not hasattr(load, "zone"):
            _place(axes, load, ACCENT, "v", label, model, 2)
        elif load.zone:
            region = shapely.Polygon(load.zone).intersection(model.slab.shape)
            fill(axes, region, facecolor=(ACCENT, 0.12), edgecolor=ACCENT, linewidth=0.8, zorder=2, label=label)
            _name(axes, load.name or f"load {number}", region.representative_point().coords[0], ACCENT, model, -10)
        else:
            axes.plot([], [], " ", label=f"{label}, all over")


def _draw_zones(axes: Axes, model: Model) -> None:
    for number, zone in enumerate(model.zones, 1):
        label = literal(f"{zone.name or f'zone {number}'}: {zone.thickness or model.slab.thickness:g} mm")
        shape = zone.shape.intersection(model.slab.shape)
        fill(axes, shape, facecolor=(SECOND, 0.25), edgecolor=SECOND, linewidth=0.8, label=label)
    for number, bars in enumerate(model.bars, 1):
        if bars.zone:
            amount = f" at {bars.spacing:g} mm" if bars.spacing else f", {bars.area:g} mm²/m" if bars.area else ""
            label = f"bars {number}: {bars.face} Ø{bars.diameter:g}{amount}, {bars.angle:g}°"
            style: dict[str, Any] = {"edgecolor": f"C{(3 + number) % 10}", "linestyle": "--", "zorder": 3}
            fill(axes, shapely.Polygon(bars.zone), facecolor="none", label=label, **style)


def draw_plan(model: Model, mesh: Mesh | None = None) -> Figure:
    entries = 3 + len(model.loads) + len(model.zones) + sum(bars.zone is not None for bars in model.bars)
    figure, axes = plan_axes(model, 7.0, below=0.09 * min(entries, _MOST_ENTRIES))
    figure.suptitle(literal(model.title), fontsize=11)
    label = f"slab, {model.slab.thickness:g} mm"
    fill(axes, model.slab.shape, facecolor="#f1f3f5", edgecolor=_DARK, linewidth=1.2, zorder=0.5, label=label)
    if mesh is not None:
        axes.add_collection(PolyCollection(list(mesh.nodes[mesh.elements]), fc="none", ec="#aab4be", linewidth=0.25))
    if drawn := [np.reshape(line, (-1, 2)) for line in model.imported.lines]:
        axes.add_collection(LineCollection(drawn, colors=_DRAWN, linewidths=0.6, zorder=4.5, label="the drawing"))
    _draw_supports(axes, model)
    _draw_loads(axes, model)
    _draw_zones(axes, model)
    for i, monitor in enumerate(model.monitors):
        axes.plot(*monitor.at, "+", color=_GREEN, markersize=8, zorder=5, label="" if i else "monitor")
        _name(axes, monitor.name, monitor.at, _GREEN, model, -10)
    for i, cut in enumerate(model.cuts):
        axes.plot(*np.transpose(cut.path), ":", color=_VIOLET, zorder=5, label="" if i else "cut")
        _name(axes, cut.name, np.average(cut.path, axis=0, weights=(3, 1)), _VIOLET, model)
    handles, labels = axes.get_legend_handles_labels()
    labels = list(Display.of(model).texts(labels))
    more = f"and {len(labels) - _MOST_ENTRIES} more, listed in the model" if len(labels) > _MOST_ENTRIES else None
    keys: dict[str, Any] = {"ncols": 2, "frameon": False, "fontsize": 8, "title": more, "title_fontsize": 8}
    figure.legend(handles[:_MOST_ENTRIES], labels[:_MOST_ENTRIES], loc="outside lower center", **keys)
    return figure


def plot_plan(model: AnyModel | Results) -> Figure:
    """The plan with its supports, loads, zones, bar zones, monitors and cuts.

    Args:
        model: A model, results, or the path of a model file.

    Returns:
        A matplotlib figure. Its data are in mm.

    Examples:
        >>> import slabfe as sf
        >>> sf.plot_plan(sf.example("flat-slab")).savefig("plan.png")
    """
    return draw_plan(model.model if isinstance(model, Results) else as_model(model))
