"""Cracking to the fib Model Code 2010, 7.6.4. Lengths in mm."""

_BOND = 1.8  # the mean bond stress over fctm, Table 7.6-2


def transfer_length(cover: float, diameter: float, effective_ratio: float) -> float:
    """Eq. 7.6-4: the length to each side of a crack over which the bars slip."""
    return cover + diameter / (4 * _BOND * effective_ratio)
