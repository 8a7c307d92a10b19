"""A reinforced floor: the model that passes, its analyses, and its bars."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from slabfe.model.materials import FRP
from slabfe.model.model import Model
from slabfe.reinforce.choices import density
from slabfe.reinforce.cutting.schedule import Schedule
from slabfe.reinforce.loop import Attempt
from slabfe.results.outcome import outcome
from slabfe.results.results import Results


@dataclass(frozen=True)
class ReinforcedFloor:
    model: Model
    results: Results  # of its design and service analyses
    schedule: Schedule
    required_kg: float
    required_with_mesh_kg: float
    given_thickness: float
    obstacle: str | None  # at the given thickness

    @classmethod
    def of(cls, first: Attempt, last: Attempt) -> "ReinforcedFloor":
        model, results, needs = last.model, last.results, last.needs
        assert model is not None and results is not None
        reactions = next(result.take_down for result in results.analyses if result.take_down)
        heaviness = density(model.all_rebar[needs.rules.material])
        required, with_mesh = (heaviness * needs.required_volume(counted) for counted in (False, True))
        return cls(model, results, Schedule.of(model, reactions), required, with_mesh, first.thickness, first.obstacle)

    @property
    def quantities(self) -> dict[str, float]:
        schedule = self.schedule
        return {
            "thickness_mm": self.model.slab.thickness,
            "steel_kg": schedule.main_kg,
            "required_kg": self.required_kg,
            "required_with_mesh_kg": self.required_with_mesh_kg,
            "schedule_kg": schedule.mass_kg,
            "concrete_m3": schedule.concrete_m3,
            "kg_per_m3": schedule.mass_kg / schedule.concrete_m3,
            "extra_zones": sum(bars.zone is not None for bars in self.model.bars),
        }

    @property
    def thickening(self) -> str | None:
        if not self.obstacle:
            return None
        return (
            f"THE SLAB IS NOW {self.model.slab.thickness:g} mm THICK. "
            f"Bars cannot do it at {self.given_thickness:g} mm: {self.obstacle}."
        )

    def notes(self) -> Iterator[str]:
        """What the drawings leave to the detailer."""
        model = self.model
        yield "Lengths run along the bars' axes, with no deduction for bends. Chairs and starter bars are not included."
        yield "A bend that is too deep for the slab is laid at a tilt."
        if any(zone.thickness and not zone.bars for zone in model.zones):
            yield "Bars follow each face over a step in thickness. They are drawn straight: detail the steps."
        if model.beam_bars:
            yield "Side bars of deep beams, and hanger links where beams cross, are not included."
        if any(isinstance(model.all_rebar[bars.material], FRP) for bars in model.bars):
            yield "FRP is bent at the works and is weaker at bends: confirm each bent bar with its maker."
        if model.reinforce.meshes:
            yield "A stock mesh is scheduled as its bars; the laps of its sheets are not included."

    def summary(self) -> dict[str, Any]:
        found = outcome(self.results)
        return {
            "passes": found.state in ("pass", "caution"),
            "verdict": found.headline,
            "governing": found.governing,
            "given_thickness_mm": self.given_thickness,
            **({"obstacle": self.obstacle} if self.obstacle else {}),
            **self.quantities,
            "warnings": found.warnings,
            "notes": list(self.notes()),
        }
