"""Other methods from Python, and the multiplier's errors against integrals of the arrays that it returns."""

import math

import numpy as np
import polars as pl
import pytest

import interlayer


@pytest.mark.parametrize("multiplier", ["p1-rim", "p0"])
def test_the_multipliers_errors_are_those_of_the_returned_tractions(multiplier):
    discretization = {"multiplier": multiplier, "contact_scale": 2}
    result = interlayer.study(interlayer.load("exact-tresca") | {"discretization": discretization, "expect": {}})
    x = (np.arange(4096) + 0.5) / 4096
    exact = np.array([2 / 9 + 0 * x, -4 * x**2 / 9])
    face = result.solutions[-1].foundation
    order = np.argsort(face.points[:, 0])
    values = np.array([face.pressure[order], face.shear[order, 0]])
    if multiplier == "p0":
        error = values[:, (x * len(order)).astype(int)] - exact
    else:
        error = np.array([np.interp(x, face.points[order, 0], own) for own in values]) - exact

    # The traces are zero at the clamped ends, so the eigenfunctions of the dual norm are sines.
    waves = np.pi * np.arange(1, 1024)
    sines = np.sin(np.outer(waves, x)) / (1 + waves[:, None] ** 2) ** 0.25
    for quantity, moments, tolerance in [("l2", lambda v: v, 1e-3), ("dual", lambda v: sines @ v.T, 0.05)]:
        rows = result.table("all_errors").filter(quantity=f"multiplier_{quantity}_error", part="total")
        true = np.linalg.norm(moments(error)) / np.linalg.norm(moments(exact))
        assert rows["relative_error"][-1] == pytest.approx(true, rel=tolerance)


def test_a_comparison_is_a_frame_and_a_figure():
    study = interlayer.load("tresca-square-methods") | {"sweep": {"h": {"from": "1/4", "to": "1/16"}}, "expect": {}}
    result = interlayer.study(study)
    finest = result.table("comparison").filter(pl.col("h") == 1 / 16)
    errors = dict(zip(finest["name"], finest["relative_error"], strict=True))
    assert len(errors) == 7 and errors["mixed P2"] < errors["mixed P1"]
    # The penalty's spring of 16 is in series with the square's 1/0.91, and takes that share of the compression.
    assert errors["penalty P2"] == pytest.approx(math.hypot(1 / (1 + 16 * 0.91), errors["mixed P2"]), rel=0.1)
    assert errors["Nitsche P1"] == pytest.approx(errors["mixed P1"], rel=0.02)
    assert "skew Nitsche P2" in result.figures["comparison"].svg


@pytest.mark.parametrize("formulation", ["nitsche", "penalty"])
def test_the_matrices_of_another_formulation_balance_its_solution(formulation):
    study = interlayer.load("tresca-square") | {"discretization": {"element": "p2", "formulation": formulation}}
    problem = interlayer.assemble(study, h="1/8")
    solution = problem.solve()
    forces = problem.coupling.T @ solution.multipliers
    assert np.linalg.norm(problem.stiffness @ solution.u + forces - problem.load) < 1e-7 * np.linalg.norm(forces)
    assert solution.foundation.pressure.min() > 0
