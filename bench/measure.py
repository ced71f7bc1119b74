"""Timing of the `interlayer` binary."""

import csv
import functools
import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "interlayer"
MODELS = ROOT / "bench" / "models"
# A child's peak memory starts at its parent's, so a small process of its own starts each command.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)])
_, status, usage = os.wait4(child, 0)
print([status, time.perf_counter() - start, usage.ru_maxrss])
"""


@dataclass(frozen=True)
class Run:
    """One run of the binary into an empty folder."""

    seconds: float
    peak_bytes: int
    solution: dict[str, Any]
    timings: list[dict[str, str]]

    @property
    def solve_seconds(self) -> float:
        """Set-up and all coarser meshes included, output not."""
        return float(self.solution["solver"]["seconds"])

    @property
    def seconds_per_dof(self) -> float:
        return self.solve_seconds / int(self.solution["dofs"])


def path_of(model: str) -> str:
    """The file of one of the benchmark's own models, or else the name of a shipped study."""
    path = MODELS / f"{model}.yaml"
    return str(path) if path.exists() else model


def with_keys(model: str, keys: str) -> str:
    """A copy of one of the benchmark's models that has these keys in the place of its element and multiplier."""
    text = re.sub(r"element: \w+(, multiplier: \w+)?", keys, Path(path_of(model)).read_text())
    name = "-".join([model, *re.findall(r": (\w+)", keys)])
    copy = ROOT / "target" / "bench" / f"{name}.yaml"
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(text if "element:" in text else f"{text}discretization: {{{keys}}}\n")
    return str(copy)


@functools.cache
def dome(h: float) -> str:
    """The study of `dome.geo`, meshed by Gmsh with tetrahedra of size `h`."""
    folder = ROOT / "target" / "bench" / f"dome-{h}"
    folder.mkdir(parents=True, exist_ok=True)
    mesher = ["gmsh", "-3", "-setnumber", "h", str(h), str(MODELS / "dome.geo"), "-o", str(folder / "dome.msh")]
    subprocess.run(mesher, check=True, stdout=subprocess.DEVNULL)
    return str(shutil.copy(MODELS / "dome.yaml", folder))


def run(*arguments: str, binary: Path = BINARY) -> Run:
    """Runs a command that has to succeed."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as log:
        command = [sys.executable, "-S", "-c", LAUNCHER, str(binary), *arguments, "--out", out]
        status, seconds, rss = json.loads(subprocess.check_output(command, cwd=ROOT, stderr=log))
        if status != 0:
            log.seek(0)
            sys.exit(f"interlayer {' '.join(arguments)} failed:\n{log.read()}")
        record = Path(out, "solution.json")
        peak = rss * (1 if sys.platform == "darwin" else 1024)
        table = Path(out, "timings.csv")
        timings = list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []
        return Run(seconds, peak, json.loads(record.read_text()) if record.exists() else {}, timings)


def solve_command(study: str, n: float, *flags: str) -> list[str]:
    """A solve at H = 1/n, on two threads unless the flags say otherwise."""
    threads = [] if "--threads" in flags else ["--threads", "2"]
    return ["solve", path_of(study), "--h", repr(1 / n), "--vtu", "never", "--formats", "svg", *flags, *threads]


@functools.cache
def solve(study: str, n: float, *flags: str) -> Run:
    """That solve, or the median of several if it is short."""
    arguments = solve_command(study, n, *flags)
    runs = [run(*arguments)]
    repeats = 8 if runs[0].solve_seconds < 0.5 else 2 if runs[0].seconds < 5 else 0
    runs += [run(*arguments) for _ in range(repeats)]
    return sorted(runs, key=lambda result: result.solve_seconds)[len(runs) // 2]


def report(name: str, value: float, at_least: float = -math.inf, at_most: float = math.inf, detail: str = "") -> None:
    limits = [f"at {end} {limit:g}" for end, limit in [("least", at_least), ("most", at_most)] if math.isfinite(limit)]
    target = " and ".join(limits)
    verdict = "met" if at_least <= value <= at_most else "MISSED"
    print(f"{verdict:6} {name}: {value:.4g} ({target}). {detail}", flush=True)
