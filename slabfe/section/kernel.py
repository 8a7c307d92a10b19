"""The sum over layers, for blocks of points at a time.

Within a block each quantity is a row of LANES values in one flat array. The constant distance
between rows is what lets the compiler prove that a loop over the lanes can use vector instructions.
"""

from typing import NamedTuple

import numpy as np
from numba import prange

from slabfe.arrays import Array
from slabfe.jit import inline, parallel_kernel
from slabfe.materials import bars, concrete, web
from slabfe.materials.bars import BarHistory, BarLaw
from slabfe.materials.concrete import TINY, Axes, Bond, ConcreteLaw, History
from slabfe.materials.fastmath import larger

LANES = 64
NO_STIFFNESS, TANGENT, SECANT, STRESSES = 0, 1, 2, 3  # the last gives no stiffness, and keeps each layer's stress
_FLOOR = 1e-3  # least modulus to iterate with, over the elastic one

# First rows of the work array: 6 strains, 6 resultants, 3 × 6 stiffnesses, and single rows.
_STRAIN, _FORCE, _STIFFNESS, _CRACKING, _CRUSHING, _HINGE, _USAGE = 0, 6, 12, 30, 31, 32, 33
# For the layer in hand: the fields of Axes, the history, and two moduli of each kind.
_AXES, _REACHED, _SECANTS, _TANGENTS = 34, 39, 43, 45
_RETAINED, _SLIDING = 47, 48  # along a fixed crack: the shear modulus and the shear strain
# Of the web: the fields of Web after its stiffness; its two strains, which become forces; and tensors of the struts'
# thrust and of its stiffness.
_WEB, _SHEAR, _THRUST, _SHEAR_STIFFNESS, _ROWS = 49, 52, 54, 57, 60
_CRACK = len(History._fields)  # in the state: the first of two rows for cos 2θ and sin 2θ of a fixed crack
_PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


class Layers(NamedTuple):
    """A section as arrays. Depths are from the mid-plane, positive downward."""

    depth: Array  # of each concrete layer
    thickness: Array
    # (layers, 5): the share of Bond as a mean and its factors on cos 2θ and sin 2θ; the yield strain; and a factor
    # on the rate of softening.
    bond: Array
    bar_depth: Array
    bar_area: Array
    bar_share: Array  # of the struts' thrust along it
    bar_direction: Array  # (bars, 3): cos², sin², cos·sin
    bar_law: Array  # (bars, 6): the fields of BarLaw
    shear_stiffness: float
    shear_cracking: float
    initial: Array  # (2, 6): what the bars, and the concrete, are strained by when the shell is not


class State(NamedTuple):
    concrete: Array  # (blocks, layers, rows × LANES), in single precision to halve the memory traffic
    bars: Array  # (blocks, bars, rows of BarHistory × LANES)
    damaged: Array  # (blocks,): whether any lane has left the linear range
    web: Array  # (blocks, LANES): the damage in transverse shear


class Creeping(NamedTuple):
    """Each is (blocks, layers, 3 × LANES) in single precision, and has no blocks until the concrete creeps."""

    strain: Array  # that causes no stress
    stress: Array


@inline
def _strain_at(work: Array, lane: int, depth: float) -> tuple[float, float, float]:
    i = _STRAIN * LANES + lane
    return (
        work[i] + depth * work[i + 3 * LANES],
        work[i + LANES] + depth * work[i + 4 * LANES],
        work[i + 2 * LANES] + depth * work[i + 5 * LANES],
    )


@inline
def _add_stress(work: Array, lane: int, stress: tuple[float, float, float], area: float, depth: float) -> None:
    for row in range(3):
        work[(_FORCE + row) * LANES + lane] += area * stress[row]
        work[(_FORCE + 3 + row) * LANES + lane] += area * depth * stress[row]


@inline
def _add_stiffness(work: Array, lane: int, moduli: tuple[float, ...], area: float, depth: float) -> None:
    for row in range(6):
        work[(_STIFFNESS + row) * LANES + lane] += area * moduli[row]
        work[(_STIFFNESS + 6 + row) * LANES + lane] += area * depth * moduli[row]
        work[(_STIFFNESS + 12 + row) * LANES + lane] += area * depth * depth * moduli[row]


