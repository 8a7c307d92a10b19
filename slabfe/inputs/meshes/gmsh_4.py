"""Gmsh's format 4.1, as text or binary. meshio refuses files saved with Mesh.SaveAll or Mesh.SaveParametric."""

import re

import numpy as np

from slabfe.arrays import Array
from slabfe.errors import InputError
from slabfe.inputs.meshes.raw import RawMesh, corner_cells, places

# By Gmsh's number for a type of element: its corners and its nodes.
_TYPES = {
    15: (1, 1), 1: (2, 2), 8: (2, 3), 26: (2, 4), 27: (2, 5), 2: (3, 3), 9: (3, 6), 20: (3, 9), 21: (3, 10),
    23: (3, 15), 3: (4, 4), 16: (4, 8), 10: (4, 9), 36: (4, 16), 37: (4, 25), 39: (4, 12),
}  # fmt: skip
_FORMAT = re.compile(rb"\$MeshFormat\s+4\.1\s+([01])\s+(\d+)")
_NAME = re.compile(r'^\s*(\d+)\s+(\d+)\s+"(.*)"', re.MULTILINE)


def is_format_4(data: bytes) -> bool:
    return _FORMAT.search(data[:1000]) is not None


def _section(data: bytes, name: str) -> bytes | None:
    start = re.search(rb"\$%b[ \t]*\r?\n" % name.encode(), data)
    if start is None:
        return None
    end = data.find(b"$End" + name.encode(), start.end())
    if end < 0:
        raise InputError(f"is cut short in its section {name}; export it again")
    return data[start.end() : end]


class _Stream:
    """The numbers of one section, in order."""

    def __init__(self, data: bytes, name: str) -> None:
        header = _FORMAT.search(data[:1000])
        assert header
        self._binary, self._size, self._at = header[1] == b"1", f"<u{int(header[2])}", 0
        self._data = _section(data, name) or b""
        self._numbers = np.empty(0) if self._binary else np.array(self._data.split(), float)

    def _take(self, count: int, kind: str) -> Array:
        if self._binary:
            values = np.frombuffer(self._data, kind, count, self._at)
            self._at += values.nbytes
        else:
            values = self._numbers[self._at : self._at + count]
            self._at += count
        if count < 0 or len(values) != count:
            raise ValueError("a count does not match what follows it")
        return values

    def sizes(self, count: int) -> Array:
        return self._take(count, self._size).astype(np.int64)

    def integers(self, count: int) -> list[int]:
        return [int(value) for value in self._take(count, "<i4")]

    def reals(self, count: int) -> Array:
        return self._take(count, "<f8")

    def size(self) -> int:
        return int(self.sizes(1)[0])

    def require_end(self) -> None:
        if self._data[self._at :].strip() if self._binary else self._at != len(self._numbers):
            raise ValueError("a section holds more than its counts say")


def _physical_tags(data: bytes) -> dict[tuple[int, int], list[int]]:
    """By the dimension and tag of each entity."""
    if _section(data, "PartitionedEntities") is not None:
        raise InputError("is a partitioned mesh; save it in one piece")
    if _section(data, "Entities") is None:
        return {}
    stream, found = _Stream(data, "Entities"), {}
    for dimension, count in enumerate(stream.sizes(4).tolist()):
        for _ in range(count):
            (tag,) = stream.integers(1)
            stream.reals(6 if dimension else 3)
            found[dimension, tag] = [abs(physical) for physical in stream.integers(stream.size())]
            stream.integers(stream.size() if dimension else 0)
    stream.require_end()
    return found


def _nodes(data: bytes) -> tuple[Array, Array]:
    stream, numbers, points = _Stream(data, "Nodes"), [], []
    for _ in range(int(stream.sizes(4)[0])):
        dimension, _, is_parametric = stream.integers(3)
        count, width = stream.size(), 3 + dimension * is_parametric
        numbers.append(stream.sizes(count))
        points.append(stream.reals(count * width).reshape(count, width)[:, :3])
    stream.require_end()
    return np.concatenate(numbers), np.vstack(points)


def read_gmsh_4(data: bytes) -> RawMesh:
    tags, (numbers, points) = _physical_tags(data), _nodes(data)
    listed = (_section(data, "PhysicalNames") or b"").decode("utf-8", "replace")
    names = {(int(dimension), int(tag)): name for dimension, tag, name in _NAME.findall(listed)}
    mesh, stream = RawMesh(points, [], {}), _Stream(data, "Elements")
    for _ in range(int(stream.sizes(4)[0])):
        dimension, entity, kind = stream.integers(3)
        if kind not in _TYPES:
            raise InputError(f"holds elements of Gmsh's type {kind}; give a flat mesh of quadrilaterals and triangles")
        count, (corners, width) = stream.size(), _TYPES[kind]
        nodes = stream.sizes(count * (width + 1)).reshape(count, width + 1)[:, 1:]
        cells = places(numbers, corner_cells(nodes, corners))
        mesh.faces += [cells] if corners > 2 else []
        for tag in tags.get((dimension, entity), ()):
            for name in sorted({str(tag), names.get((dimension, tag), str(tag))}):
                mesh.groups.setdefault(name, []).append(cells)
    stream.require_end()
    return mesh
