"""EN 1990 with EN 1992-1-1:2004. For FRP, which they do not cover, ACI 440.1R-15 and fib Bulletin 40."""

import numpy as np

from slabfe.arrays import Array
from slabfe.checks.beams.member import check_beam
from slabfe.checks.bending import ultimate
from slabfe.checks.cracking import widths
from slabfe.checks.detailing import placing
from slabfe.checks.detailing.bar_choice import suggest_bars
from slabfe.checks.factors import MaterialFactors
from slabfe.checks.punching import METHODS, Layout, LoadedConnection, PunchingCheck, lay_out
from slabfe.checks.section import Direction, ReinforcedSection
from slabfe.checks.shear import design as shear_design
from slabfe.codes.aci318.frp import development_length
from slabfe.codes.ec2_2004 import anchorage as ec2_anchorage
from slabfe.codes.ec2_2004 import beams as ec2_beams
from slabfe.codes.ec2_2004 import cracking as ec2_cracking
from slabfe.codes.ec2_2004 import shear as ec2_shear
from slabfe.codes.ec2_2004.materials import parabola_rectangle
from slabfe.materials.ageing import Ageing
from slabfe.materials.properties import ConcreteProperties
from slabfe.model.analyses import Service
from slabfe.model.code import Code
from slabfe.model.loads import Case
from slabfe.model.materials import FRP, Steel
from slabfe.standards.protocol import Allowed, Bay, CombinationRule, RepresentativeValue, ServiceRule

_LOWER_FRACTILE = 0.7  # fctk,0.05 / fctm, Table 3.1
_WALL_BETA = {1: 1.4, 2: 1.2}  # this edition has none: EN 1992-1-1:2023, Table 8.3
_SERVICE_COMBINATIONS = {  # EN 1990, 6.5.3
    "characteristic": CombinationRule(1.0, 1.0, "characteristic", "combination"),
    "frequent": CombinationRule(1.0, 1.0, "frequent", "quasi-permanent"),
    "quasi-permanent": CombinationRule(1.0, 1.0, "quasi-permanent", "quasi-permanent"),
}
_SERVICE_CLAUSES: dict[ServiceRule, str] = {
    "uncracked": "EN 1992-1-1, 7.1(2)",
    "crack width": "eq. 7.8",
    "bar stress": "EN 1992-1-1, 7.2",
    "minimum steel for cracks": "eq. 7.1",
    "bar size": "Table 7.2N",
    "bar spacing": "Table 7.3N",
}


