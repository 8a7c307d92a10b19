"""`slabfe run --watch`."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import typer

from slabfe.cli.console import INTERRUPTED, reporting_bad_input, say

_EVERY = 0.2  # seconds
_MOST_MISSED = 5  # looks in a row
_QUOTED = re.compile(r""""([^"\n]+\.\w+)"|'([^'\n]+\.\w+)'""")

Stamps = dict[Path, tuple[int, int] | None]


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def _stamps(path: Path) -> Stamps:
    """Of the model, and of all in it that may name a drawing or a mesh, even where it cannot be read as a model."""
    text = ""
    with suppress(OSError):
        text = path.read_text("utf-8", "replace")
    named = (path.parent / (double.replace("\\\\", "\\") or single) for double, single in _QUOTED.findall(text))
    return {own: _stamp(own) for own in (path, *named)}


def _wait_for_change(path: Path, seen: Stamps) -> Stamps:
    """Until it has settled: an editor may save in several writes, or remove the file for a moment."""
    before, missed = seen, 0
    while (now := _stamps(path)) == seen or now != before or now[path] is None:
        before, missed = now, missed + 1 if now[path] is None else 0
        if missed == _MOST_MISSED:
            say([f"{path} is gone. The last results stay, and it runs again when it is back."], aside=True)
        time.sleep(_EVERY)
    return now


def watch(path: Path, run: Callable[[bool], None]) -> None:
    """`run` is told whether a file that the model names has changed. Bad input does not end the watch; Ctrl-C does."""
    seen, others_changed = _stamps(path), False
    while True:
        try:
            with reporting_bad_input():
                run(others_changed)
            others_changed = False
        except typer.Exit as stop:
            if stop.exit_code == INTERRUPTED or seen[path] is None:
                raise
        say([f"Watching {path}; save it to run again. Ctrl-C ends."], aside=True)
        now = _wait_for_change(path, seen)
        others_changed |= any(stamp != seen.get(own, stamp) for own, stamp in now.items() if own != path)
        seen = now