@inline
def _add_web(work: Array, layers: Layers, past: Array, now: Array, secant: bool) -> None:
    for lane in range(LANES):
        i, j = _WEB * LANES + lane, _SHEAR * LANES + lane
        law = web.Web(layers.shear_stiffness, layers.shear_cracking * work[i], work[i + LANES], work[i + 2 * LANES])
        gx, gy = work[j], work[j + LANES]
        size = np.sqrt(gx * gx + gy * gy) + TINY**2
        response, x, y = web.respond(law, size, past[lane]), gx / size, gy / size
        now[lane], work[j], work[j + LANES] = response.damage, response.secant * gx, response.secant * gy
        loss, along = 0.0 if secant else response.secant - response.tangent, (x * x, y * y, x * y)
        for row in range(3):
            work[(_THRUST + row) * LANES + lane] = response.thrust * along[row]
            work[(_SHEAR_STIFFNESS + row) * LANES + lane] = (response.secant if row < 2 else 0.0) - loss * along[row]


@inline
def _add_bars(work: Array, layers: Layers, j: int, past: Array, now: Array, mode: int) -> None:
    constants, direction = layers.bar_law[j], layers.bar_direction[j]
    law = BarLaw(constants[0], constants[1], constants[2], constants[3], constants[4], constants[5])
    cc, ss, cs, area, depth = (
        direction[0],
        direction[1],
        direction[2],
        layers.bar_area[j],
        layers.bar_depth[j],
    )
    share = layers.bar_share[j]
    for lane in range(LANES):
        ex, ey, gxy = _strain_at(work, lane, depth)
        breaking = law.rupture_strain * (work[_HINGE * LANES + lane] if law.ductile else 1.0)
        before = BarHistory(past[lane], past[LANES + lane])
        bar, history = bars.respond(law, cc * ex + ss * ey + cs * gxy, before, breaking)
        now[lane], now[LANES + lane] = history
        utilisation = _USAGE * LANES + lane
        work[utilisation] = larger(work[utilisation], history.stretched / law.fading_strain if area > 0 else 0.0)
        i = _THRUST * LANES + lane
        thrust = share * (cc * work[i] + ss * work[i + LANES] + 2 * cs * work[i + 2 * LANES])
        shifted = web.shifted_tension(thrust, area * law.E * law.fading_strain, work[utilisation])
        _add_stress(work, lane, (cc, ss, cs), area * bar.stress - shifted, depth)
        if (mode == TANGENT) | (mode == SECANT):
            modulus = larger(bar.secant if mode == SECANT else bar.tangent, _FLOOR * law.E)
            _add_stiffness(work, lane, (cc * cc, ss * ss, cs * cs, cc * ss, cc * cs, ss * cs), area * modulus, depth)


@inline
def _wide(rows: Array, row: int, lane: int) -> float:
    return np.float64(rows[row * LANES + lane])


@inline
def _less_creep(work: Array, i: int, depth: float, creep: Array) -> tuple[float, float, float]:
    ex, ey, gxy = _strain_at(work, i, depth)
    return ex - _wide(creep, 0, i), ey - _wide(creep, 1, i), gxy - _wide(creep, 2, i)


@inline
def _axes(work: Array, i: int) -> Axes:
    first = _AXES * LANES + i
    return Axes(
        work[first], work[first + LANES], work[first + 2 * LANES], work[first + 3 * LANES], work[first + 4 * LANES]
    )


