"""Follows a tutorial as its reader would, in the working folder.

A block with a title is a file to save. Other blocks of `sh` and `python` are run, and those of `text` are what the
last of them must have printed.
"""

import contextlib
import io
import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.slabs import ROOT

TUTORIALS = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
_BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.S | re.M)
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def _command(line):
    program, *arguments = shlex.split(line, comments=True)
    start = {"slabfe": [sys.executable, "-m", "slabfe"], "python": [sys.executable]}[program]
    done = subprocess.run([*start, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    assert done.returncode == 0, done.stdout
    return done.stdout


def _is_alike(shown, printed):
    """The same words, and numbers within 3 %. Three dots stand for the rest of the line."""
    words, theirs = (_NUMBER.split(" ".join(line.split())) for line in (shown.removesuffix("..."), printed))
    if shown.endswith("..."):
        theirs = [*theirs[: len(words) - 1], "".join(theirs[len(words) - 1 :])[: len(words[-1])]]
    numbers = zip(map(float, words[1::2]), map(float, theirs[1::2]), strict=False)
    return words[::2] == theirs[::2] and all(abs(ours - other) <= 0.03 * ours for ours, other in numbers)


def follow(page):
    """Returns the lines that the page shows and that were not printed, each with what was."""
    names, printed, missed = {"__name__": "__main__"}, "", []
    for language, title, text in _BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, "utf-8")
        elif language == "sh":
            printed = "".join(map(_command, text.splitlines()))
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as screen:
                exec(text, names)
            printed = screen.getvalue()
        else:
            assert language == "text", f"a block of {language} needs the title of its file"
            lines = printed.splitlines()
            missed += [(own, printed) for own in text.splitlines() if not any(_is_alike(own, x) for x in lines)]
    return missed
