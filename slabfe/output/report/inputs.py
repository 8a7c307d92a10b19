"""Every key of a model with its value and unit, given or not, arranged for the report."""

import typing
from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel

from slabfe.model.model import Model
from slabfe.model.units import Quantity
from slabfe.standards import design_code

_MOST_COLUMNS = 9


class Entry(NamedTuple):
    text: str
    given: bool


class Block(NamedTuple):
    """Parts of one kind: by label, their entries by key."""

    title: str
    rows: dict[str, dict[str, Entry]]

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(key for row in self.rows.values() for key in row))

    @property
    def tabular(self) -> bool:
        return len(self.rows) > 1 and len(self.columns) <= _MOST_COLUMNS


def _unit(annotation: Any) -> str:
    quantity = getattr(annotation, "func", None)
    if isinstance(quantity, Quantity):
        return quantity.unit.replace("m2", "m²").replace("m3", "m³")
    return next(filter(None, map(_unit, typing.get_args(annotation))), "")


def _text(value: Any) -> str:
    if isinstance(value, BaseModel):
        return "; ".join(f"{key} {entry.text}" for key, entry in _entries(value).items())
    if isinstance(value, dict):
        return " + ".join(f"{_text(factor)} {case}" for case, factor in value.items())
    if isinstance(value, tuple):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{round(value, 14) + 0.0:.10g}" if isinstance(value, float) else str(value)


def _entries(part: BaseModel) -> dict[str, Entry]:
    entries = {}
    for name, info in type(part).model_fields.items():
        if (value := getattr(part, name)) not in (None, ()):
            unit = next(filter(None, map(_unit, (*info.metadata, info.annotation))), "")
            given = name in part.model_fields_set or name == "type"
            entries[info.alias or name] = Entry(f"{_text(value)} {unit}".strip(), given)
    return {key: entries[key] for key in sorted(entries, key=lambda key: key not in ("name", "type"))}


def input_blocks(model: Model) -> Iterator[Block]:
    used = {part.material for part in model.bars} | {part.material for part in model.shear_reinforcement}
    used |= {part.material for zone in model.zones for part in (*zone.bars, *zone.links)}
    yield Block("Concrete", {"": _entries(model.concrete)})
    yield Block("Bar materials", {name: _entries(bar) for name, bar in model.all_rebar.items() if name in used})
    yield Block("Slab", {"": _entries(model.slab)})
    for table in ("zones", "bars", "shear_reinforcement", "supports", "loads", "monitors", "cuts", "strips"):
        rows = {str(number): _entries(part) for number, part in enumerate(getattr(model, table), 1)}
        yield Block(table.replace("_", " ").capitalize(), rows)
    factors = {
        name: {} if case.kind == "permanent" else {"psi": Entry(_text(case.combination_factors), bool(case.psi))}
        for name, case in model.all_cases.items()
    }
    yield Block("Load cases", {name: _entries(case) | factors[name] for name, case in model.all_cases.items()})
    yield Block("Combinations", {name: {"factors": Entry(_text(f), True)} for name, f in model.combinations.items()})
    yield Block("Mesh", {"": _entries(model.mesh)} if _entries(model.mesh) else {})
    analyses = dict(zip(model.analysis_names, map(_entries, model.analysis), strict=True))
    for (name, entries), analysis in zip(analyses.items(), model.analysis, strict=True):
        if entries.pop("stages", None) and analysis.type == "service":
            del entries["loading_age"]
            yield Block(f"Stages of {name}", {str(n): _entries(stage) for n, stage in enumerate(analysis.stages, 1)})
    yield Block("Analyses", analyses)
    if any(analysis.type in ("design", "service") for analysis in model.analysis):
        standard = design_code(model.code)
        yield Block(f"Code: {standard.name}", {"": _entries(standard.parameters)})
