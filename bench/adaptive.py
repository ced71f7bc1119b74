"""What the estimate of the error costs, and what adapted meshes gain."""

import tempfile
from pathlib import Path

from measure import ROOT, report, run
from turns import in_turns

# The error of the paper's reference. The estimate lies above the true error on this model.
GOAL = 0.007


def measure(commit: str) -> None:
    """The estimates' share of the paper's studies, and the four-layer model on adapted P2 meshes."""
    for name in ("2d-four-layer", "3d-three-layer"):
        result = run("study", name)
        seconds, whole = sum(float(row["estimate_seconds"]) for row in result.timings), result.seconds
        detail = f"{seconds:.2f} s of {whole:.1f} s"
        report(f"{name}: the estimates' time over the rest", seconds / (whole - seconds), at_most=0.25, detail=detail)
    shipped = (ROOT / "studies" / "2d-four-layer-adaptive.yaml").read_text().split("expect:")[0]
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "goal.yaml")
        study.write_text(shipped.replace("dofs: 1e5", f"error: {GOAL}"))
        in_turns(commit, "study", str(study)).report_costs(f"2d-four-layer-adaptive to an error of {GOAL}")
