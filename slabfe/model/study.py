"""`[study]`: which keys of the model to vary, and how."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from slabfe.errors import InputError
from slabfe.model.base import Part
from slabfe.model.units import RATIO, within

Number = Annotated[float, within(RATIO, -1e15, 1e15)]
MOST_RUNS = 1_000_000
_NEEDS = {
    None: ({"values"}, {"low", "high", "count"}),
    "normal": ({"mean", "cov"},),
    "lognormal": ({"mean", "cov"},),
    "uniform": ({"low", "high"},),
}


class Variable(Part):
    """Listed `values`, `count` even steps from `low` to `high`, or a distribution.

    With `relative`, each is a factor on the model's own value.
    """

    values: Annotated[tuple[Any, ...], Field(min_length=1)] | None = None
    distribution: Literal["normal", "lognormal", "uniform"] | None = None
    mean: Number | None = None
    cov: Annotated[float, within(RATIO, 0, 1)] | None = None
    low: Number | None = None
    high: Number | None = None
    count: Annotated[StrictInt, Field(ge=2, le=MOST_RUNS)] | None = None
    relative: StrictBool = False

    def _check(self) -> None:
        given = {key for key in self.model_fields_set - {"distribution", "relative"} if getattr(self, key) is not None}
        if given not in (needs := _NEEDS[self.distribution]):
            forms = " or ".join(", ".join(sorted(keys)) for keys in needs)
            raise InputError(f"distribution: {self.distribution or 'none'} does not go with these keys; give {forms}")
        if self.distribution == "lognormal" and (self.mean or 0) <= 0:
            raise InputError("mean: a lognormal one must be positive; change it, or the distribution")


def _listed(value: Any) -> Any:
    return {"values": list(value)} if isinstance(value, list | tuple | range) or hasattr(value, "dtype") else value


class Study(Part):
    """`[study]`: which keys of the model to vary, and how.

    Args:
        vary: By the path of a model key, a list of values, a range or a distribution.
        combine: Whether listed values form a grid, or pair up in order.
        samples: How many are drawn from the distributions.
        seed: Of the random numbers.

    Examples:
        >>> import slabfe as sf
        >>> sf.Study(vary={"concrete.fc": {"distribution": "lognormal", "mean": 38, "cov": 0.12}}, samples=50).samples
        50
    """

    vary: Annotated[dict[str, Annotated[Variable, BeforeValidator(_listed)]], Field(min_length=1)]
    combine: Literal["grid", "list"] = "grid"
    samples: Annotated[StrictInt, Field(ge=2, le=MOST_RUNS)] = 100
    seed: Annotated[StrictInt, Field(ge=0)] = 0

    def _check(self) -> None:
        lengths = {v.count or len(v.values or ()) for v in self.vary.values() if v.distribution is None}
        if self.combine == "list" and len(lengths) > 1:
            raise InputError('combine: "list" pairs the values in order; give every key the same number of them')
