"""The rows of a table of tests. One that cannot be used keeps its place, with the reason."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from slabfe.errors import InputError, naming
from slabfe.inputs.tables import Table, read_table

_NAMES = ("series", "specimen")
_LARGEST_MODULUS = 1000.0  # GPa


class TableColumns(NamedTuple):
    required: Sequence[str]
    optional: Sequence[str]
    text: Sequence[str] = ()
    may_be_zero: Sequence[str] = ()


class TestRow(NamedTuple):
    """`values` holds the numbers that were given; `problem` says why the row cannot be used."""

    line: int
    text: dict[str, str]
    values: dict[str, float]
    problem: str | None

    def usable(self) -> dict[str, float]:
        if self.problem:
            raise InputError(self.problem)
        return self.values


def _row(table: Table, columns: TableColumns, i: int, text: dict[str, str]) -> TestRow:
    values: dict[str, float] = {}
    problems = []
    for name in (*columns.required, *columns.optional):
        try:
            value = table.number(name, i, None if name in columns.required else math.nan)
            if value < 0 or (value == 0 and name not in columns.may_be_zero):
                raise InputError(f"line {table.lines[i]}, column {name}: is {value:g}; give a positive value")
            if name.endswith("_GPa") and value > _LARGEST_MODULUS:
                raise InputError(f"line {table.lines[i]}, column {name}: is {value:g}; give it in GPa")
            values |= {} if math.isnan(value) else {name: value}
        except InputError as error:
            problems.append(str(error))
    text["specimen"] = text["specimen"] or f"line {table.lines[i]}"
    return TestRow(table.lines[i], text, values, next(iter(problems), None))


def _table(path: str | Path, columns: TableColumns) -> Table:
    with naming(path):
        return read_table(path, columns.required, (*columns.optional, *_NAMES, *columns.text))


def read_tests(path: str | Path, columns: TableColumns) -> list[TestRow]:
    table = _table(path, columns)
    texts = {name: table.text(name) for name in (*_NAMES, *columns.text)}
    return [_row(table, columns, i, {name: cells[i] for name, cells in texts.items()}) for i in range(len(table))]


def ignored_columns(path: str | Path, columns: TableColumns) -> list[str]:
    return _table(path, columns).ignored


def has_any_column(path: str | Path, names: Sequence[str]) -> bool:
    for name in names:
        try:
            read_table(path, [name])
        except InputError:
            continue
        return True
    return False
