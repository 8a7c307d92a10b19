"""The tables of the output folder, as columns."""

from typing import Any

import numpy as np

from slabfe.mesh.mesh import Mesh
from slabfe.output.files.tables import Columns
from slabfe.results.checks import Check
from slabfe.results.coverage import GOVERNING
from slabfe.results.findings import ELEMENT, NODE
from slabfe.results.outcome import outcome, status
from slabfe.results.records import ConnectionResult, ServiceResult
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


def result_tables(mesh: Mesh, result: AnalysisResult) -> dict[str, Columns]:
    """Those that apply. Fields and reactions are of the last step; nodes and elements are counted from 1."""
    tables = {
        "checks": _columns([_check_row(check) for check in result.checks or ()]),
        "punching": _columns([_punching_row(connection) for connection in result.punching or ()]),
        "reactions": _columns([{"support": name, "reaction_kN": v} for name, v in result.reactions_kN.items()]),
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
