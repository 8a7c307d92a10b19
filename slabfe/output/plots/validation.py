"""Plots of predictions against tests, from a validation summary."""

from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from slabfe.arrays import Array
from slabfe.output.plots.figures import ACCENT, FAINT, INK, SECOND, chart, new_figure


def _grid(count: int, columns: int, width: float, height: float) -> tuple[Figure, Any]:
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = new_figure(width * columns, height * rows)
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for spare in panels[count:]:
        spare.axis("off")
    return figure, panels


def _scatter(axes: Any, predicted: Array, tests: Array) -> None:
    limits = (np.nanmin(tests) / 2, np.nanmax(tests) * 2) if np.isfinite(tests).any() else (1, 10)
    axes.loglog(limits, limits, color=FAINT, linewidth=1)
    axes.loglog(predicted, tests, "o", color=INK, markersize=2.5, alpha=0.7)
    axes.set(xlim=limits, ylim=limits)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(ScalarFormatter())
        axis.set_minor_formatter(NullFormatter())


def plot_scatter(summary: dict[str, Any]) -> Figure:
    """One panel for the shell and one for each formula. Points below the line are overestimated."""
    specimens = summary["specimens"]
    methods = {"shell": ([s["predicted_kN"] for s in specimens], summary)}
    for name, score in summary.get("methods", {}).items():
        methods[name] = ([s["methods_kN"].get(name) for s in specimens], score)
    tests = np.array([s["test_kN"] for s in specimens], float)
    figure, panels = _grid(len(methods), 4, *((5, 5) if len(methods) == 1 else (2.9, 2.9)))
    for axes, (name, (predicted, score)) in zip(panels, methods.items(), strict=False):
        title = f"{name}: {score['mean']:.2f}, CoV {score['cov']:.0%}" if score["cov"] else name
        chart(axes, "predicted (kN)", "test (kN)", title)
        _scatter(axes, np.array(predicted, float), tests)
    return figure


def plot_deflections(summary: dict[str, Any]) -> Figure:
    """Of members under sustained load. Points above the line deflected more than predicted."""
    figure, panels = _grid(4, 2, 3.6, 3.4)
    methods = {"slabfe": "predicted_mm", "by hand": "by_hand_mm"}
    for axes, (kind, name) in zip(panels, product(("initial", "total"), methods), strict=True):
        chart(axes, "predicted (mm)", "test (mm)", f"{kind} deflection, {name}")
        pairs = [[s.get(key, {}).get(kind) for s in summary["specimens"]] for key in (methods[name], "test_mm")]
        _scatter(axes, *np.array(pairs, float))
    return figure


def plot_brno(summary: dict[str, Any]) -> Figure:
    figure, panels = _grid(len(summary["specimens"]) + 1, 4, 2.9, 2.6)
    for axes, s in zip(panels, summary["specimens"], strict=False):
        chart(axes, "deflection (mm)", "load (kN)", s["specimen"])
        for run, color, label in ((s, INK, "slabfe"), (s["with_solid_inputs"], SECOND, "slabfe, solid model's inputs")):
            curve = run.get("curve", {"deflection_mm": [], "load_kN": []})
            axes.plot(curve["deflection_mm"], curve["load_kN"], color=color, linewidth=1.3, label=label)
        for known, color, marker, label in (
            (s["test"], ACCENT, "o", "test"),
            (s["solid"], SECOND, "s", "Midas or ATENA"),
        ):
            points = [*known.get("points", []), (known["deflection_mm"], known["load_kN"])]
            axes.plot(*np.transpose(points), marker, color=color, markersize=5, label=label)
    panels[-1].axis("off")
    panels[-1].legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure
