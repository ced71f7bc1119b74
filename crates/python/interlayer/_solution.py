"""A solution on one mesh."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _input, _native
from ._errors import InputError
from ._fields import Contact, Floats, Layer, Readings, Source
from ._reports import Report, display, frame

if TYPE_CHECKING:
    import polars as pl

# Points are read this many at a time, so that Ctrl-C can stop it.
BATCH = 20_000
CHECKS = ["equilibrium", "penetration", "friction_excess", "complementarity"]


class Solution:
    """A solution on one mesh. Its numbers are in SI if the study had units.

    It has converged and passed its self-check, unless it came from `Problem.solution`. With a history, it is the state
    at the end.
    """

    def __init__(self, solve: _native.Solve) -> None:
        facts = solve.facts()
        self._source = Source(solve)
        self._check: list[float] = facts["check"]
        self.dim: int = facts["dim"]
        """The number of axes. The last points up."""
        self.top: float = facts["top"]
        """The height of the top of the stack, from which depths count."""
        self.h: float = facts["h"]
        """The mesh size, or dofs^(-1/dim) on an adapted mesh."""
        self.dofs: int = facts["dofs"]
        self.elements: int = facts["elements"]
        self.steps: int = facts["steps"]
        self.seconds: float = facts["seconds"]
        """The solver's own time, with its set-up."""
        self.layers = [Layer(self._source, n, self.dim) for n in range(facts["layers"])]
        """From the top down."""
        self.interfaces = [Contact(self._source, n, self.dim) for n in range(facts["interfaces"])]
        """Each lies under the layer of its number."""
        self.foundation = Contact(self._source, facts["interfaces"], self.dim) if facts["has_foundation"] else None

    def __getstate__(self) -> bytes:
        return self._source.solve.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        Solution.__init__(self, _native.Solve.from_bytes(state))

    @property
    def u(self) -> Floats:
        """A copy of the free displacements, numbered as in the `Problem` on the same mesh."""
        return self._vectors[0].copy()

    @property
    def multipliers(self) -> Floats:
        """A copy of the contact tractions λ, numbered as in the `Problem` on the same mesh."""
        return self._vectors[1].copy()

    @cached_property
    def _vectors(self) -> list[Floats]:
        return self._source.solve.vectors()

    @property
    def check(self) -> dict[str, float]:
        """The four residuals of the self-check, each relative to the problem's own scale."""
        return dict(zip(CHECKS, self._check, strict=True))

    def errors(self, reference: Solution) -> dict[str, float]:
        """Its absolute total errors, by their names in `all_errors.csv`. The reference may be on another mesh."""
        if not isinstance(reference, Solution):
            raise InputError(f"reference: {reference!r:.60} is no Solution; give one, such as problem.solve()")
        return dict(self._source.solve.errors(reference._source.solve))

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `solution.json`."""
        return copy.deepcopy(self._source.summary)

    @property
    def estimate(self) -> float | None:
        """The estimated energy error, as a fraction of the energy norm."""
        estimate: float | None = self._source.summary["estimate"]
        return estimate

    @property
    def probes(self) -> pl.DataFrame:
        """`probes.csv`: the state at each of the study's probes."""
        return frame(self._source.solve.probes())

    @property
    def history(self) -> pl.DataFrame:
        """`history.csv`: the state at each probe, at t = 0 and after every step."""
        return self._of_history("history")

    @property
    def contact_history(self) -> pl.DataFrame:
        """`contact_history.csv`: the quantities of each contact at those times."""
        return self._of_history("contact_history")

    @property
    def loading(self) -> pl.DataFrame:
        """`loading.csv`: the force that drives the model at those times, and the displacement where it acts."""
        return self._of_history("loading")

    def _of_history(self, name: str) -> pl.DataFrame:
        columns = self._source.solve.history(name)
        if columns is None:
            raise InputError(f"there is no table {name!r}, since the study has no `history`; add that key")
        return frame(columns)

    @cached_property
    def report(self) -> Report:
        """The other tables of `interlayer solve`, and its figures."""
        return Report(self._source.solve.report())

    def at(
        self,
        points: ArrayLike,
        *,
        depth: ArrayLike | None = None,
        layer: int | None = None,
        outside: Literal["raise", "nan"] = "raise",
    ) -> Readings:
        """What probes would read at some points, whose coordinates run along the last axis of the array.

        With `depth`, the points lie in plan; in 2D they are then plain values of x. A point on an interface belongs to
        the layer above, unless `layer` gives a place in `layers`. One that is outside is an error, or reads NaN.
        """
        if outside not in ("raise", "nan"):
            raise InputError(f'outside: {outside!r:.60} is no choice; give "raise" or "nan"')
        number = None if layer is None else _input.count("layer", layer)
        places = self._places(points, depth)
        padded = np.zeros((places.size // self.dim, 3))
        padded[:, : self.dim] = places.reshape(-1, self.dim)
        starts = range(0, max(len(padded), 1), BATCH)
        batches = [self._source.solve.read(padded[n : n + BATCH].ravel(), number) for n in starts]
        rows = np.concatenate(batches).reshape(*places.shape[:-1], 16)
        is_outside = np.isnan(rows[..., 0])
        if outside == "raise" and is_outside.any():
            where = "every layer" if number is None else f"layers[{number}]"
            raise InputError(f'points: {places[is_outside][0].tolist()} is outside {where}; or pass outside="nan"')
        layers = np.where(is_outside, -1, rows[..., 0]).astype(np.int64)
        return Readings(layers, rows[..., 1 : 1 + self.dim], rows[..., 4:10], rows[..., 10:])

    def _places(self, points: ArrayLike, depth: ArrayLike | None) -> Floats:
        places = _input.array("points", points)
        wanted = self.dim if depth is None else self.dim - 1
        if wanted == 1:
            places = places[..., np.newaxis]
        if places.shape[-1:] != (wanted,):
            raise InputError(f"points: its shape is {places.shape}; give {wanted} coordinates along the last axis")
        if depth is None:
            return places
        heights = self.top - _input.array("depth", depth)
        try:
            return np.stack(np.broadcast_arrays(*np.moveaxis(places, -1, 0), heights), axis=-1)
        except ValueError:
            raise InputError(f"depth: its shape is {heights.shape}; give one depth, or one per point") from None

    def __repr__(self) -> str:
        return f"<Solution at h = {self.h:.4g}, with {self.dofs:,} dofs in {len(self.layers)} layers>"

    def _repr_html_(self) -> str:
        columns: _native.Columns = [
            ("layer", "count", list(range(1, len(self.layers) + 1))),
            ("energy_norm", "number", [layer.energy_norm for layer in self.layers]),
            ("estimated_error", "number", [layer.estimated_error for layer in self.layers]),
        ]
        figures = self.report._starting("displacement" if self.dim == 2 else "displacement-layer1-z")
        return display(self.report.findings, frame(columns), figures)
