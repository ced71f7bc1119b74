"""The solver for every other model than the paper's boxes: rollers, P2, grading, floating layers and Gmsh meshes."""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import BINARY, ROOT, Run, dome, path_of, report, run, solve, solve_command
from turns import ALLOWED, in_turns

# Larger than any edge of a Gmsh mesh, which is therefore not refined.
UNREFINED = 0.1
# How many times as fast as this commit each model is to be solved, by its H.
SLOWER_COMMIT = "a83ff0d"
SPEEDUPS = {
    ("strip", 1 / 256): 1.2,
    ("block", 1 / 16): 1.6,
    ("road", 0.06): 1.5,
    ("road-coulomb", 0.06): 1.5,
    ("slab", 0.05): 1.6,
}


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
        speedup = SPEEDUPS.get((case["model"], case["h"])) if commit == SLOWER_COMMIT else None
        turns.report(f"{name}: time", lambda result: result.solve_seconds, "s", 1 / speedup if speedup else ALLOWED)
        turns.report(f"{name}: memory", lambda result: result.peak_bytes / 1e6, "MB")
    for name, coarse, fine in [
        ("road, H = 0.03 over 0.06", solve("road", 1 / 0.06), solve("road", 1 / 0.03)),
        ("dome, a Gmsh mesh over one twice as coarse", solve(dome(0.053), UNREFINED), solve(dome(0.0265), UNREFINED)),
    ]:
        growth = fine.seconds_per_dof / coarse.seconds_per_dof
        report(f"{name}: cost per dof", growth, at_most=1.5, detail=f"{work(fine)} against {work(coarse)}")
        report(f"{name}: steps", max(result.solution["solver"]["steps"] for result in (coarse, fine)), at_most=20)


def measure_choice() -> None:
    """The time of `auto` over that of the faster back end, on each model as it is and with ν = 0.499."""
    for model, h in SPEEDUPS:
        given = Path(path_of(model)).read_text()
        for name, text in [
            (model, given),
            (f"{model}, ν = 0.499", re.sub(r"poisson: [\d.]+", "poisson: 0.499", given)),
        ]:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "study.yaml")
                path.write_text(text)
                auto = run(*solve_command(str(path), 1 / h))
                other = "multigrid" if auto.solution["solver"]["backend"] == "direct" else "direct"
                seconds = solve_seconds_within(auto.seconds, solve_command(str(path), 1 / h, "--backend", other))
            rival = f"{other} was stopped as the slower" if seconds == math.inf else f"{seconds:.2f} s with {other}"
            detail = f"{auto.solve_seconds:.2f} s; {rival}"
            report(f"{name}: auto over the faster", max(1, auto.solve_seconds / seconds), at_most=2, detail=detail)


def solve_seconds_within(limit: float, arguments: list[str]) -> float:
    """The time of a solve, or infinity if its command takes longer than `limit` seconds."""
    with tempfile.TemporaryDirectory() as out:
        try:
            subprocess.run([BINARY, *arguments, "--out", out], check=True, capture_output=True, timeout=limit)
        except subprocess.TimeoutExpired:
            return math.inf
        return float(json.loads(Path(out, "solution.json").read_text())["solver"]["seconds"])
