"""What an analysis says of each monitor, connection, layer of bars and cut. Units are in the names."""

from typing import Any, Literal

from slabfe.results.record import Record

STAGES = {
    "permanent": "permanent load",
    "characteristic": "characteristic load",
    "short_term": "sustained load, short term",
    "long_term": "sustained load, long term",
}


def age_text(days: float) -> str:
    return f"{days / 365.25:.3g} years" if days >= 730 else f"{days:.3g} day{'s' * (days != 1)}"


class MonitorResult(Record):
    """The readings at one monitor, at the last step."""

    deflection_mm: float
    nx_kN_per_m: float
    ny_kN_per_m: float
    nxy_kN_per_m: float
    mx_kNm_per_m: float
    my_kNm_per_m: float
    mxy_kNm_per_m: float
    vx_kN_per_m: float
    vy_kN_per_m: float
    # With a gauge
    rotation_rad: float | None = None
    strain: float | None = None
    # In a design: by face, the area required in each direction
    as_mm2_per_m: dict[str, list[float]] | None = None
    # In service
    crack_width_mm: float | None = None
    crack_width_bottom_mm: float | None = None
    crack_width_top_mm: float | None = None
    bar_stress_MPa: float | None = None
    concrete_stress_MPa: float | None = None
    permanent_deflection_mm: float | None = None
    characteristic_deflection_mm: float | None = None
    short_term_deflection_mm: float | None = None
    long_term_deflection_mm: float | None = None
    after_partitions_deflection_mm: float | None = None
    deflections_mm: dict[str, float] | None = None  # by stage


class FailureCriterion(Record):
    """By mode, the force at which a connection fails at each of the rotations."""

    rotation_rad: list[float]
    force_kN: dict[str, list[float]]


class ConnectionResult(Record):
    """Punching at one connection, in a design or a load test. Without a `utilisation`, `reason` says why."""

    name: str
    at: list[float]
    position: str
    force_kN: float
    d_mm: float
    perimeter_mm: float
    mode: str | None = None
    utilisation: float | None = None
    # In a load test
    rotation_rad: float | None = None
    k_e: float | None = None
    resistances_kN: dict[str, float] | None = None
    criterion: FailureCriterion | None = None
    # In a design
    combination: str | None = None
    distance_mm: float | None = None  # of the perimeter from the face
    moments_kNm: list[float] | None = None
    rho: float | None = None
    beta: float | None = None
    method: str | None = None
    resistance_kN: float | None = None
    modes_kN: dict[str, float] | None = None
    warnings: tuple[str, ...] = ()
    broken_rules: tuple[str, ...] = ()
    reason: str | None = None
    footprint: list[list[float]] | None = None
    perimeter: list[list[list[float]]] | None = None
    # Where the concrete is not enough: the keys of a `[[shear_reinforcement]]` table, or why there are none
    layout: dict[str, Any] | None = None
    layout_method: str | None = None
    layout_utilisation: float | None = None
    no_layout: str | None = None


class ReinforcementResult(Record):
    """One direction of bars on one face. `at` is where the most has to be added, or else where the most is needed."""

    face: str
    angle: float
    required_mm2_per_m: float
    with_minimum_mm2_per_m: float
    provided_mm2_per_m: float
    extra_mm2_per_m: float
    at: list[float]
    suggestion: str | None = None


class BeamResult(Record):
    """One straight beam of a design. Each list has a value for each station, and is the envelope of all combinations.

    Stations and supports are measured from `start`. Sagging is positive. Steel and links required include the minimum.
    """

    name: str
    start: list[float]
    end: list[float]
    width_mm: float
    depth_mm: float
    supports_mm: list[list[float]]  # the two faces of each
    torsion: Literal["compatibility", "equilibrium"]
    utilisation: float
    governing: str  # the name of a check
    stations_mm: list[float]
    utilisations: list[float]
    flange_width_mm: list[float]  # effective in sagging, with the web
    moment_min_kNm: list[float]
    moment_max_kNm: list[float]
    shear_min_kN: list[float]
    shear_max_kN: list[float]
    torque_min_kNm: list[float]
    torque_max_kNm: list[float]
    bottom_required_mm2: list[float]
    bottom_provided_mm2: list[float]
    top_required_mm2: list[float]
    top_provided_mm2: list[float]
    links_required_mm2_per_m: list[float]
    links_provided_mm2_per_m: list[float]


class StripResult(Record):
    """One design strip. Each list has a value for each station, from `start`, and is the total over the width."""

    name: str
    start: list[float]
    end: list[float]
    width_mm: float
    stations_mm: list[float]
    moment_min_kNm: list[float]
    moment_max_kNm: list[float]
    bottom_required_mm2: list[float]
    bottom_provided_mm2: list[float]
    top_required_mm2: list[float]
    top_provided_mm2: list[float]


class SupportResult(Record):
    """The reaction of one support, upward on the slab: for each load case, and over all combinations of a design.

    A pair of moments is the reaction times its offset from `at`, along x and along y.
    """

    name: str
    at: list[float]
    cases_kN: dict[str, float]
    min_kN: float
    max_kN: float
    # Of a column or pad
    case_moments_kNm: dict[str, list[float]] | None = None
    moments_min_kNm: list[float] | None = None
    moments_max_kNm: list[float] | None = None
    # Of a wall or line: its length, and the most on any metre of it
    length_mm: float | None = None
    peak_kN_per_m: float | None = None


class StageResult(Record):
    """The slab just after a stage's load has come on. The deflection and the widths are the largest anywhere."""

    name: str
    age_days: float
    combination: str
    load_kN: float
    props_kN: float
    deflection_mm: float
    crack_width_mm: dict[str, float]


class BayResult(Record):
    """The place in a bay that moves most in the long term, with its camber; and the bay's most after partitions."""

    name: str
    at: list[float]
    long_term_deflection_mm: float
    after_partitions_deflection_mm: float
    camber_mm: float


class TimeCurves(Record):
    """Deflection against age, by monitor and by bay. An age repeats where the load changes."""

    age_days: list[float]
    monitors_mm: dict[str, list[float]]
    bays_mm: dict[str, list[float]]


class ServiceResult(Record):
    """`stages` names the steps of the analysis. Deflections are the largest of each stage, and after partitions."""

    creep: float
    shrinkage: float
    stages: list[str]
    deflections_mm: dict[str, float]
    crack_width_mm: dict[str, float]
    # Older result files lack these.
    history: list[StageResult] | None = None
    partitions_stage: str | None = None  # from which "after partitions" counts
    arrangements: int | None = None  # of the variable loads that were followed
    bays: list[BayResult] | None = None
    curves: TimeCurves | None = None


class CutResult(Record):
    """The totals across one cut. A design adds a key for each direction of bars, as `as_required_top_1_mm2`."""

    length_mm: float
    normal_kN: float
    moment_kNm: float
    shear_kN: float
