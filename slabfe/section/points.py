"""The sections at all integration points of a slab, with their history."""

from collections.abc import Sequence

import numpy as np

from slabfe.arrays import Array
from slabfe.materials.bars import BarHistory
from slabfe.materials.concrete import History
from slabfe.section.kernel import LANES, NO_STIFFNESS, Creeping, State, sum_layers
from slabfe.section.layup import Layup
from slabfe.section.utilisation import Utilisation, measure

EVEN = np.array([1.0, 1, 0, 0, 0, 0])  # a strain alike in all directions and layers


class ElasticPoints:
    """Linear sections, each with its own 8 × 8 matrix."""

    def __init__(self, stiffness: Array) -> None:
        self.stiffness = stiffness

    def respond(self, strains: Array, mode: int = NO_STIFFNESS) -> Array:
        return np.einsum("pij,pj->pi", self.stiffness, strains)

    def accept(self) -> None:
        """There is no history to keep."""


class Group:
    """The points that share one layup."""

    def __init__(self, layup: Layup, points: Array, element_size: Array, webs: Array) -> None:
        self.webs = np.column_stack([webs, np.zeros((len(points), 2))])
        self.layup, self.points, self.regularisation = layup, points, layup.regularisation(element_size)
        self.law, self.layers, self.ft = layup.law, layup.layers, layup.properties.ft
        self.blocks = -(-len(points) // LANES)
        self.accepted, self.trial = self._virgin(), self._virgin()
        self.creeping = Creeping(*np.zeros((2, 0, 0, 0), np.float32))

    def _virgin(self) -> State:
        rows = len(History._fields) + (2 if self.law.retention else 0)
        return State(
            np.zeros((self.blocks, self.layup.concrete.layers, rows * LANES), np.float32),
            np.zeros((self.blocks, len(self.layup.bars), len(BarHistory._fields) * LANES)),
            np.zeros(self.blocks, bool),
            np.zeros((self.blocks, LANES)),
        )

    def respond(self, strains: Array, mode: int, resultants: Array, stiffness: Array) -> None:
        sum_layers(
            self.law, self.layers, self.points, self.regularisation, self.webs, *self.accepted, *self.trial,
            *self.creeping, strains, mode, resultants, stiffness,
        )  # fmt: skip

    @property
    def cracking_strain(self) -> float:
        return self.ft / self.law.E

    def measure(self, strains: Array, with_initial: bool, out: Array) -> None:
        cracking = self.cracking_strain if self.layup.concrete.tension != "elastic" else np.inf
        layers, state = self.layers if with_initial else self.layup.layers, self.trial
        measure(
            self.law, layers, cracking, self.points, self.regularisation[:, 2], state.concrete, state.bars, strains, out
        )


def face_strains(strains: Array, thickness: Array | float) -> Array:
    """(εx, εy, γxy) at the bottom face, then at the top one: shape (2, points, 3)."""
    bending = strains[:, 3:6] * np.reshape(thickness, (-1, 1)) / 2
    return np.array([strains[:, :3] + bending, strains[:, :3] - bending])


def principal_radius(strain: Array) -> Array:
    """The radius of Mohr's circle of (εx, εy, γxy)."""
    return np.sqrt((strain[..., 0] - strain[..., 1]) ** 2 + strain[..., 2] ** 2) / 2


class LayeredPoints:
    """Layered sections. `respond` makes a trial state from the accepted one; `accept` promotes it."""

    def __init__(
        self, layups: Sequence[Layup], layup_of_point: Array, element_size: Array, webs: Array | None = None
    ) -> None:
        """Each row of `webs` holds a factor on the shear that cracks it, and its links' stiffness and strength."""
        webs = np.tile([1.0, 0, 0], (len(element_size), 1)) if webs is None else webs
        members = [np.flatnonzero(layup_of_point == i) for i in range(len(layups))]
        self.groups = [Group(layup, p, element_size[p], webs[p]) for layup, p in zip(layups, members, strict=True)]
        self.stiffness = np.zeros((len(layup_of_point), 8, 8))
        # (points, 8): the strains of creep, right at the faces.
        self.creep: Array | None = None

    def respond(self, strains: Array, mode: int = NO_STIFFNESS) -> Array:
        """The resultants. Fills `stiffness` too if `mode` asks for it."""
        resultants = np.empty_like(strains)
        for group in self.groups:
            group.respond(strains, mode, resultants, self.stiffness)
        return resultants

    def accept(self) -> None:
        """There is no trial state then until the next `respond`."""
        for group in self.groups:
            group.accepted, group.trial = group.trial, group.accepted

    def shrink(self, strain: float) -> None:
        """Let the concrete of new sections shrink at once, with no creep."""
        initial = np.array([np.zeros(6), strain * EVEN])
        for group in self.groups:
            group.layers = group.layers._replace(initial=initial)

    def cracking(self, strains: Array) -> float:
        """The largest elastic stress that these strains would add at a face, over ft."""
        return float(self._utilisation(strains, with_initial=False).cracking.max())

    def utilisation(self, strains: Array) -> Utilisation:
        """Of the trial state, which `strains` must be the strains of."""
        return self._utilisation(strains if self.creep is None else strains - self.creep, with_initial=True)

    def _utilisation(self, strains: Array, with_initial: bool) -> Utilisation:
        utilisation = np.empty((len(Utilisation._fields), len(strains)))
        for group in self.groups:
            group.measure(strains, with_initial, utilisation)
        return Utilisation(*utilisation)

    def concrete_strains(self, strains: Array) -> tuple[Array, Array]:
        """The strains that stress or crack the concrete, right at its faces; and the strain at which it cracks."""
        stressing, cracking = strains - (0.0 if self.creep is None else self.creep), np.empty(len(strains))
        for group in self.groups:
            stressing[group.points, :6] += group.layers.initial[1]
            cracking[group.points] = group.cracking_strain
        return stressing, cracking
