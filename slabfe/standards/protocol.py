"""What the analyses ask of a design standard. They find forces and places; it judges them.

Units are N and mm. Forces are rows of nx, ny, nxy, mx, my, mxy, and areas of bars are in mm² per mm.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple, Protocol

from slabfe.arrays import Array
from slabfe.checks.beams.section import BeamForces, BeamSections, BeamVerdict
from slabfe.checks.cracking.widths import CrackedFace, Detailing
from slabfe.checks.detailing.placing import PlacingRule
from slabfe.checks.factors import MaterialFactors
from slabfe.checks.punching import Layout, LoadedConnection, PunchingCheck
from slabfe.checks.section import Direction, ReinforcedSection
from slabfe.checks.shear.design import ShearDesign
from slabfe.checks.working import Line
from slabfe.materials.ageing import Ageing
from slabfe.materials.properties import ConcreteProperties
from slabfe.model.analyses import Service
from slabfe.model.code import Code
from slabfe.model.loads import Case
from slabfe.model.materials import FRP, Steel
from slabfe.model.shear_reinforcement import LinkGrid
from slabfe.model.slab import Bars

Bay = tuple[int, int]  # its numbers along the two axes
RepresentativeValue = Literal["characteristic", "combination", "frequent", "quasi-permanent"]
ServiceRule = Literal["uncracked", "crack width", "bar stress", "minimum steel for cracks", "bar size", "bar spacing"]


class CombinationRule(NamedTuple):
    """The factors on permanent and variable actions, and the value that the leading and the other ones take."""

    permanent: float
    variable: float
    leading: RepresentativeValue
    others: RepresentativeValue


class Allowed(NamedTuple):
    """A limit. In service, `sustained` says whether it holds under the sustained load or the characteristic one."""

    value: float
    clause: str
    sustained: bool = False


class ActionRules(Protocol):
    def combination_rules(self, kind: str) -> list[CombinationRule]:
        """For "ultimate", "characteristic", "frequent" or "quasi-permanent"."""

    def share(self, case: Case, value: RepresentativeValue) -> float:
        """That value of a variable action over its characteristic one."""

    def largest_lifted_share(self) -> Allowed:
        """Of the area of a foundation."""

    def patterns(self, bays: list[Bay]) -> dict[str, list[bool]]:
        """By name, which bays each arrangement of the imposed load leaves empty."""


class BendingRules(Protocol):
    def required_steel(self, section: ReinforcedSection, forces: Array) -> tuple[dict[str, Array], Array]:
        """The statically required areas by face, and the utilisation of the concrete."""

    def is_wall(self, section: ReinforcedSection, forces: Array) -> Array:
        """Where the rules for walls apply too."""

    def with_minimum(self, section: ReinforcedSection, face: str, required: Array, wall: Array, main: Array) -> Array:
        """The required areas, raised to the minimum. `main` is 1 for main bars, falling to 0 for secondary ones."""

    def least_secondary_area(self, section: ReinforcedSection, face: str) -> float:
        """The least that any direction of a reinforced face may have."""

    def largest_steel_ratio(self) -> Allowed: ...

    def plain_tensile_strength(self, section: ReinforcedSection) -> Allowed:
        """Where no bars take the tension."""

    def placing_rules(self, layers: dict[int, Bars], h: float, aggregate: float) -> Iterator[PlacingRule]:
        """Cover, clear spacing and crossing, for the layers of one section by their numbers in the model."""

    def largest_spacing(self, layers: dict[int, Bars], h: float, main: bool, peak: bool) -> Iterator[PlacingRule]:
        """For parallel layers. A `peak` is a zone of largest moment or of a concentrated load."""

    def suggest_bars(self, section: ReinforcedSection, direction: Direction, area: float) -> str | None:
        """A size and spacing that gives the area."""

    def bending_working(self, section: ReinforcedSection, face: str, index: int, forces: Array) -> Iterator[Line]: ...

    def concrete_working(self, section: ReinforcedSection, forces: Array) -> Iterator[Line]: ...


class ShearRules(Protocol):
    def shear(
        self,
        section: ReinforcedSection,
        v: Array,
        n: Array,
        steel: Array,
        links: Array | float = 0.0,
        d: Array | None = None,
    ) -> ShearDesign: ...

    def shear_working(
        self, section: ReinforcedSection, v: float, n: float, steel: float, links: float, d: float | None = None
    ) -> Iterator[Line]: ...

    def links_count(self, section: ReinforcedSection, grid: LinkGrid, angle: Array, d: Array) -> Array:
        """Whether a slab's links are placed so that they may count, for shear in each direction."""

    def near_support_share(self, clear_span: Array, d: Array) -> Array:
        """Of a load within 2d of a support, what counts as shear."""

    @property
    def link_rules(self) -> str:
        """What `links_count` asks, in words."""

    def punching(self, connection: LoadedConnection) -> PunchingCheck: ...

    def lay_out_legs(self, connection: LoadedConnection, kind: str) -> Layout:
        """Of "studs" or "links"."""

    def wall_beta(self, arms: int) -> float:
        """The allowance for uneven shear round a wall's end, which has one arm, or its corner, which has two."""

    @property
    def leg_detailing_clause(self) -> str: ...


