"""Connections from a TOML file, or from a table with one in each row."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from slabfe.errors import InputError, naming
from slabfe.inputs.files import LARGEST_MODEL, _toml
from slabfe.inputs.tables import punching_rows
from slabfe.inputs.tables.headers import Column
from slabfe.inputs.tables.punching_rows import LEG_AREA, LEG_PATTERN, SHAPES, Numbers
from slabfe.inputs.tables.reader import read_table
from slabfe.inputs.tables.table import Table
from slabfe.inputs.text import parse_text, read_bytes
from slabfe.model.base import input_error, suggest
from slabfe.model.connection import Connection

_REQUIRED = ("c1_mm", "d_mm")
_OPENING = ("opening_x_mm", "opening_y_mm", "opening_size_x_mm", "opening_size_y_mm")
_NUMBERS = (
    *_REQUIRED, "c2_mm", "h_mm", "cover_mm", "overhang_x_mm", "overhang_y_mm", "footing_x_mm", "footing_y_mm",
    "rho_pct", "rho_x_pct", "rho_y_pct", "fc_MPa", "fck_MPa", "dg_mm", "fy_MPa", "Es_GPa", "Ef_GPa", "ffu_MPa",
    "span_mm", "rs_mm", "support_size_mm", "V_kN", "V_test_kN", "Mx_kNm", "My_kNm", "beta", *_OPENING,
    LEG_AREA, "leg_diameter_mm", *LEG_PATTERN, "fyw_MPa", "Efw_GPa", "ffw_MPa",
)  # fmt: skip
_TEXT = (
    "name",
    "series",
    "specimen",
    "values",
    "position",
    "column_shape",
    "concrete",
    "leg_type",
    "layout",
    "annex",
    "standard",
)
# The columns that stand for each key, so that a row's problem is told in the table's own words.
_COLUMNS = {
    "size": "c1_mm or c2_mm", "diameter": "c1_mm", "thickness": "h_mm", "d": "d_mm", "cover": "cover_mm",
    "overhang": "overhang_x_mm or overhang_y_mm", "footing": "footing_x_mm or footing_y_mm", "rho": "rho_pct",
    "openings": "opening_*", "span": "span_mm", "r_s": "rs_mm", "force": "V_kN", "moments": "Mx_kNm or My_kNm",
    "concrete.class": "concrete", "concrete.fc": "fc_MPa", "concrete.aggregate": "dg_mm", "code.annex": "annex",
    "concrete.fck": "fck_MPa", "code.standard": "standard",
    "rebar.bars.fy": "fy_MPa", "rebar.bars.E": "Es_GPa or Ef_GPa", "rebar.bars.fu": "ffu_MPa",
    "rebar.legs.fy": "fyw_MPa", "rebar.legs.E": "Efw_GPa", "rebar.legs.fu": "ffw_MPa",
    "shear_reinforcement.type": "leg_type", "shear_reinforcement.layout": "layout",
    "shear_reinforcement.diameter": "leg_diameter_mm", "shear_reinforcement.legs": "n_per_perimeter",
    "shear_reinforcement.rings": "n_perimeters", "shear_reinforcement.first": "s0_mm",
    "shear_reinforcement.spacing": "s1_mm",
}  # fmt: skip


@dataclass(frozen=True)
class ConnectionRow:
    """One row: its connection, or the reason why it has none."""

    name: str
    connection: Connection | None
    problem: str | None = None


def is_table(path: Path) -> bool:
    return path.suffix.lower() != ".toml"


def read_connection(path: str | Path) -> Connection:
    with naming(path):
        if Path(path).suffix.lower() in (".csv", ".xlsx"):
            raise InputError("is a table; give it to the command slabfe punching, or give one connection here")
        keys = parse_text(read_bytes(Path(path), LARGEST_MODEL), _toml)
        if "slab" in keys:
            raise InputError("slab: this is a model of a floor; use slabfe run, or describe one connection")
        try:
            return Connection.model_validate(keys)
        except ValidationError as error:
            raise input_error(Connection, error) from None


def _together(v: Numbers, *names: str) -> list[float] | None:
    """The values of columns that mean nothing apart."""
    lacking = [name for name in names if name not in v]
    if 0 < len(lacking) < len(names):
        raise InputError(f"{', '.join(lacking)}: missing; {', '.join(names)} go together")
    return None if lacking else [v[name] for name in names]


def _at_most_one(v: Numbers, *names: str) -> None:
    if len(given := [name for name in names if name in v]) > 1:
        raise InputError(f"{' or '.join(given)}: contradict each other; keep one")


def _column(v: Numbers, shape: str) -> dict[str, Any]:
    sides = punching_rows.column_sides(v)
    if shape and shape not in SHAPES:
        raise InputError(f"column_shape: {shape!r:.40} is not known; {suggest(shape, SHAPES)}")
    if shape == "rectangular" and "c2_mm" not in v:
        raise InputError("c2_mm: missing; a rectangular column needs both sides")
    if shape not in ("", "rectangular") and sides[0] != sides[1]:
        raise InputError(f"c2_mm: differs from c1_mm in a {shape} column; leave it blank")
    return punching_rows.column(v, shape)


def _plan(v: Numbers) -> dict[str, Any]:
    keys: dict[str, Any] = {"footing": _together(v, "footing_x_mm", "footing_y_mm")}
    if any(overhang := [v.get("overhang_x_mm", 0), v.get("overhang_y_mm", 0)]):
        keys["overhang"] = overhang
    if opening := _together(v, *_OPENING):
        x, y, a, b = opening
        keys["openings"] = [[[x + i * a / 2, y + j * b / 2] for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]]
    return keys


def _material(v: Numbers, fy: str, Es: str, Ef: str, fu: str) -> dict[str, Any]:
    _at_most_one(v, fy, Ef)
    _at_most_one(v, Es, Ef)
    if frp := _together(v, Ef, fu):
        return {"type": "frp", "E": 1000 * frp[0], "fu": frp[1]}
    return punching_rows.steel(v, fy, Es)


def _legs(v: Numbers, text: dict[str, str]) -> dict[str, Any] | None:
    if not any(v.get(name) for name in (LEG_AREA, "leg_diameter_mm", *LEG_PATTERN)):
        return None
    _at_most_one(v, LEG_AREA, "leg_diameter_mm")
    _together(v, LEG_AREA if LEG_AREA in v else "leg_diameter_mm", *LEG_PATTERN)
    kind = {"type": text["leg_type"].lower() or "links", "layout": text["layout"].lower() or "radial"}
    return kind | {"material": "legs"} | punching_rows.legs(v)


def _keys(v: Numbers, text: dict[str, str]) -> dict[str, Any]:
    for rivals in (("rho_pct", "rho_x_pct"), ("span_mm", "rs_mm", "support_size_mm"), ("V_kN", "V_test_kN")):
        _at_most_one(v, *rivals)
    if ("fc_MPa" in v) + ("fck_MPa" in v) + bool(text["concrete"]) != 1:
        raise InputError(
            "concrete or fc_MPa or fck_MPa: give one of them: a class, the mean or the characteristic strength"
        )
    rho = _together(v, "rho_x_pct", "rho_y_pct") or _together(v, "rho_pct", "rho_pct")
    legs, tested = _legs(v, text), "V_test_kN" in v
    rebar = {"bars": _material(v, "fy_MPa", "Es_GPa", "Ef_GPa", "ffu_MPa")}
    if legs:
        rebar["legs"] = _material(v, "fyw_MPa", "", "Efw_GPa", "ffw_MPa")
    keys = {
        "values": text["values"].lower() or ("mean" if tested else None),
        "position": text["position"].lower() or None,
        "thickness": punching_rows.tested_thickness(v) if tested else v.get("h_mm"),
        "d": v["d_mm"],
        "cover": v.get("cover_mm"),
        "rho": rho and [percent / 100 for percent in rho],
        "material": "bars",
        "span": v.get("span_mm"),
        "r_s": v["support_size_mm"] / 2 if "support_size_mm" in v else v.get("rs_mm"),
        "force": v.get("V_kN", v.get("V_test_kN")),
        "moments": [v.get("Mx_kNm", 0), v.get("My_kNm", 0)] if {"Mx_kNm", "My_kNm"} & v.keys() else None,
        "beta": v.get("beta"),
        "concrete": {
            "class": text["concrete"].upper() or None,
            "fc": v.get("fc_MPa"),
            "fck": v.get("fck_MPa"),
            "aggregate": punching_rows.aggregate(v),
        },
        "rebar": rebar,
        "shear_reinforcement": legs,
        "code": {"annex": text["annex"].lower() or "recommended"}
        | ({"standard": text["standard"].upper()} if text["standard"] else {}),
    }
    keys |= _column(v, text["column_shape"].lower()) | _plan(v)
    return {key: value for key, value in keys.items() if value is not None}


def _in_columns(problem: str) -> str:
    key, _, rest = problem.partition(": ")
    key = re.sub(r"\[\d+\]|\.(steel|frp)\b", "", key)
    if key == "rho" and "plausible" in rest:
        rest = "is outside the plausible range 0.05 to 8; give it in per cent"
    elif rest.endswith("give a positive value"):
        rest = "must be positive" + (
            "; give the force that punches the slab without its sign" if key == "force" else ""
        )
    elif "plausible" in rest:  # a cell cannot carry a unit, so the model file's advice does not hold
        rest = rest.partition(";")[0] + "; give it in the unit that the column names"
    return f"{' or '.join(_COLUMNS.get(part, part) for part in key.split(' or '))}: {rest}"


def _entry(table: Table, row: int, text: dict[str, str]) -> ConnectionRow:
    line = table.place(row)
    name = text["name"] or f"{text['series']} {text['specimen']}".strip() or line
    try:
        cells = {column: table.number(column, row, None if column in _REQUIRED else math.nan) for column in _NUMBERS}
    except InputError as error:
        return ConnectionRow(name, None, str(error))
    try:
        if not text["position"] and "position" in table.columns and math.isnan(cells["footing_x_mm"]):
            raise InputError("position: is blank; write interior, edge or corner")
        keys = _keys({column: value for column, value in cells.items() if not math.isnan(value)}, text)
        return ConnectionRow(name, Connection.of(name=name, **keys))
    except InputError as error:
        return ConnectionRow(name, None, f"{line}, column {_in_columns(error.problems[0])}")


def read_connections(path: str | Path) -> tuple[list[ConnectionRow], Table]:
    """The rows, and the table with what it says of its reading."""
    with naming(path):
        table = read_table(path, [Column(name, name in _REQUIRED) for name in (*_NUMBERS, *_TEXT)])
    texts = {name: table.text(name) for name in _TEXT}
    return [_entry(table, i, {name: texts[name][i] for name in _TEXT}) for i in range(len(table))], table
