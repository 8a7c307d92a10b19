"""Outlines, columns and walls from the layers of a DXF drawing, through ezdxf."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from slabfe.errors import InputError, naming
from slabfe.inputs.text import read_bytes
from slabfe.model.base import suggest
from slabfe.model.geometry import arc, circle
from slabfe.model.units import LENGTH

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_ANNOTATION = {"TEXT", "MTEXT", "DIMENSION", "HATCH", "ATTRIB", "ATTDEF", "LEADER", "MULTILEADER", "POINT"}
_DEEPEST_BLOCK, _MOST_ENTITIES = 8, 200_000
_SNAP = 0.5  # mm: ends this near meet


class Drawing:
    def __init__(self, path: str, unit: str | None) -> None:
        self._path = path
        import ezdxf.filemanagement  # slow, and most models have no drawing

        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        with naming(f"drawing.file: {path}"):
            read_bytes(Path(path))  # for its messages on a missing or oversized file
            try:
                document = ezdxf.filemanagement.readfile(path)
                self._entities = list(self._flattened(document.modelspace(), None, 0, [0]))
            except Exception as error:  # ezdxf raises built-in errors too on a damaged file
                raise InputError(f"is damaged, or is not DXF ({error!s:.80}); export it again") from None
        unit = unit or _UNITS.get(document.units)
        if unit not in LENGTH:
            raise InputError(f'drawing.unit: {path} states no unit that slabfe knows; add unit = "mm" or "m"')
        self._scale = LENGTH[unit]

    def _flattened(self, entities: Any, parent: str | None, depth: int, seen: list[int]) -> Iterator[tuple[str, Any]]:
        for entity in entities:
            seen[0] += 1
            if depth > _DEEPEST_BLOCK or seen[0] > _MOST_ENTITIES:
                raise ValueError(f"over {_MOST_ENTITIES} entities, or blocks nested over {_DEEPEST_BLOCK} deep")
            layer = parent if parent and entity.dxf.get("layer", "0") == "0" else entity.dxf.get("layer", "0")
            if entity.dxftype() == "INSERT":
                copies = entity.multi_insert() if entity.mcount > 1 else [entity]
                for copy in copies:
                    yield from self._flattened(copy.virtual_entities(), layer, depth + 1, seen)
            elif entity.dxftype() not in _ANNOTATION:
                yield layer, entity

    def _mm(self, points: Any) -> np.ndarray:
        return (np.array([(point[0], point[1]) for point in points]) * self._scale).round(6)

    def _trace(self, entity: Any) -> np.ndarray:
        kind = entity.dxftype()
        if kind == "LINE":
            return self._mm([entity.dxf.start, entity.dxf.end])
        if kind == "CIRCLE":
            return np.array(
                circle(self._mm([entity.ocs().to_wcs(entity.dxf.center)])[0], 2 * entity.dxf.radius * self._scale)
            )
        if kind == "ARC":
            start, sweep = entity.dxf.start_angle, (entity.dxf.end_angle - entity.dxf.start_angle) % 360
            ends = self._mm(entity.vertices([start, start + sweep / 2, start + sweep]))
            return np.array([ends[0], *arc(*ends)])
        if kind in ("SPLINE", "ELLIPSE"):
            return self._mm(entity.flattening(2 / self._scale))
        raise ValueError(f"a {kind} is not understood")

    def lines(self, layer: object) -> list[shapely.LineString]:
        """What is drawn on a layer, joined end to end."""
        entities = [entity for name, entity in self._entities if name.lower() == str(layer).lower()]
        if not entities:
            layers = dict.fromkeys(name for name, _ in self._entities)
            raise InputError(f"layer: {self._path} has no lines on {layer!r}; {suggest(layer, layers)}")
        try:
            parts = [p for e in entities for p in (e.virtual_entities() if "POLYLINE" in e.dxftype() else [e])]
            traces = [self._trace(part) for part in parts]
        except Exception as error:
            raise InputError(f"layer: {layer!r} in {self._path}: {error!s:.80}; draw it with lines and arcs") from None
        from scipy.spatial import KDTree

        ends = np.array([trace[i] for trace in traces for i in (0, -1)])
        snapped = ends[[min(near) for near in KDTree(ends).query_ball_point(ends, _SNAP)]].reshape(-1, 2, 2)
        closed = [shapely.LineString([a, *trace[1:-1], b]) for trace, (a, b) in zip(traces, snapped, strict=True)]
        return list(
            shapely.get_parts(shapely.line_merge(shapely.MultiLineString([line for line in closed if line.length])))
        )

    def shapes(self, layer: object) -> list[shapely.Polygon]:
        """The closed figures on a layer, the largest first."""
        lines = self.lines(layer)
        if loose := [line for line in lines if not line.is_ring]:
            x, y = loose[0].coords[0]
            raise InputError(
                f"layer: {layer!r} in {self._path} is open or crosses itself near [{x:g}, {y:g}] mm; close it"
            )
        return sorted((shapely.Polygon(line) for line in lines), key=lambda shape: -shape.area)
