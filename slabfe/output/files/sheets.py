"""The tables of the output folder, as columns."""

from typing import Any

import numpy as np

from slabfe.mesh.mesh import Mesh
from slabfe.output.files.tables import Columns
from slabfe.results.checks import Check
from slabfe.results.coverage import GOVERNING
from slabfe.results.findings import ELEMENT, NODE
from slabfe.results.outcome import outcome, status
from slabfe.results.records import ConnectionResult, ServiceResult, StripResult, SupportResult
from slabfe.results.results import AnalysisResult, Results
from slabfe.results.summary import layout_text

_PUNCHING = (
    "position", "combination", "force_kN", "d_mm", "rho", "perimeter_mm", "beta", "rotation_rad", "k_e",
    "method", "resistance_kN", "mode", "utilisation", "reason", "layout", "layout_utilisation",
)  # fmt: skip


def _columns(rows: list[dict[str, Any]]) -> Columns:
    columns = {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}
    return {key: values for key, values in columns.items() if any(value is not None for value in values)}


def _check_row(check: Check) -> dict[str, Any]:
    keys = {key: getattr(check, key) for key in ("utilisation", "value", "limit", "unit", "combination")}
    return {"check": check.name, "status": status(check), **keys, "x_mm": check.at[0], "y_mm": check.at[1]}


def _punching_row(connection: ConnectionResult) -> dict[str, Any]:
    place = {"name": connection.name, "x_mm": connection.at[0], "y_mm": connection.at[1]}
    return place | {key: connection.get(key) for key in _PUNCHING} | {"layout": layout_text(connection) or None}


def _service_tables(service: ServiceResult) -> dict[str, Columns]:
    if service.curves is None:
        return {}
    stages, bays = [], []
    for stage in service.history or ():
        widths = {f"crack_width_{face}_mm": width for face, width in stage.crack_width_mm.items()}
        stages.append({key: value for key, value in stage.items() if key != "crack_width_mm"} | widths)
    for bay in service.bays or ():
        place = {"name": bay.name, "x_mm": bay.at[0], "y_mm": bay.at[1]}
        bays.append(place | {key: value for key, value in bay.items() if key != "at"})
    curves: dict[str, Any] = {"age_days": service.curves.age_days}
    curves |= {f"monitor {name}_mm": values for name, values in service.curves.monitors_mm.items()}
    curves |= {f"{name}_mm": values for name, values in service.curves.bays_mm.items()}
    return {"stages": _columns(stages), "bays": _columns(bays), "time": curves}


def _take_down_row(support: SupportResult) -> dict[str, Any]:
    row: dict[str, Any] = {"support": support.name, "x_mm": support.at[0], "y_mm": support.at[1]}
    row |= {f"{case}_kN": value for case, value in support.cases_kN.items()}
    row |= {"design_min_kN": support.min_kN, "design_max_kN": support.max_kN, "length_mm": support.length_mm}
    for case, value in (support.cases_kN | {"design_max": support.max_kN}).items():
        row[f"{case}_kN_per_m"] = support.length_mm and 1000 * value / support.length_mm
    row["design_peak_kN_per_m"] = support.peak_kN_per_m
    moments = {case: (support.case_moments_kNm or {}).get(case) for case in support.cases_kN}
    for case, pair in (
        moments | {"design_min": support.moments_min_kNm, "design_max": support.moments_max_kNm}
    ).items():
        row |= {f"{case}_m{axis}_kNm": pair and pair[i] for i, axis in enumerate("xy")}
    return row


def _strip_rows(strip: StripResult) -> list[dict[str, Any]]:
    keys = [key for key in strip if key.endswith(("_kNm", "_mm2"))]
    return [
        {"strip": strip.name, "width_mm": strip.width_mm, "station_mm": station, **{key: strip[key][i] for key in keys}}
        for i, station in enumerate(strip.stations_mm)
    ]


def result_tables(mesh: Mesh, result: AnalysisResult) -> dict[str, Columns]:
    """Those that apply. Fields and reactions are of the last step; nodes and elements are counted from 1."""
    tables = {
        "checks": _columns([_check_row(check) for check in result.checks or ()]),
        "punching": _columns([_punching_row(connection) for connection in result.punching or ()]),
        "reactions": _columns([{"support": name, "reaction_kN": v} for name, v in result.reactions_kN.items()]),
        "take_down": _columns([_take_down_row(support) for support in result.take_down or ()]),
        "strips": _columns([row for strip in result.strips or () for row in _strip_rows(strip)]),
    }
    tables |= _service_tables(result.service) if result.service else {}
    step = result.steps[-1] if result.steps else {}
    for kind, prefix, points in (("node", NODE, mesh.nodes), ("element", ELEMENT, mesh.centres)):
        fields: dict[str, Any] = {key.removeprefix(prefix): v for key, v in step.items() if key.startswith(prefix)}
        for key in (key for key in fields if key.startswith("combination_") and result.combinations):
            fields[key] = np.array(result.combinations)[fields[key]]
        if "governing_check" in fields:
            fields["governing_check"] = np.array(list(GOVERNING))[fields["governing_check"]]
        if fields:
            place = {kind: np.arange(len(points)) + 1, "x_mm": points[:, 0], "y_mm": points[:, 1]}
            tables[f"{kind}s"] = place | fields
    return {kind: columns for kind, columns in tables.items() if columns}


def verdict_table(results: Results) -> Columns:
    found = outcome(results)
    parts: dict[str, list[Any]] = {
        "title": [results.model.title],
        "verdict": [found.headline],
        "governs": [found.governing],
        "problem": found.problems,
        "prediction": found.predictions,
        "warning": found.warnings,
        "scope": found.scope,
    }
    return _columns([{"item": item, "text": text} for item, texts in parts.items() for text in texts if text])
