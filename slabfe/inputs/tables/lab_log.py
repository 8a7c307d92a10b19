"""A load-deflection curve as a logger writes it, and what has to be cleaned off it."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from slabfe.arrays import Array
from slabfe.errors import InputError, naming
from slabfe.inputs.tables.headers import Column
from slabfe.inputs.tables.reader import read_table

_COLUMNS = (
    Column(
        "deflection_mm",
        required=True,
        aliases=(
            r"deflection|w",
            r"(mid(span)?|cent(re|er|ral))(deflection|defl|displacement|disp)|defl|durchbiegung|průhyb|flèche",
            r"(vertical)?(displacement|displ?)|deformation|delta|δ|u|weg|verschiebung|posun",
            r".*(deflection|displacement|lvdt).*|(w|u|defl|disp)\d+",
            r"stroke|extension|position|crosshead",
        ),
    ),
    Column(
        "load_kN",
        required=True,
        aliases=(
            r"load|p|force",
            r"(total|applied|jack|actuator)(load|force)|f|v|kraft|last|síla|zatížení|charge",
            r".*(load|force).*",
        ),
    ),
)
_FEWEST = 10  # readings: among fewer, a jump may be the curve itself
_LONGEST_SPIKE = 3  # readings
_NO_LOAD = 0.01  # of the highest


class Log(NamedTuple):
    """In mm and kN. A deflection that is not known is NaN."""

    deflections: Array
    loads: Array
    notes: list[str]

    @property
    def curve(self) -> tuple[Array, Array]:
        known = np.isfinite(self.deflections)
        return self.deflections[known], self.loads[known]


def read_log(path: str | Path) -> Log:
    """As it was written, but for its units."""
    with naming(path):
        table = read_table(path, _COLUMNS)
        if len(sheets := dict.fromkeys(table.sheets)) > 1:
            raise InputError(f"sheets {', '.join(sheets)} each hold a curve; save the one to use in a file of its own")
        deflections, loads = (table.numbers(column.name, math.nan) for column in _COLUMNS)
        whole = np.isfinite(deflections) & np.isfinite(loads)
        if not whole.any():
            for column in _COLUMNS:
                table.numbers(column.name)  # names the first blank
        if not loads[whole].any() or not deflections[whole].any():
            raise InputError("holds only zeros in one column; give the measured loads and deflections")
    notes = [
        f"{table.headings[c.name].text} is read as {c.name}"
        for c in _COLUMNS
        if c.rank(table.headings[c.name].text, True)
    ]
    notes += [
        *table.notes,
        *table.warnings,
        *([f"columns not used: {', '.join(table.others)}"] if table.others else []),
    ]
    if not whole.all():
        first = table.place(int(whole.argmin()))
        notes.append(f"{_readings((~whole).sum())} without a load or a deflection skipped, from {first}")
    return Log(deflections[np.isfinite(loads)], loads[np.isfinite(loads)], notes)


def _readings(count: int) -> str:
    return f"{count} reading{'' if count == 1 else 's'}"


def _usual_step(values: Array) -> float:
    steps = np.abs(np.diff(values))
    return float(np.quantile(steps, 0.75)) if len(steps) else 0.0


def _spikes(values: Array, other: Array) -> Array:
    """Readings that leap away and come straight back, while the other channel does not."""
    found = np.zeros(len(values), bool)
    if len(values) < _FEWEST:
        return found
    least = max(0.1 * np.subtract(*np.quantile(values, [0.9, 0.1])), 5 * _usual_step(values))
    steady = max(0.01 * np.ptp(other), _usual_step(other))
    for start in (np.flatnonzero(np.abs(np.diff(values)) > least) + 1).tolist():
        for stop in range(start + 1, min(start + max(_LONGEST_SPIKE, len(values) // 100) + 1, len(values))):
            leap = np.abs(values[start:stop] - values[start - 1]).min()
            comes_back = leap > least and abs(values[stop] - values[start - 1]) < 0.3 * leap
            is_dropout = not values[start:stop].any() and not other[start:stop].any()
            low, high = sorted((other[start - 1], other[stop]))
            alone = low - steady <= other[start:stop].min() and other[start:stop].max() <= high + steady
            if comes_back and not found[start - 1] and (alone or is_dropout or leap > 10 * least):
                found[start:stop] = True
                break
    return found


def _ends_in_spike(w: Array, p: Array) -> bool:
    """The last load leaps, and the gauge does not follow. A curve that was thinned out may end in one long line."""
    if len(p) < _FEWEST:
        return False
    leap = p[-1] - p[:-1].max()
    follows = abs(w[-1] - w[-2]) * p[:-1].max() > 0.3 * leap * np.ptp(w[:-1])
    return bool(leap > max(0.1 * p[-1], 10 * _usual_step(p)) and not follows)


def _gauge_lost(w: Array, p: Array) -> int | None:
    """The first reading after the gauge has slipped or fallen off. `w` and `p` rise."""
    if len(w) < _FEWEST:
        return None
    steps, reached = np.diff(w), (np.maximum.accumulate(w) - w[0])[:-1]
    sudden = (np.abs(steps) > np.maximum(0.25 * reached, 8 * _usual_step(w))) & (np.arange(len(steps)) >= _FEWEST // 2)
    backwards = (steps < 0) & ((p[1:] > 0.9 * p[:-1]) | (w[1:] - w[0] < -0.1 * reached))
    last_leaps_alone = steps[-1] > 2 * reached[-1] and p[-1] - p[-2] < 3 * _usual_step(p)
    stays = np.append(np.abs(steps[1:]) <= 1e-3 * np.abs(steps[:-1]), last_leaps_alone)
    lost = np.flatnonzero(sudden & (backwards | ((steps > reached) & stays)))
    return int(lost[0]) + 1 if len(lost) else None


def _slips(w: Array, p: Array) -> list[str]:
    """A step forward under an unchanged load may be the slab's, so it is only told."""
    steps = np.diff(w)
    is_slip = (steps > max(0.03 * np.ptp(w), 50 * _usual_step(w))) & (np.abs(np.diff(p)) < 0.01 * p.max())
    at = np.flatnonzero(is_slip)[:1]
    return [
        f"the gauge leaps by {steps[i]:.3g} mm at {p[i]:.4g} kN, which was left in; it may have slipped" for i in at
    ]


