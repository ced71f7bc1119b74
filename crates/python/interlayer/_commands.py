"""The functions that do the work."""

import functools
import json
import os
from typing import Any

from numpy.typing import ArrayLike

from . import _input, _native
from ._errors import InputError
from ._input import PathLike, Size, Study
from ._problem import Problem
from ._results import Rates, Result
from ._solution import Solution

MOST_THREADS = 1024


@functools.cache
def first_to_analyse() -> int:
    return os.getpid()


def refuse_after_fork() -> None:
    """The table of results is grouped on polars' threads, for which a forked child would wait for ever."""
    if first_to_analyse() != os.getpid():
        raise RuntimeError(
            "this process was forked after a call of study or rates, and lacks the threads that they need; "
            'start it with multiprocessing.get_context("spawn")'
        )


def solve(
    study: Study,
    h: Size,
    *,
    out: PathLike | None = None,
    store: PathLike | None = None,
    fresh: bool = False,
    variant: int | None = None,
    multiplier: str | None = None,
    backend: str | None = None,
    method: str | None = None,
) -> Solution:
    """Solves on one mesh, like `interlayer solve`.

    `study` is a path, a shipped name, or a dict with a study file's keys. `h` is the mesh size, such as 0.05, "1/64" or
    "20 mm". In a dict, `model.mesh` may be a `meshio.Mesh`.
    The other arguments are the command's flags. No file is written without `out` or `store`.

    Raises `InputError` for bad input, and `NotConverged` if the solve fails.
    """
    request = _input.request(
        study,
        out=out,
        store=store,
        fresh=fresh,
        variant=variant,
        multiplier=multiplier,
        backend=backend,
        method=method,
    )
    return Solution(_native.solve(request, _input.size(h)))


def assemble(
    study: Study,
    h: Size,
    *,
    variant: int | None = None,
    multiplier: str | None = None,
    backend: str | None = None,
    method: str | None = None,
) -> Problem:
    """The discrete problem on one mesh: its matrices, vectors, laws and dof map.

    The arguments are those of `solve`. `backend` and `method` are for `Problem.solve`.
    """
    request = _input.request(study, variant=variant, multiplier=multiplier, backend=backend, method=method)
    return Problem(_native.assemble(request, _input.size(h)))


def study(
    study: Study,
    *,
    out: PathLike | None = None,
    store: PathLike | None = None,
    fresh: bool = False,
    variant: int | None = None,
    finest: Size | None = None,
    multiplier: str | None = None,
    backend: str | None = None,
    method: str | None = None,
) -> Result:
    """Solves on every mesh of a sweep, and measures errors and rates, like `interlayer study`.

    The arguments are those of `solve`, and `finest` ends the sweep early. A study with `vary` runs all its variants,
    unless `variant` picks one; those that fail are then warned of, and marked in `Result.variants`.
    """
    request = _input.request(
        study,
        out=out,
        store=store,
        fresh=fresh,
        variant=variant,
        finest=finest,
        multiplier=multiplier,
        backend=backend,
        method=method,
    )
    refuse_after_fork()
    report, solves = _native.study(request)
    return Result(report, [Solution(solve) for solve in solves])


def rates(
    h: ArrayLike,
    errors: ArrayLike | None = None,
    *,
    values: ArrayLike | None = None,
    reference: Size | None = None,
    fit: tuple[Size, Size] | None = None,
    norm: str = "auto",
    order: float | None = None,
) -> Rates:
    """The rate of any solver's `errors`, or the limit of its `values`, on meshes of the sizes `h`.

    `reference` is the size of the mesh that the errors were measured against, and `norm` says whether they are in
    the "energy" norm or in "l2". `fit` keeps the meshes between two sizes. `order` is the values' formal order.
    """
    entries = values if errors is None else errors
    if entries is None or (errors is not None and values is not None):
        raise InputError("give either errors or values")
    if fit is not None and (isinstance(fit, str) or not hasattr(fit, "__len__") or len(fit) != 2):
        raise InputError(f"fit: {fit!r:.60} is no range; give two mesh sizes")
    request = _input.TableRequest(
        h=_input.row("h", h),
        entries=_input.row("values" if errors is None else "errors", entries),
        are_errors=errors is not None,
        reference=None if reference is None else _input.size(reference),
        fit=None if fit is None else (_input.size(fit[0]), _input.size(fit[1])),
        norm=str(norm),
        order=None if order is None else _input.row("order", [order])[0],
    )
    refuse_after_fork()
    return Rates(_native.rates(request))


def load(study: PathLike) -> dict[str, Any]:
    """The keys of a study file or of a shipped study, to change and pass on.

    A mesh file that they name is then sought in the working folder.
    """
    keys: dict[str, Any] = json.loads(_native.load(_input.path("study", study, "a path or a shipped name")))
    return keys


def set_threads(count: int) -> int:
    """Sets the number of threads, or with 0 takes one per core, and returns it. Results do not depend on it."""
    if _input.count("count", count) > MOST_THREADS:
        raise InputError(f"count: {count} threads are too many; give at most {MOST_THREADS}")
    return _native.set_threads(int(count))
