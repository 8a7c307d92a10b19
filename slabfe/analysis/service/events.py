"""The history of a slab in service, as loads in the order of time."""

from collections.abc import Iterator
from typing import NamedTuple

from slabfe.analysis.combinations import Arrangement, Combination, Given, heaviest
from slabfe.analysis.patterns import single_parts, with_bay_cases
from slabfe.fem.structure import Structure
from slabfe.model.analyses import AUTOMATIC, SELF_WEIGHT, Props, Service, Stage
from slabfe.model.loads import AreaLoad

_LOADS_OF_G, _SITE_LOAD = "the loads of G", "a site load of 1 kN/m²"


class Event(NamedTuple):
    """A change of the load. One with a `name` is a stage, and is stored as a step."""

    name: str | None
    age: float
    load: Combination
    imposed: dict[str, float]  # the factors on temperatures and settlements
    props: Props | None = None
    is_peak: bool = False  # the stresses under it are checked
    has_lasted: bool = False  # crack widths are those of a sustained load
    builds_partitions: bool = False


def with_service_cases(structure: Structure, settings: Service) -> Structure:
    """A copy with the cases that patterns and stages need."""
    model, structure = structure.model, with_bay_cases(structure)
    if not settings.stages:
        return structure
    of_g = [part for load in model.loads if load.case == "G" for part in single_parts(model, load)]
    return structure.with_cases({_LOADS_OF_G: of_g, _SITE_LOAD: [AreaLoad(value=1)]})


def service_loads(
    structure: Structure, settings: Service, arrangement: Arrangement | None = None
) -> tuple[Combination, Combination]:
    """The characteristic combination and the sustained one. With no arrangement, the heaviest of each."""
    by_hand = settings.combination not in AUTOMATIC or settings.combination in structure.model.combinations
    characteristic = settings.characteristic or (by_hand and settings.combination) or "characteristic"
    sustained = settings.combination or "quasi-permanent"
    return heaviest(structure, characteristic, arrangement), heaviest(structure, sustained, arrangement)


def _under(name: str | None, age: float, load: Combination) -> Event:
    return Event(name, age, load, load.factors)


def _usual(structure: Structure, settings: Service, arrangement: Arrangement | None) -> Iterator[Event]:
    """The rare load may come on any day. Early, its cracks creep longest; late, it adds to shrinkage."""
    first, last, cases = settings.first_age, settings.last_age, structure.model.all_cases
    peak, sustained = service_loads(structure, settings, arrangement)
    permanent = {c: f for c, f in sustained.factors.items() if c in cases and cases[c].kind == "permanent"}
    yield _under("permanent", first, Combination("permanent", permanent))._replace(builds_partitions=True)
    if arrangement is not None:
        yield _under(None, first, service_loads(structure, settings)[0])
    yield _under("characteristic", first, peak)._replace(is_peak=True)
    yield _under("short_term", first, sustained)
    if settings.method == "nonlinear" and last > first:
        yield _under(None, last, peak)._replace(is_peak=True)
    yield _under("long_term", last, sustained)._replace(has_lasted=True)


def _at_stage(structure: Structure, stage: Stage, given: Given, arrangement: Arrangement | None) -> Event:
    if given == SELF_WEIGHT and SELF_WEIGHT not in structure.model.combinations:
        name, factors, imposed = SELF_WEIGHT, {"G": 1.0, _LOADS_OF_G: -1.0}, {"G": 1.0}
    else:
        name, imposed = heaviest(structure, given, arrangement)
        factors = dict(imposed)
    if stage.floors_above:
        name += f" + {stage.floors_above:g} × the slab's weight"
        factors["G"] = factors.get("G", 0.0) + stage.floors_above
        factors[_LOADS_OF_G] = factors.get(_LOADS_OF_G, 0.0) - stage.floors_above
    if stage.site_load:
        name += f" + {stage.site_load:g} kN/m²"
        factors[_SITE_LOAD] = stage.site_load
    return Event(None, stage.age, Combination(name, factors), imposed, stage.props, is_peak=True)


def _staged(structure: Structure, settings: Service, arrangement: Arrangement | None) -> Iterator[Event]:
    """The characteristic load comes after the last reading, so that it changes nothing in the given history."""
    stages = settings.stages
    flagged = [stage for stage in stages if stage.partitions] or [s for s in stages if s.builds_partitions]
    partitions = (flagged or stages)[0]
    given: Given = SELF_WEIGHT
    for stage in stages:
        given = stage.combination or given
        event = _at_stage(structure, stage, given, arrangement)._replace(builds_partitions=stage is partitions)
        if stage.peak and event.builds_partitions:  # they stand before the peak comes
            yield event
        if stage.peak and arrangement is not None:
            yield _at_stage(structure, stage, stage.peak, None)._replace(is_peak=False)
        if stage.peak:
            yield _at_stage(structure, stage, stage.peak, arrangement)
        yield event._replace(name=stage.name, has_lasted=stage.age > settings.first_age)
    yield event._replace(
        name="long_term", age=settings.last_age, has_lasted=True, is_peak=False, builds_partitions=False
    )
    peak = service_loads(structure, settings, arrangement)[0]
    yield _under("characteristic", settings.last_age, peak)._replace(is_peak=True)


def events(structure: Structure, settings: Service, arrangement: Arrangement | None = None) -> list[Event]:
    """The structure must come from `with_service_cases`. Before a pattern's peak, that on all bays acts too."""
    return list((_staged if settings.stages else _usual)(structure, settings, arrangement))


def long_term(history: list[Event]) -> int:
    """The number of the event that ends the history."""
    return max(i for i, event in enumerate(history) if event.name == "long_term")