@inline
def _find_axes(work: Array, law: ConcreteLaw, depth: float, past: Array, now: Array, creep: Array) -> int:
    """Starts each direction as linear, and returns as bits which of the four laws any lane needs."""
    needs = 0
    for i in range(LANES):
        before = History(_wide(past, 0, i), _wide(past, 1, i), _wide(past, 2, i), _wide(past, 3, i), _wide(past, 4, i))
        axes, after = concrete.principal_axes(law, _less_creep(work, i, depth, creep), before)
        now[i], now[LANES + i], now[2 * LANES + i], now[3 * LANES + i], now[4 * LANES + i] = after
        for row in range(5):
            work[(_AXES + row) * LANES + i] = axes[row]
        for row in range(4):
            work[(_REACHED + row) * LANES + i] = after[row]
            work[(_SECANTS + row) * LANES + i] = law.E
        open_1, open_2 = axes.major > TINY, axes.minor > TINY
        weakened = axes.major > 0.37 * law.peak_strain
        needs |= 1 if open_1 & ((axes.major > law.cracking_strain) | (after.damage_1 > 0)) else 0
        needs |= 2 if open_2 & ((axes.minor > law.cracking_strain) | (after.damage_2 > 0)) else 0
        needs |= 4 if (not open_1) & (after.compressed_1 > law.linear_compression) else 0
        needs |= 8 if (not open_2) & ((after.compressed_2 > law.linear_compression) | weakened) else 0
    return needs


@inline
def _fix_axes(work: Array, law: ConcreteLaw, depth: float, past: Array, now: Array, creep: Array) -> None:
    """Where a crack has formed, its axes replace the principal ones."""
    for i in range(LANES):
        principal, cos, sin = _axes(work, i), _wide(past, _CRACK, i), _wide(past, _CRACK + 1, i)
        is_fixed, is_forming = cos * cos + sin * sin > 0.5, principal.major > concrete.softening_start(law)
        cos, sin = cos if is_fixed else principal.cos, sin if is_fixed else principal.sin
        axes, sliding = concrete.along_crack(_less_creep(work, i, depth, creep), cos, sin, principal.nu)
        for row in range(4):
            work[(_AXES + row) * LANES + i] = axes[row]
        for axis in range(2):
            compressed = larger(_wide(past, 2 + axis, i), larger(-axes[axis], TINY))
            now[(2 + axis) * LANES + i] = work[(_REACHED + 2 + axis) * LANES + i] = compressed
        is_cracked = is_fixed | is_forming
        now[_CRACK * LANES + i], now[(_CRACK + 1) * LANES + i] = cos * is_cracked, sin * is_cracked
        work[_RETAINED * LANES + i] = law.retention * law.E / (2 * (1 + law.nu)) if is_fixed else 0.0
        work[_SLIDING * LANES + i] = sliding


@inline
def _add_retained_shear(work: Array, thickness: float, depth: float) -> None:
    for i in range(LANES):
        axes, stress = _axes(work, i), work[_RETAINED * LANES + i] * work[_SLIDING * LANES + i]
        _add_stress(work, i, (-stress * axes.sin, stress * axes.sin, stress * axes.cos), thickness, depth)


@inline
def _set_moduli(work: Array, i: int, axis: int, applies: bool, moduli: tuple[float, float], stiff: bool) -> None:
    secant, tangent = (_SECANTS + axis) * LANES + i, (_TANGENTS + axis) * LANES + i
    work[secant] = moduli[0] if applies else work[secant]
    if stiff:
        work[tangent] = moduli[1] if applies else work[tangent]


@inline
def _pull(work: Array, law: ConcreteLaw, shares: Array, axis: int, now: Array, stiff: bool) -> None:
    mean, cos, sin, yield_strain = shares[0], shares[1] * (1 - 2 * axis), shares[2] * (1 - 2 * axis), shares[3]
    softening = shares[4]
    for i in range(LANES):
        axes, strain, before = _axes(work, i), work[(_AXES + axis) * LANES + i], work[(_REACHED + axis) * LANES + i]
        bond = Bond(mean + cos * axes.cos + sin * axes.sin, yield_strain, work[_USAGE * LANES + i])
        rate = softening * work[_CRACKING * LANES + i]
        secant, tangent, damage = concrete.in_tension(law, larger(strain, TINY), before, bond, rate)
        now[axis * LANES + i] = damage if strain > TINY else before
        _set_moduli(work, i, axis, strain > TINY, (secant, tangent), stiff)


