"""The discrete problem on one mesh, for a solver of one's own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _input, _native
from ._errors import InputError
from ._fields import Floats, Integers, vectors
from ._solution import Solution

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def sparse(rows: _native.Rows) -> csr_array:
    try:
        from scipy.sparse import csr_array
    except ImportError:
        raise ImportError("the matrices of a problem need SciPy; install it with `pip install scipy`") from None
    values, columns, offsets, shape = rows
    # SciPy's direct solvers take only short indices.
    index = np.int32 if max(len(values), *shape) < 2**31 else np.int64
    return csr_array((values, columns.astype(index), offsets.astype(index)), shape=tuple(shape))


def vector(place: str, values: ArrayLike) -> Floats:
    entries = _input.array(place, values)
    if entries.ndim != 1:
        raise InputError(f"{place}: its shape is {entries.shape}; give a flat vector, with one entry for each unknown")
    return entries


@dataclass(frozen=True, eq=False)
class DofMap:
    """What each entry of u stands for. What a support prescribes is left out."""

    layer: Integers
    """The place in `Solution.layers`."""
    node: Integers
    """The row in that layer's `points`."""
    axis: Integers
    position: Floats
    """That node's coordinates."""


@dataclass(frozen=True, eq=False)
class Laws:
    """The law at each contact point: of the interfaces, the foundation, and any joints and slanted rollers in turn.

    A point's traction has one component per axis of the model, in the point's own frame: the tangential ones, and then
    the pressure p. It satisfies p ≥ `least_pressure` and |shear| ≤ `bound` + `friction` * max(p + `overburden`, 0).
    """

    rows: Integers
    """For each point and component, its place in λ. It is -1 where a support makes the component redundant."""
    least_pressure: Floats
    """0 where the faces may part, and -inf where they may not."""
    bound: Floats
    """The friction bound under no pressure: Tresca's, or the cohesion. It is inf where nothing slips."""
    friction: Floats
    """Coulomb's coefficient."""
    overburden: Floats
    """The pressure of an infinite model's weight, which λ leaves out. `least_pressure` has it taken off."""
    position: Floats
    frame: Floats
    """For each point and component, its direction."""
    area: Floats
    """Each point's share of the area."""

    def project(self, trial: ArrayLike) -> Floats:
        """Π: the admissible tractions nearest to `trial`, with each bound under the projected pressure."""
        trial, exists = vector("trial", trial), self.rows >= 0
        if len(trial) != exists.sum():
            raise InputError(f"trial: {len(trial)} entries given; give {exists.sum()}, one for each multiplier")
        z = np.zeros(self.rows.shape)
        z[exists] = trial
        z[:, -1] = np.maximum(z[:, -1], self.least_pressure)
        bound = self.bound + self.friction * np.maximum(z[:, -1] + self.overburden, 0) * exists[:, -1]
        shear = np.linalg.norm(z[:, :-1], axis=1)
        slips = shear > bound
        z[slips, :-1] *= (bound[slips] / shear[slips])[:, np.newaxis]
        return z[exists]


class Problem:
    """A study's discrete problem on one mesh: find the displacement u and the contact traction λ with

        K u + Gᵀλ = f,      λ = Π(λ + ρ (G u − E λ − gap))  for any ρ > 0.

    Each part is made when it is first asked for. Changing one does not change what `solve` solves.
    """

    def __init__(self, problem: _native.Problem) -> None:
        self._problem = problem
        self.dim: int = problem.dim()
        """The number of axes. The last points up."""

    def __getstate__(self) -> bytes:
        return self._problem.to_bytes()

    def __setstate__(self, state: bytes) -> None:
        Problem.__init__(self, _native.Problem.from_bytes(state))

    @cached_property
    def stiffness(self) -> csr_array:
        """K, on the free dofs. It is singular if only contact holds a layer."""
        return sparse(self._problem.stiffness())

    @cached_property
    def coupling(self) -> csr_array:
        """G. A row holds the integrals of a multiplier's basis function against u_lower − u_upper."""
        return sparse(self._problem.coupling())

    @cached_property
    def compliance(self) -> csr_array:
        """E, the compliance of the laws' springs. Without springs it is zero."""
        return sparse(self._problem.compliance())

    @cached_property
    def load(self) -> Floats:
        """f, with the forces that prescribed displacements exert."""
        return self._problem.load()

    @cached_property
    def gap(self) -> Floats:
        """For each row of G, the integral of the initial gap, less what prescribed displacements close or shift."""
        return self._problem.gap()

    @cached_property
    def _map(self) -> tuple[Integers, Floats, Integers]:
        return self._problem.dof_map()

    @cached_property
    def dof_map(self) -> DofMap:
        """What each entry of u stands for. `laws.rows` says the same of λ."""
        layer, node, axis = self._map[0].reshape(-1, 3).T
        return DofMap(layer, node, axis, vectors(self._map[1], self.dim))

    @cached_property
    def laws(self) -> Laws:
        """The law at each contact point, and its rows of G."""
        arrays, components = self._problem.laws(), [*range(self.dim - 1), 2]
        point, component = self._map[2].reshape(-1, 2).T
        rows = np.full((len(arrays["area"]), 3), -1, dtype=np.int64)
        rows[point, component] = np.arange(len(point))
        arrays["position"] = vectors(arrays["position"], self.dim)
        arrays["frame"] = arrays["frame"].reshape(-1, 3, 3)[:, components, : self.dim]
        return Laws(rows=rows[:, components], **arrays)

    def solve(self) -> Solution:
        """Solves it as `interlayer.solve` would."""
        return Solution(self._problem.solve())

    def solution(self, u: ArrayLike, multipliers: ArrayLike) -> Solution:
        """Anyone's vectors as a `Solution`. Its self-check is reported in `check`, and is not enforced."""
        return Solution(self._problem.solution(vector("u", u), vector("multipliers", multipliers)))

    def __repr__(self) -> str:
        return f"<Problem with {len(self._map[0]) // 3:,} free dofs and {len(self._map[2]) // 2:,} multipliers>"
