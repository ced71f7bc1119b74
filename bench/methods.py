"""What the other formulations cost beside the mixed method."""

import statistics
from collections.abc import Callable

from measure import Run, report, run, solve_command, with_keys

TURNS = 7


def beside(name: str, ours: list[str], other: list[str], seconds: Callable[[Run], float], at_most: float) -> None:
    """Runs two commands in turns, and reports the median of the first's time over the second's."""
    pairs = [(seconds(run(*ours)), seconds(run(*other))) for _ in range(TURNS)]
    ratios = sorted(first / second for first, second in pairs)
    first, second = map(statistics.median, zip(*pairs, strict=True))
    detail = f"{first:.2f} s against {second:.2f}; {ratios[0]:.2f} to {ratios[-1]:.2f} in {TURNS} turns"
    report(name, statistics.median(ratios), at_most=at_most, detail=detail)


def measure() -> None:
    for formulation in ("nitsche", "penalty"):
        ours = solve_command(with_keys("strip", f"element: p1, formulation: {formulation}"), 256)
        name = f"strip, H = 1/256: {formulation} over mixed"
        beside(name, ours, solve_command("strip", 256), lambda result: result.solve_seconds, at_most=2)
    ours, other = (["study", name] for name in ("tresca-square-methods", "2d-four-layer"))
    beside("tresca-square-methods over 2d-four-layer", ours, other, lambda result: result.seconds, at_most=10)
