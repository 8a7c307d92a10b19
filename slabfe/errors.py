"""The one exception that stands for bad input."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


class InputError(ValueError):
    """Input that cannot be used.

    Attributes:
        problems: Each reads "key: what is wrong; how to fix it".

    Examples:
        >>> import slabfe as sf
        >>> try:
        ...     sf.Concrete(fc=30000)
        ... except sf.InputError as error:
        ...     print(error.problems[0].split(";")[0])
        fc: 30000 MPa is outside the plausible range 8 to 200 MPa
    """

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


@contextmanager
def naming(source: str | Path) -> Iterator[None]:
    """Put the name of the file in front of every problem raised inside the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{source}: {problem}" for problem in error.problems)) from None
