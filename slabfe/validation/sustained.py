"""Tables of members under sustained load: the one rule that makes a model of a row, and the hand method."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from slabfe.analysis.runner import analyse
from slabfe.arrays import Array
from slabfe.checks.cracking import stiffness
from slabfe.codes.ec2_2004 import cracking as ec2_cracking
from slabfe.codes.ec2_2004 import time as ec2_time
from slabfe.errors import InputError
from slabfe.materials.properties import ConcreteProperties
from slabfe.model.materials import Concrete
from slabfe.model.model import Model
from slabfe.output.files.text import markdown
from slabfe.parallel import Failure, Progress, run_all
from slabfe.results.summary import verdict
from slabfe.validation.rows import TableColumns, TestRow
from slabfe.validation.strips import across, bar_layers, link_grid
from slabfe.validation.text import Summary, shown

COLUMNS = TableColumns(
    required=("b_mm", "h_mm", "d_mm", "As_mm2", "fc_MPa", "RH_pct", "span_mm", "loading_age_days", "end_age_days"),
    optional=(
        "As2_mm2",
        "d2_mm",
        "fc_age_days",
        "M1_kNm",
        "K1",
        "M2_kNm",
        "K2",
        "initial_mm",
        "total_mm",
        "curing_days",
    ),
    may_be_zero=("As2_mm2", "d2_mm", "M1_kNm", "K1", "M2_kNm", "K2"),
)
TELLING = ("loading_age_days", "end_age_days", "total_mm")
DEFLECTIONS = ("initial", "total")
_CURING = 7.0  # days
_STEEL = {"type": "steel", "fy": 600}  # every member carried its load
_LINK_RATIO = 0.005
_UNIFORM, _ROUNDING = 5 / 48, 6e-4  # of K


def _loads(v: dict[str, float]) -> Iterator[tuple[float, float | None]]:
    """Each midspan moment in Nmm, with the distance from the supports of its two forces; None if it is uniform."""
    if not (v.get("M1_kNm") or v.get("M2_kNm")):
        raise InputError("M1_kNm: there is no load; give the midspan moment")
    for i in (i for i in "12" if v.get(f"M{i}_kNm")):
        k = v.get(f"K{i}", _UNIFORM)
        if not 1 / 12 - _ROUNDING <= k < 1 / 8:
            raise InputError(f"K{i}: {k:g} fits no load; give 0.083 for a central one, up to 0.124 near the supports")
        share = min(math.sqrt(3 - 24 * k) / 2, 0.5) if k > 1 / 12 + _ROUNDING else 0.5
        yield 1e6 * v[f"M{i}_kNm"], None if abs(k - _UNIFORM) < _ROUNDING else share * v["span_mm"]


def _concrete(v: dict[str, float]) -> Concrete:
    return Concrete(fc=v["fc_MPa"] / ec2_time.strength_ratio(v.get("fc_age_days", 28.0)))


def _climate(v: dict[str, float]) -> dict[str, float]:
    return {
        "humidity": v["RH_pct"],
        "notional_size": v["b_mm"] * v["h_mm"] / (v["b_mm"] + v["h_mm"]),
        "drying_age": v.get("curing_days", min(_CURING, v["loading_age_days"])),
        "loading_age": v["loading_age_days"],
        "age": v["end_age_days"],
    }


def member_model(row: TestRow) -> Model:
    """docs/validation.md states the rule."""
    v = row.usable()
    b, h, span = v["b_mm"], v["h_mm"], v["span_mm"]
    bars = bar_layers("bottom", v["As_mm2"], b, h - v["d_mm"])
    bars += bar_layers("top", v["As2_mm2"], b, v.get("d2_mm") or h - v["d_mm"]) if v.get("As2_mm2") else []
    loads: list[dict[str, Any]] = []
    for moment, a in _loads(v):
        if a is None:
            loads.append({"type": "area", "value": 8000 * moment / span**2 / b})
        else:
            loads += [{"type": "line", "path": across(x, b), "value": moment / a / b} for x in (a, span - a)]
    return Model.of(
        concrete=_concrete(v),
        rebar={"bars": _STEEL},
        slab={"outline": [*across(0, b), *across(span, b)[::-1]], "thickness": h, "self_weight": False},
        bars=bars,
        shear_reinforcement=[link_grid(_LINK_RATIO, v["d_mm"], "bars")],
        supports=[{"type": "line", "path": across(x, b)} for x in (0, span)],
        loads=[load | {"case": "G"} for load in loads],
        monitors=[{"name": "midspan", "at": [span / 2, b / 2]}],
        mesh={"size": span / 30},
        analysis=[{"type": "service", **_climate(v)}],
    )


def by_hand(v: dict[str, float]) -> tuple[float, float]:
    """The initial and the total deflection to EN 1992-1-1, 7.4.3, with the curvature summed along the span."""
    b, span, p = v["b_mm"], v["span_mm"], ConcreteProperties.of(_concrete(v))
    humidity, size, cured, loaded, end = _climate(v).values()
    x = (np.arange(100) + 0.5) * span / 200
    shapes = (m * (4 * x * (span - x) / span**2 if a is None else np.minimum(x / a, 1)) for m, a in _loads(v))
    m: Array = sum(shapes, np.zeros(len(x))) / b
    bars = [
        (v["d_mm"], 2e5 * v["As_mm2"] / b),
        (v.get("d2_mm") or v["h_mm"] - v["d_mm"], 2e5 * v.get("As2_mm2", 0) / b),
    ]
    fct = p.ft * ec2_time.tensile_strength_ratio(loaded)

    def deflection(modulus: float, beta: float, shrinkage: float) -> float:
        states = stiffness.both_states(stiffness.Strip(v["h_mm"], modulus, fct, bars), m, 0 * m, shrinkage)
        first, second = ((each.moment + each.shrinkage_moment) / (modulus * each.inertia) for each in states)
        zeta = ec2_cracking.distribution_coefficient(6 * m / v["h_mm"] ** 2, fct, beta)
        return float((zeta * second + (1 - zeta) * first) @ x) * span / 200

    creep = ec2_time.creep_coefficient(p.fc, size, humidity, loaded, end)
    shrinkage = ec2_time.drying_strain(p.fc, size, humidity, cured, end) + ec2_time.autogenous_strain(p.fck, end)
    return deflection(p.E * ec2_time.modulus_ratio(loaded), 1.0, 0.0), deflection(p.E / (1 + creep), 0.5, shrinkage)


def predict(row: TestRow) -> Summary:
    result = analyse(member_model(row))[0]
    if not result.monitors:
        return {"reason": verdict(result) or "the iteration did not converge"}
    read = result.monitors["midspan"]
    ours = read.short_term_deflection_mm, read.long_term_deflection_mm
    return {
        "predicted_mm": dict(zip(DEFLECTIONS, ours, strict=True)),
        "by_hand_mm": dict(zip(DEFLECTIONS, by_hand(row.values), strict=True)),
    }


def deflection_scores(specimens: Sequence[Summary], method: str) -> Summary:
    """Of test over prediction. The scatter is the standard deviation of its logarithm."""
    scores = {}
    for kind in DEFLECTIONS:
        known = [s for s in specimens if kind in s["test_mm"] and s.get(method, {}).get(kind, 0) > 0]
        ratios = np.array([s["test_mm"][kind] / s[method][kind] for s in known])
        scores[kind] = {
            "count": len(ratios),
            "median": float(np.median(ratios)) if len(ratios) else None,
            "quantile_90": float(np.quantile(ratios, 0.9)) if len(ratios) > 1 else None,
            "scatter": float(np.log(ratios).std(ddof=1)) if len(ratios) > 1 else None,
        }
    return scores


def sustained_summary(rows: Sequence[TestRow], progress: Progress | None = None, **where: Any) -> Summary:
    specimens = []
    for row, found in zip(rows, run_all(predict, rows, progress, **where), strict=True):
        measured = {kind: row.values[f"{kind}_mm"] for kind in DEFLECTIONS if f"{kind}_mm" in row.values}
        specimens.append(row.text | {"test_mm": measured} | (found._asdict() if isinstance(found, Failure) else found))
    return {
        "specimens": specimens,
        **deflection_scores(specimens, "predicted_mm"),
        "by_hand": deflection_scores(specimens, "by_hand_mm"),
    }


def score_cells(score: Summary) -> list[str]:
    return [str(score["count"]), *(shown(score[key], ".2f") for key in ("median", "quantile_90", "scatter"))]


def sustained_lines(summary: Summary) -> list[str]:
    rows = []
    for s in summary["specimens"]:
        found = [s.get(key, {}) for key in ("test_mm", "predicted_mm", "by_hand_mm")]
        cells = [" / ".join(shown(each.get(kind), ".3g") for each in found) for kind in DEFLECTIONS]
        rows.append([s["series"], s["specimen"], *cells, f"not predicted: {s['reason']}" if "reason" in s else ""])
    methods = {"slabfe": summary, "by hand": summary["by_hand"]}
    scores = [[f"{kind}, {name}", *score_cells(of[kind])] for kind in DEFLECTIONS for name, of in methods.items()]
    return [
        *markdown(["series", "specimen", "initial mm: test / slabfe / by hand", "total mm", ""], rows),
        "",
        *markdown(["test / prediction", "members", "median", "90 % quantile", "scatter of the logarithm"], scores),
    ]