class BeamRules(Protocol):
    deep_beam_ratio: float  # span over depth, below which the rules for beams do not hold

    def sagging_length(self, span: float, continuous_ends: int) -> float:
        """Between the points of zero moment in a span."""

    def hogging_length(self, spans: list[float], cantilever: float) -> float:
        """Between the points of zero moment round a support, from the one or two spans beside it."""

    def effective_flange(self, available: Array, length: Array) -> Array:
        """On one side of a web, for that length between points of zero moment."""

    def check_beam(self, sections: BeamSections, forces: BeamForces) -> BeamVerdict: ...


class ServiceRules(Protocol):
    def ageing(self, concrete: ConcreteProperties, thickness: float, settings: Service) -> Ageing:
        """How this concrete hardens, creeps and shrinks. Values that the settings give are the final ones."""

    def cracked_face(
        self, section: ReinforcedSection, face: str, settings: Service, sustained: bool
    ) -> CrackedFace: ...

    def distribution(self, stress: Array, tensile_strength: float, sustained: bool) -> Array:
        """How far towards the cracked state a member is whose uncracked face would have this stress."""

    def crack_detailing(
        self, section: ReinforcedSection, bars: Direction, stress: Array, width: float, axial_share: Array
    ) -> Detailing: ...

    def crack_width_limit(self, material: Steel | FRP) -> Allowed: ...

    def bar_stress_limit(self, material: Steel | FRP) -> Allowed: ...

    def concrete_stress_limit(self, sustained: bool) -> Allowed:
        """Over the characteristic strength."""

    def span_ratio(self, after_partitions: bool) -> Allowed:
        """The least span over deflection."""

    def clause(self, rule: ServiceRule) -> str: ...


class DetailingRules(Protocol):
    def cover(self, exposure: str) -> float:
        """The nominal one."""

    def anchorage(self, diameter: float, material: Steel | FRP, fck: float, to_axis: float, below: float) -> float:
        """Of a straight bar at its full stress, `to_axis` from the face, with this depth of concrete cast below it."""

    def lap(self, anchorage: float, diameter: float) -> float: ...

    def least_moment_ratio(self, material: Steel | FRP, fck: float, depth_ratio: Array) -> Array:
        """To which a support moment may be redistributed, with this neutral axis over d after it."""


class DesignCode(ActionRules, BendingRules, ShearRules, BeamRules, ServiceRules, DetailingRules, Protocol):
    """Its parts only sort the methods by subject."""

    name: str
    parameters: Code  # with the national annex's values filled in
    factors: MaterialFactors
