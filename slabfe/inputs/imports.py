"""Turns references to a drawing's layers and a mesh's groups into plain geometry, before validation."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from slabfe.errors import InputError
from slabfe.inputs.drawing import Drawing
from slabfe.inputs.mesh_file import MeshFile, read_mesh
from slabfe.model.base import Part, suggest
from slabfe.model.slab import Zone

Keys = dict[str, Any]
_DRAWING_KEYS = ("file", "unit", "outline", "openings")
_TABLES = ("zones", "bars", "supports", "loads")


def with_folder(keys: Keys, folder: Path) -> Keys:
    """Files are named from the model's own folder."""
    for table in ("mesh", "drawing"):
        if isinstance(keys.get(table), dict) and isinstance(keys[table].get("file"), str):
            keys[table]["file"] = str((folder / keys[table]["file"]).absolute())
    return keys


def _corners(geometry: shapely.Geometry) -> list[list[float]]:
    return shapely.get_coordinates(geometry.simplify(1e-3)).tolist()


def _without_holes(shape: shapely.Geometry) -> Iterator[shapely.Polygon]:
    for part in (part for part in shapely.get_parts(shape) if part.area > 0):
        if not part.interiors:
            yield part
            continue
        x0, y0, x1, y1 = part.bounds
        x = shapely.Polygon(part.interiors[0]).representative_point().x
        for half in (shapely.box(x0, y0, x, y1), shapely.box(x, y0, x1, y1)):
            yield from _without_holes(part.intersection(half))


def _union(mesh: MeshFile, elements: np.ndarray) -> shapely.Geometry:
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(mesh.nodes[elements])))


def _footprint(shape: shapely.Polygon) -> Keys:
    centre, box = (
        shapely.get_coordinates(shape.centroid)[0].round(6).tolist(),
        shapely.get_coordinates(shapely.oriented_envelope(shape)),
    )
    sides = np.diff(box[:3], axis=0)
    if shape.area > 0.99 * np.prod(np.hypot(*sides.T)):
        angle = float(np.degrees(np.arctan2(sides[0, 1], sides[0, 0])).round(6))
        return {"at": centre, "size": np.hypot(*sides.T).round(6).tolist(), "angle": angle}
    radii = np.hypot(*(shapely.get_coordinates(shape) - centre).T)
    if np.ptp(radii) > 0.02 * radii.mean():
        raise InputError(f"layer: the figure at {centre} is neither a rectangle nor a circle; draw it as one")
    return {"at": centre, "diameter": round(2 * float(radii.mean()), 6)}


def _wall(line: shapely.LineString, given: Keys) -> Keys:
    """An open line is the centre line. So is a closed one, unless it is a thin rectangle round a wall."""
    box = shapely.oriented_envelope(line)
    if line.is_ring and shapely.Polygon(line).area > 0.99 * box.area:
        corners = shapely.get_coordinates(box)[:4]
        corners = np.roll(corners, -int(np.argmin(np.hypot(*np.diff(corners[:3], axis=0).T))), axis=0)
        width = float(np.hypot(*(corners[1] - corners[0])))
        if width <= 600:
            path = [corners[:2].mean(axis=0).tolist(), corners[2:].mean(axis=0).tolist()]
            return {"path": path} | (
                {"thickness": given.get("thickness", width)} if given.get("type") == "wall" else {}
            )
    return {"path": _corners(line)}


def _from_layer(drawing: Drawing, table: str, given: Keys) -> list[Keys]:
    kind, layer = given.get("type"), given["layer"]
    if kind in ("line", "wall"):
        return [_wall(line, given) for line in drawing.lines(layer)]
    shapes = sorted(drawing.shapes(layer), key=lambda shape: (round(shape.centroid.y), round(shape.centroid.x)))
    if kind == "point":
        return [{"at": shapely.get_coordinates(shapely.centroid(shapes)).tolist()}]
    if kind in ("column", "pad", "patch", "plate"):
        if table == "loads" and len(shapes) > 1:
            raise InputError(f"layer: {layer!r} holds {len(shapes)} figures; give each load a layer of its own")
        return [_footprint(shape) for shape in shapes]
    return [{"outline" if table == "zones" else "zone": _corners(shape)} for shape in shapes]


def _from_group(mesh: MeshFile, table: str, given: Keys) -> list[Keys]:
    kind, name = given.get("type"), given["group"]
    points = mesh.group(name, 1).ravel()
    if kind in ("line", "wall"):
        edges = mesh.group(name, 2)
        if not len(edges):  # a set of nodes stands for the element edges between them
            sides = np.stack([mesh.elements, np.roll(mesh.elements, -1, axis=1)], axis=-1).reshape(-1, 2)
            edges = sides[np.isin(sides, points).all(axis=1) & (sides[:, 0] != sides[:, 1])]
            edges, uses = np.unique(np.sort(edges), axis=0, return_counts=True)
            on_edge = np.isin(edges, edges[uses == 1]).all(axis=1)
            edges = edges[(uses == 1) | ~on_edge]  # not the diagonal of a corner's triangle
        lines = (
            shapely.line_merge(shapely.multilinestrings(mesh.nodes[np.unique(np.sort(edges), axis=0)]))
            if len(edges)
            else None
        )
        found = [{"path": _corners(line)} for line in shapely.get_parts(lines)]
    elif kind in ("point", "column", "pad", "patch", "plate"):
        found = [{"at": mesh.nodes[np.unique(points)].tolist()}] if len(points) else []
    else:
        shapes = _without_holes(_union(mesh, mesh.group(name, 4)))
        found = [{"outline" if table == "zones" else "zone": _corners(shape)} for shape in shapes]
    if not found:
        raise InputError(f"group: {name!r} holds no cells of the kind that this needs; choose another group")
    return found