def as_curve(given: Any) -> tuple[Array, Array]:
    """From deflections and loads, as a pair or as named columns."""
    try:
        pair = (given["deflection_mm"], given["load_kN"]) if hasattr(given, "keys") else given
        deflections, loads = np.asarray(pair, float)
    except (KeyError, TypeError, ValueError):
        raise InputError("measured: is no curve; give (deflections, loads) of one length, or a file") from None
    return deflections, loads


def direction(values: Array) -> float:
    """The sign of most of the readings, counted from the first where they all lie to one side of it."""
    moved = np.median(values - values[0]) if len(values) >= _FEWEST else 0.0
    return float(np.sign(moved) or np.sign(values[np.argmax(np.abs(values))]) or 1.0)


def _zeroed(w: Array, p: Array, notes: list[str]) -> float:
    """The reading to take off. `w` and `p` rise."""
    travel = np.ptp(w)
    if len(w) < _FEWEST // 2:
        return 0.0
    if abs(p[0]) <= _NO_LOAD * p.max():
        return float(w[0]) if abs(w[0]) > (0.005 + abs(p[0]) / p.max()) * travel else 0.0
    if abs(w[0]) <= 1e-3 * travel and abs(p[0]) > 0.03 * p.max():
        notes.append(f"the load is {p[0]:.4g} kN at no deflection, and was left so; take off any tare or preload")
    early = np.arange(len(p)) <= np.argmax(p > 0.3 * p.max())
    if early.sum() >= 3 and np.ptp(p[early]) > 0:
        slope, start = np.polyfit(p[early], w[early], 1)
        if abs(start) > max(0.05 * travel, slope * p[early].max()):
            notes.append(
                f"the first readings point to {abs(start):.3g} mm at no load, which was left in; zero the gauge"
            )
    return 0.0


def cleaned(log: Log) -> Log:
    """Without spikes, a gauge's offset, or its readings after it fell off. Signs and unloading loops are kept."""
    w, p, notes = log.deflections.copy(), log.loads, list(log.notes)
    spiked = _spikes(p, np.nan_to_num(w))
    spiked[-1] |= _ends_in_spike(np.nan_to_num(w), np.abs(p))
    if spiked.any():
        notes.append(f"{_readings(spiked.sum())} left out as spikes of the load, the first of {p[spiked][0]:.4g} kN")
        w, p = w[~spiked], p[~spiked]
    known = np.flatnonzero(np.isfinite(w))
    if (spiked := _spikes(w[known], p[known])).any():
        notes.append(
            f"{_readings(spiked.sum())} left out as spikes of the gauge, the first of {w[known][spiked][0]:.4g} mm"
        )
        w[known[spiked]], known = np.nan, known[~spiked]
    w_sign, p_sign = direction(w[known]), direction(p)
    if (lost := _gauge_lost(w_sign * w[known], p_sign * p[known])) is not None:
        jump = f"jumps from {w[known[lost - 1]]:.4g} to {w[known[lost]]:.4g} mm"
        notes.append(f"the gauge {jump}, as if it fell off; {_readings(len(known) - lost)} left out from there on")
        w[known[lost:]], known = np.nan, known[:lost]
    notes += _slips(w_sign * w[known], p_sign * p[known])
    if offset := w_sign * _zeroed(w_sign * w[known], p_sign * p[known], notes):
        notes.append(f"the gauge read {offset:.4g} mm at no load, which was taken off")
    return Log(w - offset, p, notes)
