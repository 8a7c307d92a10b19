"""Which arrangements of the variable loads are worth a history of their own."""

import numpy as np

from slabfe.analysis.combinations import Arrangement, arrangements, combinations
from slabfe.analysis.patterns import bay_numbers, bays
from slabfe.analysis.service.events import events, long_term, service_loads
from slabfe.arrays import Array
from slabfe.checks.bending import baumann
from slabfe.fem.structure import Structure
from slabfe.fem.system import System
from slabfe.model.analyses import Service
from slabfe.solver.elastic import ElasticSolver

GAIN = 0.02  # an arrangement is followed if it raises a demand by more than this
_NOTABLE = 0.25  # of the largest of its kind: smaller demands do not count


def _quarters(structure: Structure) -> Array:
    """A number for each element: that of the quarter of a bay, with one section, that it lies in."""
    model, centres = structure.model, structure.mesh.centres
    numbers, cells = bay_numbers(model, centres), bays(model)
    corner = np.zeros(len(centres), int)
    for bay, cell in cells.items():
        own = (numbers == bay).all(axis=1)
        corner[own] = np.linalg.norm(centres[own, None] - np.array(cell.exterior.coords[:4]), axis=2).argmin(axis=1)
    return np.unique(np.column_stack([numbers, corner, structure.layup_of_element]), axis=0, return_inverse=True)[1]


def _demands(system: System, u: Array, quarters: Array) -> Array:
    """In each quarter, the largest sag and rise, and the largest tension at each face along x, y and any way."""
    structure, means = system.structure, system.mean_resultants()
    w = u[structure.deflections][structure.mesh.elements].mean(axis=1)
    h, kinds = structure.thickness[:, None], [w, -w]
    for sign in (1, -1):
        stress = means[:, :3] / h + sign * 6 * means[:, 3:6] / h**2
        kinds += [stress[:, 0], stress[:, 1], baumann.principal(stress)[0]]
    largest = np.zeros((quarters.max() + 1, len(kinds)))
    np.maximum.at(largest, quarters.ravel(), np.column_stack(kinds))
    return largest


def governing(structure: Structure, settings: Service) -> list[Arrangement]:
    """Those that add to the heaviest load's deflections or stresses, by a linear analysis; the worst first.

    It takes the mean of the sustained and the characteristic load: one creeps, and the other cracks the slab.
    """
    model = structure.model
    combinations(structure, "characteristic")  # refuses too many
    candidates: list[Arrangement | None] = [None, *arrangements(model)]
    if len(candidates) <= 2:
        return []
    system, quarters = System(structure, structure.elastic_points()), _quarters(structure)
    solver, demands = ElasticSolver(system), []
    for arrangement in candidates:
        history = events(structure, settings, arrangement)
        peak, lasting = service_loads(structure, settings, arrangement)[0].factors, history[long_term(history)].load
        factors = {case: (peak.get(case, 0) + lasting.factors.get(case, 0)) / 2 for case in peak | lasting.factors}
        system.impose(factors)
        u = solver.solve(structure.load_vector(factors))
        if u is None:  # such as a slab that tips; its own history will say so
            return [] if arrangement is None else [arrangement]
        demands.append(_demands(system, u, quarters))
    return [candidates[i] or () for i in _covering(np.array(demands))]


def _covering(demands: Array) -> list[int]:
    """Few arrangements that, with the first, come within GAIN of each notable demand."""
    worst = demands.max(axis=0)
    largest = np.repeat([worst[:, :2].max(), worst[:, 2:5].max(), worst[:, 5:].max()], [2, 3, 3])
    largest[2:] = np.maximum(largest[2:], _NOTABLE * largest[2:].max())
    notable = worst > _NOTABLE * largest
    meets = demands * (1 + GAIN) >= worst
    wanting, chosen = notable & ~meets[0], []
    while wanting.any():
        chosen.append(int(np.argmax(((meets & wanting) * worst / np.maximum(largest, 1e-30)).sum(axis=(1, 2)))))
        wanting &= ~meets[chosen[-1]]
    return chosen
