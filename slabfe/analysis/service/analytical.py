"""Deflection with the ζ-interpolated orthotropic stiffness, iterated with the forces that it gives."""

import numpy as np

from slabfe.analysis.design_points import DesignPoints
from slabfe.analysis.nonlinear.loading import NoConvergence
from slabfe.analysis.service.checks import StageState
from slabfe.analysis.service.layered import FailsInService
from slabfe.arrays import Array
from slabfe.checks.bending.baumann import along, tensor_rotation
from slabfe.checks.cracking import stiffness
from slabfe.checks.cracking.stiffness import Interpolated, Strip
from slabfe.checks.section import FACES, OPPOSITE, SIGN, ReinforcedSection
from slabfe.fem.shell import POINTS
from slabfe.fem.structure import Structure
from slabfe.fem.system import System
from slabfe.model.geometry import rotation
from slabfe.results.findings import Capacity
from slabfe.solver.elastic import ElasticSolver
from slabfe.standards import DesignCode, design_code

_ROUNDS = 60
_SETTLED = 2e-3  # change of the deflection in a round
_DAMPING = 0.5
_LEAST_RATIO = 1e-4  # stands in for missing bars


def _strip(section: ReinforcedSection, face: str, angle: float, E: float) -> Strip:
    layers = []
    for side in (face, OPPOSITE[face]):
        nearest = max(section.faces[side], key=lambda direction: np.cos(direction.angle - angle) ** 2)
        area = max(section.area_along(side, angle), _LEAST_RATIO * nearest.d)
        layers.append((nearest.d if side == face else section.h - nearest.d, nearest.material.E * area))
    return Strip(section.h, E, section.concrete.ft, layers)


class ZetaSlab:
    """Loads must come in the order of time: ζ never falls."""

    def __init__(self, structure: Structure, sections: list[ReinforcedSection]) -> None:
        self._structure, self._sections = structure, sections
        self._standard = design_code(structure.model.code)
        self.system = System(structure, structure.elastic_points())
        self._solver = ElasticSolver(self.system)
        self._angle = np.radians(structure.model.bars[0].angle)
        self._to_bars = np.zeros((8, 8))  # takes a row of resultants to the bars' axes
        self._to_bars[:6, :6], self._to_bars[6:, 6:] = (
            np.kron(np.eye(2), tensor_rotation(self._angle)),
            rotation(self._angle),
        )
        self._zeta = {face: np.zeros((2, len(structure.thickness))) for face in FACES}

    def _direction(
        self, i: int, own: Array, means: Array, axis: int, creep: float, shrinkage: float, sustained: bool
    ) -> tuple[Interpolated, float]:
        """The strips along one axis, and how far ζ still is from what the forces ask for."""
        section, angle = self._sections[i], self._angle + axis * np.pi / 2
        n, m = along(means[own, :3], angle), along(means[own, 3:6], angle)
        found, lag = [], 0.0
        for face in FACES:
            strip = _strip(section, face, angle, section.concrete.E / (1 + creep))
            states = stiffness.both_states(strip, SIGN[face] * m, n, shrinkage)
            zeta = self._zeta[face][axis, own]
            stress = stiffness.face_stress(strip, states[0], n, shrinkage)
            rise = np.maximum(self._standard.distribution(stress, strip.fct, sustained) - zeta, 0)
            self._zeta[face][axis, own], lag = zeta + _DAMPING * rise, max(lag, float(rise.max()))
            one = stiffness.interpolate(strip, states, self._zeta[face][axis, own], shrinkage_as_softness=False)
            # The shift of the neutral axis is left out: in a plate it would only make the matrix indefinite.
            found.append(one._replace(eccentricity=0 * m, shrinkage_curvature=SIGN[face] * one.shrinkage_curvature))
        return Interpolated(*np.where(m >= 0, *found)), lag

    def _update(self, means: Array, creeps: Array, shrinkages: Array, sustained: bool) -> tuple[Array, float]:
        """Sets the sections; returns the free strains of shrinkage, and the largest lag of ζ."""
        matrices, free, lag = np.zeros((len(means), 8, 8)), np.zeros((len(means), 8)), 0.0
        for i, (section, creep, shrinkage) in enumerate(zip(self._sections, creeps, shrinkages, strict=True)):
            own, p = np.flatnonzero(self._structure.layup_of_element == i), section.concrete
            strips, lags = zip(
                *(self._direction(i, own, means, axis, creep, shrinkage, sustained) for axis in (0, 1)), strict=True
            )
            matrices[own] = stiffness.orthotropic_matrix(
                strips, section.h, p.E / (1 + creep), p.shear_modulus / (1 + creep), p.nu
            )
            free[own, :2], free[own, 3:5] = -shrinkage, np.column_stack([s.shrinkage_curvature for s in strips])
            lag = max(lag, *lags)
        back = np.linalg.inv(self._to_bars)
        self.system.points.stiffness[:] = np.repeat(back.T @ matrices @ back, POINTS, axis=0)
        self._solver.forget()
        return np.repeat(free @ self._to_bars.T, POINTS, axis=0), lag

    def solve(self, factors: dict[str, float], sustained: bool, creep: Array, shrinkage: Array) -> Array:
        """`creep` and `shrinkage` have a value for each section."""
        system, load, before = self.system, self._structure.load_vector(factors), None
        system.impose(factors)
        thermal = 0.0 if system.imposed is None else system.imposed
        u, lag = self._solver.solve(load), 1.0
        for _ in range(_ROUNDS):
            if u is None:
                break
            w = u[self._structure.deflections]
            if before is not None and np.abs(w - before).max() <= _SETTLED * np.abs(w).max() + 1e-9 and lag < 0.6:
                return u
            free, lag = self._update(system.mean_resultants(), creep, shrinkage, sustained)
            system.imposed, before = thermal + free, w
            u = self._solver.solve(load)
        raise NoConvergence


def require_strength(points: DesignPoints, standard: DesignCode, state: StageState, total: float) -> None:
    """The method assumes elastic bars, so they must carry the linear forces with no safety factors."""
    utilisation = np.zeros(len(state.forces))
    for section, own in points.groups:
        required = standard.required_steel(section.unfactored(), state.forces[own])[0]
        for face in FACES:
            provided = np.array([direction.area or np.inf for direction in section.faces[face]])
            used = (required[face] / provided).max(axis=1) * state.faces[face].cracked[own]
            utilisation[own] = np.maximum(utilisation[own], used)
    if utilisation.max() > 1:
        reason = f"the bars cannot carry the linear forces of the {total:.4g} kN of the combination {state.name}"
        x, y = points.points[np.argmax(utilisation)].tolist()
        raise FailsInService(Capacity(total / float(utilisation.max()), "flexure", reason, 0, (x, y)))
