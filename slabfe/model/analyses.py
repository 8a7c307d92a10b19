"""What to compute, on which mesh, and where to read it."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictInt

from slabfe.errors import InputError
from slabfe.model.base import Part
from slabfe.model.geometry import Path, Point, Points, Polygon
from slabfe.model.units import FORCE, LENGTH, PER_AREA, PER_CENT, PER_LENGTH, RATIO, TIME, Angle, Quantity, Size, within

Name = Annotated[str, Field(min_length=1, max_length=200)]


class Monitor(Part):
    """`[[monitors]]`: a point at which results are read.

    Args:
        at: The point [x, y], in mm.
        name: A name for the report and the results.
        gauge: Adds a reading: the rotation, or the strain at a face or at its bars.
        angle: Of the gauge, anticlockwise from x, in degrees.

    Examples:
        >>> import slabfe as sf
        >>> sf.Monitor(name="midspan", at=["2 m", 500], gauge="bottom bar").at
        (2000.0, 500.0)
    """

    name: Name
    at: Point
    gauge: Literal["rotation", "top", "bottom", "top bar", "bottom bar"] | None = None
    angle: Angle = 0.0


class MeshSettings(Part):
    """`[mesh]`: the size of the elements, or a mesh from a file.

    Args:
        size: Of the largest element, in mm, by default a twelfth of the furthest distance from a support.
        fine: The size beside concentrated loads and supports, in mm.
        file: A mesh from Gmsh, Abaqus or any program that meshio reads, named from the model's folder.
        unit: Of the file's coordinates, by default mm.

    Examples:
        >>> import slabfe as sf
        >>> sf.MeshSettings(size=300, fine=100).fine
        100.0
    """

    size: Size | None = None
    fine: Size | None = None
    file: str | None = None
    unit: Literal["mm", "cm", "m", "in", "ft"] | None = None  # of the file's coordinates

    def _check(self) -> None:
        if self.file and (self.size or self.fine):
            raise InputError("file: a mesh from a file has its own sizes; remove size and fine, or the file")
        if self.size and self.fine and self.fine > self.size:
            raise InputError(f"fine: {self.fine:g} mm is above size; give at most {self.size:g}")


class Cut(Part):
    """`[[cuts]]`: a straight line across which force, moment, shear and required steel are added up.

    On a line support or a line load it takes the side with more shear.

    Args:
        path: Its two ends, in mm.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> sf.Cut(name="midspan", path=[[2000, 0], [2000, 1000]]).name
        'midspan'
    """

    name: Name
    path: Path

    def _check(self) -> None:
        if len(self.path) != 2:
            raise InputError("path: a cut is straight; give its two ends")


class DesignStrip(Part):
    """`[[strips]]`: a design strip. If any is given, none is laid out automatically.

    Args:
        path: The two ends of its centre line, in mm.
        width: Of the strip, in mm.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> sf.DesignStrip(name="B", path=[[0, 6000], [18000, 6000]], width="3 m").width
        3000.0
    """

    name: Name
    path: Path
    width: Size

    def _check(self) -> None:
        if len(self.path) != 2:
            raise InputError("path: a strip is straight; give the two ends of its centre line")


def _one_combination(value: Any) -> Any:
    if isinstance(value, str):
        return value
    if not isinstance(value, dict) or not value:
        raise ValueError(f"found {value!r:.40}; give factors such as {{ G = 1.35, Q = 1.5 }}, or a combination's name")
    return {case: _FACTOR(factor) for case, factor in value.items()}


def _combinations(value: Any) -> Any:
    return tuple(map(_one_combination, value)) if isinstance(value, list | tuple) and value else _one_combination(value)


AUTOMATIC = ("ultimate", "characteristic", "frequent", "quasi-permanent")
_FACTOR = Quantity(RATIO, -1000, 1000)
Factors = dict[str, Annotated[float, BeforeValidator(_FACTOR)]]
OneCombination = Annotated[str | dict[str, float], BeforeValidator(_one_combination)]
Combinations = Annotated[str | dict[str, float] | tuple[str | dict[str, float], ...], BeforeValidator(_combinations)]
Shrinkage = Annotated[float, within(RATIO, 0, 0.003)]
Age = Annotated[float, within(TIME, 0, 1e6)]
LoadingAge = Annotated[float, within(TIME, 0.5, 1e6)]
Humidity = Annotated[float, within(PER_CENT, 20, 100)]
NotionalSize = Annotated[float, within(LENGTH, 10, 20_000)]
SELF_WEIGHT = "self-weight"  # a combination that only stages have
_LOADING_AGE, _DESIGN_LIFE = 28.0, 50 * 365.25


class Linear(Part):
    """`[[analysis]]` of the uncracked concrete, without its bars. It verifies nothing.

    Args:
        type: Which kind of table this is; a model file must give it.
        combination: Factors by case, or a combination's name; by default every case acts once.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> model = sf.example("one-way").replace(analysis=[sf.Linear(combination={"G": 1})])
        >>> sf.run(model)[0].status
        'converged'
    """

    type: Literal["linear"] = "linear"
    name: Name | None = None
    combination: OneCombination | None = None


class Design(Part):
    """`[[analysis]]`: bending, shear and punching at the ultimate limit state, from linear forces.

    Args:
        type: Which kind of table this is; a model file must give it.
        combination: Factors by case, a combination's name, or a list of these; the envelope is designed for.
        punching_reinforcement: What is laid out where the concrete is not enough.
        redistribution: The share that is taken off the moments at supports.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> model = sf.example("one-way").replace(analysis=[sf.Design()])
        >>> sf.run(model)[0].governing.utilisation < 1
        True
    """

    type: Literal["design"] = "design"
    name: Name | None = None
    combination: Combinations = "ultimate"
    punching_reinforcement: Literal["studs", "links"] = "links"
    redistribution: Annotated[float, within(RATIO, 0, 0.3, zero=True)] = 0.0  # the share taken off support moments


class Props(Part):
    """A stage's `props`. They push only, and stand on ground that does not move.

    Args:
        at: One point [x, y] or a list of them, in mm.
        spacing: Both ways, in place of `at`, in mm.
        zone: The polygon that it is limited to, in mm, by default the whole slab.
        stiffness: Of each, with all that it stands on, in kN/m.

    Examples:
        >>> import slabfe as sf
        >>> sf.Props(spacing="2 m").spacing
        2000.0
    """

    at: Points | None = None
    spacing: Annotated[float, within(LENGTH, 200, 20_000)] | None = None
    zone: Polygon | None = None
    stiffness: Annotated[float, within(PER_LENGTH, 100, 1e7)] = 10_000.0

    def _check(self) -> None:
        self._require_one("at", "spacing")
        if self.at and self.zone:
            raise InputError("zone: goes with spacing; remove it, or give spacing in place of at")


class Stage(Part):
    """One of a service analysis's `stages`. It lasts until the next.

    `floors_above`, `site_load` and `props` hold for this stage alone.

    Args:
        age: From casting to its start, in days.
        name: A name for the report and the results.
        combination: All that is on the slab: factors, a name or "self-weight"; by default that of the stage before.
        peak: A combination that acts for a moment as the stage starts.
        floors_above: A further load, in multiples of the slab's own weight.
        site_load: A further load everywhere, in kN/m².
        props: What stands under the slab meanwhile.
        partitions: Whether they are built now; by default they are if the name holds the word.

    Examples:
        >>> import slabfe as sf
        >>> sf.Stage(name="finishes and partitions", age=90, combination={"G": 1}).builds_partitions
        True
    """

    name: Name
    age: LoadingAge
    combination: OneCombination | None = None
    peak: OneCombination | None = None
    floors_above: Annotated[float, within(RATIO, 0, 5)] = 0.0
    site_load: Annotated[float, within(PER_AREA, 0, 100)] = 0.0
    props: Props | None = None
    partitions: StrictBool | None = None  # whether they are built now; by default if the name holds the word

    @property
    def builds_partitions(self) -> bool:
        """Whether deflection after partitions may count from this stage."""
        return "partition" in self.name.lower() if self.partitions is None else self.partitions


class Service(Part):
    """`[[analysis]]`: deflections, crack widths and stresses through the life of the slab.

    Args:
        type: Which kind of table this is; a model file must give it.
        method: The layered shell, or the standard's own interpolation between two stiffnesses.
        combination: The sustained one, by default "quasi-permanent".
        characteristic: The rare one, by default "characteristic", or `combination` if that is your own.
        creep: The coefficient φ at `age` in every zone, by default from the climate.
        shrinkage: The strain at `age` in every zone, positive; by default from the climate.
        humidity: Of the air, relative, in per cent.
        cement: Slow, normal or rapid.
        loading_age: From casting to the first load, in days.
        drying_age: From casting to the end of curing, in days.
        age: From casting to the end, in days, by default 50 years.
        crack_edition: Of EN 1992-1-1, for the crack width.
        span: For the limits on deflection, in mm, by default found from the supports round each bay.
        notional_size: 2A/u, in mm, by default the local thickness.
        stages: The history of the load, by default all of it at `loading_age`.
        steps_per_decade: Time steps for each tenfold of the time since the load changed.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> model = sf.example("one-way").replace(analysis=[sf.Service(creep=2, age="30 years")])
        >>> found = sf.run(model)[0].service.deflections_mm
        >>> found["long_term"] > found["short_term"]
        True
    """

    type: Literal["service"] = "service"
    name: Name | None = None
    method: Literal["nonlinear", "analytical"] = "nonlinear"
    combination: OneCombination | None = None
    characteristic: OneCombination | None = None
    creep: Annotated[float, within(RATIO, 0, 10)] | None = None
    shrinkage: Shrinkage | None = None
    humidity: Humidity = 50.0
    cement: Literal["S", "N", "R"] = "N"
    loading_age: LoadingAge = _LOADING_AGE
    drying_age: Age = 7.0
    age: Age = _DESIGN_LIFE
    crack_edition: Literal[2004, 2023] = 2004
    span: Annotated[float, within(LENGTH, 100, 1e6)] | None = None
    notional_size: NotionalSize | None = None
    stages: tuple[Stage, ...] = ()
    steps_per_decade: Annotated[StrictInt, Field(ge=1, le=20)] = 2

    @property
    def first_age(self) -> float:
        """At the first load."""
        return self.stages[0].age if self.stages else self.loading_age

    @property
    def last_age(self) -> float:
        """At the end of the history. A creep coefficient that is given with no time to creep in gets the usual time."""
        if self.creep and self.age == self.first_age and len({stage.age for stage in self.stages}) < 2:
            return self.age + _DESIGN_LIFE
        return max([self.age, *(stage.age for stage in self.stages)])

    def _check(self) -> None:
        if self.stages:
            self._check_stages()
        elif self.age < self.loading_age:
            raise InputError(
                f"age: {self.age:g} days is before the loading; give at least {self.loading_age:g}, "
                "or an earlier loading_age"
            )

    def _check_stages(self) -> None:
        first, last, names = self.stages[0], self.stages[-1], [stage.name for stage in self.stages]
        if self.method != "nonlinear":
            raise InputError("stages: only the nonlinear method follows a history; remove them, or method")
        for number, (before, stage) in enumerate(pairwise(self.stages), 2):
            if stage.age < before.age:
                raise InputError(
                    f"stages[{number}].age: {stage.age:g} days is before {before.name!r}; "
                    "list the stages in order, each with its age from casting"
                )
            if stage.name in names[: number - 1]:
                raise InputError(f"stages[{number}].name: {stage.name!r} is used twice; give each its own name")
        if self.loading_age not in (_LOADING_AGE, first.age):
            raise InputError(f"loading_age: the first stage loads the slab at {first.age:g} days; remove loading_age")
        if self.age < last.age and self.age != _DESIGN_LIFE:
            raise InputError(f"age: {self.age:g} days is before the last stage; give at least {last.age:g}")
        if last.props:
            raise InputError(f"stages[{len(names)}].props: they would stand for good; add a later stage without props")


class LoadTest(Part):
    """`[[analysis]]` that loads the slab until it fails.

    It holds the permanent cases and all temperatures, and raises the other cases together. Its curve and its capacity
    count from the held state, as a zeroed gauge does.

    Args:
        type: Which kind of table this is; a model file must give it.
        control: The monitor that `deflection` is read at, by default the point that moves most.
        deflection: At which to stop, if the slab has not failed, in mm.
        steps: So many equal steps to `deflection`; without it, about so many to failure.
        shear_failure: Whether punching and one-way shear can end the test.
        shear_criterion: Mean resistances, or the Model Code's design values.
        cycles: Loads to reach and unload from before going on, in kN.
        shrinkage: A strain that comes in the rig with no creep, in place of the storage below; by default none is
            given, and the storage counts. 0 is a specimen that has not shrunk.
        large_deflection: Whether to add von Kármán's terms; with `in_plane` supports they give membrane action.
        method: Iteration with the tangent stiffness, or with the secant.
        stepping: What each step controls.
        tolerance: On the relative residual of the forces.
        max_iterations: In one step.
        age: On the day of the test, for which the concrete's properties are given, in days.
        humidity: Relative, round the specimen in storage, in per cent.
        drying_age: From casting to the end of curing, in days.
        notional_size: 2A/u, in mm, by default the local thickness.
        name: A name for the report and the results.

    Examples:
        >>> import slabfe as sf
        >>> model = sf.example("one-way").replace(analysis=[sf.LoadTest(deflection=5)])
        >>> sf.run(model)[0].capacity.reason
        'the target deflection was reached'
    """

    type: Literal["load_test"] = "load_test"
    name: Name | None = None
    control: str | None = None
    deflection: Annotated[float, within(LENGTH, 0.02, 1e5)] | None = None
    steps: Annotated[StrictInt, Field(ge=1, le=10_000)] | None = None
    shear_failure: StrictBool = True
    shear_criterion: Literal["mean", "design"] = "mean"
    cycles: tuple[Annotated[float, within(FORCE, 1e-3, 49_000)], ...] = ()
    shrinkage: Shrinkage = 0.0
    large_deflection: StrictBool = False
    method: Literal["newton", "picard"] = "newton"
    stepping: Literal["displacement", "load", "arc_length"] = "displacement"
    tolerance: Annotated[float, within(RATIO, 1e-14, 1e-2)] = 5e-4
    max_iterations: Annotated[StrictInt, Field(ge=1, le=10_000)] = 200
    age: LoadingAge = 28.0
    humidity: Humidity = 90.0
    drying_age: Age = 7.0
    notional_size: NotionalSize | None = None

    @property
    def is_stored(self) -> bool:
        """Whether shrinkage follows from the specimen's age and storage. A given `shrinkage` stands in for them."""
        return "shrinkage" not in self.model_fields_set


Analysis = Annotated[Linear | LoadTest | Design | Service, Field(discriminator="type")]
