"""Reading model files, and the model as stored inside a result file."""

import json
import os
import re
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

AnyModel = Model | dict[str, Any] | str | os.PathLike[str]
LARGEST_MODEL = 5_000_000  # bytes
_BACKSLASHES = "in double quotes a backslash starts an escape, so write a path in single quotes, or with /"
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
        fix = _BACKSLASHES if re.search(r'"[^"\n]*\\', text) else "check quotes, brackets and decimal points there"
        raise InputError(f"is not valid TOML: {error}; {fix}") from None
    except (RecursionError, ValueError):
        raise InputError("has brackets nested too deeply or a number too long; check that it is a model") from None


def _nesting(value: Any) -> int:
    depth, level = 0, [value]
    while level := [v for v in level if isinstance(v, dict | list)]:
        depth, level = depth + 1, [item for v in level for item in (v.values() if isinstance(v, dict) else v)]
    return depth


def read_model(path: str | Path) -> Model:
    """Read and validate a model file.

    Args:
        path: Of a TOML file.

    Returns:
        The model.

    Raises:
        InputError: The file cannot be read, or a key is wrong. Each problem names the file, the key and the fix.

    Examples:
        >>> import slabfe as sf
        >>> from pathlib import Path
        >>> _ = Path("pad.toml").write_text('''format = 1
        ... concrete = { class = "C25/30" }
        ... slab = { outline = [[0, 0], ["2 m", 0], ["2 m", "2 m"], [0, "2 m"]], thickness = 500 }''')
        >>> sf.read_model("pad.toml").slab.outline[2]
        (2000.0, 2000.0)
    """
    if not isinstance(path, str | os.PathLike):
        return as_model(path)
    keys = read_keys(path)
    with naming(path):
        return from_keys(keys)


def as_model(given: AnyModel) -> Model:
    """From a model, its keys or its file."""
    if isinstance(given, str | os.PathLike):
        return read_model(Path(given))
    if isinstance(given, dict):
        return from_keys(given)
    if not isinstance(given, Model):
        raise InputError(f"model: found {type(given).__name__}; give a Model, a dictionary of its keys, or a file")
    return given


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
