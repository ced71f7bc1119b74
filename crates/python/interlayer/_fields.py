"""Meshes and fields as NumPy arrays. Each is made when it is first asked for.

A vector has one entry per axis of the model, and the last axis points up. A tensor has six, in the order xx, yy, zz,
xy, yz, xz. Tension is positive, and a shear strain is half the engineering one.
"""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def vectors(flat: Floats, dim: int) -> Floats:
    return np.ascontiguousarray(flat.reshape(-1, 3)[:, :dim])


@dataclass(frozen=True, eq=False)
class Readings:
    """The state at some points. Each array has the points' own shape, and then one axis for the components."""

    layer: Integers
    """The place in `Solution.layers` of the layer that was read, or -1."""
    displacement: Floats
    strain: Floats
    """In the order xx, yy, zz, xy, yz, xz. A shear strain is half the engineering one."""
    stress: Floats
    """In the same order. Tension is positive."""


class Source:
    """A solve, and its `solution.json`."""

    def __init__(self, solve: _native.Solve) -> None:
        self.solve = solve

    @cached_property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = json.loads(self.solve.json())
        return summary


class Part:
    """A layer or a contact. It does not refer to its `Solution`, so that dropping that frees the memory at once."""

    def __init__(self, source: Source, number: int, dim: int) -> None:
        self._source = source
        self._solve = source.solve
        self._number = number
        self._dim = dim

    def __getstate__(self) -> tuple[bytes, int, int]:
        return self._solve.to_bytes(), self._number, self._dim

    def __setstate__(self, state: tuple[bytes, int, int]) -> None:
        Part.__init__(self, Source(_native.Solve.from_bytes(state[0])), *state[1:])


class Layer(Part):
    """One layer of a solution."""

    @cached_property
    def _mesh(self) -> dict[str, Any]:
        return self._solve.layer(self._number)

    @property
    def energy_norm(self) -> float:
        """sqrt(a(u, u) / 2)."""
        return self._solve.norms(self._number)[0]

    @property
    def h1_norm(self) -> float:
        """The full H¹ norm of the displacement."""
        return self._solve.norms(self._number)[1]

    @property
    def estimated_error(self) -> float | None:
        """An estimate of the energy norm of this layer's error, if there is one."""
        estimate: float | None = self._source.summary["layers"][self._number]["estimated_error"]
        return estimate

    @cached_property
    def points(self) -> Floats:
        """The position of each node."""
        return vectors(self._mesh["points"], self._dim)

    @cached_property
    def cells(self) -> Integers:
        """The nodes of each cell, in VTK's order: its corners, and with P2 then the middles of its edges.

        Other elements than P1 and P2 are given as the linear simplices between their nodes.
        """
        cells: Integers = self._mesh["cells"].reshape(len(self.stress), -1)
        return cells

    @cached_property
    def displacement(self) -> Floats:
        """At each node."""
        return vectors(self._solve.displacement(self._number), self._dim)

    @cached_property
    def stress(self) -> Floats:
        """At each element's centroid, in the order xx, yy, zz, xy, yz, xz."""
        stress: Floats = self._mesh["stress"].reshape(-1, 6)
        return stress

    @cached_property
    def indicators(self) -> Floats:
        """The estimated error of each element. Their squares add up to the square of `estimated_error`."""
        return self._solve.indicators(self._number)

    def __repr__(self) -> str:
        return f"<Layer {self._number + 1}, with an energy norm of {self.energy_norm:.7g}>"


class Contact(Part):
    """An interface or the foundation. Its fields are given at `points`: the nodes, or with p0 the facets' centres."""

    @cached_property
    def _arrays(self) -> dict[str, Any]:
        return self._solve.contact(self._number)

    def _scalars(self, name: str) -> Floats:
        scalars: Floats = self._arrays[name]
        return scalars

    @property
    def quantities(self) -> dict[str, float | None]:
        """Its areas, forces and fractions, by their names in `solution.json`."""
        summary = self._source.summary
        return dict([*summary["interfaces"], summary["foundation"]][self._number])

    @cached_property
    def points(self) -> Floats:
        """The position of each contact point."""
        return vectors(self._arrays["points"], self._dim)

    @cached_property
    def vertices(self) -> Floats:
        """Those of the contact mesh. Unless the multiplier is p0, `points` begins with them."""
        return vectors(self._arrays["vertices"], self._dim)

    @cached_property
    def cells(self) -> Integers:
        """The vertices of each segment or triangle."""
        cells: Integers = self._arrays["cells"].reshape(-1, self._dim)
        return cells

    @property
    def area(self) -> Floats:
        """Each point's share of the area."""
        return self._scalars("area")

    @property
    def pressure(self) -> Floats:
        """Positive in compression."""
        return self._scalars("pressure")

    @property
    def gap(self) -> Floats:
        """Non-penetration holds on average, so it can dip below zero."""
        return self._scalars("gap")

    @cached_property
    def shear(self) -> Floats:
        """The shear traction on the layer above."""
        return vectors(self._arrays["shear"], self._dim)

    @cached_property
    def slip(self) -> Floats:
        """The motion of the layer above along what is below."""
        return vectors(self._arrays["slip"], self._dim)

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """Each point is "stick", "slip" or "open"."""
        status: NDArray[np.str_] = np.array(["stick", "slip", "open"])[self._arrays["status"]]
        return status

    def __repr__(self) -> str:
        return f"<Contact under layer {self._number + 1}, with {len(self.area)} points>"
