"""The paper's two convergence models and their forms with a roller, meshed and assembled with NumPy for the peers."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Model:
    """Layers 0.5 thick, top first."""

    plan: tuple[float, ...]
    materials: tuple[tuple[float, float], ...]
    bounds: tuple[float, ...]
    patch: tuple[tuple[float, float], ...]
    traction: tuple[float, ...]
    weight: float
    left_roller: bool = False

    @property
    def dim(self) -> int:
        return len(self.plan) + 1

    def lame(self, layer: int) -> tuple[float, float]:
        young, poisson = self.materials[layer]
        return young * poisson / ((1 + poisson) * (1 - 2 * poisson)), young / (2 + 2 * poisson)


THICKNESS = 0.5
MODELS = {
    "2d-four-layer": Model(
        (2,), ((1e4, 0.3), (1.5e4, 0.3), (8e3, 0.3), (6.5e3, 0.35)), (20, 15, 5), ((0.9, 1.1),), (0, -450), 0
    ),
    "3d-three-layer": Model(
        (4, 2), ((5e3, 0.25), (2e3, 0.25), (2e2, 0.4)), (0.2, 0.05), ((1.8, 2.4), (0.8, 1.2)), (0, -4.5, -22.5), 0.05
    ),
}
MODELS["strip"] = replace(MODELS["2d-four-layer"], patch=((0.875, 1.125),), left_roller=True)
MODELS["block"] = replace(MODELS["3d-three-layer"], patch=((1.75, 2.5), (0.75, 1.25)), left_roller=True)


def kuhn(lengths: tuple[float, ...], n: int) -> tuple[Array, list[Array]]:
    """The points of a box with cells of size 1/n, and its simplices grouped by shape."""
    shape = tuple(round(length * n) + 1 for length in lengths)
    numbers = np.arange(math.prod(shape)).reshape(shape)
    corners = numbers[tuple(slice(-1) for _ in shape)].ravel()
    strides = np.array(numbers.strides) // numbers.itemsize
    walks = [np.cumsum([0, *strides[list(order)]]) for order in itertools.permutations(range(len(shape)))]
    return np.indices(shape).reshape(len(shape), -1).T / n, [corners[:, None] + walk for walk in walks]


def patch_shares(model: Model, points: Array, n: int) -> Array:
    """The integral of each top node's hat function over the load's patch, by the midpoints of a fine grid."""
    step = 1 / (40 * n)
    axes = [np.arange(low + step / 2, high, step) for low, high in model.patch]
    samples = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    shares = np.zeros(len(points))
    near = np.all(
        [(low - 1 / n < x) & (x < high + 1 / n) for x, (low, high) in zip(points.T, model.patch, strict=False)], axis=0
    )
    for node in np.flatnonzero(near & np.isclose(points[:, -1], points[:, -1].max())):
        offsets = (samples - points[node, :-1]) * n
        hat = 1 - np.maximum(offsets.max(axis=1), 0) + np.minimum(offsets.min(axis=1), 0)
        shares[node] = np.maximum(hat, 0).sum() * step ** len(axes)
    return shares


def is_free(model: Model, points: Array) -> Array:
    """Whether the side walls leave each component at each point free."""
    low, high = points[:, :-1] < 1e-9, points[:, :-1] > np.array(model.plan) - 1e-9
    clamped = high.any(axis=1) | low[:, int(model.left_roller) :].any(axis=1)
    free = np.repeat(~clamped[:, None], model.dim, axis=1)
    free[:, 0] &= ~low[:, 0]
    return free


def contact_free_layer(model: Model, layer: int, n: int) -> tuple[Any, Array, Array]:
    """One layer alone under the patch load: its matrix and load on the free nodes, and those nodes."""
    d, (lam, mu) = model.dim, model.lame(layer)
    points, shapes = kuhn((*model.plan, THICKNESS), n)
    matrix = scipy.sparse.csr_matrix((d * len(points),) * 2)
    for cells in shapes:
        g = np.linalg.inv(np.c_[points[cells[0]], np.ones(d + 1)])[:d].T
        local = lam * np.einsum("ai,bj->aibj", g, g) + mu * (
            np.einsum("aj,bi->aibj", g, g) + np.einsum("ab,ij->aibj", g @ g.T, np.eye(d))
        )
        dofs = (d * cells[:, :, None] + np.arange(d)).reshape(len(cells), -1).astype(np.int32)
        places = np.repeat(dofs, dofs.shape[1], axis=1).ravel(), np.tile(dofs, dofs.shape[1]).ravel()
        matrix += scipy.sparse.csr_matrix(
            (np.tile(local.ravel() / n**d / math.factorial(d), len(cells)), places), matrix.shape
        )
    free = is_free(model, points) & ((points[:, -1:] > 0) | (layer + 1 < len(model.materials)))
    # A node on a roller keeps its block, with the held component cut loose.
    mask = scipy.sparse.diags(free.ravel().astype(float))
    matrix = (mask @ matrix @ mask + scipy.sparse.diags(matrix.diagonal() * ~free.ravel())).tocsr()
    load, moves = (np.outer(patch_shares(model, points, n), model.traction) * free).ravel(), free.any(axis=1)
    keep = np.repeat(moves, d)
    return matrix[keep][:, keep], load[keep], points[moves]
