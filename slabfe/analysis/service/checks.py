"""Stresses and crack widths of a slab in service, however its forces were found."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from slabfe.analysis.control.beams import find_beams
from slabfe.analysis.design_points import DesignPoints
from slabfe.arrays import Array
from slabfe.checks.bending import baumann
from slabfe.checks.bending.spanning import without_poisson
from slabfe.checks.cracking.widths import NO_BARS, CrackedFace, CrackRule, face_stress
from slabfe.checks.section import FACES, OPPOSITE, Direction, ReinforcedSection
from slabfe.checks.working import Line
from slabfe.fem.structure import Structure
from slabfe.model.analyses import Service
from slabfe.results.checks import Check, CheckKind, check, ratio
from slabfe.results.findings import ELEMENT, FORCES, Step
from slabfe.standards import design_code
from slabfe.standards.protocol import Allowed

_OF_CONCRETE: dict[bool, CheckKind] = {False: "concrete stress", True: "sustained concrete stress"}


class FaceState(NamedTuple):
    """At each design point."""

    cracked: Array
    width: Array
    normal: Array
    bar_stress: Array  # (points, directions)
    concrete_stress: Array  # the compression that this face's cracks leave opposite, positive
    shell_strain: Array | None


class ShellStrains(NamedTuple):
    """Of each element in a nonlinear run."""

    faces: Array  # side by side, the tensors of the strain that stresses or cracks each face, over the cracking strain
    cracking: Array


class StageState(NamedTuple):
    name: str
    sustained: bool
    forces: Array
    faces: dict[str, FaceState]


class ServiceChecks:
    """Stages must come in the order of time: a crack stays."""

    def __init__(self, structure: Structure, settings: Service, points: DesignPoints) -> None:
        self._standard = design_code(structure.model.code)
        self._structure, self._settings, self.points = structure, settings, points
        self._directions = self.points.sections[0].faces
        self.least_areas: Step = {}  # the fields of the minimum steel for cracks, as last checked
        count = len(self.points.points)
        self._cracked = {face: np.zeros(count, bool) for face in FACES}
        self._crossed = {face: np.zeros((count, len(own)), bool) for face, own in self._directions.items()}
        # Whether a crack has formed across the bars, and not along them.
        self._across = {face: crossed.copy() for face, crossed in self._crossed.items()}

    def stage(
        self,
        name: str,
        sustained: bool,
        means: Array,
        strains: ShellStrains | None = None,
        restraint: Array | None = None,
    ) -> StageState:
        """`restraint` holds the uncracked slab's resultants under restrained shrinkage."""
        forces = self.points.forces(means if strains is None else self.points.spread(means))
        if strains is None:
            self._release_poisson(forces)
        shell = self._at_points(strains)
        strain = np.zeros(len(forces)) if strains is None else strains.cracking[self.points.elements]
        if restraint is not None:
            self._crack_by_restraint(self.points.forces(restraint), forces, shell)
        return StageState(
            name, sustained, forces, {face: self._face(face, sustained, forces, shell[face], strain) for face in FACES}
        )

    def note_cracks(self, means: Array, strains: ShellStrains) -> None:
        """Of a state that is not checked."""
        forces = self.points.forces(means)
        for face, shell in self._at_points(strains).items():
            state = self._blank(face, shell)
            for section, own in self.points.groups:
                self._fill_uncracked(state, section, face, own, forces)

    def note_shrunk(self, state: StageState, face: str, added: Array) -> None:
        """The cracks of a linear state when it comes again, with a tensor of stress `added` for each section."""
        over_strength = np.zeros((len(state.forces), 3))
        blank, layups = self._blank(face, over_strength), self._structure.layup_of_element[self.points.elements]
        for section, own in self.points.groups:
            stress = face_stress(section, face, state.forces[own]) + added[layups[own]]
            over_strength[own] = stress / section.concrete.ft
            self._fill_uncracked(blank, section, face, own, state.forces)

    def _at_points(self, strains: ShellStrains | None) -> dict[str, Array | None]:
        if strains is None:
            return dict.fromkeys(FACES)
        return dict(zip(FACES, np.hsplit(self.points.strains(strains.faces), 2), strict=True))

    def _blank(self, face: str, shell: Array | None) -> FaceState:
        width, normal, compression = np.zeros((3, len(self.points.points)))
        return FaceState(self._cracked[face], width, normal, np.zeros(self._crossed[face].shape), compression, shell)

    def _release_poisson(self, forces: Array) -> None:
        """Linear forces keep a moment across a one-way span that the cracked slab does not have."""
        for section, own in self.points.groups:
            forces[own, 3:6] = without_poisson(forces[own, 3:6], section.concrete.nu)

    def _crack_by_restraint(self, uncracked: Array, forces: Array, shell: dict[str, Array | None]) -> None:
        """Restraint cracks may form anywhere that reaches ft, and each opens under the force that formed it.

        So such points are checked for at least their cracking force, as in EN 1992-3, Annex M.
        """
        for section, own in self.points.groups:
            wanted, present = (
                np.max([baumann.principal(face_stress(section, face, rows[own]))[0] for face in FACES], axis=0)
                / section.concrete.ft
                for rows in (uncracked, forces)
            )
            in_tension = baumann.principal(uncracked[own, :3])[0] > 0.5 * section.concrete.ft * section.h
            raised = (wanted > 1) & (present < 1) & in_tension
            forces[own[raised]] = uncracked[own[raised]] * (1 + 1e-6) / wanted[raised, None]
            for face, tensors in shell.items():
                if tensors is not None:
                    tensors[own[raised]] = face_stress(section, face, uncracked[own[raised]]) / section.concrete.ft

    def _face(
        self, face: str, sustained: bool, forces: Array, shell: Array | None, cracking_strain: Array
    ) -> FaceState:
        state = self._blank(face, shell)
        for section, own in self.points.groups:
            self._fill_uncracked(state, section, face, own, forces)
            cracked = own[state.cracked[own]]
            if len(cracked):
                cracked_face = self._standard.cracked_face(section, face, self._settings, sustained)
                self._fill_cracked(state, cracked_face, cracked, forces, cracking_strain)
        return state._replace(cracked=state.cracked.copy())

    def _fill_uncracked(
        self, state: FaceState, section: ReinforcedSection, face: str, own: Array, forces: Array
    ) -> None:
        """The elastic stresses at these points. Marks those that crack, and the bars that their cracks cross."""
        elastic, is_linear = face_stress(section, face, forces[own]), state.shell_strain is None
        over_strength = elastic / section.concrete.ft if state.shell_strain is None else state.shell_strain[own]
        over_strength = over_strength / self._standard.cracking_share(section.faces[face])
        major, _, state.normal[own] = baumann.principal(over_strength)
        state.cracked[own] |= major > 1
        for i, direction in enumerate(section.faces[face]):
            cracks_along = baumann.along(over_strength, direction.angle) > 1
            self._crossed[face][own, i] |= cracks_along | is_linear
            facing = np.abs(np.cos(state.normal[own] - direction.angle)) > 0.5
            self._across[face][own, i] |= cracks_along | (facing & (major > 1))
            modular_ratio = direction.material.E / section.concrete.E * (direction.area > 0)
            state.bar_stress[own, i] = modular_ratio * baumann.along(elastic, direction.angle).clip(0)
        opposite = face_stress(section, OPPOSITE[face], forces[own])
        state.concrete_stress[own] = -baumann.principal(opposite)[1].clip(None, 0)

    def _fill_cracked(
        self, state: FaceState, cracked_face: CrackedFace, own: Array, forces: Array, cracking_strain: Array
    ) -> None:
        """The widths, and the stresses at a crack in place of the elastic ones."""
        shell = None if state.shell_strain is None else state.shell_strain[own]
        cracks, crossed = cracked_face.cracks(forces[own], shell), self._crossed[cracked_face.face][own].T
        by_direction = [at.width * mask for at, mask in zip(cracks.directions, crossed, strict=True)]
        held_width = np.max([cracks.strain * cracks.spacing, *by_direction], axis=0)
        free_width: Array | float = NO_BARS
        if shell is not None:  # with no bars across it, a crack opens by the shell's strain over the section's depth
            free_width = 1.3 * cracked_face.section.h * cracking_strain[own] * baumann.principal(shell)[0].clip(0)
        width = np.where(cracked_face.unheld(cracks.normal_angle), free_width, held_width)
        state.width[own], state.normal[own] = np.minimum(width, NO_BARS), cracks.normal_angle
        at_cracks = [at.bar_stress for at in cracks.directions]
        state.bar_stress[own] = np.where(crossed, at_cracks, state.bar_stress[own].T).T
        # Where a direction is bent the other way, its crack is in the other face, whose own state has the stress.
        compression = [-at.concrete_stress * (at.m > 0) for at in cracks.directions]
        state.concrete_stress[own] = np.max([state.concrete_stress[own], *compression], axis=0)

    def fields(self, stage: StageState) -> Step:
        points = self.points
        compressed = np.maximum(*(state.concrete_stress for state in stage.faces.values()))
        fields = {ELEMENT + "concrete_stress_MPa": points.by_element(compressed)}
        for face, state in stage.faces.items():
            corner = points.worst_corner(state.width + 1e-12 * state.bar_stress.max(axis=1))
            shell = np.zeros((len(corner), 3)) if state.shell_strain is None else state.shell_strain[corner]
            fields |= {
                f"{ELEMENT}crack_width_{face}_mm": state.width[corner],
                f"{ELEMENT}crack_angle_{face}_deg": (np.degrees(state.normal[corner]) + 90) % 180,
                f"{ELEMENT}bar_stress_{face}_MPa": points.by_element(state.bar_stress.max(axis=1)),
                FORCES + face: np.hstack([stage.forces[corner], shell]),
            }
        return fields

    def at_monitors(self, stage: StageState) -> Iterator[dict[str, Any]]:
        bottom, top = (stage.faces[face] for face in FACES)
        columns = {
            "crack_width_mm": np.maximum(bottom.width, top.width),
            "crack_width_bottom_mm": bottom.width,
            "crack_width_top_mm": top.width,
            "bar_stress_MPa": np.maximum(bottom.bar_stress.max(axis=1), top.bar_stress.max(axis=1)),
            "concrete_stress_MPa": np.maximum(bottom.concrete_stress, top.concrete_stress),
        }
        for row in zip(*map(self.points.worst_at_monitors, columns.values()), strict=True):
            yield dict(zip(columns, map(float, row), strict=True))

    def _per_point(self, read: Any) -> Array:
        return np.array([read(section) for section in self.points.sections])[
            self._structure.layup_of_element[self.points.elements]
        ]

    def _worst(
        self,
        kind: CheckKind,
        stage: StageState,
        face: str,
        values: Array,
        limits: Array,
        unit: str,
        allowed: Allowed | CrackRule,
    ) -> Check:
        point, state = int(np.argmax(ratio(values, limits))), stage.faces[face]
        section = self.points.sections[self._structure.layup_of_element[self.points.elements[point]]]
        lines = [Line("state", "uncracked", "", self._standard.clause("uncracked"))]
        if state.cracked[point]:
            shell = None if state.shell_strain is None else state.shell_strain[point]
            lines = list(
                self._standard.cracked_face(section, face, self._settings, stage.sustained).working(
                    stage.forces[point], shell
                )
            )
        usual = ("wk, the largest sr × strain", "wmax") if kind == "crack width" else (kind, "limit")
        (sought, offered), clause = getattr(allowed, "terms", usual), allowed.clause
        name = kind if kind in _OF_CONCRETE.values() else f"{kind}, {face}"
        name = name.replace("bar stress", "bar stress for cracks") if isinstance(allowed, CrackRule) else name
        lines += [Line(sought, values[point], unit, clause), Line(offered, limits[point], unit, clause)]
        return check(
            kind,
            name,
            values[point],
            limits[point],
            unit,
            self.points.points[point],
            stage.name,
            lines,
            allowed.advisory,
        )

    def checks(self, stage: StageState, sustained: bool) -> Iterator[Check]:
        """Those that hold under the sustained load, or else those under the characteristic one."""
        standard, fck = self._standard, self._per_point(lambda section: section.concrete.fck)
        for face in FACES:
            width = standard.crack_width_limit(self._directions[face][0].material)
            limits = np.full(len(fck), width.value)
            if sustained:
                yield self._worst("crack width", stage, face, stage.faces[face].width, limits, "mm", width)
            yield from self._bar_checks(face, stage, sustained, width.value)
        if (share := standard.concrete_stress_limit(sustained)) is None:
            return
        used = {face: (state.concrete_stress / fck).max() for face, state in stage.faces.items()}
        face = max(used, key=used.__getitem__)
        yield self._worst(
            _OF_CONCRETE[sustained], stage, face, stage.faces[face].concrete_stress, share.value * fck, "MPa", share
        )

    def _bar_checks(self, face: str, stage: StageState, sustained: bool, width: float) -> Iterator[Check]:
        for i, direction in enumerate(self._directions[face]):
            if not direction.members and not any(section.faces[face][i].area for section in self.points.sections):
                continue
            if sustained == self._standard.crack_rules_are_sustained:
                yield from self._detailing(face, i, stage, width)
            allowed, stress = self._standard.bar_stress_limit(direction.material), stage.faces[face].bar_stress[:, i]
            if allowed and allowed.sustained == sustained:
                limits = np.full(len(stress), allowed.value)
                yield self._worst("bar stress", stage, face, stress, limits, "MPa", allowed)

    def _across_webs(self, angles: Array) -> Array:
        """At each point, whether bars at its angle run across a narrow web, where links take their place."""
        centres, found = self._structure.mesh.centres[self.points.elements], np.zeros(len(angles), bool)
        for beam in (beam for beam in find_beams(self._structure.model) if not beam.is_band):
            is_across = np.abs(beam.axes[0] @ [np.cos(angles), np.sin(angles)]) < 0.5
            found |= is_across & shapely.intersects_xy(beam.shape, centres)
        return found

    def _detailing(self, face: str, i: int, stage: StageState, width: float) -> list[Check]:
        state = stage.faces[face]
        angles = self._per_point(lambda section: section.faces[face][i].angle)
        cracked = (
            state.cracked
            & self._crossed[face][:, i]
            & self._across[face][:, i]
            & (np.abs(np.cos(state.normal - angles)) > 0.5)
        )
        cracked &= ~self._across_webs(angles)
        if not cracked.any():
            return []
        tables: dict[str, tuple[CrackRule, Array]] = {}
        for section, own in self.points.groups:
            bars: Direction = section.faces[face][i]
            n = baumann.along(stage.forces[own, :3] / section.h, bars.angle)
            # Over the stress that cracks the face: where next to none is left, a trace of tension is no tie.
            total = baumann.principal(face_stress(section, face, stage.forces[own]))[0]
            axial = np.clip(n / np.maximum(total, section.concrete.ft / 2), 0, 1)
            for rule in self._standard.crack_rules(section, bars, state.bar_stress[own, i], width, axial):
                table = tables.setdefault(rule.kind, (rule, np.zeros((2, len(cracked)))))[1]
                table[0, own], table[1, own] = rule.value * cracked[own], rule.limit
        if least := tables.get("minimum steel for cracks"):
            self.least_areas[f"{ELEMENT}as_for_cracks_{face}_{i + 1}_mm2_per_m"] = self.points.by_element(least[1][0])
        return [
            self._worst(rule.kind, stage, face, table[0], table[1], rule.unit, rule) for rule, table in tables.values()
        ]
