"""A `meshio.Mesh` as the text of an Abaqus input file, which the program reads. meshio itself is not imported."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

# meshio has the nodes in the order of Abaqus. Those inside a line, a face or a cell are left out.
TYPES = {
    "line": ("T3D", 2),
    "line3": ("T3D", 2),
    "triangle": ("S", 3),
    "triangle6": ("S", 6),
    "triangle7": ("S", 6),
    "quad": ("S", 4),
    "quad8": ("S", 8),
    "quad9": ("S", 8),
    "tetra": ("C3D", 4),
    "tetra10": ("C3D", 10),
    "hexahedron": ("C3D", 8),
    "hexahedron20": ("C3D", 20),
    "hexahedron27": ("C3D", 20),
    "wedge": ("C3D", 6),
    "wedge15": ("C3D", 15),
    "wedge18": ("C3D", 15),
    "pyramid": ("C3D", 5),
    "pyramid13": ("C3D", 13),
    "pyramid14": ("C3D", 13),
}
# An array of whole numbers with more values than this numbers the cells, and does not group them.
MOST_VALUES = 200

Indices = NDArray[np.int64]
Groups = defaultdict[str, list[Indices]]


def is_mesh(value: object) -> bool:
    return any(kind.__name__ == "Mesh" and kind.__module__.startswith("meshio") for kind in type(value).__mro__)


def as_input_file(mesh: Any, place: str) -> str:
    points = np.asarray(mesh.points, dtype=np.float64)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise InputError(f"{place}: the mesh's points must be rows of two or three finite numbers; correct them")
    lines = ["*Node", *(f"{n}, {', '.join(map(repr, point))}" for n, point in enumerate(points.tolist(), 1))]
    firsts = np.cumsum([1, *(len(block.data) for block in mesh.cells)])
    written: list[int] = []
    for number, block in enumerate(mesh.cells):
        if block.type == "vertex":
            continue
        if block.type not in TYPES:
            raise InputError(f"{place}: cells of type {block.type!r} are not read; use one of: {', '.join(TYPES)}")
        family, count = TYPES[block.type]
        nodes = indices(np.asarray(block.data)[:, :count], len(points), f"{place}: the cells of type {block.type}") + 1
        lines.append(f"*Element, type={family}{count}")
        lines += (f"{n}, {', '.join(map(str, row))}" for n, row in enumerate(nodes.tolist(), firsts[number]))
        written.append(number)

    elements: Groups = defaultdict(list)
    nodes_of: Groups = defaultdict(list)
    for name, number, members in cell_groups(mesh):
        own = indices(members, len(mesh.cells[number].data), f"{place}: the cell set {name!r}")
        if number in written:
            elements[name].append(own + firsts[number])
        else:
            nodes_of[name].append(np.asarray(mesh.cells[number].data)[own].ravel() + 1)
    for name, members in point_groups(mesh):
        nodes_of[name].append(indices(members, len(points), f"{place}: the point set {name!r}") + 1)
    return "\n".join([*lines, *sets("Elset", elements, place), *sets("Nset", nodes_of, place), ""])


def indices(values: Any, count: int, what: str) -> Indices:
    given = np.asarray(values)
    if given.size and (given.dtype.kind not in "iu" or given.min() < 0 or given.max() >= count):
        raise InputError(f"{what} must hold whole numbers from 0 to {count - 1}; correct them")
    return given.astype(np.int64)


def cell_groups(mesh: Any) -> Iterator[tuple[str, int, Any]]:
    """The name of a group, the number of a block, and the group's cells in that block."""
    named = {name: blocks for name, blocks in mesh.cell_sets.items() if not str(name).startswith("gmsh:")}
    for name, blocks in named.items():
        yield from ((str(name), number, own) for number, own in enumerate(blocks) if own is not None)
    for number, block in enumerate(mesh.cells):
        yield f"block:{number + 1}", number, np.arange(len(block.data))
        for key, blocks in mesh.cell_data.items():
            values = np.asarray(blocks[number]).reshape(len(block.data), -1)
            if values.dtype.kind not in "iu" or values.shape[1] != 1 or len(np.unique(values)) > MOST_VALUES:
                continue
            for value in np.unique(values).tolist():
                own = np.flatnonzero(values == value)
                names = names_of(mesh, key, value, block.dim) or [f"{key}:{value}"]
                yield from ((name, number, own) for name in names if name not in named)


def names_of(mesh: Any, key: str, value: int, dim: int) -> list[str]:
    """The names that MED and Gmsh give to a value of their arrays of cell data."""
    if key == "cell_tags":
        return list(getattr(mesh, "cell_tags", {}).get(value, []))
    groups = mesh.field_data.items() if key == "gmsh:physical" else []
    return [name for name, entry in groups if np.ravel(entry).tolist() == [value, dim]]


def point_groups(mesh: Any) -> Iterator[tuple[str, Any]]:
    yield from ((str(name), members) for name, members in mesh.point_sets.items())
    for value, names in getattr(mesh, "point_tags", {}).items():
        yield from ((name, np.flatnonzero(mesh.point_data["point_tags"] == value)) for name in names)


def sets(keyword: str, groups: Groups, place: str) -> Iterator[str]:
    seen: set[str] = set()
    for name, parts in groups.items():
        if '"' in name or not name.isprintable() or not name.strip() or name.lower() in seen:
            raise InputError(
                f"{place}: the name {name!r:.60} is empty, has a quote or a line break, or differs from another only "
                "in letter case; rename that set"
            )
        seen.add(name.lower())
        yield f'*{keyword}, {keyword.lower()}="{name}"'
        yield from map(str, np.concatenate(parts).ravel().tolist())
