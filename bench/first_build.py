"""The first build: `cargo install` from nothing, beside that of another commit."""

import subprocess
import tempfile
import time
from pathlib import Path

from measure import BINARY, ROOT, report, run
from turns import full_hash


def install_seconds(commit: str) -> float:
    """Installs a commit from this clone's history, and checks that the program runs. Downloads are not counted."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "source"
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", str(ROOT), str(source)], check=True)
        subprocess.run(["git", "checkout", "--quiet", full_hash(commit)], cwd=source, check=True)
        subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=source, check=True)
        install = ["cargo", "install", "--quiet", "--locked", "--path", ".", "--root", folder, "--target-dir", "target"]
        start = time.perf_counter()
        subprocess.run(install, cwd=source, check=True)
        seconds = time.perf_counter() - start
        run("study", "2d-four-layer", binary=Path(folder) / "bin" / BINARY.name)
    return seconds


def measure(commit: str) -> None:
    """One build of each, since a build takes minutes. Ours is the last commit, without any changes since."""
    ours, other = install_seconds("HEAD"), install_seconds(commit)
    report(f"cargo install over {commit}", ours / other, at_most=0.75, detail=f"{ours:.0f} s against {other:.0f}")
