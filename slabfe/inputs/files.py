"""Reading model files, and the model as stored inside a result file."""

import json
import tomllib
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from slabfe.errors import InputError, naming
from slabfe.inputs.imports import resolve, with_folder
from slabfe.inputs.spelling import respelt
from slabfe.inputs.text import parse_text, read_bytes
from slabfe.model.base import input_error
from slabfe.model.model import FORMAT, GEOMETRY_SOURCES, Model

GEOMETRY_SOURCES.append(resolve)

LARGEST_MODEL = 5_000_000  # bytes
DEEPEST_NESTING = 12
ANY_PLAN = [[-1e9, -1e9], [1e9, -1e9], [1e9, 1e9], [-1e9, 1e9]]
_NOT_OF_A_SECTION = (
    "zones",
    "supports",
    "loads",
    "monitors",
    "cuts",
    "strips",
    "mesh",
    "drawing",
    "analysis",
    "shear_reinforcement",
    "study",
)


def _toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}; check quotes, brackets and decimal points there") from None
    except (RecursionError, ValueError):
        raise InputError("has brackets nested too deeply or a number too long; check that it is a model") from None


def _nesting(value: Any) -> int:
    depth, level = 0, [value]
    while level := [v for v in level if isinstance(v, dict | list)]:
        depth, level = depth + 1, [item for v in level for item in (v.values() if isinstance(v, dict) else v)]
    return depth


def read_model(path: str | Path) -> Model:
    """Read and validate a TOML model file. Raises InputError."""
    keys = read_keys(path)
    with naming(path):
        return from_keys(keys)


def read_section_model(path: str | Path) -> Model:
    """Only the materials, the thickness, the bars and the code. The rest of the file may be missing."""
    keys = {name: value for name, value in read_keys(path).items() if name not in _NOT_OF_A_SECTION}
    if isinstance(keys.get("slab"), dict):
        keys["slab"] = keys["slab"] | {"outline": ANY_PLAN, "openings": []}
    with naming(path):
        return from_keys(keys)


def read_keys(path: str | Path) -> dict[str, Any]:
    with naming(path):
        keys = parse_text(read_bytes(Path(path), LARGEST_MODEL), _toml)
        if _nesting(keys) > DEEPEST_NESTING:
            raise InputError(f"has tables or lists nested over {DEEPEST_NESTING} deep; check that it is a model")
        keys = respelt(keys, [Model])
        if "format" not in keys:
            raise InputError(f"format: missing; start the file with the line format = {FORMAT}")
        return with_folder(keys, Path(path).parent)


def from_keys(keys: Any) -> Model:
    try:
        return Model.model_validate(keys)
    except ValidationError as error:
        problems = input_error(Model, error).problems
        # The other keys of a newer format are not mistakes.
        raise InputError(*([p for p in problems if p.startswith("format:")] or problems)) from None


def _given_keys(part: Any) -> Any:
    if isinstance(part, BaseModel):
        kept = part.model_fields_set | {"type", "layout", "format"}
        fields = type(part).model_fields
        return {f.alias or name: _given_keys(getattr(part, name)) for name, f in fields.items() if name in kept}
    if isinstance(part, dict):
        return {name: _given_keys(value) for name, value in part.items()}
    return (
        [_given_keys(value) for value in part] if isinstance(part, tuple) else getattr(part, "tolist", lambda: part)()
    )


def keys_of(model: BaseModel) -> dict[str, Any]:
    """The keys that the user gave, as in a model file and in the model's units."""
    return _given_keys(model)


def to_json(model: Model) -> str:
    return json.dumps(keys_of(model))


def from_json(text: str) -> Model:
    return from_keys(json.loads(text))
