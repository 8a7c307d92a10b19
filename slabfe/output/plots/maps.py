"""Contour maps and crack patterns. Colours always span the whole range of the values: no peak is cut off."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from slabfe.arrays import Array
from slabfe.checks.section import FACES
from slabfe.errors import InputError
from slabfe.output.plots import fields
from slabfe.output.plots.figures import literal
from slabfe.output.plots.plans import draw_outline, plan_axes
from slabfe.results.choosing import AnyResults, as_results
from slabfe.results.coverage import GOVERNING
from slabfe.results.display import Display
from slabfe.results.findings import NODE
from slabfe.results.results import AnalysisResult, Results
from slabfe.results.summary import number, utilisation_text

_NOISE = 1e-9
_GOVERNING_COLOURS = np.array(["#f1f3f5", "#9ecae1", "#969696", "#fdd07a", "#e6835a", "#8fce9a"])


def _bands(values: Array, utilisation: bool = False) -> tuple[Array, Array]:
    """Levels and the colours between them. Utilisations are red only above 1; signed fields change hue at 0."""
    low, high = min(float(np.nanmin(values)), 0.0), max(float(np.nanmax(values)), 0.0)
    if utilisation:
        levels = np.array([0, 0.2, 0.4, 0.6, 0.8, 0.9, 1 + _NOISE, max(np.ceil(10 * high) / 10, 1.1)])
        return levels, np.vstack([colormaps["Blues"](np.linspace(0.03, 0.7, 6)), [0.85, 0.1, 0.1, 1]])
    low, high = (0.0 if abs(end) < _NOISE * (high - low) + _NOISE else end for end in (low, high))
    levels = np.asarray(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high if high > low else 1.0))
    middles = (levels[1:] + levels[:-1]) / 2
    shares = middles / np.abs(middles).max()
    return levels, colormaps["PuOr"](0.5 + 0.45 * shares) if low < 0 else colormaps["YlGnBu"](0.9 * shares)


def _key(axes: Axes, levels: Array, colours: Array, label: str) -> dict[str, Any]:
    scale: dict[str, Any] = {"cmap": ListedColormap(colours), "norm": BoundaryNorm(levels, len(colours))}
    bar = axes.figure.colorbar(ScalarMappable(**scale), ax=axes, ticks=levels, format="%g", pad=0.02, aspect=25)
    bar.set_label(label, fontsize=8)
    bar.ax.tick_params(labelsize=8, length=2)
    bar.ax.minorticks_off()
    return scale


def _frame(results: Results, width: float, heading: str, load: str) -> tuple[Figure, Axes]:
    figure, axes = plan_axes(results.model, width, beside=0.7)
    figure.suptitle(f"{literal(heading)}\n{literal(Display.of(results.model).text(load))}", fontsize=9)
    draw_outline(axes, results.model)
    return figure, axes


def _governing_map(results: Results, result: AnalysisResult, step: int, width: float) -> Figure:
    mesh, which = results.mesh, result.values("governing_check", step)
    figure, axes = _frame(results, width, "The check that governs", "dashed: the weakest control perimeters")
    corners: Any = mesh.nodes[mesh.elements]
    axes.add_collection(
        PolyCollection(corners, facecolors=_GOVERNING_COLOURS[which], linewidth=0, antialiased=False), False
    )
    perimeters: Any = [line for connection in result.punching or () for line in connection.perimeter or () if line]
    axes.add_collection(LineCollection(perimeters, colors="black", linestyles="--", linewidths=0.7), False)
    keys = [Patch(color=_GOVERNING_COLOURS[i], label=label) for i, label in enumerate(GOVERNING) if i in which]
    axes.legend(handles=keys, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, fontsize=7, handlelength=1)
    return figure


def _write_peaks(axes: Axes, centres: Array, values: Array, width: float) -> None:
    """The largest value first, and then each next one that has room beside those written."""
    left, room = np.where(values > 0.1 * values.max(), values, 0), 0.55 * np.ptp(axes.get_xlim()) / (width - 1.4)
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
    while left.any():
        at = centres[peak := np.argmax(left)]
        axes.annotate(number(values[peak], 2), at, fontsize=5.5, ha="center", va="center", bbox=box, zorder=7)
        left[np.abs(centres - at).max(axis=1) < room] = 0


def field_map(results: Results, result: AnalysisResult, name: str, step: int, width: float = 7.0) -> Figure:
    if name == "governing_check":
        return _governing_map(results, result, step, width)
    mesh, values, nodal = results.mesh, result.values(name, step), NODE + name in result.steps[step]
    (words, unit), used = fields.describe_field(result, name), "utilisation" in name
    display = Display.of(results.model)
    values, unit = display.value(values, unit), display.unit(unit)
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    span = f"up to {utilisation_text(high)}" if used else f"{number(round(low, 7), 3)} to {number(round(high, 7), 3)}"
    heading = f"{words[0].upper()}{words[1:]}: {span} {unit}"
    envelope = not nodal or name.endswith(("_envelope_kPa", "_characteristic_kPa"))
    figure, axes = _frame(results, width, heading, fields.describe_step(result, step, envelope))
    levels, colours = _bands(values, used)
    scale = _key(axes, levels, colours, unit or ("utilisation" if used else words))
    inside = np.clip(values.astype(float), levels[0] + _NOISE * np.ptp(levels), levels[-1] - _NOISE * np.ptp(levels))
    if nodal:
        triangles = np.vstack([mesh.elements[:, :3], mesh.elements[~mesh.triangles][:, [0, 2, 3]]])
        axes.tricontourf(Triangulation(mesh.nodes[:, 0], mesh.nodes[:, 1], triangles), inside, levels, colors=colours)
    else:
        corners: Any = mesh.nodes[mesh.elements]
        axes.add_collection(PolyCollection(corners, array=inside, linewidth=0, antialiased=False, **scale), False)
    if name.startswith("as_") and not nodal:
        _write_peaks(axes, mesh.centres, values, width)
    if high > low:  # the peak may be one small element
        peak = (mesh.nodes if nodal else mesh.centres)[np.nanargmax(np.abs(values))]
        axes.plot(*peak, "o", markerfacecolor="none", markeredgecolor="#e8590c", markersize=9, zorder=6)
    return figure


def crack_map(results: Results, result: AnalysisResult, face: str, step: int, width: float = 7.0) -> Figure:
    found = fields.cracks(results, result, face, step)
    if "(mm)" in found.label:
        display = Display.of(results.model)
        found = found._replace(sizes=display.value(found.sizes, "mm"), label=display.heading(found.label))
    heading = (
        f"Cracks on the {face} face, seen from above" if len(found.sizes) else f"No open cracks on the {face} face"
    )
    figure, axes = _frame(results, width, heading, fields.describe_step(result, step))
    if len(found.sizes):
        levels, _ = _bands(found.sizes)
        scale = _key(axes, levels, colormaps["inferno_r"](np.linspace(0.2, 1, len(levels) - 1)), found.label)
        spacing = 72 * (width - 1.4) * np.sqrt(results.mesh.areas[found.elements]) / np.ptp(axes.get_xlim())  # points
        widths = np.minimum(0.3 * spacing, 1.6) * (0.5 + 0.5 * found.sizes / found.sizes.max())
        axes.add_collection(LineCollection(list(found.strokes), array=found.sizes, linewidths=widths, **scale), False)
    return figure


def plot_field(results: AnyResults, name: str, *, analysis: str | int | None = None, step: int | str = -1) -> Figure:
    """A map of a field. A ring marks its peak.

    Args:
        results: Of a run or of one analysis, or the path of their file.
        name: One of the analysis's `fields`, which ends in its unit.
        analysis: Its name or number, by default the last that has the field.
        step: Its number, or the name of a stage in service, by default the last.

    Returns:
        A matplotlib figure. Its data are in mm.

    Examples:
        >>> import slabfe as sf
        >>> results = sf.run(sf.example("one-way"))
        >>> sf.plot_field(results["design"], "mx_kNm_per_m").savefig("mx.png")
    """
    results = as_results(results)
    result = fields.choose_analysis(results, analysis, name)
    fields.require_field(result, name)
    return field_map(results, result, name, fields.choose_step(result, step))


def plot_cracks(results: AnyResults, face: str, *, analysis: str | int | None = None, step: int | str = -1) -> Figure:
    """The cracks on one face, seen from above. A stroke shows the direction in one element, not one crack.

    Args:
        results: Of a run or of one analysis, or the path of their file.
        face: "top" or "bottom".
        analysis: Its name or number, by default the last service analysis or load test.
        step: Its number, or the name of a stage in service, by default the last.

    Returns:
        A matplotlib figure. Its data are in mm.

    Examples:
        >>> import slabfe as sf
        >>> sf.plot_cracks(sf.run(sf.example("one-way")), "bottom").savefig("cracks.png")
    """
    if face not in FACES:
        raise InputError(f'face: {face!r} is not known; give "top" or "bottom"')
    results = as_results(results)
    result = fields.choose_analysis(results, analysis, *fields.crack_fields(face))
    return crack_map(results, result, face, fields.choose_step(result, step))
