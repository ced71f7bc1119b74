"""Another commit's binary, and its runs in turns with ours, so that both meet the same state of the machine."""

import functools
import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import BINARY, ROOT, Run, report, run

LAST_RELEASE = "a83ff0d"
# Ours may take this much more time or memory than the other's.
ALLOWED = 1.05
# Each comparison has at least so many turns, and more while they fit in these seconds.
FEWEST_TURNS, MOST_TURNS, SECONDS = 3, 15, 60


@dataclass(frozen=True)
class Turns:
    """The runs of one command, as pairs of ours and the other's."""

    commit: str
    pairs: list[tuple[Run, Run]]

    def report(self, name: str, figure: Callable[[Run], float], unit: str, at_most: float = ALLOWED) -> None:
        """The median over the pairs of our figure over the other's."""
        ratios = sorted(figure(ours) / figure(other) for ours, other in self.pairs)
        ours, other = (statistics.median(map(figure, runs)) for runs in zip(*self.pairs, strict=True))
        detail = f"{ours:.3g} {unit} against {other:.3g}; {ratios[0]:.2f} to {ratios[-1]:.2f} in {len(ratios)} turns"
        report(f"{name} over {self.commit}", statistics.median(ratios), at_most=at_most, detail=detail)

    def report_costs(self, name: str) -> None:
        self.report(f"{name}: time", lambda result: result.seconds, "s")
        self.report(f"{name}: memory", lambda result: result.peak_bytes / 1e6, "MB")


def full_hash(commit: str) -> str:
    query = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{commit}^{{commit}}"]
    found = subprocess.run(query, cwd=ROOT, capture_output=True, text=True, check=False).stdout.strip()
    if not found:
        sys.exit(f"--against {commit}: this clone has no such commit; name another, or fetch the whole history")
    return found


@functools.cache
def build(commit: str) -> Path:
    """Builds a commit once, in a folder of its own under `target`."""
    found = full_hash(commit)
    folder = ROOT / "target" / "bench" / found
    binary = folder / "target" / "release" / BINARY.name
    if not binary.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(
            ["tar", "-x"], cwd=folder, input=subprocess.check_output(["git", "archive", found], cwd=ROOT), check=True
        )
        subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=folder, check=True)
    return binary


def in_turns(commit: str, *arguments: str, theirs: Sequence[str] = ()) -> Turns:
    """Runs a command with both binaries, unless the other has `theirs`. Who goes first changes with every turn."""
    commands = [(BINARY, arguments), (build(commit), tuple(theirs) or arguments)]
    pairs: list[tuple[Run, Run]] = []
    while len(pairs) < FEWEST_TURNS or (
        len(pairs) < MOST_TURNS and sum(result.seconds for pair in pairs for result in pair) < SECONDS
    ):
        order = -1 if len(pairs) % 2 else 1
        ours, other = [run(*words, binary=binary) for binary, words in commands[::order]][::order]
        pairs.append((ours, other))
    return Turns(commit, pairs)
