"""Iteration to equilibrium under `held + factor × raised`.

The matrix is kept positive, so every correction goes downhill in energy: the iteration slides through a
snap to the next stable state. BFGS updates make up for what that matrix lacks and let it be reused.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from slabfe.arrays import Array
from slabfe.solver.fronts import Elimination
from slabfe.solver.linear import Factors, Singular

BALANCE = 1e-7  # the most that reactions may differ from loads, relatively
_UPDATES = 16  # on one factorisation, over as many steps as they last
_LARGE = 40_000  # unknowns: beyond them a factorisation costs ten iterations, and takes twice the updates
_SEARCHES, _MOST_SEARCHES = 6, 40
_ENOUGH = 0.8  # a line search ends when the slope of the energy has fallen to this share
_LONGEST = 16.0
_WORN = 3 / 4  # a step does not start on a factorisation that has had a larger share of its updates
_RESCALE_EVERY = 8  # iterations: the forces change little while the residual falls
_DIVERGED = 1e6  # relative residual


class Equations(Protocol):
    weights: Array  # make forces and moments comparable
    vertical: Array  # 1 at the vertical forces

    @property
    def elimination(self) -> Elimination: ...
    def internal(self, u: Array) -> Array: ...
    def force_scale(self) -> float: ...
    def engage(self, load: Array) -> None: ...
    def contact(self, u: Array) -> bytes: ...
    def stiffness(self, u: Array, secant: bool = False) -> Array: ...
    def accept(self) -> None: ...


@dataclass(frozen=True)
class Settings:
    secant: bool = False  # Picard's method instead of Newton's
    tolerance: float = 5e-4
    max_iterations: int = 200


@dataclass
class Counts:
    iterations: int = 0
    evaluations: int = 0
    factorisations: int = 0
    solves: int = 0


class PathPoint(NamedTuple):
    u: Array
    factor: float
    iterations: int = 0
    residual: float = 0.0  # relative


class _Correction(NamedTuple):
    """One iteration: the displacements move by `length × direction`, and the load factor by `length × rise`."""

    direction: Array
    rise: float
    length: float
    force_change: Array  # of the internal force
    residual: Array  # after the move


class _Inverse:
    """A factorised matrix with BFGS updates, and its response to the raised load."""

    def __init__(self, solve: Factors, raised: Array, counts: Counts) -> None:
        self._solve, self._raised, self._counts = solve, raised, counts
        self.updates, self.most_updates = 0, _UPDATES * (2 if len(raised) > _LARGE else 1)
        self._moves, self._partners = np.empty((2, self.most_updates, len(raised)))
        self.of_raised = self._plain_of_raised = self(raised)

    def __call__(self, force: Array) -> Array:
        self._counts.solves += 1
        moves, partners = self._moves[: self.updates], self._partners[: self.updates]
        return self._solve(force) + (partners @ force) @ moves + (moves @ force) @ partners

    def forget(self) -> None:
        self.updates, self.of_raised = 0, self._plain_of_raised

    def update(self, move: Array, change: Array, of_change: Array, force: Array) -> Array:
        """Learn that `move` changed the internal force by `change`. Returns what that adds to self(force)."""
        work = move @ change
        partner = ((1 + change @ of_change / work) / 2 * move - of_change) / work
        self._moves[self.updates], self._partners[self.updates] = move, partner
        self.updates += 1
        self.of_raised = self.of_raised + (partner @ self._raised) * move + (move @ self._raised) * partner
        return (partner @ force) * move + (move @ force) * partner


class Equilibrium:
    def __init__(self, equations: Equations, settings: Settings, least_force: float) -> None:
        """`least_force` stands in for the forces of a structure that has next to none, as in free shrinkage."""
        self.equations, self.settings, self.counts = equations, settings, Counts()
        self._factors = Factors(equations.elimination, single=True)
        self._inverse: _Inverse | None = None
        self._scale, self._load_scale, self._raised_total = least_force, 0.0, 0.0
        self._secant = settings.secant
        self.held = self.raised = np.zeros(len(equations.weights))

    def load(self, held: Array, raised: Array, unloading: bool = False) -> None:
        """Cracks unload along their secant, so that is the better matrix for `unloading`."""
        self._secant = self.settings.secant or unloading
        self.held, self.raised, self._inverse = held, raised, None
        total = float(raised @ self.equations.vertical)
        self._raised_total = total if abs(total) > 0.01 * np.abs(raised).sum() else 0.0

    def tangent(self, u: Array) -> Array:
        """The displacement per unit of the load factor."""
        return self._factorise(u).of_raised

    def accept(self) -> None:
        """Keep the state that `solve` last found."""
        self.equations.accept()
        self._scale, self._load_scale = self._reached

    def restore(self, point: PathPoint) -> None:
        """Take a point as if `solve` had just found it."""
        self.equations.internal(point.u)
        self._reached = self._force_scale(), max(self._load_scale, self._total_load(point.factor))
        self._inverse = None

    def solve(self, start: PathPoint, fixed: Array | None, limit: int | None = None) -> PathPoint | None:
        """Equilibrium with `fixed @ u` as at the start, or with the same load if `fixed` is None.

        The equations are left in the trial state of the returned point. None means no convergence.
        """
        try:
            with np.errstate(all="ignore"):
                return self._iterate(start.u, start.factor, fixed, limit or self.settings.max_iterations)
        except Singular:
            self._inverse = None
            return None

    def _factorise(self, u: Array) -> _Inverse:
        self._inverse = None
        self.counts.factorisations += 1
        self._factors.factorise(self.equations.stiffness(u, self._secant))
        self._inverse = _Inverse(self._factors, self.raised, self.counts)
        return self._inverse

    def _residual(self, u: Array, factor: float) -> Array:
        self.counts.evaluations += 1
        return self.held + factor * self.raised - self.equations.internal(u)

    def _total_load(self, factor: float) -> float:
        return float(np.abs(self.held + factor * self.raised).sum())

    def _judge(self, residual: Array, scale: float, load: float, free: bool) -> tuple[float, float, bool]:
        """The relative residual; a last change of the load factor; and whether vertical forces balance.

        The updates blur the vertical balance by a trace. Where the load factor is free, it takes that up.
        """
        unbalanced, shift = float(residual @ self.equations.vertical), 0.0
        if free and self._raised_total:
            shift, unbalanced = -unbalanced / self._raised_total, 0.0
        weighted = (residual + shift * self.raised) * self.equations.weights
        return math.sqrt(weighted @ weighted) / scale, shift, abs(unbalanced) <= BALANCE * load

    def _iterate(self, u: Array, factor: float, fixed: Array | None, limit: int) -> PathPoint | None:
        tolerance, scale, load = self.settings.tolerance, self._scale, self._load_scale
        residual = self._residual(u, factor)
        response = self._first_response(u, residual)
        for iteration in range(1, limit + 1):
            self.counts.iterations += 1
            correction = self._correct(u, factor, fixed, residual, response)
            u = u + correction.length * correction.direction
            factor = factor + correction.length * correction.rise
            residual = correction.residual

            if iteration % _RESCALE_EVERY == 1:
                scale = self._force_scale()
                load = max(self._load_scale, self._total_load(factor), 1e-2 * scale)
            error, shift, balanced = self._judge(residual, scale, load, fixed is not None)
            if error <= tolerance and balanced:
                # The scale may be some iterations old, so convergence is confirmed against the present one.
                residual_norm, scale = error * scale, self._force_scale()
                self._reached = scale, load
                if residual_norm <= tolerance * scale:
                    return PathPoint(u, factor + shift, iteration, residual_norm / scale)
            if not error < _DIVERGED:  # or is NaN
                break

            if error <= tolerance and not balanced:
                response = self._plain_response(residual)
            else:
                response = self._next_response(u, correction)
        self._inverse = None
        return None

    def _force_scale(self) -> float:
        return max(self._scale, self.equations.force_scale())

    def _correct(self, u: Array, factor: float, fixed: Array | None, residual: Array, response: Array) -> _Correction:
        """Search along `response`, the inverse times the residual, with the rise of load that keeps `fixed @ u`."""
        assert self._inverse is not None
        of_raised = self._inverse.of_raised
        rise = 0.0 if fixed is None else -float(fixed @ response) / float(fixed @ of_raised)
        direction = response + rise * of_raised
        # The search holds the load at the full rise; `before` and `after` are residuals under that load.
        before = residual + rise * self.raised
        length, after = self._search(u, factor + rise, direction, slope=float(direction @ before))
        new_residual = after + (length - 1) * rise * self.raised
        return _Correction(direction, rise, length, force_change=before - after, residual=new_residual)

    def _first_response(self, u: Array, residual: Array) -> Array:
        """The response from the factors of the last step, unless they are worn."""
        if self._inverse is None or self._inverse.updates > _WORN * self._inverse.most_updates:
            return self._factorise(u)(residual)
        return self._inverse(residual)

    def _plain_response(self, residual: Array) -> Array:
        """The response without the updates: a step along it balances the loads exactly."""
        assert self._inverse is not None
        self._inverse.forget()
        return self._inverse(residual)

    def _next_response(self, u: Array, correction: _Correction) -> Array:
        """The response after a BFGS update, or from new factors where an update would not do."""
        assert self._inverse is not None
        direction, rise, length, force_change, residual = correction
        is_full = self._inverse.updates == self._inverse.most_updates
        is_far_off = not 0.2 < length < 5  # the matrix is much too soft or too stiff
        if is_full or is_far_off or direction @ force_change <= 0:  # the last would make it indefinite
            return self._factorise(u)(residual)
        response = self._inverse(residual)
        of_change = direction - response + (length - 1) * rise * self._inverse.of_raised  # saves a solve
        response += self._inverse.update(length * direction, force_change, of_change, residual)
        return response

    def _search(self, u: Array, factor: float, direction: Array, slope: float) -> tuple[float, Array]:
        """A step length at which the residual is nearly normal to the direction, and that residual."""
        low, high, length = (0.0, slope), None, 1.0
        for tries in range(_MOST_SEARCHES + 1):
            residual = self._residual(u + length * direction, factor)
            now = float(direction @ residual)
            # A step deep into a contact is never taken, nor one that stops short of it, whatever the tries.
            tired = tries == _MOST_SEARCHES or (
                tries >= _SEARCHES and -3 * slope < now < slope * (_ENOUGH if high else np.inf)
            )
            if abs(now) <= _ENOUGH * slope or tired or not slope > 0:
                break
            if now > 0:
                low = (length, now)
            else:
                high = (length, now)
            if high is not None:
                share = low[1] / (low[1] - high[1])
                least = 0.1 if tries < 2 or not low[0] else 0.4
                length = low[0] + (min(max(share, least), 0.9) if np.isfinite(share) else 0.1) * (high[0] - low[0])
            elif length < _LONGEST:
                length = min(length * 3, _LONGEST)
            else:
                break
        return length, residual
