"""The response of one section alone, outside any slab."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from slabfe.arrays import Array
from slabfe.errors import InputError
from slabfe.inputs.files import ANY_PLAN
from slabfe.model.materials import FRP, Concrete, Steel
from slabfe.model.model import Model
from slabfe.model.slab import Bars, Slab
from slabfe.section.kernel import TANGENT
from slabfe.section.layup import Layup, strain_direction
from slabfe.section.points import LayeredPoints
from slabfe.section.utilisation import Utilisation

_ITERATIONS = 400
_MODES = Literal["flexure", "crushing", "rupture", "none"]


@dataclass(frozen=True)
class MomentCurvature:
    """What `Section.moment_curvature` finds.

    Attributes:
        curvature_per_m: In 1/m; sagging is positive.
        moment_kNm_per_m: At each curvature.
        mode: What limited the moment; "none" if the given curvatures ended first.

    Examples:
        >>> import slabfe as sf
        >>> curve = sf.Section(sf.Concrete(fc=38, E=30000), 200).moment_curvature([0.0001])
        >>> round(float(curve.moment_kNm_per_m[-1]), 1)
        2.0
    """

    curvature_per_m: Array
    moment_kNm_per_m: Array
    mode: _MODES


def _frame(angle: float) -> Array:
    """Takes strains along and across the angle to strains in x and y, for membrane and bending alike."""
    radians = np.radians(angle)
    along, across = strain_direction(radians), strain_direction(radians + np.pi / 2)
    shear = strain_direction(radians + np.pi / 4) - strain_direction(radians - np.pi / 4)
    return np.kron(np.eye(2), np.linalg.inv([along, across, shear]))


class _LoadedPoint:
    """One point, with some of its six strains imposed and the forces on the others given."""

    def __init__(self, layup: Layup, angle: float = 0.0) -> None:
        self._points = LayeredPoints([layup], np.zeros(1, int), np.array([layup.thickness]))
        h = layup.thickness
        self._scale = np.array([1, 1, 1, 2 / h, 2 / h, 2 / h])  # unknowns are strains at a face
        self._frame = _frame(angle) * self._scale
        self._force_scale = layup.properties.ft * h
        self._x = np.zeros(6)

    def _respond(self, x: Array) -> Array:
        self._strains = np.append(self._frame @ x, [0.0, 0.0])[None]
        return self._points.respond(self._strains, TANGENT)[0, :6] @ self._frame

    def settle(self, imposed: dict[int, float], forces: Array) -> Array | None:
        """The six resultants at equilibrium, or None if there is none. The state is not yet accepted."""
        x, free = self._x.copy(), [i for i in range(6) if i not in imposed]
        x[list(imposed)] = np.array(list(imposed.values())) / self._scale[list(imposed)]
        wanted = forces * self._scale
        residual = (wanted - self._respond(x))[free]
        for _ in range(_ITERATIONS):
            if np.abs(residual).max(initial=0) <= 1e-6 * self._force_scale:
                self._trial = x
                return self._respond(x) / self._scale
            matrix = self._frame.T @ self._points.stiffness[0, :6, :6] @ self._frame
            move = np.zeros(6)
            move[free] = np.linalg.solve(matrix[np.ix_(free, free)], residual)
            x, residual = self._search(x, move, float(move[free] @ residual), wanted, free)
            if np.abs(x).max() > 10:
                break
        return None

    def _search(self, x: Array, move: Array, slope: float, wanted: Array, free: list[int]) -> tuple[Array, Array]:
        low, high, length = 0.0, np.inf, 1.0
        for _ in range(30):
            trial = x + length * move
            residual = (wanted - self._respond(trial))[free]
            now = move[free] @ residual
            if abs(now) <= 0.3 * slope:
                break
            low, high = (length, high) if now > 0 else (low, length)
            length = (low + high) / 2 if np.isfinite(high) else 2 * length
        return trial, residual

    @property
    def utilisation(self) -> Utilisation:
        return self._points.utilisation(self._strains)

    def accept(self) -> None:
        self._points.accept()
        self._x = self._trial


class Section:
    """A cross-section of a slab, one metre wide, to be studied alone.

    Args:
        concrete: As in a model.
        thickness: In mm.
        bars: Its layers.
        rebar: Materials for bars, by name.

    Examples:
        >>> import slabfe as sf
        >>> bars = [sf.Bars(face="bottom", diameter=12, spacing=125, cover=25, material="B500B")]
        >>> curve = sf.Section(sf.Concrete(fc=38), 200, bars).moment_curvature(axial=-100)
        >>> 80 < float(curve.moment_kNm_per_m.max()) < 90
        True
    """

    def __init__(
        self,
        concrete: Concrete,
        thickness: float | str,
        bars: Sequence[Bars] = (),
        rebar: dict[str, Steel | FRP] | None = None,
    ) -> None:
        slab = Slab.of(outline=ANY_PLAN, thickness=thickness)  # to borrow the model's checks
        model = Model(concrete=concrete, slab=slab, bars=tuple(bars), rebar=rebar or {})
        self._layup = Layup.of(model.concrete, slab.thickness, model.bars, model.all_rebar)

    def moment_curvature(
        self,
        curvatures: ArrayLike | None = None,
        *,
        angle: float = 0.0,
        axial: float = 0.0,
        hogging: bool = False,
    ) -> MomentCurvature:
        """Bend the section along `angle`, under an axial force in kN/m, with all other resultants zero.

        `curvatures`, in 1/m, are followed in order and may go back. Without them it is bent until it fails.
        """
        specimen, forces = _LoadedPoint(self._layup, angle), np.array([axial, 0, 0, 0, 0, 0], float)
        if specimen.settle({3: 0.0}, forces) is None:
            raise InputError(f"axial: the section cannot carry {axial:g} kN/m; give a smaller force")
        cracking = 2000 * self._layup.properties.ft / self._layup.properties.E / self._layup.thickness
        automatic = (-1 if hogging else 1) * cracking * np.append(np.arange(0, 1, 0.1), np.geomspace(1, 3000, 320))
        path = automatic if curvatures is None else np.asarray(curvatures, float).ravel()
        reached, moments, utilisations = zip(*_bend(specimen, path, forces, to_failure=curvatures is None), strict=True)
        return MomentCurvature(np.array(reached), np.array(moments), _mode(moments, utilisations, curvatures is None))

    def in_plane(self, strains: ArrayLike) -> Array:
        """nx, ny, nxy in kN/m along a path of strains (εx, εy, γxy), with the section kept flat.

        A strain given as NaN is left free, with no force on it.
        """
        specimen, rows = _LoadedPoint(self._layup), []
        for number, strain in enumerate(np.reshape(np.asarray(strains, float), (-1, 3)), 1):
            imposed = {i: value for i, value in enumerate([*strain, 0, 0, 0]) if not np.isnan(value)}
            for _ in range(2):  # bars past rupture break when the state is accepted
                resultants = specimen.settle(imposed, np.zeros(6))
                if resultants is None:
                    raise InputError(f"strains[{number}]: no equilibrium was found; take smaller steps")
                specimen.accept()
            rows.append(resultants[:3])  # type: ignore[index]
        return np.array(rows)


def _bend(
    specimen: _LoadedPoint, path: Array, forces: Array, to_failure: bool
) -> Iterator[tuple[float, float, Utilisation]]:
    previous, rupture, peak = 0.0, 0.0, 0.0
    for curvature in path:
        resultants = specimen.settle({3: curvature / 1000}, forces)
        if resultants is not None and rupture < 1 < (passed := specimen.utilisation.rupture.item()):
            if to_failure:  # end on the rupture itself
                curvature = previous + (curvature - previous) * (1 - rupture) / (passed - rupture)
            else:  # break the bars, and find what is left
                specimen.accept()
            resultants = specimen.settle({3: curvature / 1000}, forces)
        if resultants is None:
            if to_failure:  # the axial force is no longer carried
                return
            raise InputError(f"curvatures: there is no equilibrium at {curvature:g} 1/m; end the list before it")
        moment, utilisation = resultants[3] / 1000, specimen.utilisation
        specimen.accept()
        yield curvature, moment, utilisation
        previous, rupture, peak = curvature, utilisation.rupture.item(), max(peak, abs(moment))
        if to_failure and (rupture > 0.995 or (utilisation.crushing > 1 and abs(moment) < 0.8 * peak)):
            return


def _mode(moments: Sequence[float], utilisations: Sequence[Utilisation], to_failure: bool) -> _MODES:
    peak = int(np.argmax(np.abs(moments)))
    last = peak == len(moments) - 1
    if utilisations[min(peak + 1, len(moments) - 1)].rupture > 0.995:
        return "rupture"
    if not to_failure and (last or max(utilisations[-1].crushing, utilisations[-1].yielding) < 1):
        return "none"
    return "crushing" if utilisations[peak].yielding < 1 and utilisations[peak].crushing > 0.8 else "flexure"
