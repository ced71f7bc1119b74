"""The memory that `validate` estimates, beside the true peak of a solve, on every path of the solver."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from measure import BINARY, ROOT, dome, path_of, report, run, with_keys

UNITS = {"MB": 1e6, "GB": 1e9}
DIRECT, LDM, SVG = ["--backend", "direct"], ["--method", "ldm"], ["--formats", "svg"]


def estimate(study: str, h: str, flags: list[str]) -> float:
    """What `validate` prints for a copy of the study whose sweep ends at this mesh."""
    source = Path(path_of(study))
    source = source if source.exists() else ROOT / "studies" / f"{study}.yaml"
    text = re.sub(r"(?m)^(sweep|expect|analysis):.*\n( .*\n)*", "", source.read_text())
    with tempfile.TemporaryDirectory() as folder:
        for mesh in source.parent.glob("*.msh"):
            shutil.copy(mesh, folder)
        Path(folder, "s.yaml").write_text(f"{text}sweep: {{h: [{h}]}}\n")
        command = [str(BINARY), "validate", "s.yaml", *flags]
        number, unit = subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.DEVNULL).split()[-2:]
    return float(number) * UNITS[unit]


def measure() -> None:
    cases: list[tuple[str, str, list[str]]] = [
        ("2d-four-layer", "1/16", []),
        ("2d-four-layer", "1/1024", []),
        ("2d-four-layer", "1/601", []),
        ("2d-four-layer", "1/512", LDM),
        ("3d-three-layer", "1/32", []),
        ("3d-three-layer", "1/16", LDM),
        ("strip", "1/32", SVG),
        ("strip", "1/64", SVG),
        ("strip", "1/128", []),
        ("strip", "1/256", []),
        ("strip", "1/128", DIRECT),
        ("strip", "1/128", LDM),
        ("block", "1/4", []),
        ("block", "1/4", ["--threads", "8"]),
        ("block", "1/8", SVG),
        ("block", "1/16", []),
        ("block", "1/8", DIRECT),
        ("block", "1/8", LDM),
        ("road", "0.06", []),
        ("road", "0.12", DIRECT),
        ("slab", "0.2", []),
        ("slab", "0.05", []),
        ("amadeus-bonded", "10mm", []),
        ("2d-curved", "0.006", []),
        ("2d-curved", "0.024", DIRECT),
        (dome(0.15), "10", []),
        (dome(0.075), "10", []),
        (dome(0.053), "10", []),
        (dome(0.0265), "10", []),
        (dome(0.1), "10", DIRECT),
        ("rolling-wheel", "20mm", SVG),
        ("spence", "1/4", SVG),
        (with_keys("strip", "element: q1"), "1/256", SVG),
        (with_keys("block", "element: q2"), "1/8", SVG),
        (with_keys("strip", "element: p4"), "1/32", SVG),
        (with_keys("strip", "element: q6"), "1/16", SVG),
        (with_keys("strip", "element: q4"), "1/32", SVG),
        (with_keys("block", "element: p3"), "1/4", SVG),
        (with_keys("block", "element: q3"), "1/4", SVG),
        (with_keys("meshed-dual-tandem", "element: q4"), "100mm", SVG),
        (with_keys("meshed-braking-overlay", "element: q3"), "40mm", SVG),
        (with_keys("strip", "element: p2, formulation: nitsche"), "1/64", SVG),
        (with_keys("strip", "element: q2, locking_free: true"), "1/64", SVG),
        (with_keys("block", "element: p1, formulation: nitsche"), "1/16", SVG),
        (with_keys("block", "element: p1, formulation: penalty"), "1/16", SVG),
        (with_keys("block", "element: p2, formulation: nitsche"), "1/6", SVG),
        (with_keys("block", "element: q2, formulation: nitsche"), "1/4", SVG),
        (with_keys("block", "element: p2, multiplier: dual"), "1/6", SVG),
    ]
    for study, h, flags in cases:
        peak = run("solve", path_of(study), "--h", h, "--vtu", "never", *flags).peak_bytes
        name = " ".join([f"{Path(study).stem}, H = {h}", *flags])
        ratio = estimate(study, h, flags) / peak
        report(f"{name}: estimate over peak", ratio, at_least=1, at_most=1.5, detail=f"{peak / 1e6:.0f} MB")
