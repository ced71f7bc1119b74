"""GetFEM on the same contact problem and mesh: integral Alart–Curnier terms, with its own Newton method and MUMPS."""

import itertools
import math
import time
from dataclasses import dataclass
from typing import Any

import getfem
import numpy as np
from layers import THICKNESS, Model, is_free, kuhn, patch_shares


@dataclass(frozen=True)
class Settings:
    """The augmentation as a multiple of the softest modulus over H, and Newton's line search."""

    augmentation: float
    line_search: str


@dataclass(frozen=True)
class Answer:
    """`seconds` is infinite where Newton's method did not converge."""

    seconds: float
    energy_norms: list[float]


CANDIDATES = [Settings(*pair) for pair in itertools.product([0.3, 1, 3, 10], ["simplest", "default"])]


def add_layer(problem: Any, whole: Any, rule: Any, model: Model, layer: int, n: int) -> Any:
    """Adds a layer's unknown and weak form, and returns its space: the part of `whole` on its free nodes."""
    d, (lam, mu), region = model.dim, model.lame(layer), layer + 1
    nodes = whole.basic_dof_nodes().T
    free = np.intersect1d(
        whole.basic_dof_on_region(region), np.flatnonzero(is_free(model, nodes[::d]).ravel() & (nodes[:, -1] > 1e-9))
    )
    space = getfem.MeshFem("partial", whole, free)
    u = f"u{layer}"
    problem.add_fem_variable(u, space)
    problem.add_linear_term(rule, f"{lam}*Div_{u}*Div_Test_{u} + {2 * mu}*Sym(Grad_{u}):Grad_Test_{u}", region)
    problem.add_source_term(rule, f"-{model.weight}*Test_{u}({d})", region)
    if layer == 0:
        problem.add_explicit_rhs(u, np.outer(patch_shares(model, nodes[::d], n), model.traction).ravel()[free])
    return space


def add_contact(problem: Any, whole: Any, rule: Any, model: Model, i: int, r: float) -> Any:
    """λ = Π(λ + r [u]) on the bottom faces of layer `i`, with a P1 multiplier that is zero where a wall holds."""
    d, region, height = model.dim, 100 + i, THICKNESS * (len(model.materials) - 1 - i)
    mesh = whole.linked_mesh()
    faces = mesh.faces_from_pid(np.flatnonzero(np.isclose(mesh.pts()[-1], height)))
    mesh.set_region(region, faces[:, np.isin(faces[0], mesh.region(i + 1)[0])])
    nodes = whole.basic_dof_nodes().T
    on_face = is_free(model, nodes[::d]).ravel() & np.isclose(nodes[:, -1], height)
    space = getfem.MeshFem("partial", whole, np.flatnonzero(on_face))
    problem.add_fem_variable(f"l{i}", space)
    up = "[0,1]" if d == 2 else "[0,0,1]"
    z = f"(l{i} + {r}*(Interpolate(u{i + 1}, neighbor_element) - u{i}))"
    projection = f"pos_part({z}.{up})*{up} + Ball_projection({z} - ({z}.{up})*{up}, {model.bounds[i]})"
    problem.add_linear_term(rule, f"l{i}.(Interpolate(Test_u{i + 1}, neighbor_element) - Test_u{i})", region)
    problem.add_nonlinear_term(rule, f"({projection} - l{i}).Test_l{i} / {r}", region)
    return space


def solve(model: Model, n: int, settings: Settings) -> Answer:
    """Times the solve at H = 1/n, with its assembly but without meshing."""
    getfem.util_trace_level(0)
    getfem.util_warning_level(0)
    d, count = model.dim, len(model.materials)
    points, shapes = kuhn((*model.plan, count * THICKNESS), n)
    corners = points[np.concatenate(shapes)]
    mesh = getfem.Mesh("empty", d)
    cells = mesh.add_convex(getfem.GeoTrans(f"GT_PK({d},1)"), corners.transpose(2, 1, 0))
    for layer in range(count):
        mesh.set_region(layer + 1, cells[corners[:, :, -1].mean(axis=1) // THICKNESS == count - 1 - layer][None, :])
    problem, volume, face = getfem.Model("real"), getfem.MeshIm(mesh, 1), getfem.MeshIm(mesh, 3)
    whole = getfem.MeshFem(mesh, d)
    whole.set_classical_fem(1)
    # GetFEM does not keep its spaces alive by itself.
    spaces = [add_layer(problem, whole, volume, model, layer, n) for layer in range(count)]
    r = settings.augmentation * n * min(young for young, _ in model.materials)
    spaces += [add_contact(problem, whole, face, model, i, r) for i in range(count - 1)]
    start = time.perf_counter()
    _, converged = problem.solve("max_res", 1e-8, "max_iter", 30, "lsolver", "mumps", "lsearch", settings.line_search)
    seconds = time.perf_counter() - start if converged else math.inf

    def norm(layer: int) -> float:
        (lam, mu), u = model.lame(layer), f"u{layer}"
        return math.sqrt(
            getfem.asm_generic(volume, 0, f"{lam / 2}*sqr(Div_{u}) + {mu}*Norm_sqr(Sym(Grad_{u}))", layer + 1, problem)
        )

    return Answer(seconds, [norm(layer) for layer in range(count)])


def best_answer(model: Model, n: int) -> tuple[Settings, Answer]:
    """Ranks all candidate settings on a mesh twice as coarse, and keeps the faster of the best two at H = 1/n."""
    ranked = sorted(CANDIDATES, key=lambda settings: solve(model, n // 2, settings).seconds)
    return min(((settings, solve(model, n, settings)) for settings in ranked[:2]), key=lambda pair: pair[1].seconds)
