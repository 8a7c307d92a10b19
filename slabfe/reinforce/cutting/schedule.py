"""All the bars of a floor, with their marks and masses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from slabfe.model.model import Model
from slabfe.reinforce.choices import density
from slabfe.reinforce.cutting.edges import EdgeBars
from slabfe.reinforce.cutting.pieces import BarSet, Cutter
from slabfe.reinforce.cutting.shear import beam_bars, beam_links, upright_legs
from slabfe.results.records import SupportResult

_LETTERS_ACROSS = 130  # of the plan


class BarMark(NamedTuple):
    """All the bars of one size and shape."""

    number: int
    diameter: float
    material: str
    legs: tuple[float, ...]
    pieces: int
    mass_kg: float
    lap: float
    uses: tuple[str, ...]


def text_height(model: Model) -> float:
    """Of a drawing's labels, in mm of the floor."""
    return float(np.clip(np.ptp(model.slab.outline, axis=0).max() / _LETTERS_ACROSS, 20, 150).round())


def _slab_bars(cutter: Cutter) -> Iterator[BarSet]:
    model = cutter.model
    for bars in model.bars:
        inward = sorted((other for other in model.bars if other.face == bars.face), key=lambda other: other.cover)
        angles = list(dict.fromkeys(round(other.angle % 180, 2) for other in inward))
        level = f"{bars.face[0].upper()}{angles.index(round(bars.angle % 180, 2)) + 1}"
        stock = (m.name for m in model.reinforce.meshes if (m.diameter, m.spacing) == (bars.diameter, bars.spacing))
        kind = "" if bars.zone else next(filter(None, stock), "basic")
        yield from cutter.layer(bars, bars.face, f"{level} {kind}".strip())


@dataclass(frozen=True)
class Schedule:
    model: Model
    sets: list[BarSet]

    @classmethod
    def of(cls, model: Model, reactions: Sequence[SupportResult]) -> "Schedule":
        cutter = Cutter(model)
        edges = EdgeBars(cutter)
        sets = [*_slab_bars(cutter), *edges.along_edges(), *edges.through_columns(reactions), *upright_legs(cutter)]
        for zone in (zone for zone in model.zones if zone.bars or zone.links):
            sets += beam_bars(cutter, zone, 2.5 * text_height(model))
            sets += (each for links in zone.links for each in beam_links(cutter, zone, links))
        return cls(model, sets)

    def _kg(self, material: str, volume: float) -> float:
        return volume * density(self.model.all_rebar[material])

    @cached_property
    def _marks(self) -> dict[tuple[float, str, tuple[float, ...]], BarMark]:
        alike: dict[tuple[float, str, tuple[float, ...]], list[BarSet]] = {}
        for each in self.sets:
            alike.setdefault((each.diameter, each.material, each.legs), []).append(each)
        marks = {}
        for number, ((diameter, material, legs), sets) in enumerate(alike.items(), 1):
            count = sum(each.count for each in sets)
            mass = self._kg(material, count * sum(legs) * math.pi * diameter**2 / 4)
            uses, lap = tuple(dict.fromkeys(each.use for each in sets)), max(each.lap for each in sets)
            marks[diameter, material, legs] = BarMark(number, diameter, material, legs, count, mass, lap, uses)
        return marks

    @property
    def marks(self) -> list[BarMark]:
        return list(self._marks.values())

    def mark_of(self, bars: BarSet) -> int:
        return self._marks[bars.diameter, bars.material, bars.legs].number

    @property
    def mass_kg(self) -> float:
        return sum(mark.mass_kg for mark in self.marks)

    @property
    def main_kg(self) -> float:
        """Of the slab's and the beams' layers, as they are analysed: with no lap or anchorage."""
        slab = self.model.slab
        return sum(
            self._kg(b.material, b.area_per_mm * slab.shape.intersection(shapely.Polygon(b.zone or slab.outline)).area)
            for b in (*self.model.bars, *self.model.beam_bars)
        )

    @property
    def concrete_m3(self) -> float:
        slab = self.model.slab
        left, volume = slab.shape, 0.0
        for zone in reversed(self.model.zones):
            volume += left.intersection(zone.shape).area * (zone.thickness or slab.thickness)
            left = left.difference(zone.shape)
        return float(volume + left.area * slab.thickness) / 1e9
