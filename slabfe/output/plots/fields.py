"""Choosing a stored field or crack pattern, and the words that say what it is."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from slabfe.arrays import Array
from slabfe.checks.section import OPPOSITE
from slabfe.errors import InputError
from slabfe.materials.properties import ConcreteProperties
from slabfe.model.base import suggest
from slabfe.results.records import STAGES
from slabfe.results.results import AnalysisResult, Results
from slabfe.results.summary import number

_UNITS = {
    "_kNm_per_m": "kNm/m", "_kN_per_m": "kN/m", "_mm2_per_m2": "mm²/m²", "_mm2_per_m": "mm²/m",
    "_mm": "mm", "_MPa": "MPa", "_kPa": "kPa", "_rad": "rad", "_deg": "°",
}  # fmt: skip
_WORDS = {
    "as_required": "required steel,", "as_with_minimum": "steel needed,", "as_extra": "steel to add,",
    "as_for_cracks": "least steel for cracks,", "combination": "governing combination,",
    "utilisation_": "steel utilisation, ", "crack_width": "crack width,", "bar_stress": "bar stress,",
    "mx": "moment mx", "my": "moment my", "vx": "shear vx", "vy": "shear vy", "links": "links needed",
    "governing_utilisation": "governing utilisation in strength",
}  # fmt: skip


def choose_analysis(results: Results, which: str | int | None, *having: str) -> AnalysisResult:
    """By default the last one that has steps and, if some are named, one of those fields."""
    names = [analysis.name for analysis in results.analyses]
    if which is None:
        stored = [analysis for analysis in results.analyses if analysis.steps]
        if not stored:
            raise InputError("analysis: none has a converged step to show; see the report or summary.json for why")
        return ([analysis for analysis in stored if set(having) & set(analysis.fields)] or stored)[-1]
    if which not in names and not (isinstance(which, int) and -len(names) <= which < len(names)):
        raise InputError(f"analysis: there is no {which!r}; {suggest(which, names)}")
    if not results[which].steps:
        raise InputError(f"analysis: {results[which].name!r} has no converged step to show; choose another")
    return results[which]


def choose_step(result: AnalysisResult, step: int | str) -> int:
    if isinstance(step, str):
        if step not in (stages := result.service.stages if result.service else []):
            raise InputError(f"step: {result.name!r} has no stage {step!r}; {suggest(step, [*stages, 'a number'])}")
        return result.step_of(step)
    if not -len(result.steps) <= step < len(result.steps):
        raise InputError(f"step: {result.name!r} has no step {step}; give 0 to {len(result.steps) - 1}, or -1")
    return step % len(result.steps)


def require_field(result: AnalysisResult, name: str) -> None:
    if name not in result.fields:
        raise InputError(f"field: {result.name!r} has no {name!r}; {suggest(name, result.fields)}")


def describe_field(result: AnalysisResult, name: str) -> tuple[str, str]:
    """Its name in words, and its unit."""
    ending = next((ending for ending in _UNITS if name.endswith(ending)), "")
    words = name.removesuffix(ending)
    if layer := re.search(r"(bottom|top)_(\d+)$", words):
        angles = [own.angle for own in result.reinforcement or () if own.face == layer[1]]
        if int(layer[2]) <= len(angles):
            words = f"{words[: layer.start(2)]}at {angles[int(layer[2]) - 1]:g}°"
    start = next((start for start in _WORDS if words.startswith(start)), "")
    return (_WORDS.get(start, "") + words.removeprefix(start)).replace("_", " "), _UNITS.get(ending, "")


def describe_step(result: AnalysisResult, step: int, envelope: bool = False) -> str:
    """The load that a step stands for. A design's element fields are an `envelope`."""
    stored, unfinished = result.steps[step], "" if result.status == "converged" else f" ({result.status})"
    if "raised_kN" in stored:
        load = f"step {step}, {number(float(stored['raised_kN']))} kN + permanent load"
    elif result.service:
        stage = result.service.stages[step]
        load = STAGES.get(stage, stage) + (", envelope" if (result.service.arrangements or 1) > 1 else "")
    elif result.type == "service":
        load = f"step {step}"
    elif result.type == "design":
        load = "envelope" if envelope else (result.combinations or ["heaviest combination"])[-1]
    else:
        load = f"uncracked, {number(float(stored['load_kN']))} kN"
    return f"{result.name}{unfinished}: {load}"


class CrackPattern(NamedTuple):
    """The elements that are cracked on one face, and a stroke along the crack through each."""

    elements: Array
    strokes: Array  # (elements, 2 ends, 2)
    sizes: Array
    label: str


def crack_fields(face: str) -> tuple[str, str]:
    return f"crack_width_{face}_mm", f"{face}_strain"


def has_cracks(result: AnalysisResult) -> bool:
    return bool(set(crack_fields("top")) & set(result.fields))


def _cracking_strains(results: Results) -> Array:
    model, strains = results.model, np.zeros(len(results.mesh.elements))
    regions = [(zone.shape, zone.concrete or model.concrete) for zone in model.zones]
    for shape, concrete in [(None, model.concrete), *regions]:
        p = ConcreteProperties.of(concrete)
        strains[slice(None) if shape is None else shapely.intersects_xy(shape, results.mesh.centres)] = p.ft / p.E
    return strains


def cracks(results: Results, result: AnalysisResult, face: str, step: int) -> CrackPattern:
    width, strain = crack_fields(face)
    if width in result.fields:
        sizes, label = result.values(width, step), "crack width (mm)"
        cracked, angles = sizes > 0, result.values(f"crack_angle_{face}_deg", step)
    elif strain in result.fields:
        settings = results.model.analysis[results.model.analysis_names.index(result.name)]
        opened = result.values(strain, step) + (getattr(settings, "shrinkage", None) or 0.0)
        sizes, label = 1000 * opened, "strain across the crack (‰)"
        # Storage has used up some of the strength, so the more strained face of a cracked section counts too.
        is_worse = result.values(strain, step) >= result.values(f"{OPPOSITE[face]}_strain", step)
        cracked = (opened > _cracking_strains(results)) | (is_worse & (result.values("cracking_ratio", step) > 1))
        angles = result.values(f"{strain}_angle_deg", step) + 90
    else:
        raise InputError(f"analysis: {result.name!r} has no cracks; choose a service analysis or a load test")
    own, mesh = np.flatnonzero(cracked), results.mesh
    radians = np.radians(angles[own])
    half = 0.45 * np.sqrt(mesh.areas[own])[:, None] * np.column_stack([np.cos(radians), np.sin(radians)])
    return CrackPattern(own, np.stack([mesh.centres[own] - half, mesh.centres[own] + half], axis=1), sizes[own], label)
