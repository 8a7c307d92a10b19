"""FRP bars to ACI 440.1R-15. MPa and mm."""


def development_length(diameter: float, stress: float, fc: float, to_axis: float, top_bar: bool) -> float:
    """Eq. 10.3a. `to_axis` is the cover to the bar's centre."""
    location = 1.5 if top_bar else 1.0
    length = (location * stress / (0.083 * fc**0.5) - 340) / (13.6 + min(to_axis / diameter, 3.5)) * diameter
    return float(max(length, 20 * diameter))
