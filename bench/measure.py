"""Timing of the `interlayer` binary, and of the memory copy that serves as the unit."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "interlayer"
COPY_ENTRIES = 8_400_000


def copy_seconds() -> float:
    """The best time of one single-threaded copy of an 8.4-million-entry f64 vector."""
    source, target = (memoryview(bytearray(b"\x01") * (8 * COPY_ENTRIES)) for _ in range(2))
    times = []
    for _ in range(20):
        start = time.perf_counter()
        target[:] = source
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass(frozen=True)
class Run:
    """One run of the binary into an empty folder."""

    seconds: float
    peak_bytes: int
    solution: dict[str, Any]


def run(*arguments: str) -> Run:
    """Runs a command that has to succeed."""
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([BINARY, *arguments, "--out", out], cwd=ROOT, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            log.seek(0)
            sys.exit(f"interlayer {' '.join(arguments)} failed:\n{log.read()}")
        record = Path(out, "solution.json")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, peak, json.loads(record.read_text()) if record.exists() else {})
