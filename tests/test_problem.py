"""The discrete problem from Python, and pickles."""

import multiprocessing
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import interlayer

ROOT = Path(__file__).resolve().parent.parent
pytestmark = pytest.mark.filterwarnings("ignore::interlayer.StudyWarning")


def stack(interface, dim=2, element="p1", **keys):
    layers = [{"thickness": 0.25, "young": 5000, "poisson": 0.3}, {"thickness": 0.75, "young": 500, "poisson": 0.35}]
    loads = [{"x": [0.75, 1.25], "traction": [3, *[1] * (dim - 2), -10]}]
    model = {"size": [2, 1][: dim - 1], "layers": layers, "interfaces": [interface], "loads": loads, **keys}
    return {"model": model, "discretization": {"element": element}}


@pytest.mark.parametrize(
    ("study", "h"),
    [
        ("2d-four-layer", "1/16"),
        ("2d-curved", "0.2"),
        ("hertz-line", "1"),
        (stack({"coulomb": "0.3 + 0.1 * x"}, dim=3), "1/4"),
        (stack({"spring": 1e4, "coulomb": 0.4, "cohesion": 0.1}, element="p2"), "1/8"),
        (stack({"tresca": 1, "lift_off": False}, foundation={"winkler": 900, "lift_off": True, "coulomb": 1}), "1/8"),
        (stack({"coulomb": 0.4}, element="p4"), "1/4"),
        (stack({"tresca": 1}, dim=3, element="q3"), "1/2"),
        (stack("bonded", walls={"left": {"displacement": [1e-3, "1e-3 * y"]}}), "1/8"),
        (stack({"coulomb": 0.3, "gap": "1e-3 * x * (2 - x)"}), "1/8"),
    ],
)
def test_our_solution_solves_the_assembled_equations(study, h):
    problem = interlayer.assemble(study, h=h)
    ours = problem.solve()
    u, multipliers, k, g = ours.u, ours.multipliers, problem.stiffness, problem.coupling
    assert abs(k - k.T).max() < 1e-12 * abs(k).max()
    assert np.linalg.norm(k @ u + g.T @ multipliers - problem.load) < 1e-6 * np.linalg.norm(problem.load)
    jumps = g @ u - problem.compliance @ multipliers - problem.gap
    rho = abs(multipliers).max() / (abs(g) @ abs(u)).max()
    assert abs(problem.laws.project(multipliers + rho * jumps) - multipliers).max() < 1e-5 * abs(multipliers).max()

    again = problem.solution(u, multipliers)
    assert max(again.check.values()) < 1e-6
    assert again.errors(ours)["energy_error"] < 1e-12 * ours.layers[0].energy_norm
    dofs = problem.dof_map
    assert np.array_equal(ours.layers[dofs.layer[-1]].displacement[dofs.node[-1], dofs.axis[-1]], u[-1])


def test_wrong_vectors_are_scored_and_unfit_ones_refused():
    problem = interlayer.assemble("2d-four-layer", h="1/8")
    ours = problem.solve()
    half = problem.solution(ours.u / 2, ours.multipliers)
    assert half.check["equilibrium"] > 0.1
    norm = np.sqrt(ours.u @ problem.stiffness @ ours.u / 2)
    assert half.errors(ours)["energy_error"] == pytest.approx(norm / 2, rel=1e-10)
    with pytest.raises(interlayer.InputError, match=r"u: 3 entries given; give \d+"):
        problem.solution([1, 2, 3], ours.multipliers)
    with pytest.raises(interlayer.InputError, match=r"multipliers\[0\]"):
        problem.solution(ours.u, ours.multipliers * np.nan)
    with pytest.raises(interlayer.InputError, match="reference"):
        ours.errors(interlayer.solve("3d-three-layer", h="1/2"))


def test_errors_on_another_mesh_are_the_studys():
    result = interlayer.study("2d-four-layer", finest="1/32")
    coarse, finest = result.solutions[-2], result.solutions[-1]
    rows = result.table("all_errors").filter(h=coarse.h, part="total")
    expected = dict(zip(rows["quantity"], rows["absolute_error"], strict=True))
    assert len(expected) == 6 and coarse.errors(finest) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("name", "h"), [("2d-coulomb", "1/16"), ("2d-curved", "0.2"), ("amadeus-bonded", "80 mm")])
def test_a_solution_survives_pickling(name, h):
    solution = interlayer.solve(name, h=h)
    copy = pickle.loads(pickle.dumps(solution))
    assert np.array_equal(copy.u, solution.u) and np.array_equal(copy.multipliers, solution.multipliers)
    assert copy.summary == solution.summary and copy.probes.equals(solution.probes)
    assert np.array_equal(pickle.loads(pickle.dumps(solution.layers[0])).stress, solution.layers[0].stress)


SWEEPS = [{"adaptive": {"from": "1/4", "dofs": 1000}}, {"h": ["1/4"], "degrees": [1, 2, 3]}, {"accuracy": 0.02}]


@pytest.mark.parametrize("study", ["2d-four-layer", *({**stack({"tresca": 1}), "sweep": sweep} for sweep in SWEEPS)])
def test_a_result_survives_pickling(study):
    result = interlayer.study(study, **({"finest": "1/32"} if isinstance(study, str) else {}))
    copy = pickle.loads(pickle.dumps(result))
    assert copy.rates.equals(result.rates) and copy.findings == result.findings
    assert copy.figures["errors"].svg == result.figures["errors"].svg
    assert np.array_equal(copy.solutions[-1].u, result.solutions[-1].u)


def test_problems_and_solutions_pass_between_processes():
    problem = interlayer.assemble("2d-four-layer", h="1/8")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        solution = pool.apply(interlayer.Problem.solve, [problem])
    assert np.array_equal(solution.u, problem.solve().u)


def test_the_gauss_seidel_example_reaches_our_solution():
    command = [sys.executable, ROOT / "examples" / "gauss_seidel.py"]
    errors = [float(line.split()[1]) for line in subprocess.check_output(command, text=True).splitlines()[2:-1]]
    assert errors[0] > 1e-4 and errors[-1] < 1e-6 * errors[0]
