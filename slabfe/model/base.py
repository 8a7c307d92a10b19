"""The base of all model classes, and the wording of their errors."""

import difflib
import inspect
import re
import types
import typing
from collections.abc import Iterable
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from slabfe.errors import InputError

_EXPECTED = {
    "tuple_type": "a list in square brackets (or [[double brackets]] round a table's name)",
    "model_type": "a table of keys",
    "model_attributes_type": "a table of keys",
    "dict_type": "a table of names",
    "bool_type": "true or false, without quotes",
    "string_type": "text in quotes",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}


def suggest(word: object, choices: Iterable[str]) -> str:
    """The fix for a word that is not one of the choices."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(str(word).strip().lower(), by_lower, n=1)
    listed = ", ".join(by_lower.values())
    return f'did you mean "{by_lower[close[0]]}"? (valid: {listed})' if close else f"use one of: {listed}"


def _classes(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and not isinstance(annotation, types.GenericAlias):
        return [annotation] if issubclass(annotation, BaseModel) else []
    return [found for argument in typing.get_args(annotation) for found in _classes(argument)]


def _keys(cls: type[BaseModel]) -> dict[str, Any]:
    return {info.alias or name: info.annotation for name, info in cls.model_fields.items()}


def _tags(cls: type[BaseModel]) -> list[str]:
    """The values that choose this class among those that a table can hold."""
    keys = _keys(cls)
    return list(typing.get_args(keys.get("layout") or keys.get("type")))


def _locate(root: type[BaseModel], location: tuple[int | str, ...]) -> tuple[str, list[str]]:
    """The key as the user wrote it, with lists counted from 1, and the keys valid beside it."""
    path, candidates, siblings = "", [root], []
    for part in location:
        tagged = [c for c in candidates if part in _tags(c)]
        if isinstance(part, int):
            path += f"[{part + 1}]"
        elif len(candidates) > 1 and tagged:
            candidates = tagged
        else:
            path += f".{part}"
            if len(candidates) == 1:
                keys = _keys(candidates[0])
                candidates, siblings = _classes(keys.get(part)), [key for key in keys if key != "imported"]
    return path.lstrip("."), siblings


def _problem(root: type[BaseModel], error: Any) -> list[str]:
    key, siblings = _locate(root, error["loc"])
    kind, context, given = error["type"], error.get("ctx", {}), error["input"]
    cause, tag_key = context.get("error"), context.get("discriminator", "").strip("'")
    if isinstance(cause, InputError):  # its problems name keys inside this one
        return [f"{key}.{problem}".lstrip(".") for problem in cause.problems]
    if cause is not None:
        text = str(cause)
    elif kind == "extra_forbidden":
        text = f"unknown key; {suggest(error['loc'][-1], siblings)}"
    elif kind == "missing":
        text = "missing; add it"
    elif kind in ("literal_error", "union_tag_invalid"):
        choices = re.findall(r"'([^']*)'", context.get("expected") or context["expected_tags"])
        if "tag" in context:
            key, given = f"{key}.{tag_key}", context["tag"]
        text = f"{given!r:.40} is not known; {suggest(given, choices)}"
    elif kind == "union_tag_not_found":
        key, text = f"{key}.{tag_key}", "missing; add it"
    elif kind in _EXPECTED:
        text = f"found {given!r:.40}; give {_EXPECTED[kind]}"
    else:
        text = f"found {given!r:.40}; {error['msg'].replace('Input should be', 'make it')}"
    return [f"{key or root.__name__}: {text}"]


def input_error(root: type[BaseModel], error: ValidationError) -> InputError:
    return InputError(*(text for found in error.errors()[:20] for text in _problem(root, found)))


if typing.TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _RaisesInputError(ModelMetaclass):
    """Makes a constructor word its errors as the file reader does, and keeps pydantic's insides out of `help`."""

    def __dir__(cls) -> list[str]:
        own = (name for base in cls.__mro__ if base.__module__.startswith("slabfe") for name in vars(base))
        return sorted({name for name in own if not name.startswith(("_", "model_"))})

    @property
    def __signature__(cls) -> inspect.Signature:
        def default(info: Any) -> Any:
            return inspect.Parameter.empty if info.is_required() else info.get_default(call_default_factory=True)

        fields = typing.cast(type[BaseModel], cls).model_fields
        shown = {name: ... if isinstance(own := default(info), BaseModel) else own for name, info in fields.items()}
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Signature([inspect.Parameter(name, kind, default=own) for name, own in shown.items()])

    @__signature__.setter
    def __signature__(cls, _: Any) -> None:
        """Pydantic's own spells out every validator."""

    def __call__(cls, *args: Any, **keys: Any) -> Any:
        fields = typing.cast(type[BaseModel], cls).model_fields
        if args:
            reader = ", or use read_model for a file" * (cls.__name__ == "Model")
            raise InputError(f"{cls.__name__}: {args[0]!r:.40} has no key; give one of {', '.join(fields)}{reader}")
        for name, value in keys.items():  # pydantic would take a table for a list of its keys
            if isinstance(value, Part) and name in fields and typing.get_origin(fields[name].annotation) is tuple:
                keys[name] = (value,)
        try:
            return super().__call__(**keys)
        except ValidationError as error:
            raise input_error(typing.cast(type[BaseModel], cls), error) from None


class Part(BaseModel, metaclass=_RaisesInputError):
    """One table of the model file."""

    model_config = ConfigDict(frozen=True, extra="forbid", populate_by_name=True, defer_build=True)

    @classmethod
    def of(cls, **keys: Any) -> typing.Self:
        """The constructor, typed to take lists, dictionaries and strings with units as it does."""
        return cls(**keys)

    def replace(self, **changes: Any) -> typing.Self:
        """A validated copy with some keys changed."""
        return type(self)(**{**{key: getattr(self, key) for key in self.model_fields_set}, **changes})

    def __setattr__(self, name: str, value: Any) -> None:
        if name in type(self).model_fields:
            raise InputError(f"{name}: cannot be changed in place; use replace({name}=...), which makes a copy")
        super().__setattr__(name, value)

    def _check(self) -> None:
        """Raise InputError if the keys contradict each other."""

    @model_validator(mode="after")
    def _checked(self) -> typing.Self:
        self._check()
        return self

    def _require_one(self, *names: str) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        keys = [name.rstrip("_") for name in names]
        if len(given) != 1:
            state = "contradict each other; keep one" if given else "missing; give one of them"
            raise InputError(f"{' or '.join(keys)}: {state}")
