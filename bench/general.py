"""The solver for every other model than the paper's boxes: rollers, P2, grading, floating layers and Gmsh meshes."""

import json
import math
import sys

from measure import ROOT, Run, dome, report, solve, solve_command
from turns import in_turns

# Larger than any edge of a Gmsh mesh, which is therefore not refined.
UNREFINED = 0.1


def work(result: Run) -> str:
    solver = result.solution["solver"]
    return (
        f"{result.solution['dofs']:,} dofs, {solver['steps']} steps, {solver['products']} cycles, "
        f"{result.solve_seconds:.2f} s, {result.peak_bytes / 1e9:.2f} GB"
    )


def measure(commit: str) -> None:
    """Each model's cost, and how the cost per dof grows on a mesh twice as fine."""
    for case in json.loads((ROOT / "tests" / "reference" / "general.json").read_text()):
        name = f"{case['model']}, H = {case['h']}"
        turns = in_turns(commit, *solve_command(case["model"], 1 / case["h"]))
        result = turns.pairs[0][0]
        norms = [layer["energy_norm"] for layer in result.solution["layers"]]
        if not all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(norms, case["energy_norms"], strict=True)):
            sys.exit(f"{name}: the energy norms are {norms}, not {case['energy_norms']}")
        print(f"{'':6} {name}: {work(result)}")
        turns.report_costs(name, lambda result: result.solve_seconds)
    for name, coarse, fine in [
        ("road, H = 0.03 over 0.06", solve("road", 1 / 0.06), solve("road", 1 / 0.03)),
        ("dome, a Gmsh mesh over one twice as coarse", solve(dome(0.053), UNREFINED), solve(dome(0.0265), UNREFINED)),
    ]:
        growth = fine.seconds_per_dof / coarse.seconds_per_dof
        report(f"{name}: cost per dof", growth, at_most=1.5, detail=f"{work(fine)} against {work(coarse)}")