@inline
def _push(work: Array, law: ConcreteLaw, axis: int, stiff: bool) -> None:
    for i in range(LANES):
        axes, strain = _axes(work, i), work[(_AXES + axis) * LANES + i]
        gain, rate = concrete.kupfer(law, axes.major, axes.minor), work[_CRUSHING * LANES + i]
        secant, tangent = concrete.in_compression(law, -strain, work[(_REACHED + 2 + axis) * LANES + i], gain, rate)
        kept = concrete.vecchio_collins(law, axes.major) if axis else 1.0
        _set_moduli(work, i, axis, strain <= TINY, (kept * secant, kept * tangent), stiff)


@inline
def _add_concrete(
    work: Array, law: ConcreteLaw, layers: Layers, j: int, past: Array, now: Array, creep: Array,
    stiff: bool, secant: bool,
) -> None:  # fmt: skip
    """Most layers are all in tension or all in compression, so each law has a loop of its own."""
    depth, thickness = layers.depth[j], layers.thickness[j]
    needs = _find_axes(work, law, depth, past, now, creep)
    if law.retention:
        _fix_axes(work, law, depth, past, now, creep)
        _add_retained_shear(work, thickness, depth)
        needs = 15
    if needs & 1:
        _pull(work, law, layers.bond[j], 0, now, stiff)
    if needs & 2:
        _pull(work, law, layers.bond[j], 1, now, stiff)
    if needs & 4:
        _push(work, law, 0, stiff)
    if needs & 8:
        _push(work, law, 1, stiff)
    for i in range(LANES):
        axes, secants = _axes(work, i), (work[_SECANTS * LANES + i], work[(_SECANTS + 1) * LANES + i])
        _add_stress(work, i, concrete.stresses(axes, secants), thickness, depth)
        if stiff:
            tangents = work[_TANGENTS * LANES + i], work[(_TANGENTS + 1) * LANES + i]
            moduli = (secants[0] if secant else tangents[0], secants[1] if secant else tangents[1])
            matrix = concrete.stiffness(axes, secants, moduli, law.E, _FLOOR, work[_RETAINED * LANES + i])
            _add_stiffness(work, i, matrix, thickness, depth)


@inline
def _keep_stresses(work: Array, kept: Array) -> None:
    """Of the layer in hand."""
    for i in range(LANES):
        secants = (work[_SECANTS * LANES + i], work[(_SECANTS + 1) * LANES + i])
        kept[i], kept[LANES + i], kept[2 * LANES + i] = concrete.stresses(_axes(work, i), secants)


@inline
def _is_elastic(work: Array, law: ConcreteLaw, half: float) -> bool:
    """Whether both faces of every lane are within the linear range."""
    beyond = 0
    for depth in (-half, half):
        for i in range(LANES):
            axes, _ = concrete.principal_axes(law, _strain_at(work, i, depth), History(0.0, 0.0, 0.0, 0.0, 0.0))
            beyond |= 1 if (axes.major > law.cracking_strain) | (-axes.minor > law.linear_compression) else 0
    return beyond == 0 and law.cracking_strain <= 0.37 * law.peak_strain


@inline
def _add_elastic_concrete(work: Array, law: ConcreteLaw, half: float, stiff: bool) -> None:
    """Two Gauss points are exact."""
    direct = law.E / (1 - law.nu * law.nu)
    moduli = (direct, direct, direct * (1 - law.nu) / 2, direct * law.nu, 0.0, 0.0)
    for depth in (-half / np.sqrt(3.0), half / np.sqrt(3.0)):
        for i in range(LANES):
            ex, ey, gxy = _strain_at(work, i, depth)
            _add_stress(
                work, i, (direct * (ex + law.nu * ey), direct * (ey + law.nu * ex), moduli[2] * gxy), half, depth
            )
            if stiff:
                _add_stiffness(work, i, moduli, half, depth)


