"""A braking wheel on an overlay, on a half-space."""

from measure import copy_seconds, report, run


def measure() -> None:
    """The whole study with its report, from an empty store."""
    copy, result = copy_seconds(), run("study", "braking-overlay")
    detail = f"{result.seconds:.1f} s; a copy takes {1e3 * copy:.1f} ms"
    report("braking-overlay: copies", result.seconds / copy, at_most=20000, detail=detail)
    report("braking-overlay: GB", result.peak_bytes / 1e9, at_most=4)
