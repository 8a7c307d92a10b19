"""Cover, anchorage and laps to EN 1992-1-1:2004, 4.4 and 8. MPa and mm."""

from slabfe.codes.ec2_2004.materials import fctm

# cmin,dur of Table 4.4N for structural class S4.
_DURABLE_COVER = {
    "X0": 10, "XC1": 15, "XC2": 25, "XC3": 25, "XC4": 30,
    "XD1": 35, "XS1": 35, "XD2": 40, "XS2": 40, "XD3": 45, "XS3": 45,
}  # fmt: skip
_DEVIATION = 10.0  # Δcdev, 4.4.1.3
ALL_LAPPED = 1.5  # α6 of Table 8.3, where all bars are lapped in one section


def nominal_cover(exposure: str) -> float:
    """Eq. 4.1, before the bar's own diameter is considered."""
    return _DURABLE_COVER[exposure] + _DEVIATION


def anchorage_length(diameter: float, stress: float, fck: float, gamma_c: float, good_bond: bool) -> float:
    """Eqs. 8.2 to 8.4 and 8.6, for a straight bar with every α as 1."""
    fctd = 0.7 * float(fctm(min(fck, 60))) / gamma_c
    bond = 2.25 * (1.0 if good_bond else 0.7) * min((132 - diameter) / 100, 1.0) * fctd
    return max(diameter / 4 * stress / bond, 10 * diameter, 100.0)


def lap_length(anchorage: float, diameter: float) -> float:
    """Eqs. 8.10 and 8.11."""
    return max(ALL_LAPPED * anchorage, 15 * diameter, 200.0)
