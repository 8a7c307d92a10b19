"""The three kinds of study."""

import json
from pathlib import Path
from typing import Any

from slabfe.errors import InputError
from slabfe.inputs.files import AnyModel, as_model, to_json
from slabfe.mesh.sizing import sizing
from slabfe.model.study import Study
from slabfe.output.files.tables import write_csv, writing
from slabfe.parallel import Failure, Progress
from slabfe.study import resistance
from slabfe.study.runs import run_rows
from slabfe.study.sampling import Inputs, sample, varied
from slabfe.study.table import StudyResult

MESH_FACTORS = (2.0, 1.0, 0.5)
SETTLED = 0.03


def _table(inputs: list[Inputs], models: list[str | Failure], out: str | Path | None, **how: Any) -> StudyResult:
    rows, reused = run_rows(models, None if out is None else Path(out), **how)
    return StudyResult(list(inputs[0]), [given | row for given, row in zip(inputs, rows, strict=True)], reused)


def _saved(result: StudyResult, out: str | Path | None) -> StudyResult:
    if out is not None:
        with writing(folder := Path(out)):
            cells = {
                name: [json.dumps(v) if isinstance(v, list | dict) else v for v in column]
                for name, column in result.table.items()
            }
            write_csv(folder / "study.csv", cells)
            (folder / "study.json").write_text(json.dumps(result.summary(), indent=1) + "\n", "utf-8")
            if result.outputs:
                result.plot().savefig(folder / "study.png")
    return result


def run_study(
    model: AnyModel,
    settings: Study | dict[str, Any] | None = None,
    *,
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> StudyResult:
    """Run a model for each set of values of a study.

    Args:
        model: A model, its keys as a dictionary, or the path of its file.
        settings: A study, its keys as a dictionary, or only the dictionary `vary`; by default the model's own.
        out: A folder that keeps finished runs as they come, so that a second call makes only the missing ones.
        workers: The number of processes, by default one for each core.
        scheduler: The address of a Dask scheduler to run on.
        progress: Called with a text and the share that is done.

    Returns:
        A row for each run.

    Examples:
        >>> import slabfe as sf
        >>> study = sf.run_study(sf.example("one-way"), {"slab.thickness": [200, 240]}, workers=1)
        >>> study.table["status"]
        ['converged', 'converged']
    """
    model = as_model(model)
    if isinstance(settings, dict):
        settings = Study.of(**settings) if "vary" in settings else Study.of(vary=settings)
    settings = settings or model.study
    if settings is None:
        raise InputError('study: missing; add [study.vary] with keys such as "concrete.fc" = [25, 30, 35]')
    base, inputs = model.replace(study=None), sample(settings)
    models: list[str | Failure] = []
    for values in inputs:
        try:
            models.append(to_json(varied(base, settings, values)))
        except InputError as error:
            models.append(Failure("; ".join(error.problems)))
    if all(isinstance(each, Failure) for each in models):
        raise InputError(f"study.vary: no run has a valid model: {models[0][0]}")
    return _saved(_table(inputs, models, out, workers=workers, scheduler=scheduler, progress=progress), out)


def mesh_study(model: AnyModel, *, out: str | Path | None = None, **how: Any) -> StudyResult:
    """Run a model on a mesh twice as coarse, on its own, and on one twice as fine.

    Args:
        model: A model, its keys as a dictionary, or the path of its file.
        out: A folder to write the table into.
        **how: `workers`, `scheduler` and `progress`, as for `run_study`.

    Returns:
        Three rows. `findings["mesh"]` says whether halving the mesh changes any output by over 3 %.

    Examples:
        >>> import slabfe as sf
        >>> model = sf.example("one-way").replace(analysis=[sf.Linear()], monitors=[])
        >>> sf.mesh_study(model, workers=1).findings["mesh"]["settled"]
        True
    """
    model = as_model(model)
    if model.mesh.file:
        raise InputError("mesh.file: a mesh from a file cannot be refined; run each of your meshes instead")
    own = sizing(model)
    fine = min((size for _, size in own.refined), default=own.size)
    meshes = [
        model.mesh if factor == 1 else {"size": factor * own.size, "fine": factor * fine} for factor in MESH_FACTORS
    ]
    inputs = [{"mesh.size": factor * own.size} for factor in MESH_FACTORS]
    result = _table(inputs, [to_json(model.replace(study=None, mesh=mesh)) for mesh in meshes], out, **how)
    changes = {}
    for name in result.outputs:
        given, finer = result.numbers(name)[1:]
        if max(abs(given), abs(finer)) > 1e-6 or given != given or finer != finer:
            changes[name] = (
                float(abs(finer - given) / max(abs(given), abs(finer))) if given + finer == given + finer else None
            )
    settled = bool(changes) and all(change is not None and change <= SETTLED for change in changes.values())
    result.findings["mesh"] = {"change_when_halved": changes, "settled": settled}
    return _saved(result, out)


def resistance_study(model: AnyModel, *, out: str | Path | None = None, **how: Any) -> StudyResult:
    """The design resistance of a model's first load test, by the two safety formats of Model Code 2010.

    Args:
        model: A model, its keys as a dictionary, or the path of its file.
        out: A folder to write the table into.
        **how: `workers`, `scheduler` and `progress`, as for `run_study`.

    Returns:
        A row for each set of materials. `findings["resistance"]` has the resistances in kN.

    Examples:
        >>> import slabfe as sf
        >>> "resistance" in sf.resistance_study(sf.example("punching-test"), workers=1).findings
        True
    """
    models = resistance.models(as_model(model))
    result = _table([{"materials": name} for name in models], [to_json(each) for each in models.values()], out, **how)
    result.findings["resistance"] = resistance.design_values(dict(zip(models, result.rows, strict=True)))
    return _saved(result, out)
