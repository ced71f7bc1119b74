"""The solver for every other model than the paper's boxes: rollers, P2, grading, floating layers and Gmsh meshes."""

import json
import math
import sys

from measure import ROOT, Run, copy_seconds, dome, report, solve

# The most copies and gigabytes for each model and mesh size.
TARGETS = {
    ("strip", 1 / 256): (250, 0.6),
    ("block", 1 / 16): (400, 0.4),
    ("block", 1 / 32): (3500, 2.5),
    ("road", 0.06): (1500, 0.6),
    ("road-coulomb", 0.06): (2500, 0.6),
    ("slab", 0.05): (2500, 0.8),
}
# Larger than any edge of a Gmsh mesh, which is therefore not refined.
UNREFINED = 0.1


def work(result: Run) -> str:
    solver = result.solution["solver"]
    return (
        f"{result.solution['dofs']:,} dofs, {solver['steps']} steps, {solver['products']} cycles, "
        f"{result.solve_seconds:.2f} s, {result.peak_bytes / 1e9:.2f} GB"
    )


def measure() -> None:
    """Each model's cost, and how the cost per dof grows on a mesh twice as fine."""
    for case in json.loads((ROOT / "tests" / "reference" / "general.json").read_text()):
        name, (copies, gigabytes) = f"{case['model']}, H = {case['h']}", TARGETS[case["model"], case["h"]]
        copy, result = copy_seconds(), solve(case["model"], 1 / case["h"])
        norms = [layer["energy_norm"] for layer in result.solution["layers"]]
        if not all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(norms, case["energy_norms"], strict=True)):
            sys.exit(f"{name}: the energy norms are {norms}, not {case['energy_norms']}")
        detail = f"{work(result)}; a copy takes {1e3 * copy:.1f} ms"
        report(f"{name}: copies", result.solve_seconds / copy, at_most=copies, detail=detail)
        report(f"{name}: GB", result.peak_bytes / 1e9, at_most=gigabytes)
    for name, coarse, fine in [
        ("road, H = 0.03 over 0.06", solve("road", 1 / 0.06), solve("road", 1 / 0.03)),
        ("dome, a Gmsh mesh over one twice as coarse", solve(dome(0.053), UNREFINED), solve(dome(0.0265), UNREFINED)),
    ]:
        growth = fine.seconds_per_dof / coarse.seconds_per_dof
        report(f"{name}: cost per dof", growth, at_most=1.5, detail=f"{work(fine)} against {work(coarse)}")
