"""How the time to read a mesh grows with its size, and what curved surfaces cost beside their polygons."""

import math
import statistics
import subprocess
import time
from pathlib import Path

from measure import BINARY, ROOT, dome, report, solve_command
from methods import beside

TURNS = 5
STUDY = "model: {mesh: m.inp, layers: [{region: tube, young: 1, poisson: 0.3}], clamped: [end]}\n"


def tube(length: int) -> Path:
    """A study of a tube that is 48 hexahedra around, 4 thick and so many long."""
    around, thick = 48, 4

    def node(i: int, j: int, k: int) -> int:
        return 1 + i % around + around * (j + (thick + 1) * k)

    lines = ["*Node"]
    for k, j, i in ((k, j, i) for k in range(length + 1) for j in range(thick + 1) for i in range(around)):
        angle, radius = 2 * math.pi * i / around, 8 + j
        lines.append(f"{node(i, j, k)}, {radius * math.cos(angle):.9g}, {radius * math.sin(angle):.9g}, {k}")
    lines.append("*Element, type=C3D8, elset=tube")
    for k, j, i in ((k, j, i) for k in range(length) for j in range(thick) for i in range(around)):
        corners = [node(i + a, j + b, k + c) for c in (0, 1) for a, b in [(0, 0), (0, 1), (1, 1), (1, 0)]]
        lines.append(", ".join(map(str, [node(i, j, k), *corners])))
    lines += ["*Nset, nset=end, generate", f"1, {node(around - 1, thick, 0)}"]
    folder = ROOT / "target" / "bench" / f"tube-{length}"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "m.inp").write_text("\n".join(lines) + "\n")
    (folder / "s.yaml").write_text(STUDY)
    return folder / "s.yaml"


def seconds_to_validate(study: Path) -> float:
    start = time.perf_counter()
    subprocess.run([BINARY, "validate", study], check=True, capture_output=True)
    return time.perf_counter() - start


def measure() -> None:
    small, large = tube(50), tube(500)
    pairs = [(seconds_to_validate(large), seconds_to_validate(small)) for _ in range(TURNS)]
    detail = "{:.2f} s against {:.2f}".format(*map(statistics.median, zip(*pairs, strict=True)))
    ratio = statistics.median(first / second for first, second in pairs)
    report("validate, 96,000 hexahedra over 9,600", ratio, at_most=13, detail=detail)

    smooth = Path(dome(0.15))
    text = smooth.read_text() + "discretization: {element: p2}\n"
    studies = {smooth.with_name(f"{word}.yaml"): word for word in ("smooth", "polygon")}
    for path, word in studies.items():
        path.write_text(text.replace("model:\n", f"model:\n  geometry: {word}\n"))
    ours, other = (solve_command(str(path), 0.1) for path in studies)
    beside("dome with P2: smooth over polygon", ours, other, lambda result: result.seconds, at_most=2)
