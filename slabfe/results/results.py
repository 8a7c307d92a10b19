"""What a run returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from slabfe.mesh.mesh import Mesh
from slabfe.model.model import Model
from slabfe.results.display import Display
from slabfe.results.findings import Findings
from slabfe.results.summary import analysis_lines, as_html, as_text


@dataclass(frozen=True)
class AnalysisResult(Findings):
    """The result of one analysis. Totals are those of the last converged step, and what does not apply is None.

    Attributes:
        name: As in the model, or else its type.
        type: "linear", "load_test", "design" or "service".
        status: "converged", "not converged" or "interrupted"; a slab that fails has converged.
        seconds: That it took.
        load_kN: The total, downward.
        reaction_kN: The total, upward.
        max_deflection_mm: The one furthest from zero, positive downward.
        monitors: Their readings, by name.
        reactions_kN: By support.
        capacity: How a load test ended; in service, that the slab fails.
        first_crack_kN: The raised load at that event.
        first_yield_kN: The raised load at that event.
        punching: Each connection that was checked.
        checks: Each at its worst place.
        reinforcement: What a design needs in each direction of each face.
        service: The deflections and cracks of a service analysis.
        combinations: Their names.
        cuts: The totals across each, by name.
        counts: Of the solver's work.
        warnings: What needs attention; with any, the verdict is not green.
        steps: The arrays of each converged step; `values` reads a field from them.
        curve: Of a load test.
        notes: What does not bear on the verdict.
        beams: Each that a design checked as a member.
        strips: The moments and bars of each design strip.
        take_down: Each support's reactions, by case and for design.

    Examples:
        >>> import slabfe as sf
        >>> results = sf.run(sf.example("one-way"))
        >>> len(results["design"].values("deflection_mm")) == len(results.mesh.nodes)
        True
    """

    def __str__(self) -> str:
        return as_text(analysis_lines(self))

    def _repr_html_(self) -> str:
        return as_html(analysis_lines(self))


@dataclass(frozen=True)
class Results:
    """All analyses of one model. Index it by position or by name, and print it for a summary.

    Attributes:
        model: As it was given.
        mesh: On which all were run.
        analyses: In the model's order; fewer if the run stopped early.
        defaults: By key, every value that was taken because the model left it out.

    Examples:
        >>> import slabfe as sf
        >>> results = sf.run(sf.example("one-way"))
        >>> results["service"] is results[1]
        True
    """

    model: Model = field(repr=False)
    mesh: Mesh = field(repr=False)
    analyses: list[AnalysisResult]
    defaults: dict[str, str] = field(repr=False)  # every value taken for a key that was left out

    def __post_init__(self) -> None:
        for result in self.analyses:  # so that one analysis can be plotted by itself
            object.__setattr__(result, "_origin", (self.model, self.mesh))

    def __getitem__(self, which: int | str) -> AnalysisResult:
        if isinstance(which, int) and not -len(self) <= which < len(self):
            raise IndexError(f"{which} is not an analysis of this run; it has {len(self)}, counted from 0")
        if not isinstance(which, str):
            return self.analyses[which]
        if which not in (by_name := {result.name: result for result in self.analyses}):
            raise KeyError(f"{which!r} is not an analysis of this run; it has: {', '.join(by_name)}")
        return by_name[which]

    def __len__(self) -> int:
        return len(self.analyses)

    def __bool__(self) -> bool:
        """Even with no analysis."""
        return True

    @property
    def converged(self) -> bool:
        """Whether every analysis of the model ran to its end."""
        complete = len(self.analyses) == len(self.model.analysis)
        return complete and all(analysis.status == "converged" for analysis in self.analyses)

    def summary(self) -> dict[str, Any]:
        """As in summary.json."""
        return {
            "title": self.model.title,
            "mesh": {"nodes": len(self.mesh.nodes), "elements": len(self.mesh.elements)},
            "defaults": self.defaults,
            "analyses": [analysis.summary() for analysis in self.analyses],
        }

    def __str__(self) -> str:
        return as_text(summary_lines(self))

    def _repr_html_(self) -> str:
        return as_html(summary_lines(self))


def summary_lines(results: Results) -> Iterator[str]:
    yield f"{results.model.title or 'Slab'}: {len(results.mesh.elements):,} elements, {len(results.mesh.nodes):,} nodes"
    display = Display.of(results.model)
    for result in results.analyses:
        yield from display.texts(analysis_lines(result, display.digits))
    for name in results.model.analysis_names[len(results.analyses) :]:
        yield f"{name} (NOT RUN)"