class En1992Of2004:
    """A `DesignCode`, where the methods are described."""

    name = "EN 1990 and EN 1992-1-1:2004"

    def __init__(self, code: Code) -> None:
        self.parameters = code.resolved()
        self.factors = MaterialFactors.of(self.parameters)

    # Actions

    def combination_rules(self, kind: str) -> list[CombinationRule]:
        if kind != "ultimate":
            return [_SERVICE_COMBINATIONS[kind]]
        code = self.parameters
        full = CombinationRule(code.gamma_g, code.gamma_q, "characteristic", "combination")
        favourable = full._replace(permanent=code.gamma_g_favourable)
        if code.combination_rule == "6.10":
            return [full, favourable]
        return [full._replace(leading="combination"), full._replace(permanent=code.xi * code.gamma_g), favourable]

    def share(self, case: Case, value: RepresentativeValue) -> float:
        psi_0, psi_1, psi_2 = case.combination_factors
        return {"characteristic": 1.0, "combination": psi_0, "frequent": psi_1, "quasi-permanent": psi_2}[value]

    def largest_lifted_share(self) -> Allowed:
        return Allowed(0.5, "the resultant within the middle two thirds, as EN 1997-1, 6.5.4")

    def patterns(self, bays: list[Bay]) -> dict[str, list[bool]]:
        """5.1.3 in both directions, and the two chequerboards."""
        empty = {f"chequer {k + 1}": [(i + j) % 2 != k for i, j in bays] for k in (0, 1)}
        for axis, name in enumerate("xy"):
            empty |= {f"alternate {name}{k + 1}": [bay[axis] % 2 != k for bay in bays] for k in (0, 1)}
            empty |= {f"adjacent {name}{k + 1}": [(bay[axis] - k) % 3 == 2 for bay in bays] for k in (0, 1, 2)}
        return empty

    # Bending

    required_steel = staticmethod(ultimate.design)
    is_wall = staticmethod(ultimate.is_wall)
    with_minimum = staticmethod(ultimate.with_minimum)
    bending_working = staticmethod(ultimate.bending_working)
    concrete_working = staticmethod(ultimate.concrete_working)
    placing_rules = staticmethod(placing.placing_rules)
    largest_spacing = staticmethod(placing.largest_spacing)

    def least_secondary_area(self, section: ReinforcedSection, face: str) -> float:
        return self.parameters.secondary_share * ultimate.least_main_area(section, face)

    def largest_steel_ratio(self) -> Allowed:
        return Allowed(self.parameters.largest_ratio, "EN 1992-1-1, 9.2.1.1(3)")

    def plain_tensile_strength(self, section: ReinforcedSection) -> Allowed:
        strength = self.parameters.alpha_ct_pl * _LOWER_FRACTILE * section.concrete.ft / self.factors.concrete
        return Allowed(strength, "EN 1992-1-1, 12.3.1: αct,pl fctk,0.05 / γc")

    def suggest_bars(self, section: ReinforcedSection, direction: Direction, area: float) -> str | None:
        return suggest_bars(area, section.h, direction.diameter)

    # Shear and punching

    shear = staticmethod(shear_design.design_shear)
    shear_working = staticmethod(shear_design.shear_working)
    links_count = staticmethod(shear_design.links_count)
    near_support_share = staticmethod(ec2_shear.near_support_share)
    link_rules = "a slab at least 200 mm thick, and legs at most 0.75d apart along the shear and 1.5d across (9.3.2)"
    leg_detailing_clause = "EN 1992-1-1, 9.4.3"

    def punching(self, connection: LoadedConnection) -> PunchingCheck:
        return METHODS["ec2" if isinstance(connection.bars, Steel) else "ec2-frp"](connection)

    def lay_out_legs(self, connection: LoadedConnection, kind: str) -> Layout:
        return lay_out(connection, kind, "B500B")

    def wall_beta(self, arms: int) -> float:
        return _WALL_BETA[arms]

    # Beams

    deep_beam_ratio = 3.0  # 5.3.1(3)
    sagging_length = staticmethod(ec2_beams.sagging_length)
    hogging_length = staticmethod(ec2_beams.hogging_length)
    effective_flange = staticmethod(ec2_beams.effective_flange)
    check_beam = staticmethod(check_beam)

    # Service

    def ageing(self, concrete: ConcreteProperties, thickness: float, settings: Service) -> Ageing:
        """Annex B, by default with both faces drying."""
        size = settings.notional_size or thickness
        ageing = Ageing(concrete, size, settings.humidity, settings.drying_age, settings.cement)
        return ageing.reaching(settings.last_age, settings.first_age, settings.creep, settings.shrinkage)

    def cracked_face(
        self, section: ReinforcedSection, face: str, settings: Service, sustained: bool
    ) -> widths.CrackedFace:
        kt = widths.LONG_TERM if sustained else widths.SHORT_TERM
        return widths.CrackedFace(section, face, kt, settings.crack_edition)

    def distribution(self, stress: Array, tensile_strength: float, sustained: bool) -> Array:
        return ec2_cracking.distribution_coefficient(stress, tensile_strength, beta=0.5 if sustained else 1.0)

    crack_detailing = staticmethod(widths.detailing)

    def crack_width_limit(self, material: Steel | FRP) -> Allowed:
        code = self.parameters
        width = code.frp_crack_width_limit if isinstance(material, FRP) else code.crack_width_limit
        return Allowed(width, "7.3.1(5)", sustained=True)

    def bar_stress_limit(self, material: Steel | FRP) -> Allowed:
        code = self.parameters
        if isinstance(material, Steel):
            return Allowed(code.steel_stress_limit * material.fy, "7.2(5)")
        stress = code.frp_sustained_limit * code.frp_environment * material.fu
        return Allowed(stress, "ACI 440.1R-15, 7.4", sustained=True)

    def concrete_stress_limit(self, sustained: bool) -> Allowed:
        if sustained:
            return Allowed(self.parameters.sustained_stress_limit, "7.2(3), for linear creep", sustained=True)
        return Allowed(self.parameters.concrete_stress_limit, "7.2(2), for classes XD, XF and XS")

    def span_ratio(self, after_partitions: bool) -> Allowed:
        if after_partitions:
            return Allowed(self.parameters.span_ratio_partitions, "EN 1992-1-1, 7.4.1(5)", sustained=True)
        return Allowed(self.parameters.span_ratio, "EN 1992-1-1, 7.4.1(4)", sustained=True)

    def clause(self, rule: ServiceRule) -> str:
        return _SERVICE_CLAUSES[rule]

    # Detailing

    cover = staticmethod(ec2_anchorage.nominal_cover)
    lap = staticmethod(ec2_anchorage.lap_length)

    def anchorage(self, diameter: float, material: Steel | FRP, fck: float, to_axis: float, below: float) -> float:
        code = self.parameters
        if isinstance(material, FRP):
            stress = code.frp_environment * material.fu / code.gamma_frp
            return development_length(diameter, stress, fck, to_axis, top_bar=below > 300)
        return ec2_anchorage.anchorage_length(diameter, material.fy / code.gamma_s, fck, code.gamma_c, below <= 250)

    def least_moment_ratio(self, material: Steel | FRP, fck: float, depth_ratio: Array) -> Array:
        """Eq. 5.10, with the recommended k1 to k6."""
        if isinstance(material, FRP):
            return np.ones_like(depth_ratio)
        slope = 1.25 * (0.6 + 0.0014 / parabola_rectangle(fck)[1])
        least = 0.7 if material.ultimate_strain >= 0.05 else 0.8
        return np.clip((0.44 if fck <= 50 else 0.54) + slope * depth_ratio, least, 1)
