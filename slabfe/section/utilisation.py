"""How near each point of a section is to cracking, crushing, yield and rupture."""

from typing import NamedTuple

import numpy as np

from slabfe.arrays import Array
from slabfe.jit import inline, kernel
from slabfe.materials.bars import BarHistory
from slabfe.materials.concrete import ConcreteLaw, History
from slabfe.section.kernel import LANES, Layers

_COMPRESSED = History._fields.index("compressed_2") * LANES
_STRETCHED = BarHistory._fields.index("stretched") * LANES


class Utilisation(NamedTuple):
    """At each point, a strain over its limit: 1 is the event."""

    cracking: Array  # now, at a face
    crushing: Array  # so far, over the strain at the peak stress
    yielding: Array  # so far, steel in tension
    rupture: Array  # so far


@inline
def _elastic_strain(strain: Array, depth: float, nu: float, initial: Array) -> float:
    """The major principal stress that uncracked concrete would have at a depth, over E."""
    ex = strain[0] + initial[0] + depth * (strain[3] + initial[3])
    ey = strain[1] + initial[1] + depth * (strain[4] + initial[4])
    gxy = strain[2] + initial[2] + depth * (strain[5] + initial[5])
    return (ex + ey) / 2 / (1 - nu) + np.sqrt((ex - ey) ** 2 + gxy**2) / 2 / (1 + nu)


@kernel
def measure(
    law: ConcreteLaw, layers: Layers, cracking_strain: float, points: Array, hinge: Array,
    concrete: Array, bars: Array, strains: Array, out: Array,
) -> None:  # fmt: skip
    """Fill the columns `points` of `out`, whose rows are the fields of Utilisation."""
    half, initial = layers.thickness.sum() / 2, layers.initial[1]
    for i, point in enumerate(points):
        block, lane = divmod(i, LANES)
        bottom = _elastic_strain(strains[point], half, law.nu, initial)
        out[0, point] = max(bottom, _elastic_strain(strains[point], -half, law.nu, initial)) / cracking_strain
        # Strain is linear through the depth, so an outer layer is the most compressed.
        out[1, point] = (
            max(concrete[block, 0, _COMPRESSED + lane], concrete[block, -1, _COMPRESSED + lane]) / law.peak_strain
        )
        yielding = rupture = 0.0
        for j in range(len(layers.bar_area)):
            E, fy, breaking, ductile = (
                layers.bar_law[j, 0],
                layers.bar_law[j, 1],
                layers.bar_law[j, 3],
                layers.bar_law[j, 5],
            )
            stretched = bars[block, j, _STRETCHED + lane] if layers.bar_area[j] > 0 else 0.0
            yielding = max(yielding, stretched * E / fy)
            rupture = max(rupture, stretched / (breaking * (hinge[i] if ductile else 1.0)))
        out[2, point], out[3, point] = yielding, rupture
