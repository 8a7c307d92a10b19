"""The plot of a study."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from slabfe.arrays import Array
from slabfe.output.plots.figures import INK, chart, literal, new_figure

_FEWEST_COUNTED = 10  # a histogram of fewer runs shows nothing


def plot_study(name: str, values: Array, inputs: dict[str, list[Any]]) -> Figure:
    known = values[np.isfinite(values)]
    histogram = len(known) >= _FEWEST_COUNTED or not inputs
    count = histogram + len(inputs)
    columns = min(count, 3)
    figure = new_figure(3.6 * columns, 3.1 * -(-count // columns))
    panels = [figure.add_subplot(-(-count // columns), columns, i + 1) for i in range(count)]
    if histogram:
        chart(panels[0], literal(name), "runs").hist(known, bins="sqrt" if np.ptp(known) > 1e-9 else 1, color=INK)
    for axes, (key, given) in zip(panels[histogram:], inputs.items(), strict=True):
        numeric = all(isinstance(value, int | float) for value in given)
        x = given if numeric else [literal(str(value)[:16]) for value in given]
        chart(axes, literal(key[:44]), literal(name)).plot(x, values, "o", color=INK, markersize=3, alpha=0.7)
    return figure
