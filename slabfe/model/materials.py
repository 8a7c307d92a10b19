"""Concrete and bar materials as the user gives them."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt

from slabfe.errors import InputError
from slabfe.model.base import Part
from slabfe.model.units import ENERGY, LENGTH, PER_VOLUME, RATIO, STRESS, Size, within

ConcreteClass = Literal[
    "C12/15", "C16/20", "C20/25", "C25/30", "C30/37", "C35/45", "C40/50", "C45/55",
    "C50/60", "C55/67", "C60/75", "C70/85", "C80/95", "C90/105",
]  # fmt: skip
BarModulus = Annotated[float, within(STRESS, 10_000, 700_000)]
BarStrength = Annotated[float, within(STRESS, 100, 5000)]


class Concrete(Part):
    """`[concrete]`: give one of `class`, `fck` and `fc`. All else follows from it, unless it is given.

    Args:
        class_: The strength class: `class` in a model file, and `class_` in Python.
        fc: The mean cylinder strength, in MPa; a design then takes fck as 8 MPa less.
        fck: The characteristic or specified cylinder strength, in MPa.
        ft: The mean tensile strength, in MPa, by default that of the standard.
        E: The modulus of elasticity, in MPa, by default that of the standard.
        nu: Poisson's ratio.
        Gf: The fracture energy in tension, in N/m, by default 73 fc^0.18.
        Gc: The energy of crushing, in N/m, by default 15,000.
        aggregate: The largest size of the aggregate, in mm.
        unit_weight: With the bars, in kN/m³.
        thermal_expansion: The strain for each kelvin.
        tension: The law after cracking.
        compression: The law in compression.
        cracks: Whether cracks turn with the strain, or stay as they formed.
        shear_retention: The share of the shear modulus that a fixed crack keeps.
        regularised_crushing: Whether crushing dissipates Gc on any mesh.
        biaxial_gain: Whether compression both ways raises the strength.
        lateral_reduction: Whether cracks lower the strength in compression along them.
        poisson_fade: Whether Poisson's effect fades as the concrete cracks.
        crack_band: The width over which a crack is smeared, in mm, by default the bars' transfer length, or without
            bars the element size.
        layers: Their number through the thickness.

    Examples:
        >>> import slabfe as sf
        >>> round(sf.Concrete(fck="4000 psi").fck, 1)
        27.6
    """

    class_: ConcreteClass | None = Field(None, alias="class")
    fc: Annotated[float, within(STRESS, 8, 200)] | None = None
    fck: Annotated[float, within(STRESS, 8, 150)] | None = None
    ft: Annotated[float, within(STRESS, 0.05, 20)] | None = None
    E: Annotated[float, within(STRESS, 2000, 250_000)] | None = None
    nu: Annotated[float, within(RATIO, 0, 0.49)] = 0.2
    Gf: Annotated[float, within(ENERGY, 5, 5000)] | None = None
    Gc: Annotated[float, within(ENERGY, 1000, 500_000)] | None = None
    aggregate: Annotated[float, within(LENGTH, 1, 100, zero=True)] = 16.0
    unit_weight: Annotated[float, within(PER_VOLUME, 5, 80, zero=True)] = 25.0
    thermal_expansion: Annotated[float, within(RATIO, 1e-6, 3e-5)] = 1e-5
    tension: Literal["hordijk+quast", "hordijk", "quast", "none", "elastic"] = "hordijk+quast"
    compression: Literal["thorenfeldt", "parabola", "parabola-rectangle", "elastic"] = "thorenfeldt"
    cracks: Literal["rotating", "fixed"] = "rotating"
    shear_retention: Annotated[float, within(RATIO, 0.001, 1)] = 0.05  # of G, along a fixed crack
    regularised_crushing: StrictBool = True
    biaxial_gain: StrictBool = True
    lateral_reduction: StrictBool = True
    poisson_fade: StrictBool = True
    crack_band: Size | None = None
    layers: Annotated[StrictInt, Field(ge=2, le=500)] = 10

    def _check(self) -> None:
        self._require_one("class_", "fc", *(["fck"] if self.fck or not (self.fc or self.class_) else []))
        if "shear_retention" in self.model_fields_set and self.cracks != "fixed":
            raise InputError('shear_retention: only fixed cracks have it; add cracks = "fixed", or remove it')
        strength = self.fc or self.fck or self.class_strength
        if self.ft and strength and self.ft > 0.4 * strength:
            raise InputError(
                f"ft: {self.ft:g} MPa is too high beside a compressive strength of {strength:g} MPa; "
                "give the tensile strength, about a tenth of it"
            )

    @property
    def class_strength(self) -> float | None:
        """The characteristic cylinder strength that the class names, in MPa."""
        return float(self.class_[1:].split("/")[0]) if self.class_ else None


class Steel(Part):
    """`[rebar.NAME]`: bilinear steel. A load test takes its strengths as they are, and a design as characteristic.

    Args:
        type: Which kind of table this is; a model file must give it.
        fy: The yield strength, in MPa.
        fu: The tensile strength, in MPa; without it the steel neither hardens nor ruptures.
        E: The modulus of elasticity, in MPa.
        rupture_strain: The strain at `fu`, by default 0.05.

    Examples:
        >>> import slabfe as sf
        >>> sf.Steel(fy=550, fu=620).ultimate_strain
        0.05
    """

    type: Literal["steel"] = "steel"
    fy: BarStrength
    fu: BarStrength | None = None
    E: BarModulus = 200_000.0
    rupture_strain: Annotated[float, within(RATIO, 0.003, 0.5)] | None = None

    def _check(self) -> None:
        if self.fu is not None and self.fu < self.fy:
            raise InputError(f"fu: {self.fu:g} MPa is below fy; give at least {self.fy:g} or leave it out")
        if self.fy / self.E > 0.02:
            raise InputError(f"E: {self.E:g} MPa is too low for steel; give about 200000")
        elastic = (self.fu or self.fy) / self.E
        if self.ultimate_strain <= elastic:
            raise InputError(f"rupture_strain: must exceed fu / E = {elastic:.4f}; raise it or lower fu")

    @property
    def ultimate_strain(self) -> float:
        """The strain at rupture. 5 % is that of ductility class B."""
        hardens = self.fu is not None and self.fu > self.fy
        return self.rupture_strain or (0.05 if hardens else float("inf"))


class FRP(Part):
    """`[rebar.NAME]`: fibre-reinforced polymer, linear up to rupture.

    Args:
        type: Which kind of table this is; a model file must give it.
        E: The modulus of elasticity, in MPa.
        fu: The tensile strength, in MPa.

    Examples:
        >>> import slabfe as sf
        >>> sf.FRP(E="50 GPa", fu=1000).E
        50000.0
    """

    type: Literal["frp"] = "frp"
    E: BarModulus
    fu: BarStrength


Rebar = Annotated[Steel | FRP, Field(discriminator="type")]

BUILT_IN_REBAR: dict[str, Steel | FRP] = {
    # The least values that EN 1992-1-1:2004, Table C.1, allows
    "B500A": Steel(fy=500, fu=525, rupture_strain=0.025),
    "B500B": Steel(fy=500, fu=540, rupture_strain=0.05),
    "B500C": Steel(fy=500, fu=575, rupture_strain=0.075),
    # ASTM A615: yield and tensile strengths, and the least elongation of any size
    "Grade 40": Steel.of(fy="40 ksi", fu="60 ksi", rupture_strain=0.11),
    "Grade 60": Steel.of(fy="60 ksi", fu="80 ksi", rupture_strain=0.07),
    "Grade 80": Steel.of(fy="80 ksi", fu="100 ksi", rupture_strain=0.06),
    "Grade 100": Steel.of(fy="100 ksi", fu="115 ksi", rupture_strain=0.06),
    "Grade 420": Steel(fy=420, fu=550, rupture_strain=0.07),
    "A1044": Steel.of(fy="51 ksi"),  # headed studs
}
