"""The concrete layers as a plain scalar loop, with real branches and the maths library.

It is the reference for the vector kernel's results, and the baseline for its speed.
"""

import math

import numba
import numpy as np


@numba.njit
def tension(law, strain, share, yield_strain, rate):
    if strain <= law.cracking_strain:
        return law.E * strain
    x = (strain - law.cracking_strain) * rate
    softening = (1 + (3 * x) ** 3) * math.exp(-6.93 * x) - 28 * x * math.exp(-6.93) if x < 1 else 0.0
    onset = 2 * law.stiffening_stress / law.E
    bonded = min(max((1 - 0.75 * strain / 2.5e-3) / (1 - onset / yield_strain), 0.0), 1.0)
    reserve = min(max((yield_strain - 0.75 * strain) / (yield_strain - onset), 0.0), 1.0)
    stiffening = law.stiffening_stress * (1 - (1 - min(strain / onset, 1.0)) ** 2) * min(bonded, share * reserve)
    return max(law.E * law.cracking_strain * softening, stiffening)


@numba.njit
def compression(law, reached, gain, rate):
    x = reached / (gain * law.peak_strain)
    if x <= 1:
        power = max(x**law.n - 0.08**law.n, 0.0) / (1 - 0.08**law.n)
        return gain * law.fc * law.n * x / (law.n - 1 + power)
    x = 1 + (x - 1) * rate
    return gain * law.fc * max(law.n * x / (law.n - 1 + x ** (law.n * law.k)), 0.2)


@numba.njit
def layer(law, ex, ey, gxy, past, now, bond, rates):
    angle = math.atan2(gxy, ex - ey) / 2
    centre, radius = (ex + ey) / 2, math.hypot(ex - ey, gxy) / 2
    major, minor = centre + radius, centre - radius
    now[4] = max(past[4], (major + law.nu * minor) / (1 - law.nu**2))
    nu = law.nu * (law.fading_strain / max(now[4], law.fading_strain)) ** 2
    strains = ((major + nu * minor) / (1 - nu**2), (minor + nu * major) / (1 - nu**2))
    alpha = strains[0] / strains[1] if strains[0] < 0 else 0.0
    first = second = 0.0
    for i in range(2):
        now[i], now[2 + i] = past[i], max(past[2 + i], -strains[i])
        if strains[i] > 0:
            direction = 2 * angle + i * math.pi
            share = bond[0] + bond[1] * math.cos(direction) + bond[2] * math.sin(direction)
            stress = tension(law, strains[i], share, bond[3], rates[0] * bond[4])
            stress = min(stress, (1 - past[i]) * law.E * strains[i])
            now[i] = 1 - stress / (law.E * strains[i])
        else:
            stress = (
                compression(law, now[2 + i], (1 + 3.65 * alpha) / (1 + alpha) ** 2, rates[1]) * strains[i] / now[2 + i]
            )
            if i == 1 and strains[0] > 0.37 * law.peak_strain:
                stress *= max(1 / (1 + 0.27 * (strains[0] / law.peak_strain - 0.37)), 0.6)
        first, second = (stress, second) if i == 0 else (first, stress)
    cos, sin = math.cos(angle), math.sin(angle)
    return first * cos**2 + second * sin**2, first * sin**2 + second * cos**2, (first - second) * sin * cos


@numba.njit
def concrete_resultants(law, layers, regularisation, strains, past, now):
    """`past` and `now` have the shape (points, layers, 5). The bars are left out."""
    out = np.zeros((len(strains), 6))
    for p in range(len(strains)):
        for j in range(len(layers.depth)):
            e, z = strains[p], layers.depth[j]
            stress = layer(
                law,
                e[0] + z * e[3],
                e[1] + z * e[4],
                e[2] + z * e[5],
                past[p, j],
                now[p, j],
                layers.bond[j],
                regularisation[p],
            )
            for k in range(3):
                out[p, k] += layers.thickness[j] * stress[k]
                out[p, 3 + k] += layers.thickness[j] * z * stress[k]
    return out
