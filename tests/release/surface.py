"""Describes what slabfe offers to programs. Run under a release, it writes the description that later ones must keep:

python -m tests.release.surface > tests/fixtures/release/interface.json
"""

import dataclasses
import inspect
import json
import shutil
import tempfile
import typing
from contextlib import chdir
from pathlib import Path

import typer
from pydantic import BaseModel

import slabfe as sf
from slabfe.cli.app import app
from tests.command import invoke
from tests.slabs import EXAMPLES, FIXTURES

FLOOR = FIXTURES / "release" / "floor.toml"
RECORDS = ("monitors", "punching", "reinforcement", "service", "cuts")
COMMANDS = {
    "run": "run floor.toml --no-report",
    "run, load test": "run test.toml --no-report --measured curve.csv",
    "design": "design floor.toml --forces forces.csv",
    "punching": "punching connection.toml --working",
    "punching, table": "punching connections.csv",
    "validate": "validate tests.csv --methods --workers 1",
    "study": "study study.toml --workers 1",
    "study, mesh": "study linear.toml --mesh --workers 1",
    "study, resistance": "study test.toml --resistance --workers 1",
}


def parameters(function):
    """Name, kind and default of each, in order."""
    listed = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in listed]


def members(cls):
    """The public attributes that slabfe itself defines, with the parameters of those that are methods."""
    found = dict.fromkeys(getattr(cls, "_fields", ()))
    if dataclasses.is_dataclass(cls):
        found |= dict.fromkeys(field.name for field in dataclasses.fields(cls))
    for base in (base for base in cls.__mro__ if base.__module__.startswith("slabfe")):
        for name in (name for name in vars(base) if not name.startswith(("_", "model_"))):
            member = getattr(cls, name)
            found[name] = parameters(member) if inspect.isfunction(member) or inspect.ismethod(member) else None
    return found


def keywords(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [word for argument in typing.get_args(annotation) for word in keywords(argument)]


def model_keys(cls):
    return {
        field.alias or name: {
            "argument": name,
            "required": field.is_required(),
            "default": field.default if isinstance(field.default, str | int | float) else None,
            "keywords": keywords(field.annotation),
        }
        for name, field in cls.model_fields.items()
    }


def describe(thing):
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    if issubclass(thing, BaseModel):
        return {"keys": model_keys(thing), "members": members(thing)}
    return {"members": members(thing)} | ({} if issubclass(thing, dict) else {"parameters": parameters(thing)})


def names():
    return {name: describe(getattr(sf, name)) for name in sf.__all__}


def flags():
    """By command: its arguments in order, and its options."""
    return {
        name: {
            "arguments": [p.name for p in command.params if p.param_type_name == "argument"],
            "options": sorted(o for p in command.params for o in (*p.opts, *p.secondary_opts) if o.startswith("-")),
            "required": sorted(p.opts[0] for p in command.params if p.required),
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def paths(value, path=""):
    """Each key of a document with its type, as "analyses[].checks[].name: str"."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in paths(item, f"{path}.{key}")}
    if isinstance(value, list | tuple):
        return {found for item in value for found in paths(item, f"{path}[]")}
    if value is None:
        return set()
    return {f"{path}: {'text' if isinstance(value, str) else 'flag' if isinstance(value, bool) else 'number'}"}


def write_inputs(folder):
    floor = FLOOR.read_text("utf-8")
    analyses = floor[floor.index("analysis = ") :]
    linear = floor.replace(analyses, 'analysis = [{ type = "linear" }]\n')
    tests = (FIXTURES / "punching-shear-reinforced.csv").read_text("utf-8").splitlines()
    files = {
        "floor.toml": floor,
        "linear.toml": linear,
        "test.toml": floor.replace(analyses, 'analysis = [{ type = "load_test" }]\n'),
        "study.toml": floor + '[study.vary]\n"slab.thickness" = [220, 240, 260]\n',
        "curve.csv": "deflection_mm,load_kN\n1,50\n3,150\n8,250\n",
        "forces.csv": "id,mx,my,mxy,vx,vy\na,30,-20,5,80,10\n",
        "tests.csv": "\n".join([line for line in tests if not line.startswith("#")][:3]) + "\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    for name in ("connection.toml", "connections.csv"):
        shutil.copy(EXAMPLES / name, folder)
    # A row to which the methods for steel do not apply, so that each gives a reason.
    header, *rows = (folder / "connections.csv").read_text("utf-8").splitlines()
    rows = [f"{header},Ef_GPa,ffu_MPa", *(f"{row},," for row in rows), f"G{rows[0]},50,1000"]
    (folder / "connections.csv").write_text("\n".join(rows) + "\n", "utf-8")


def json_keys(command):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_inputs(Path(folder))
        result = invoke(*COMMANDS[command].split(), "--json")
        return sorted(paths(json.loads(result.stdout)))


def returned():
    """The objects that the public functions return, by the name of their class, and the results that are dictionaries."""
    model = sf.read_model(FLOOR)
    results = sf.run(model.replace(analysis=[*model.analysis, sf.LoadTest()]))
    design, _, test = results.analyses
    study = sf.run_study(model.replace(analysis=[sf.Linear()]), sf.Study(vary={"slab.thickness": [220]}))
    connection = sf.Connection(size=300, thickness=220, d=180, rho=0.01, concrete=model.concrete)
    section = sf.Section(model.concrete, 220, model.bars)
    objects = [
        results.mesh, design.checks[0], design.checks[0].working[0], test.curve, test.capacity, study,
        sf.compare(test, ([1, 3], [50, 150])), sf.punching(connection)["ec2"], section.moment_curvature(),
    ]  # fmt: skip
    return {
        "classes": {type(thing).__name__: {"members": members(type(thing))} for thing in objects},
        "records": {a.name: sorted(paths({key: getattr(a, key) for key in RECORDS})) for a in results.analyses},
        "fields": {a.name: sorted(a.fields) for a in results.analyses},
    }


if __name__ == "__main__":
    commands = {command: json_keys(command) for command in COMMANDS}
    print(json.dumps({"names": names(), "flags": flags(), "json": commands, **returned()}, sort_keys=True))
