"""The working of a check: inputs and intermediate values in order, each with its clause."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Line(NamedTuple):
    """One step in the working of a check.

    Attributes:
        symbol: As the standard writes it.
        value: In `unit`.
        unit: Empty for a ratio.
        clause: Where it comes from; empty for an input.

    Examples:
        >>> import slabfe as sf
        >>> sf.Line("d", 169.0, "mm").value
        169.0
    """

    symbol: str
    value: float | str
    unit: str = ""
    clause: str = ""  # empty for an input


def working_lines(working: Sequence[Line]) -> Iterator[str]:
    """As aligned text."""
    width = max((len(line.symbol) for line in working), default=0)
    for symbol, value, unit, clause in working:
        shown = value if isinstance(value, str) else f"{value:.0f}" if abs(value) >= 1e4 else f"{value + 0.0:.4g}"
        yield f"{symbol:<{width}} = {f'{shown} {unit}'.strip():<18} {clause}".rstrip()
