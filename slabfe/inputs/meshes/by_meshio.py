"""Gmsh's older formats, VTU and VTK, through meshio."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from slabfe.arrays import Array
from slabfe.errors import InputError
from slabfe.inputs.meshes.raw import RawMesh, corner_cells

_CORNERS = {"vertex": 1, "line": 2, "triangle": 3, "quad": 4}


def _load(path: Path, kind: str) -> Any:
    import meshio

    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return getattr(meshio, kind).read(str(path))
    except (Exception, SystemExit) as error:  # meshio has no one error for a malformed file
        raise InputError(f"is damaged, or is not a mesh ({error!r:.80}); export it again") from None


def _groups(raw: Any, blocks: list[Array]) -> dict[str, list[Array]]:
    """Each value of an array of integers on the cells is a group."""
    groups: dict[str, list[Array]] = {}
    names = {tuple(np.ravel(value)[:2].tolist()): name for name, value in raw.field_data.items()}
    for key, data in raw.cell_data.items():
        if data[0].dtype.kind not in "iu" or data[0].ndim != 1 or key == "gmsh:geometrical":
            continue
        for cells, block, tags in zip(raw.cells, blocks, data, strict=True):
            for tag in np.unique(tags).tolist():
                for name in sorted({str(tag), names.get((tag, cells.dim), str(tag))}):
                    groups.setdefault(name, []).append(block[tags == tag])
    return groups


def read_by_meshio(path: Path, kind: str) -> RawMesh:
    raw, blocks = _load(path, kind), []
    for cells in raw.cells:
        corners = _CORNERS.get(cells.type.rstrip("0123456789"))
        if corners is None:
            raise InputError(f"holds {cells.type} cells; give a flat mesh of quadrilaterals and triangles")
        blocks.append(corner_cells(np.asarray(cells.data, int), corners))
    if any(not 0 <= block.min() <= block.max() < len(raw.points) for block in blocks):
        raise InputError("is damaged: its cells and nodes do not match; export it again")
    points = np.pad(np.asarray(raw.points, float), ((0, 0), (0, 3 - raw.points.shape[1])))
    mesh = RawMesh(points, [block for block in blocks if block.shape[1] == 4], _groups(raw, blocks))
    if kind == "gmsh" and raw.field_data and set(mesh.groups) == {"0"}:
        mesh.warnings.append("format 2.2 loses the physical groups with Mesh.SaveAll; turn that off, or save as 4.1")
    return mesh
