"""Printing, and the exit codes."""

import codecs
import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from slabfe.errors import InputError

BAD_INPUT, NO_CONVERGENCE, INTERRUPTED, CLOSED_PIPE = 2, 3, 130, 1


_SPELT = "slabfe-spelt"
_SIGNS = {"≤": "<=", "≥": ">=", "−": "-", "–": "-", "√": "sqrt", "×": "x", "·": ".", "°": " deg", "‰": "o/oo", "Ø": "D"}


def _spelt(letter: str) -> str:
    if (name := unicodedata.name(letter, "").split())[:1] == ["GREEK"]:
        return name[-1].lower() if "SMALL" in name else name[-1].capitalize()
    return _SIGNS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def _spell_out(error: Any) -> tuple[str, int]:
    """What a code page lacks, as Windows-1252 does the γ of γc."""
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(_SPELT, _spell_out)


def printable(text: str) -> str:
    """A user's text with no control character left to drive the terminal."""
    return "".join(c if c.isprintable() else "\ufffd" for c in text)


def say(lines: Iterable[str], *, aside: bool = False) -> None:
    """To standard output, or to standard error if `aside`."""
    stream = sys.stderr if aside else sys.stdout
    for line in lines:
        encoding = stream.encoding or "utf-8"
        print(printable(line).encode(encoding, _SPELT).decode(encoding), file=stream)
    stream.flush()


def say_reading(path: Path | str, notes: Iterable[str], warnings: Iterable[str]) -> None:
    """How a file was read, and what was left out of it."""
    say([*(f"note: {path}: {text}" for text in notes), *(f"warning: {path}: {text}" for text in warnings)], aside=True)


def say_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def require_ending(option: str, path: Path | None, *endings: str) -> None:
    """So that a slip cannot write a picture or a page over a model or a result."""
    if path is not None and path.suffix.lower() not in endings:
        raise InputError(f"{option}: {path} has the wrong ending; give a file name that ends in {endings[0]}")


@contextmanager
def reporting_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        say((f"error: {problem}" for problem in error.problems), aside=True)
        raise typer.Exit(BAD_INPUT) from None
    except MemoryError:
        say(["error: the memory has run out; give a larger mesh.size or a smaller file, or free some"], aside=True)
        raise typer.Exit(BAD_INPUT) from None
