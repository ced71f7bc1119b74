"""From Python's values to what a study file or a command line would say."""

import json
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _meshio
from ._errors import InputError

PathLike = str | os.PathLike[str]
Study = PathLike | Mapping[str, Any]
Size = float | str

# A study file may not be nested deeper, and a dict that holds itself ends here too.
DEEPEST = 32


@dataclass(frozen=True)
class Request:
    """The arguments of `solve` or `study`."""

    path: str
    keys: str | None
    meshes: list[tuple[str, str]]
    out: str | None
    store: str | None
    fresh: bool
    variant: int | None
    finest: str | None
    multiplier: str | None
    backend: str | None
    method: str | None


@dataclass(frozen=True)
class TableRequest:
    """The arguments of `rates`."""

    h: list[float]
    entries: list[float]
    are_errors: bool
    reference: str | None
    fit: tuple[str, str] | None
    norm: str
    order: float | None


def request(
    study: Study,
    *,
    out: PathLike | None = None,
    store: PathLike | None = None,
    fresh: bool = False,
    variant: int | None,
    finest: Size | None = None,
    multiplier: str | None,
    backend: str | None,
    method: str | None,
) -> Request:
    meshes: list[tuple[str, str]] = []
    return Request(
        path="" if isinstance(study, Mapping) else path("study", study, "a path, a shipped name or a dict"),
        keys=json.dumps(plain(study, (), meshes)) if isinstance(study, Mapping) else None,
        meshes=meshes,
        out=None if out is None else path("out", out, "the path of a folder"),
        store=None if store is None else path("store", store, "the path of a folder"),
        fresh=bool(fresh),
        variant=None if variant is None else count("variant", variant),
        finest=None if finest is None else size(finest),
        multiplier=None if multiplier is None else str(multiplier),
        backend=None if backend is None else str(backend),
        method=None if method is None else str(method),
    )


def plain(value: object, place: tuple[str, ...], meshes: list[tuple[str, str]]) -> object:
    """The same in JSON's types. As in a study file, the lists in a place count from 1.

    A `meshio.Mesh` becomes the name of a file, which is added to `meshes` with its text.
    """
    if len(place) > DEEPEST:
        raise InputError(f"{place[0]}: it is nested deeper than {DEEPEST} levels; look for a dict that holds itself")
    refuse_masked(".".join(place), value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real):
        # JSON has no NaN. As text, it is refused where its key is known.
        return float(value) if math.isfinite(value) else str(float(value))
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if _meshio.is_mesh(value):
        meshes.append((f"meshio-{len(meshes) + 1}.inp", _meshio.as_input_file(value, ".".join(place))))
        return meshes[-1][0]
    if isinstance(value, Mapping):
        return {str(key): plain(entry, (*place, str(key)), meshes) for key, entry in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return [plain(entry, (*place, str(n)), meshes) for n, entry in enumerate(value, 1)]
    raise InputError(
        f"{'.'.join(place)}: a study cannot hold a {type(value).__name__}; "
        "give a number, a list, a dict or text, such as a formula"
    )


def path(place: str, value: object, wanted: str) -> str:
    if isinstance(value, str | os.PathLike) and os.fspath(value):
        return os.fsdecode(value)
    raise InputError(f"{place}: {value!r:.60} is no path; give {wanted}")


def count(place: str, value: object) -> int:
    if isinstance(value, numbers.Integral) and 0 <= int(value) < 2**31:
        return int(value)
    raise InputError(f"{place}: {value!r:.60} cannot be counted to; give a whole number that is not negative")


def size(value: object) -> str:
    """A mesh size as the command line has it, with all its digits."""
    return repr(float(value)) if isinstance(value, numbers.Real) else str(value)


def refuse_masked(place: str, values: object) -> None:
    """NumPy would drop the mask, and leave the numbers under it."""
    rows = values if isinstance(values, list | tuple) else [values]
    if any(isinstance(row, np.ma.MaskedArray) and np.ma.is_masked(row) for row in rows):
        raise InputError(f"{place}: some of its entries are masked; leave them out, or fill them in")


def array(place: str, values: ArrayLike) -> NDArray[np.float64]:
    refuse_masked(place, values)
    try:
        if np.iscomplexobj(values):
            raise TypeError("it is complex")
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{place}: {error}; give an array of real numbers") from None


def row(place: str, values: ArrayLike) -> list[float]:
    entries = array(place, values)
    if entries.ndim != 1:
        raise InputError(f"{place}: its shape is {entries.shape}; give one number per mesh")
    return [float(entry) for entry in entries]
