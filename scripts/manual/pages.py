"""Writes the parts of the manual that are made from the code: python scripts/manual/pages.py

Each stands between `<!-- made: NAME -->` and `<!-- end -->`. A test fails if one is out of date.
"""

import inspect
import re
import typing
from pathlib import Path

from pydantic import BaseModel

import slabfe as sf
from slabfe.cli.app import app
from slabfe.model.units import Quantity
from slabfe.standards.tables import clauses_of

DOCS = Path(__file__).parents[2] / "docs"
_MADE = re.compile(r"(<!-- made: (\w+) ?([\w ]*) -->\n).*?(<!-- end -->)", re.S)
_HUGE = 1e7  # a bound that only guards against nonsense


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def clauses(name):
    rows = [
        (c.clause, c.subject, f"`{c.module}`", c.checked.replace("not confirmed", "**not confirmed**"))
        for c in clauses_of(name)
    ]
    return table(("clause", "subject", "in `slabfe/`", "checked against"), rows)


def _summary(thing):
    return " ".join(inspect.getdoc(thing).split("\n\n")[0].split())


def _parts(annotation):
    """A type, and all that it is made of."""
    yield annotation
    if typing.get_origin(annotation) is not typing.Literal:
        for argument in (*typing.get_args(annotation), *getattr(annotation, "metadata", ())):
            yield from _parts(argument)


def _as_toml(value):
    if isinstance(value, tuple):
        return f"[{', '.join(map(_as_toml, value))}]"
    return f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else f"{value:g}"


def _allowed(field):
    """The choices, the plausible range, or the tables that a key holds."""
    found, parts = [], [*_parts(field.annotation), *field.metadata]
    for part in parts:
        if typing.get_origin(part) is typing.Literal:
            found += [f"`{_as_toml(choice)}`" for choice in typing.get_args(part)]
        elif isinstance(own := getattr(part, "func", None), Quantity) and own.high < _HUGE:
            found.append(f"{'0, or ' * (own.zero and own.low > 0)}{own.low:.7g} to {own.high:.7g} {own.unit}".strip())
        elif inspect.isclass(part) and part.__name__ in sf.__all__ and issubclass(part, BaseModel):
            found.append(f"[{part.__name__}](#{part.__name__.lower()})")
        elif part is bool:
            found.append("`true`, `false`")
    ends = [getattr(part, end) for end in ("ge", "le") for part in parts if hasattr(part, end)]
    return ", ".join(dict.fromkeys([*found, *([f"{ends[0]} to {ends[1]}"] if len(ends) == 2 else [])]))


def _default(name, field, meaning):
    if field.is_required() or (name == "type" and len(typing.get_args(field.annotation)) == 1) or name == "format":
        return "**required**"
    values = field.default if isinstance(field.default, tuple) else [field.default]
    is_plain = any(isinstance(value, str | int | float) and value != "" for value in values)
    return f"`{_as_toml(field.default)}`" if is_plain and "by default none" not in meaning else ""


def _key_table(name):
    cls = getattr(sf, name)
    opening, arguments = inspect.getdoc(cls).split("\n\nExamples:")[0].split("\n\nArgs:\n")
    meanings = dict(re.findall(r"^    (\w+): (.*)", re.sub(r"\n {5,}", " ", arguments), re.M))
    rows = [
        (f"`{field.alias or key}`", meaning.replace("|", r"\|"), _default(key, field, meaning), _allowed(field))
        for key, meaning in meanings.items()
        if key != "imported" and (field := cls.model_fields[key])
    ]
    return f"### {name}\n\n{opening}\n\n{table(('key', 'meaning', 'default', 'values'), rows)}"


def keys(names):
    return "\n".join(map(_key_table, names.split()))


def _group(name):
    thing = getattr(sf, name)
    if inspect.isfunction(thing):
        return "Functions"
    return "The model" if issubclass(thing, BaseModel) else "Results and other classes"


def api(_):
    """A table to read as plain text, and then what mkdocstrings fills in."""
    text = []
    for group in ("Functions", "The model", "Results and other classes"):
        names = [name for name in sorted(sf.__all__, key=str.lower) if _group(name) == group]
        rows = [(f"[`{name}`](#slabfe.{name})", _summary(getattr(sf, name))) for name in names]
        text += [f"## {group}\n", table(("name", "what it is"), rows), *(f"::: slabfe.{name}\n" for name in names)]
    return "\n".join(text)


def commands(_):
    text = []
    for command in app.registered_commands:
        usage, rows = [f"slabfe {command.callback.__name__}"], []
        for name, parameter in inspect.signature(command.callback).parameters.items():
            kind, *declared = typing.get_args(parameter.annotation) or (parameter.annotation,)
            info = declared[0] if declared else None
            if type(info).__name__ == "OptionInfo":
                flag = info.default if isinstance(info.default, str) else f"--{name.replace('_', '-')}"
                shown = f"{flag} {info.metavar}" if info.metavar else flag
                shown += f" / --no-{flag[2:]}" * (kind == bool | None)
                usage += [shown] * (parameter.default is parameter.empty)
            else:
                shown = getattr(info, "metavar", None) or name.upper()
                usage.append(shown)
            if meaning := getattr(info, "help", None):
                rows.append((f"`{shown.replace('|', ' or ')}`", re.sub(r"\[(default.*)\]", r"(\1)", meaning)))
        text += [f"## {command.callback.__name__}\n", f"    {' '.join(usage)}\n", f"{_summary(command.callback)}\n"]
        text += [table(("argument", "meaning"), rows)] * bool(rows)
    return "\n".join(text)


MAKERS = {maker.__name__: maker for maker in (clauses, keys, api, commands)}


def current(page):
    """The page's text as it should be."""
    text = page.read_text("utf-8")
    return _MADE.sub(lambda found: f"{found[1]}\n{MAKERS[found[2]](found[3])}\n{found[4]}", text)


if __name__ == "__main__":
    for page in DOCS.rglob("*.md"):
        page.write_text(current(page), "utf-8", newline="\n")
