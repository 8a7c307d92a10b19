"""Hardening, creep and shrinkage to EN 1992-1-1:2004, 3.1 and Annex B. MPa, mm, days, and humidity in per cent."""

import math

import numpy as np

_CEMENT_EXPONENT = {"S": -1, "N": 0, "R": 1}
_HARDENING = {"S": 0.38, "N": 0.25, "R": 0.2}
_DRYING = {"S": (3, 0.13), "N": (4, 0.12), "R": (6, 0.11)}


def strength_ratio(t: float, cement: str = "N") -> float:
    """Eq. 3.2: fcm at an age over that at 28 days."""
    return math.exp(_HARDENING[cement] * (1 - math.sqrt(28 / t)))


def tensile_strength_ratio(t: float, cement: str = "N") -> float:
    """Eq. 3.4."""
    return strength_ratio(t, cement) ** (1 if t < 28 else 2 / 3)


def modulus_ratio(t: float, cement: str = "N") -> float:
    """Eq. 3.5."""
    return strength_ratio(t, cement) ** 0.3


def creep_coefficient(fcm: float, h0: float, humidity: float, t0: float, t: float, cement: str = "N") -> float:
    """Eqs. B.1 to B.9."""
    alpha_1, alpha_2, alpha_3 = (min(35 / fcm, 1.0) ** power for power in (0.7, 0.2, 0.5))
    phi_rh = (1 + (1 - humidity / 100) / (0.1 * h0 ** (1 / 3)) * alpha_1) * alpha_2
    adjusted = max(t0 * (9 / (2 + t0**1.2) + 1) ** _CEMENT_EXPONENT[cement], 0.5)
    beta_h = min(1.5 * (1 + (0.012 * humidity) ** 18) * h0 + 250 * alpha_3, 1500 * alpha_3)
    duration = max(t - t0, 0.0)
    return phi_rh * 16.8 / math.sqrt(fcm) / (0.1 + adjusted**0.2) * (duration / (beta_h + duration)) ** 0.3


def basic_drying_strain(fcm: float, humidity: float, cement: str = "N") -> float:
    """Eqs. B.11 and B.12."""
    alpha_1, alpha_2 = _DRYING[cement]
    return 0.85e-6 * (220 + 110 * alpha_1) * math.exp(-alpha_2 * fcm / 10) * 1.55 * (1 - (humidity / 100) ** 3)


def drying_strain(fcm: float, h0: float, humidity: float, ts: float, t: float, cement: str = "N") -> float:
    """Eqs. 3.9 and 3.10, with Table 3.3. There is none before drying starts."""
    duration, k_h = max(t - ts, 0.0), float(np.interp(h0, [100, 200, 300, 500], [1, 0.85, 0.75, 0.7]))
    return duration / (duration + 0.04 * h0**1.5) * k_h * basic_drying_strain(fcm, humidity, cement)


def autogenous_strain(fck: float, t: float) -> float:
    """Eqs. 3.11 to 3.13."""
    return (1 - math.exp(-0.2 * math.sqrt(t))) * 2.5e-6 * max(fck - 10, 0.0)
