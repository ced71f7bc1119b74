"""Measures Interlayer against its speed targets in one run. Name parts to run only those."""

import sys
from collections.abc import Callable

import adaptive
import general
import memory
import pavements
from measure import copy_seconds, report, run, solve

# The finest mesh of each convergence study, as 1/H.
REFERENCES = {"2d-four-layer": 1024, "3d-three-layer": 32}


def studies() -> None:
    """Whole commands with their reports, from an empty store, in copies of a vector and in megabytes."""
    for command, copies, megabytes in [
        ("study 2d-four-layer", 400, 1300),
        ("study 3d-three-layer", 300, 400),
        ("figures", 2500, 2500),
    ]:
        copy, result = copy_seconds(), run(*command.split())
        report(
            f"{command}: copies",
            result.seconds / copy,
            at_most=copies,
            detail=f"{result.seconds:.1f} s; a copy takes {1e3 * copy:.1f} ms",
        )
        report(f"{command}: MB", result.peak_bytes / 1e6, at_most=megabytes)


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


PARTS: dict[str, Callable[[], None]] = {
    "studies": studies,
    "scaling": scaling,
    "general": general.measure,
    "adaptive": adaptive.measure,
    "pavements": pavements.measure,
    "memory": memory.measure,
    "peers": beside_peers,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"{', '.join(sorted(unknown))}: no such part; choose among {', '.join(PARTS)}")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
