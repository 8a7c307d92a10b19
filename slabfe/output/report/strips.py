"""The diagrams of design strips, as the points of an SVG drawing. Matplotlib took a tenth of a floor's run for them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from slabfe.arrays import Array
from slabfe.results.display import Display
from slabfe.results.records import StripResult

WIDTH, HEIGHT = 300, 80  # of a diagram's frame, in the page's pixels
_MOST_STRIPS = 16
_LEAST_RANGE = 10.0  # keeps rounding errors from filling a diagram
_PEAK_REACH = 4  # stations to each side that a labelled peak is the highest of


class Diagram(NamedTuple):
    """Positive values are drawn downward. Each tick is its place and its text."""

    title: str
    shaded: list[str]  # the points of polygons
    lines: list[str]
    zero: float
    along_ticks: list[tuple[float, str]]
    value_ticks: list[tuple[float, str]]
    labels: list[tuple[float, float, str]]


def _ticks(low: float, high: float, most: int) -> Array:
    least = (high - low) / most
    step = min(s for s in 10.0 ** math.floor(math.log10(least)) * np.array([1, 2, 5, 10]) if s >= least)
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)


def _peaks(sizes: Array) -> Array:
    sizes = sizes + 1e-9 * np.arange(len(sizes))  # one label on a plateau
    near = np.lib.stride_tricks.sliding_window_view(np.pad(sizes, _PEAK_REACH, "edge"), 2 * _PEAK_REACH + 1)
    return np.flatnonzero((sizes == near.max(axis=1)) & (sizes > 0.2 * max(sizes.max(), _LEAST_RANGE / 2)))


def _diagram(title: str, along: Array, shaded: list[Array], lines: list[Array], is_moment: bool) -> Diagram:
    """`shaded` and `lines` each hold the upper curve and the lower one."""
    low, high = min(np.min([*shaded, *lines]), 0), max(np.max([*shaded, *lines]), 0)
    margin = (0.2 if is_moment else 0.06) * max(high - low, _LEAST_RANGE)
    low, high, length = low - margin, high + margin, max(along[-1], 1e-3)

    def x(at: Any) -> Any:
        return (WIDTH * at / length).round(1)

    def y(values: Any) -> Any:
        return (HEIGHT * (values - low) / (high - low)).round(1)

    def points(at: Array, values: Array) -> str:
        return " ".join(f"{a:g},{b:g}" for a, b in zip(x(at), y(values), strict=True))

    labels = [
        (x(along[i]), y(values[i]) + 3 + 6 * sign, f"{values[i]:.0f}")
        for sign, values in zip((-1, 1), lines, strict=True)
        for i in _peaks(sign * values)
        if is_moment
    ]
    return Diagram(
        title,
        [points(np.pad(along, 1, "edge"), np.pad(values, 1)) for values in shaded],
        [points(along, values) for values in lines],
        y(0.0),
        [(x(at), f"{at:g}") for at in _ticks(0, length, 8)],
        [(y(value), f"{(value if is_moment else abs(value)) + 0:g}") for value in _ticks(low, high, 5)],
        labels,
    )


def strip_diagrams(strips: Sequence[StripResult], display: Display) -> Iterator[tuple[Diagram, Diagram]]:
    """For each of the most bent: the envelope of its moment with the peaks written in, and its bars."""
    most_bent = sorted(strips, key=lambda own: min(own.moment_min_kNm) - max(own.moment_max_kNm))[:_MOST_STRIPS]
    for strip in (own for own in strips if own in most_bent):
        along = np.asarray(display.value(np.array(strip.stations_mm) / 1000, "m"))
        least, most = (np.asarray(display.value(strip[f"moment_{end}_kNm"], "kNm")) for end in ("min", "max"))
        required, provided = (
            [
                sign * np.nan_to_num(np.asarray(display.value(strip[f"{face}_{kind}_mm2"], "mm²"), float))
                for face, sign in (("top", -1), ("bottom", 1))
            ]
            for kind in ("required", "provided")
        )
        name = f"{strip.name[:30]}, {display.text(f'{strip.width_mm:.5g} mm')} wide: {display.heading('M (kNm)')}"
        yield (
            _diagram(name, along, [np.minimum(least, 0), np.maximum(most, 0)], [least, most], is_moment=True),
            _diagram(display.heading("bars (mm²), top up"), along, required, provided, is_moment=False),
        )
