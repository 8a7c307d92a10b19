"""A validation summary as tables of text, for the terminal and the docs alike."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from slabfe.output.files.text import markdown

Summary = dict[str, Any]
_FAR_OFF = 4


def shown(value: float | None, form: str = ".0f") -> str:
    return "-" if value is None else format(value, form)


def _change(value: float | None, reference: float | None) -> str:
    return shown(value / reference - 1 if value and reference else None, "+.0%")


def _mode(specimen: Summary) -> str:
    detail = specimen.get("punching_mode") if specimen["mode"] == "punching" else None
    return specimen["mode"] + (f", {detail}" if detail and detail != "concrete" else "")


def score_line(name: str, score: Summary) -> str:
    return (
        f"{name}: {score['count']} predicted, test / prediction mean {shown(score['mean'], '.3f')}, "
        f"median {shown(score['median'], '.2f')}, CoV {shown(score['cov'], '.1%')}, "
        f"5 % quantile {shown(score['quantile_5'], '.2f')}"
    )


def specimen_table(summary: Summary) -> list[str]:
    rows = [
        [
            s["series"], s["specimen"], shown(s["test_kN"]), shown(s["predicted_kN"]),
            shown(s["test_kN"] / s["predicted_kN"] if s["predicted_kN"] else None, ".2f"),
            _mode(s) if s["predicted_kN"] else f"not predicted: {s['reason']}",
        ]
        for s in summary["specimens"]
    ]  # fmt: skip
    return markdown(["series", "specimen", "test kN", "predicted kN", "ratio", "mode"], rows)


def _scores(name: str, score: Summary) -> Iterator[str]:
    yield score_line(name, score)
    if score.get("trends"):
        changes = ", ".join(f"{parameter} {change:+.1%}" for parameter, change in score["trends"].items())
        yield f"  change of the ratio when one doubles: {changes}"
    yield from (f"  {score_line(method, own)}" for method, own in score.get("methods", {}).items())


def score_lines(summary: Summary) -> Iterator[str]:
    yield from _scores(f"all {len(summary['specimens'])} rows", summary)
    subsets = ({"slender": summary["slender"]} if "slender" in summary else {}) | summary.get("sets", {})
    for name, score in subsets.items():
        yield from _scores(f"{name} rows", score)
    ratios = ((s["specimen"], s["test_kN"] / s["predicted_kN"]) for s in summary["specimens"] if s["predicted_kN"])
    if far := [name for name, ratio in ratios if not 1 / _FAR_OFF < ratio < _FAR_OFF]:
        yield f"warning: over {_FAR_OFF} times off, and still counted; check the units of: {', '.join(far)}"
    if modes := summary.get("modes"):
        yield f"mode of punching right in {modes['right']} of {modes['of']}"


def table_lines(summary: Summary) -> list[str]:
    return [*specimen_table(summary), "", *score_lines(summary)]


def _against(summary: Summary, theirs: str, name: str) -> list[str]:
    rows = []
    for s in summary["specimens"]:
        ours = s | {"load_kN": s["predicted_kN"]} if theirs == "test" else s["with_solid_inputs"]
        forms = {"load_kN": ".0f", "deflection_mm": ".1f", "rotation_rad": ".3f", "corner_lift_mm": ".1f"}
        pairs = [f"{shown(ours.get(key), form)} / {shown(s[theirs].get(key), form)}" for key, form in forms.items()]
        rows.append([s["specimen"], pairs[0], _change(ours["load_kN"], s[theirs]["load_kN"]), *pairs[1:], _mode(ours)])
    return markdown(
        [f"slabfe / {name}", "load kN", "error", "deflection mm", "rotation", "corner lift mm", "mode"], rows
    )


def _ranges(summary: Summary) -> list[str]:
    changes: dict[tuple[str, str], list[float]] = {}
    for s in summary["specimens"]:
        for label, loads in s["ranges_kN"].items():
            found = [load / s["predicted_kN"] - 1 if load and s["predicted_kN"] else math.nan for load in loads]
            changes.setdefault((s["series"], label), []).extend(found)
    rows = [[*key, f"{np.min(found):+.0%} to {np.max(found):+.0%}"] for key, found in changes.items()]
    return [*markdown(["series", "missing input", "change of the load"], rows), ""] if rows else []


def brno_lines(summary: Summary) -> list[str]:
    errors = summary["slabs_mean_absolute_error"]
    lines = ["With the measured materials, against the tests:", "", *_against(summary, "test", "test"), ""]
    lines += ["With the inputs of the Midas and ATENA models, against those models:", ""]
    lines += [*_against(summary, "solid", "solid"), "", *_ranges(summary)]
    lines += [f"Mean absolute error of the ten slabs: slabfe {errors['slabfe']:.1%}, solids {errors['solid']:.1%}."]
    lines += [
        f"{s['specimen']}, as observed: {s['test']['mode']}." for s in summary["specimens"] if "mode" in s["test"]
    ]
    return [*lines, score_line("All eleven", summary) + "."]
