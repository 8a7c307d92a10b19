"""What a study returns."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from slabfe.arrays import Array


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


@dataclass(frozen=True)
class StudyResult:
    """The runs of a study.

    Attributes:
        inputs: The keys that were varied.
        rows: For each run its inputs, `status`, `reason`, and outputs whose names end in their unit; one that a run did
            not give is absent.
        reused: The runs that were taken from an earlier, stopped study.
        findings: Of a mesh study or a resistance study.

    Examples:
        >>> import slabfe as sf
        >>> study = sf.run_study(sf.example("one-way"), {"slab.thickness": [200, 240]}, workers=1)
        >>> study.numbers("slab.thickness").tolist()
        [200.0, 240.0]
    """

    inputs: list[str]
    rows: list[dict[str, Any]] = field(repr=False)
    reused: int = 0  # runs taken from an earlier, stopped study
    findings: dict[str, Any] = field(default_factory=dict)

    @property
    def table(self) -> dict[str, list[Any]]:
        """By column; `pandas.DataFrame(result.table)` takes it as it is."""
        names = dict.fromkeys(name for row in self.rows for name in row)
        return {name: [row.get(name) for row in self.rows] for name in names}

    def numbers(self, name: str) -> Array:
        """A column, with NaN where a run gave no number."""
        return np.array([row[name] if _is_number(row.get(name)) else np.nan for row in self.rows], float)

    @property
    def outputs(self) -> list[str]:
        return [name for name in self.table if name not in self.inputs and np.isfinite(self.numbers(name)).any()]

    @property
    def statistics(self) -> dict[str, dict[str, float]]:
        found = {}
        for name in self.outputs:
            values = self.numbers(name)
            values = values[np.isfinite(values)]
            low, median, high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
            deviation = float(values.std(ddof=1)) if len(values) > 1 else 0.0
            found[name] = {"count": len(values), "mean": float(values.mean()), "deviation": deviation}
            found[name] |= {"quantile_5": low, "median": median, "quantile_95": high}
        return found

    @property
    def sensitivities(self) -> dict[str, dict[str, dict[str, float]]]:
        """By output and input: Spearman's rank correlation, and the per cent that one per cent of the input adds."""
        return {name: found for name in self.outputs if (found := self._sensitivity(self.numbers(name)))}

    def _sensitivity(self, output: Array) -> dict[str, dict[str, float]]:
        from scipy.stats import rankdata

        kept = np.isfinite(output)
        inputs = {name: x for name in self.inputs if np.ptp(x := self.numbers(name)[kept]) > 0}
        if not inputs or not np.ptp(y := output[kept]) > 1e-9 * np.abs(y).max():
            return {}
        found = {
            name: {"rank_correlation": float(np.corrcoef(rankdata(x), rankdata(y))[0, 1])} for name, x in inputs.items()
        }
        if y.min() > 0 or y.max() < 0:
            positive = {name: x.min() > 0 for name, x in inputs.items()}
            terms = np.column_stack(
                [np.ones(len(y)), *(np.log(x) if positive[name] else x for name, x in inputs.items())]
            )
            slopes, _, rank, _ = np.linalg.lstsq(terms, np.log(np.abs(y)), rcond=None)
            for name, slope in zip(inputs, slopes[1:], strict=True):
                # Inputs that move together cannot be told apart.
                found[name] |= {"elasticity": float(slope)} if positive[name] and rank == len(slopes) else {}
        return found

    def summary(self) -> dict[str, Any]:
        return {
            "inputs": self.inputs,
            "runs": self.rows,
            "reused": self.reused,
            "statistics": self.statistics,
            "sensitivities": self.sensitivities,
            **self.findings,
        }

    def plot(self, output: str | None = None) -> Any:
        """A matplotlib figure of one output, by default the first: against each input, and its histogram."""
        from slabfe.output.plots.study import plot_study

        name = output or self.outputs[0]
        return plot_study(name, self.numbers(name), {key: self.table[key] for key in self.inputs})
