"""The envelope of the steel and concrete that moments and membrane forces need."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from slabfe.analysis.beams.webs import Webs
from slabfe.analysis.design.detailing import integrity_checks, placing_checks, spacing_checks
from slabfe.analysis.design.parts import DesignSheet, Envelope, Solved
from slabfe.analysis.design.roles import BayActions
from slabfe.analysis.design_points import DesignPoints
from slabfe.arrays import Array
from slabfe.checks.bending.plain import is_compressed, unheld_stress
from slabfe.checks.bending.spanning import own_tension
from slabfe.checks.section import FACES, Direction, ReinforcedSection
from slabfe.checks.working import Line
from slabfe.fem.structure import Structure
from slabfe.results.checks import Check, CheckKind, check, ratio
from slabfe.results.findings import ELEMENT, FORCES
from slabfe.results.records import ReinforcementResult
from slabfe.standards import DesignCode

_ROUND_OFF = 1e-6  # mm²/mm
_IN_TENSION = 0.1  # MPa: less is the noise beside a support


class BendingDesign:
    """Of the slab. The webs of beams have rules of their own; only a wide one is designed here, across its width."""

    def __init__(self, structure: Structure, points: DesignPoints, standard: DesignCode, webs: Webs) -> None:
        self._structure, self._points, self._standard, self._webs = structure, points, standard, webs
        self._in_web = webs.in_web[points.elements]
        self._directions = self._points.sections[0].faces
        count = len(self._points.points)
        self._steel = {face: [Envelope(count) for _ in directions] for face, directions in self._directions.items()}
        self._concrete, self._wall = Envelope(count), np.zeros(count, bool)
        self._tension = {face: np.zeros((count, len(own))) for face, own in self._directions.items()}
        self._bays = BayActions(structure, points)
        self._plain = {face: Envelope(count) for face in FACES}
        # For each point and direction: whether the model has no bars there.
        self._bare = {face: self._by_layup(face, lambda own: not own.layers)[points.elements] for face in FACES}

    def _section(self, element: int) -> ReinforcedSection:
        return self._points.sections[self._structure.layup_of_element[element]]

    def _by_layup(self, face: str, read: Callable[[Direction], float]) -> Array:
        """For each element and direction."""
        table = [[read(direction) for direction in section.faces[face]] for section in self._points.sections]
        return np.array(table)[self._structure.layup_of_element]

    def _add_tension(self, forces: Array) -> dict[str, Array]:
        """Each direction's own tension under these forces, which its envelope takes too."""
        tension = {face: np.empty_like(envelope) for face, envelope in self._tension.items()}
        for face, values in tension.items():
            for section, own in self._points.groups:
                values[own] = own_tension(section, face, forces[own])
            self._tension[face] = np.maximum(self._tension[face], values)
        return tension

    def add(self, solved: Solved) -> None:
        index, forces = solved.index, self._points.forces(self._webs.left_to_slab(solved.system, solved.means))
        forces[self._in_web & ~self._webs.in_band[self._points.elements]] = 0
        areas = {face: np.zeros((len(forces), len(own))) for face, own in self._directions.items()}
        concrete, tension = np.zeros(len(forces)), {face: np.zeros(len(forces)) for face in FACES}
        released = self._bays.without_idle_twist(forces, self._add_tension(forces))
        for section, own in self._points.groups:
            required, concrete[own] = self._standard.required_steel(section, forces[own])
            self._wall[own] |= self._standard.is_wall(section, forces[own]) & (
                concrete[own] + required["top"].sum(axis=1) > 1e-3
            )
            for face in FACES:
                tension[face][own] = self._plain_tension(section, face, released[own])
                areas[face][own] = _left_to_bars(section, face, forces[own], required[face], tension[face][own])
        for face, envelopes in self._steel.items():
            for envelope, values in zip(envelopes, areas[face].T, strict=True):
                envelope.add(values, index, forces)
            self._plain[face].add(tension[face], index, released)
        self._concrete.add(concrete, index, forces)

    def finish(self, sheet: DesignSheet) -> None:
        structure, points, standard = self._structure, self._points, self._standard
        envelopes = {face: np.column_stack([each.values for each in self._steel[face]]) for face in FACES}
        roles = self._bays.roles(self._tension, envelopes)
        detailing: list[Check] = []
        for face, required in envelopes.items():
            total = self._with_minimum(face, required, roles[face].main)
            total[self._in_web] = required[self._in_web]
            in_slab = total * ~self._in_web[:, None]
            detailing += spacing_checks(structure, points, standard, face, in_slab, roles[face])
            there = [self._finish_direction(sheet, face, i, total[:, i]) for i in range(required.shape[1])]
            sheet.steel[face] = np.column_stack(there)
            real = [bool(direction.members) for direction in self._directions[face]]
            for (name, read), row in zip(sheet.monitors.items(), self._points.at_monitors(required), strict=True):
                areas = (read.as_mm2_per_m or {}) | {face: (1000 * row[real]).tolist()}
                sheet.monitors[name] = read.replace(as_mm2_per_m=areas)
        self._finish_concrete(sheet)
        sheet.checks += [*detailing, *placing_checks(structure, standard, self._webs.in_web)]
        sheet.checks += integrity_checks(structure, points, standard, self._webs.in_web)
        if sum(bool(direction.members) for direction in self._directions["bottom"]) == 1:
            sheet.warnings.append("The bottom has no secondary bars; add a layer across the main ones under [[bars]].")

    def _with_minimum(self, face: str, required: Array, main: Array) -> Array:
        """Bars may end where plain concrete is enough. Only main bars at the bottom must have others across them."""
        total, bare = np.empty_like(required), self._bare[face]
        for section, own in self._points.groups:
            total[own] = self._standard.with_minimum(section, face, required[own], self._wall[own], main[own])
        alone = (~bare).sum(axis=1) == 1
        to_cross = (
            alone & (face == "bottom") & (~bare & (main >= 0.5) & (self._tension[face] > _IN_TENSION)).any(axis=1)
        )
        return np.where(bare & (required <= 0) & ~to_cross[:, None], 0.0, total)

    def _finish_missing(self, sheet: DesignSheet, face: str, i: int) -> None:
        """The tension of a direction that the model lacks has its own check. Compression that needs bars fails here."""
        envelope = self._steel[face][i]
        needed = envelope.values * (self._plain[face].values <= 1)
        point = int(np.argmax(needed))
        if needed[point] > _ROUND_OFF:
            section, at = self._section(self._points.elements[point]), self._points.points[point]
            working = self._standard.bending_working(section, face, i, envelope.forces[point])
            name = f"compression bars on the {face} at {np.degrees(self._directions[face][i].angle):g}°"
            combination = sheet.combinations[envelope.combination[point]]
            sheet.checks.append(check("bending", name, 1000 * needed[point], 0.0, "mm²/m", at, combination, working))

    def _finish_direction(self, sheet: DesignSheet, face: str, i: int, total: Array) -> Array:
        """The area that is or will be there in each element."""
        points, envelope, direction = self._points, self._steel[face][i], self._directions[face][i]
        provided, bars = self._by_layup(face, lambda own: own.area)[:, i], self._structure.model.bars
        if not direction.members:
            self._finish_missing(sheet, face, i)
            return provided
        corner, needed, key = points.worst_corner(envelope.values), points.by_element(total), f"{face}_{i + 1}"
        to_design = self._by_layup(face, lambda own: any(bars[layer].is_open for layer in own.layers))[:, i]
        there, extra = np.where(to_design, np.maximum(provided, needed), provided), np.maximum(needed - provided, 0)
        is_open = bool(to_design.any() and (needed <= there).all())
        sheet.fields |= {
            f"{ELEMENT}as_required_{key}_mm2_per_m": 1000 * envelope.values[corner],
            f"{ELEMENT}as_with_minimum_{key}_mm2_per_m": 1000 * needed,
            f"{ELEMENT}as_extra_{key}_mm2_per_m": 1000 * extra,
            f"{ELEMENT}utilisation_{key}": ratio(needed, there),
            f"{ELEMENT}combination_{key}": envelope.combination[corner],
            FORCES + key: envelope.forces[corner],
        }
        worst = int(np.argmax(needed if is_open else ratio(needed, there) + 1e-9 * needed))
        point, section, label = corner[worst], self._section(worst), f"{face} bars at {np.degrees(direction.angle):g}°"
        working = self._standard.bending_working(section, face, i, envelope.forces[point])
        combination = sheet.combinations[envelope.combination[point]]
        sheet.checks.append(
            check(
                "bending",
                label,
                1000 * needed[worst],
                1000 * there[worst],
                "mm²/m",
                points.points[point],
                combination,
                working,
                is_open,
            )
        )
        most = int(np.argmax(extra)) if extra.any() else int(np.argmax(needed))
        layer = ReinforcementResult(
            face=face,
            angle=float(np.degrees(direction.angle)),
            required_mm2_per_m=1000 * float(envelope.values.max()),
            with_minimum_mm2_per_m=1000 * float(needed.max()),
            provided_mm2_per_m=1000 * float(provided[most]),
            extra_mm2_per_m=1000 * float(extra[most]),
            at=points.points[corner[most]].tolist(),
            suggestion=self._standard.suggest_bars(section, direction, float(extra[most])),
        )
        sheet.reinforcement.append(layer)
        return there

    def _worst(
        self,
        sheet: DesignSheet,
        kind: CheckKind,
        name: str,
        envelope: Envelope,
        working: Callable[[ReinforcedSection, Array], Iterator[Line]],
    ) -> None:
        point = int(np.argmax(envelope.values))
        lines = working(self._section(self._points.elements[point]), envelope.forces[point])
        combination = sheet.combinations[envelope.combination[point]]
        sheet.checks.append(
            check(kind, name, envelope.values[point], 1.0, "", self._points.points[point], combination, lines)
        )

    def _finish_concrete(self, sheet: DesignSheet) -> None:
        there = sheet.steel
        structure, corner = self._structure, self._points.worst_corner(self._concrete.values)
        sheet.fields[ELEMENT + "concrete_utilisation"] = self._concrete.values[corner]
        sheet.fields[FORCES + "concrete"] = self._concrete.forces[corner]
        self._worst(sheet, "concrete strut", "concrete strut", self._concrete, self._standard.concrete_working)
        for face, envelope in self._plain.items():
            if (~self._bare[face][~self._in_web]).sum(axis=1).min(initial=2) > 1 and envelope.values.max() <= 1:
                continue
            self._worst(
                sheet,
                "plain tension",
                f"tension where the {face} has no bars",
                envelope,
                partial(self._plain_working, face),
            )
        shares, limits = np.zeros(len(structure.thickness)), np.ones(len(structure.thickness))
        for i, section in enumerate(self._points.sections):
            own = (structure.layup_of_element == i) & ~self._webs.in_web
            shares[own], limits[own] = self._standard.steel_shares(section, {face: there[face][own] for face in FACES})
        worst = int(np.argmax(shares / limits))
        line = self._standard.sections(self._section(worst).concrete).line("maximum steel", shares[worst])
        value, limit, at = 100 * shares[worst], 100 * limits[worst], structure.mesh.centres[worst]
        sheet.checks.append(
            check("maximum steel", "maximum steel", value, limit, "%", at, "", [line._replace(symbol="as / Ac")])
        )

    def _plain_tension(self, section: ReinforcedSection, face: str, forces: Array) -> Array:
        return unheld_stress(section, face, forces) / self._standard.plain_tensile_strength(section).value

    def _plain_working(self, face: str, section: ReinforcedSection, forces: Array) -> Iterator[Line]:
        strength = self._standard.plain_tensile_strength(section)
        yield Line("σct", unheld_stress(section, face, forces[None])[0], "MPa", "uncracked section, less idle twist")
        yield Line("fctd,pl", strength.value, "MPa", strength.clause)


def _left_to_bars(section: ReinforcedSection, face: str, forces: Array, required: Array, tension: Array) -> Array:
    """The required areas, less those of absent bars where plain concrete takes their tension."""
    bare = np.array([not direction.layers for direction in section.faces[face]])
    if not bare.any():
        return required
    return np.where(bare & (tension <= 1)[:, None] & ~is_compressed(section, face, forces), 0.0, required)
