"""A measured load-deflection curve, and how far a prediction is from it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from slabfe.arrays import Array
from slabfe.errors import InputError
from slabfe.inputs.tables.lab_log import Log, as_curve, cleaned, direction, read_log
from slabfe.results.choosing import AnyResults, one_analysis

LEVELS = (0.3, 0.5, 0.7)
_STILL = 2e-3  # of the whole deflection: a gauge that moves less stands still


def read_curve(path: str | Path) -> tuple[Array, Array]:
    r"""Read a measured curve from a laboratory's log. Whatever is cleaned off it is told in a warning.

    Args:
        path: Of a CSV or xlsx file with a column of deflections and one of loads.

    Returns:
        The deflections in mm and the loads in kN.

    Examples:
        >>> import slabfe as sf
        >>> from pathlib import Path
        >>> _ = Path("log.csv").write_text("deflection_mm,load_kN\n0,0\n1,50\n3,120\n")
        >>> sf.read_curve("log.csv")[1].tolist()
        [0.0, 50.0, 120.0]
    """
    written = read_log(path)
    log = cleaned(written)
    for note in log.notes[len(written.notes) :]:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return log.curve


def first_reaching(level: float, rising: ArrayLike, other: ArrayLike) -> float | None:
    """The value of `other` where `rising`, starting from the origin, first reaches the level."""
    x, y = np.append(0.0, rising), np.append(0.0, other)
    i = int(np.argmax(x >= level * (1 - 1e-9)))
    return float(np.interp(level, x[i - 1 : i + 1], y[i - 1 : i + 1])) if i else None


@dataclass(frozen=True)
class Comparison:
    """A load test against a measured curve. Errors are prediction over test, less 1; None where it is not reached.

    Attributes:
        points: The measured ones that are scored.
        points_reached: Those within the predicted deflections.
        mean_load_error: Of their sizes, at the measured deflections.
        largest_load_error: The one furthest from zero.
        highest_load_error: Of the peak.
        deflection_errors: By share of the highest measured load.
        notes: What was cleaned off the measured curve, or looks wrong in it.

    Examples:
        >>> import slabfe as sf
        >>> test = sf.run(sf.example("punching-test"))[0]
        >>> round(sf.compare(test, (test.curve.gauge_mm(), test.curve.load_kN)).mean_load_error, 6)
        0.0
    """

    points: int
    points_reached: int
    mean_load_error: float | None  # absolute, at the measured deflections
    largest_load_error: float | None
    highest_load_error: float
    deflection_errors: dict[str, float | None]  # at shares of the highest measured load
    notes: tuple[str, ...] = ()  # what was cleaned off the measured curve, or looks wrong in it

    def __str__(self) -> str:
        def shown(error: float | None, form: str = "+.1%") -> str:
            return "not reached" if error is None else format(error, form)

        levels = ", ".join(f"{shown(error)} at {level}" for level, error in self.deflection_errors.items())
        return (
            f"load at {self.points_reached} of {self.points} measured deflections: mean error "
            f"{shown(self.mean_load_error, '.1%')}, largest {shown(self.largest_load_error)}\n"
            f"highest load: {shown(self.highest_load_error)}\n"
            f"deflection: {levels} of the highest measured load"
        ) + "".join(f"\nnote: {note}" for note in self.notes)


def _on_envelope(w: Array, p: Array) -> Array:
    """The readings at which the deflection passes all before it, unless the gauge stood still as the load fell."""
    reached = np.maximum.accumulate(w)
    is_new = np.append(True, w[1:] > reached[:-1])
    arrival = np.searchsorted(reached, w - _STILL * reached[-1])
    return is_new & (p[arrival] - p <= 0.05 * p.max())


def _unit_hints(load_ratio: float, deflection_ratio: float) -> Iterator[str]:
    """From the ratios of the test's largest values to the prediction's."""
    for what, ratio, larger, smaller in (
        ("loads", load_ratio, "Load (N)", "Load (MN)"),
        ("deflections", deflection_ratio, "Deflection (µm)", "Deflection (m)"),
    ):
        if not 1 / 200 < ratio < 200:
            size, heading = ("1000 times", larger) if ratio > 1 else ("a thousandth of", smaller)
            yield f'the measured {what} are about {size} the prediction; check their unit, and head them as "{heading}"'


def compare(
    result: AnyResults, measured: tuple[ArrayLike, ArrayLike] | str | Path, monitor: str | None = None
) -> Comparison:
    """Set a load test against a measured curve.

    Args:
        result: A load test, or results whose last load test is meant.
        measured: The deflections in mm and the loads in kN, or the path of a table of them.
        monitor: The one that was measured, by default the test's own gauge.

    Returns:
        The errors of load and deflection.

    Examples:
        >>> import slabfe as sf
        >>> test = sf.run(sf.example("punching-test"))[0]
        >>> stronger = test.curve.gauge_mm(), 1.25 * test.curve.load_kN
        >>> round(sf.compare(test, stronger).highest_load_error, 2)
        -0.2
    """
    result = one_analysis(result, lambda own: own.curve)
    given = read_log(measured).curve if isinstance(measured, str | Path) else as_curve(measured)
    if result.curve is None:
        raise InputError(f"analysis: {result.name!r} has no curve to compare; use a load test")

    log = cleaned(Log(*given, []))
    w_test, p_test = (values * direction(values) for values in log.curve)
    w, p = (v * np.sign(v[np.argmax(np.abs(v))]) for v in (result.curve.gauge_mm(monitor), result.curve.load_kN))
    highest, loaded = float(np.max(direction(log.loads) * log.loads)), (p_test >= 0.05 * p_test.max()) & (w_test > 0)
    kept = loaded & _on_envelope(w_test, p_test)  # in the first few per cent, a ratio means little
    notes = [*log.notes, *_unit_hints(highest / p.max(), w_test.max() / w.max())]
    if (loaded & ~kept).any():
        causes = "unloading loops, a gauge at rest, or noise"
        notes.append(f"{(loaded & ~kept).sum()} readings pass no earlier deflection, and are not scored: {causes}")
    predicted = [(first_reaching(x, w, p), load) for x, load in zip(w_test[kept], p_test[kept], strict=True)]
    errors = np.array([ours / load - 1 for ours, load in predicted if ours is not None])
    at_levels = {}
    for level in LEVELS:
        ours, theirs = (first_reaching(level * highest, *curve) for curve in ((p, w), (p_test, w_test)))
        at_levels[f"{level:.0%}"] = ours / theirs - 1 if ours is not None and theirs else None
    return Comparison(
        points=len(predicted),
        points_reached=len(errors),
        mean_load_error=float(np.abs(errors).mean()) if len(errors) else None,
        largest_load_error=float(errors[np.argmax(np.abs(errors))]) if len(errors) else None,
        highest_load_error=float(p.max() / highest - 1),
        deflection_errors=at_levels,
        notes=tuple(notes),
    )
