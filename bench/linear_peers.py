"""CHOLMOD and PyAMG on the same layers with no contact at all. Assembly and format conversion are not timed."""

import itertools
import time
from typing import Any

import cvxopt
import cvxopt.cholmod
import numpy as np
import pyamg
import scipy.sparse
from layers import Array, Model, contact_free_layer


def cholmod(matrix: Any, load: Array) -> tuple[float, Array]:
    lower = scipy.sparse.tril(matrix).tocsc().tocoo()
    a, x = cvxopt.spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int)), cvxopt.matrix(load)
    start = time.perf_counter()
    factor = cvxopt.cholmod.symbolic(a)
    cvxopt.cholmod.numeric(a, factor)
    cvxopt.cholmod.solve(factor, x)
    return time.perf_counter() - start, np.ravel(x)


def smoothed_aggregation(matrix: Any, load: Array, points: Array) -> tuple[float, Array]:
    """Conjugate gradients with blocks and rigid modes, as PyAMG advises for elasticity."""
    d = points.shape[1]
    modes = [np.tile(axis, len(points)) for axis in np.eye(d)]
    for a, b in itertools.combinations(np.eye(d), 2):
        modes.append((np.outer(points @ a, b) - np.outer(points @ b, a)).ravel())
    blocks = matrix.tobsr((d, d))
    start = time.perf_counter()
    x = pyamg.smoothed_aggregation_solver(blocks, B=np.array(modes).T, max_coarse=300).solve(
        load, tol=1e-8, accel="cg", maxiter=500
    )
    return time.perf_counter() - start, x


def linear_seconds(model: Model, n: int) -> dict[str, float]:
    """Each peer's time for all the layers at H = 1/n."""
    seconds = {"CHOLMOD": 0.0, "PyAMG": 0.0}
    for layer in range(len(model.materials)):
        matrix, load, points = contact_free_layer(model, layer, n)
        for name, (elapsed, x) in zip(
            seconds, [cholmod(matrix, load), smoothed_aggregation(matrix, load, points)], strict=True
        ):
            if not np.linalg.norm(matrix @ x - load) <= 1e-6 * np.linalg.norm(load):
                raise RuntimeError(f"{name} did not solve layer {layer + 1} at H = 1/{n}")
            seconds[name] += elapsed
    return seconds