def _plan(slab: Any, shapes: list[shapely.Polygon], openings: list[shapely.Polygon]) -> Any:
    outline, *others = shapes
    for other in (other for other in others if not outline.buffer(1).covers(other)):
        x, y = shapely.get_coordinates(other.centroid)[0]
        raise InputError(f"slab.outline: a loose part of the slab lies round [{x:g}, {y:g}] mm; join it or remove it")
    holes = [*others, *openings, *map(shapely.Polygon, outline.interiors)]
    slab = slab if isinstance(slab, dict) else {}
    given = slab.get("openings", [])
    return slab | {
        "outline": _corners(outline.exterior),
        "openings": [*given, *(_corners(hole) for hole in holes)] if isinstance(given, list) else given,
    }


def _drawing(keys: Keys) -> Drawing | None:
    given = keys.pop("drawing", None)
    if given is None:
        return None
    if not isinstance(given, dict) or not isinstance(given.get("file"), str):
        raise InputError('drawing.file: missing; give the DXF file, as file = "plan.dxf"')
    for key in (key for key in given if key not in _DRAWING_KEYS):
        raise InputError(f"drawing.{key}: unknown key; {suggest(key, _DRAWING_KEYS)}")
    drawing = Drawing(given["file"], given.get("unit"))
    if "outline" in given or "openings" in given:
        if ("outline" in given) == (
            isinstance(keys.get("slab"), dict) and "outline" in keys["slab"]
        ) or "outline" not in given:
            raise InputError("drawing.outline: name its layer here, and give no slab.outline beside it")
        openings = drawing.shapes(given["openings"]) if "openings" in given else []
        keys["slab"] = _plan(keys.get("slab"), drawing.shapes(given["outline"]), openings)
    return drawing


def _expand(table: str, number: int, given: Any, drawing: Drawing | None, mesh: MeshFile | None) -> list[Any]:
    source = next((key for key in ("layer", "group") if isinstance(given, dict) and key in given), None)
    if source is None:
        return [given]
    try:
        if source == "layer" and drawing:
            found = _from_layer(drawing, table, given)
        elif source == "group" and mesh:
            found = _from_group(mesh, table, given)
        else:
            raise InputError(
                f"{source}: there is no file to find it in; give {'drawing' if source == 'layer' else 'mesh'}.file"
            )
    except InputError as error:
        raise InputError(*(f"{table}[{number}].{problem}" for problem in error.problems)) from None
    rest = {key: value for key, value in given.items() if key != source}
    names = [
        {"name": f"{rest['name']}.{i + 1}"} if "name" in rest and len(found) > 1 else {} for i in range(len(found))
    ]
    return [rest | geometry | name for geometry, name in zip(found, names, strict=True)]


def _named_areas(keys: Keys) -> Iterator[tuple[str, Any]]:
    """The names and outlines of the zones, and of the areas that are only names."""
    areas = keys.pop("areas", {})
    if not isinstance(areas, dict):
        raise InputError("areas: is not a table; write [areas], and under it name = [[x, y], ...]")
    yield from areas.items()
    for given in keys["zones"] if isinstance(keys.get("zones"), list) else ():
        with suppress(InputError, ValueError):  # the zone's own mistakes are reported with the rest
            zone = Zone.model_validate(given)
            yield from [(zone.name, _corners(zone.shape))] if zone.name else []


def _with_named_zones(keys: Keys) -> Keys:
    """A `zone` that is a name stands for that outline."""
    tables = [table for table in (*_TABLES, "shear_reinforcement") if isinstance(keys.get(table), list | tuple)]
    naming = [
        (table, i)
        for table in tables
        for i, item in enumerate(keys[table])
        if isinstance(item, dict) and isinstance(item.get("zone"), str)
    ]
    known = dict(_named_areas(keys)) if naming or "areas" in keys else {}
    for table, i in naming:
        items, name = list(keys[table]), keys[table][i]["zone"]
        if name not in known:
            fix = suggest(name, known) if known else "name it under [areas] or [[zones]]"
            raise InputError(f"{table}[{i + 1}].zone: no area or zone is named {name!r}; {fix}")
        items[i] = items[i] | {"zone": known[name]}
        keys[table] = items
    return keys


def resolve(keys: Keys) -> Keys:
    keys = dict(keys)
    drawing, mesh, settings = _drawing(keys), None, keys.get("mesh")
    settings = settings.model_dump() if isinstance(settings, Part) else settings
    lists = {table: keys[table] for table in _TABLES if isinstance(keys.get(table), list | tuple)}
    grouped = any(isinstance(item, dict) and "group" in item for items in lists.values() for item in items)
    unplanned = isinstance(keys.get("slab"), dict) and "outline" not in keys["slab"]
    if isinstance(settings, dict) and isinstance(settings.get("file"), str) and (grouped or unplanned):
        mesh = read_mesh(settings["file"], settings.get("unit"))
        if unplanned:
            pieces = sorted(shapely.get_parts(_union(mesh, mesh.elements)), key=lambda piece: -piece.area)
            if pieces[0].length < 200:
                raise InputError(
                    f'mesh.unit: the mesh is only {pieces[0].length:g} mm round; add unit = "m" if it is in metres'
                )
            keys["slab"] = _plan(keys["slab"], pieces, [])
    for table, items in lists.items():
        keys[table] = [
            made for number, item in enumerate(items, 1) for made in _expand(table, number, item, drawing, mesh)
        ]
    return _with_named_zones(keys)
