"""The critical shear crack theory, in mean values. Stresses in MPa, lengths in mm."""

import numpy as np
from numpy.typing import ArrayLike

from slabfe.arrays import Array


def roughness(aggregate: float, fc: float) -> float:
    """d_dg of EN 1992-1-1:2023, 8.2.1(4): cracks in strong concrete run through the aggregate."""
    return min(16 + aggregate * min((60 / fc) ** 2, 1.0), 40.0)


def punching_stress(psi: ArrayLike, d: float, fc: float, d_dg: float) -> Array:
    """Muttoni (2008): the force over b0·d, at d/2 from the column, at which a slab turned by psi punches."""
    return 0.75 * np.sqrt(fc) / (1 + 15 * np.asarray(psi) * d / d_dg)


def punching_stress_of_strut(opening: float, d: float, fc: float, d_dg: float) -> float:
    """The same criterion where the crack opens by `opening` times the stress itself, in place of a rotation."""
    growth = 15 * opening * d / d_dg
    return float((np.sqrt(1 + 3 * growth * np.sqrt(fc)) - 1) / (2 * growth))


def shear_stress(strain: Array, d: Array, fc: float, d_dg: float) -> Array:
    """Muttoni and Fernández Ruiz (2008): one-way shear over b·d, for the strain 0.6d below the compressed face."""
    return np.sqrt(fc) / 3 / (1 + 120 * strain * d / d_dg)


def wide_crack_stress(bar_strain: Array, d: Array, fc: float, d_dg: float) -> Array:
    """Cavagnis et al. (2018): one-way shear over b·d. At wide cracks this power law lies above the hyperbola."""
    return np.sqrt(fc) * np.minimum(0.019 / np.sqrt(bar_strain * d / d_dg + 1e-12), 1 / 6)


NEAR_REACH = 2.5  # times d: beyond this clear span no strut forms


def near_support_factor(clear_span: ArrayLike, d: ArrayLike) -> Array:
    """The share of a load near a support that counts as shear, after Natário et al. (2014), with EN 1992's floor."""
    return np.clip(np.asarray(clear_span) / (NEAR_REACH * np.asarray(d)), 0.25, 1.0)
