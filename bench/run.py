"""Measures Interlayer beside another commit and beside the peers. Name parts to run only those."""

import argparse
import sys
from collections.abc import Callable

import adaptive
import first_build
import general
import history
import memory
import meshes
import methods
from measure import path_of, report, solve
from turns import LAST_RELEASE, in_turns

# The finest mesh of each convergence study, as 1/H.
REFERENCES = {"2d-four-layer": 1024, "3d-three-layer": 32}
# How many times as fast each pavement is to be, and in how many GB.
PAVEMENTS = {"dual-tandem": (8, 1), "braking-overlay": (6, 1.5), "basin": (1.5, 0.2)}


def studies(commit: str) -> None:
    """Whole commands with their reports, from an empty store."""
    for command in ["study 2d-four-layer", "study 3d-three-layer", "figures"]:
        in_turns(commit, *command.split()).report_costs(command)


def pavements(commit: str) -> None:
    """Whole studies to an accuracy of 1%, beside the other commit on meshes that were made by hand."""
    for study, (times, gigabytes) in PAVEMENTS.items():
        turns = in_turns(commit, "study", path_of(study), theirs=["study", path_of(f"meshed-{study}")])
        turns.report(f"{study}: time", lambda result: result.seconds, "s", at_most=1 / times)
        ours, other = (max(result.peak_bytes for result in runs) / 1e9 for runs in zip(*turns.pairs, strict=True))
        report(f"{study}: memory in GB", ours, at_most=gigabytes, detail=f"{commit} takes {other:.2f}")


def scaling() -> None:
    """Finer meshes, more threads, and the other multiplier spaces."""
    for study, n in REFERENCES.items():
        coarse, fine, serial = solve(study, n), solve(study, 2 * n), solve(study, n, "--threads", "1")
        growth = fine.seconds_per_dof / coarse.seconds_per_dof
        detail = f"{fine.solve_seconds:.1f} s and {fine.peak_bytes / 1e9:.1f} GB against {coarse.solve_seconds:.1f} s"
        report(f"{study}: cost per dof at H = 1/{2 * n} over 1/{n}", growth, at_most=1.3, detail=detail)
        if any(serial.solution[key] != coarse.solution[key] for key in ("layers", "interfaces", "check")):
            sys.exit(f"{study}: one thread and two give different results")
        report(
            f"{study}: one thread's time over two threads'",
            serial.solve_seconds / coarse.solve_seconds,
            at_least=1.6,
            detail="identical results",
        )
    p1, p0 = (solve("2d-four-layer", 1024, *flags).solve_seconds for flags in ([], ["--multiplier", "p0"]))
    report("2d-four-layer, H = 1/1024: p0 over p1", p0 / p1, at_most=3, detail=f"{p0:.1f} s against {p1:.1f} s")
    base = solve("3d-pavement", 10).solve_seconds
    for multiplier in ("p0", "p1-rim"):
        seconds = solve("3d-pavement", 10, "--multiplier", multiplier).solve_seconds
        report(
            f"3d-pavement, H = 0.1: {multiplier} over p1",
            seconds / base,
            at_most=3,
            detail=f"{seconds:.1f} s against {base:.1f} s",
        )


def beside_peers() -> None:
    """GetFEM, CHOLMOD and PyAMG, which only this part needs."""
    import peers

    peers.plot({study: peers.compare(study) for study in REFERENCES}, {study: 2 * n for study, n in REFERENCES.items()})
    for model in ("strip", "block"):
        peers.compare(model)


# Each takes the commit to compare with.
PARTS: dict[str, Callable[[str], None]] = {
    "studies": studies,
    "scaling": lambda _: scaling(),
    "general": general.measure,
    "adaptive": adaptive.measure,
    "pavements": pavements,
    "history": history.measure,
    "methods": lambda _: methods.measure(),
    "meshes": lambda _: meshes.measure(),
    "backends": lambda _: general.measure_choice(),
    "memory": lambda _: memory.measure(),
    "peers": lambda _: beside_peers(),
    "build": first_build.measure,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="just bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--against", default=LAST_RELEASE, metavar="COMMIT", help="the last release by default")
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - set(PARTS):
        sys.exit(f"{', '.join(sorted(unknown))}: no such part; choose among {', '.join(PARTS)}")
    for part in options.parts or PARTS:
        PARTS[part](options.against)
