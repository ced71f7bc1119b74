"""What a step of a history costs, beside a solve that starts from nothing."""

import statistics

from measure import path_of, report, run, solve_command
from turns import in_turns

# The mesh of the rolling wheel's reference values, and the study's finest, as 1/H.
MESHES = [50, 80]
TURNS = 5


def step_and_solve(n: int) -> tuple[float, float]:
    """The seconds of a mean step of the rolling wheel, and of the same wheel set down at the end of its track."""
    rolled, set_down = (run(*solve_command(study, n)) for study in ("rolling-wheel", "set-down-wheel"))
    return rolled.solve_seconds / int(rolled.solution["history"]["steps"]), set_down.solve_seconds


def measure(commit: str) -> None:
    for n in MESHES:
        pairs = [step_and_solve(n) for _ in range(TURNS)]
        ratios = sorted(step / whole for step, whole in pairs)
        step, whole = map(statistics.median, zip(*pairs, strict=True))
        detail = f"{step:.3f} s against {whole:.3f}; {ratios[0]:.2f} to {ratios[-1]:.2f} in {TURNS} turns"
        name = f"rolling-wheel, H = {1000 / n:g} mm: a step over a solve from nothing"
        report(name, statistics.median(ratios), at_most=0.5, detail=detail)
    turns = in_turns(commit, "study", "model-a-moving", theirs=["study", path_of("meshed-braking-overlay")])
    turns.report("model-a-moving: time, beside braking-overlay,", lambda result: result.seconds, "s", at_most=0.5)
    report("model-a-moving: memory in GB", max(ours.peak_bytes for ours, _ in turns.pairs) / 1e9, at_most=2)
