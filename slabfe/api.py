"""Running a model, with or without a folder for its files."""

import warnings
from dataclasses import replace
from pathlib import Path

from slabfe.analysis.defaults import defaults_taken
from slabfe.analysis.reuse import has_same_mesh, still_valid
from slabfe.analysis.runner import Observer, analyse
from slabfe.analysis.turns import lost_threads, own_turn
from slabfe.errors import InputError
from slabfe.inputs.files import AnyModel, as_model
from slabfe.model.model import Model
from slabfe.output.files.claim import claimed
from slabfe.output.files.folder import export
from slabfe.output.files.store import Store, latest_result
from slabfe.output.files.tables import writing
from slabfe.processes import in_fresh_process
from slabfe.results.results import Results

REPLACED = ("results.h5", "results.xlsx", "report.html")
_UNCHANGED = "The edit does not bear on this analysis, so it was not run again."


def run_and_store(
    model: Model, store: Store, *observers: Observer, resume: bool = False, last: Results | None = None
) -> Results:
    """The caller has claimed the folder. `last` is a run from before the model was edited; what still holds is kept."""
    with writing(store.folder):
        source, earlier = latest_result(store.folder, model) if resume else (None, None)
        mesh = last.mesh if last and has_same_mesh(last.model, model) else None
        if last and mesh and (valid := still_valid(last, model)):
            kept = [replace(result, notes=[_UNCHANGED], seconds=0.0) for result in valid.values()]
            earlier = Results(model, mesh, kept, defaults_taken(model, mesh))
        try:
            results = analyse(model, store, *observers, mesh=mesh, earlier=earlier)
        except InputError:
            store.discard()
            raise
        except OSError as error:
            if store.path is None:
                raise
            raise InputError(
                f"--out: {store.path} cannot grow ({error.strerror or error}). The converged steps are in it; "
                "make room or raise the limit, and go on with --resume"
            ) from None
        finally:
            store.close()
        store.promote(keep_earlier=not results.converged)
        if source and source != store.path:  # all of its steps are in the new file
            source.unlink()
    return results


def _run_into(model: Model, folder: Path, resume: bool) -> tuple[Results, list[str]]:
    with claimed(folder, REPLACED), own_turn():
        results = run_and_store(model, Store(folder), resume=resume)
        return results, export(results, folder)


def run(model: AnyModel, out: str | Path | None = None, *, resume: bool = False) -> Results:
    """Run a model's analyses in order.

    A run that does not converge returns too; see `Results.converged`. Calls from several threads take turns. After a
    fork, the run is made in a new process.

    Args:
        model: A model, its keys as a dictionary, or the path of its file.
        out: A folder to write the files of `slabfe run` into.
        resume: Whether to go on from the steps that an interrupted run of the same model left in `out`.

    Returns:
        The results of all analyses.

    Raises:
        InputError: The model or the folder cannot be used.

    Examples:
        >>> import slabfe as sf
        >>> results = sf.run(sf.example("one-way"))
        >>> [result.name for result in results.analyses]
        ['design', 'service']
    """
    model = as_model(model)
    if out is None:
        if resume:
            raise InputError("resume: there is no run to go on from; give its folder as out")
        return analyse(model)
    arguments = model, Path(out), resume
    results, notes = in_fresh_process(_run_into, *arguments) if lost_threads() else _run_into(*arguments)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return results