@inline
def _store_stiffness(work: Array, lane: int, matrix: Array) -> None:
    for row in range(6):
        a, b = _PAIRS[row]
        i = (_STIFFNESS + row) * LANES + lane
        matrix[a, b] = matrix[b, a] = work[i]
        matrix[a, 3 + b] = matrix[b, 3 + a] = matrix[3 + a, b] = matrix[3 + b, a] = work[i + 6 * LANES]
        matrix[3 + a, 3 + b] = matrix[3 + b, 3 + a] = work[i + 12 * LANES]
    for row, (a, b) in enumerate(((6, 6), (7, 7), (6, 7))):
        matrix[a, b] = matrix[b, a] = work[(_SHEAR_STIFFNESS + row) * LANES + lane]


@inline
def _block(
    law: ConcreteLaw, layers: Layers, points: Array, regularisation: Array, webs: Array, past: State, now: State,
    creeping: Creeping, block: int | np.int64, strains: Array, mode: int, resultants: Array, stiffness: Array,
) -> None:  # fmt: skip
    first = block * LANES
    count = min(LANES, len(points) - first)
    work = np.zeros(_ROWS * LANES)
    for lane in range(count):
        for row in range(6):
            work[(_STRAIN + row) * LANES + lane] = strains[points[first + lane], row] + layers.initial[0, row]
        for row in range(3):
            work[(_CRACKING + row) * LANES + lane] = regularisation[first + lane, row]
            work[(_WEB + row) * LANES + lane] = webs[first + lane, row]
        for row in range(2):
            work[(_SHEAR + row) * LANES + lane] = strains[points[first + lane], 6 + row] - webs[first + lane, 3 + row]
    _add_web(work, layers, past.web[block], now.web[block], mode == SECANT)
    for j in range(len(layers.bar_area)):
        _add_bars(work, layers, j, past.bars[block, j], now.bars[block, j], mode)
    for row in range(6):
        for lane in range(count):
            work[(_STRAIN + row) * LANES + lane] += layers.initial[1, row] - layers.initial[0, row]
    half, creeps = layers.thickness.sum() / 2, len(creeping.strain) > 0
    stiff = (mode == TANGENT) | (mode == SECANT)
    if not (creeps or past.damaged[block]) and _is_elastic(work, law, half):
        _add_elastic_concrete(work, law, half, stiff)
        if now.damaged[block]:  # left by an earlier trial
            now.concrete[block] = 0.0
        now.damaged[block] = False
    else:
        now.damaged[block] = True
        no_creep = np.zeros(3 * LANES, np.float32)
        for j in range(len(layers.depth)):
            before, after = past.concrete[block, j], now.concrete[block, j]
            creep = creeping.strain[block, j] if creeps else no_creep
            if stiff:  # two calls with a constant each, so that no loop holds a branch
                _add_concrete(work, law, layers, j, before, after, creep, True, mode == SECANT)
            else:
                _add_concrete(work, law, layers, j, before, after, creep, False, False)
            if mode == STRESSES:
                _keep_stresses(work, creeping.stress[block, j])
    for lane in range(count):
        point = points[first + lane]
        for row in range(6):
            resultants[point, row] = work[(_FORCE + row) * LANES + lane]
        for row in range(2):
            resultants[point, 6 + row] = work[(_SHEAR + row) * LANES + lane]
        if stiff:
            _store_stiffness(work, lane, stiffness[point])


@parallel_kernel
def sum_layers(
    law: ConcreteLaw, layers: Layers, points: Array, regularisation: Array, webs: Array,
    past_concrete: Array, past_bars: Array, past_damaged: Array, past_web: Array,
    now_concrete: Array, now_bars: Array, now_damaged: Array, now_web: Array, creep_strain: Array, creep_stress: Array,
    strains: Array, mode: int, resultants: Array, stiffness: Array,
) -> None:  # fmt: skip
    """Fill the rows `points` of the resultants and, if `mode` asks, of the stiffness.

    A row of `webs` holds a factor on the shear that cracks it, its links' stiffness and strength, and its creep.
    """
    for block in prange(len(past_concrete)):
        past = State(past_concrete, past_bars, past_damaged, past_web)
        now = State(now_concrete, now_bars, now_damaged, now_web)
        _block(
            law, layers, points, regularisation, webs, past, now, Creeping(creep_strain, creep_stress),
            np.int64(block), strains, mode, resultants, stiffness,
        )  # fmt: skip
