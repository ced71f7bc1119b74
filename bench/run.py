"""Measures the whole commands against their targets, in copies of a vector."""

from measure import copy_seconds, run

# The command, and the most that it may take in copies and in megabytes.
COMMANDS: list[tuple[str, float, float]] = [
    ("study 2d-four-layer", 3000, 2500),
    ("study 3d-three-layer", 3000, 1000),
    ("figures", 20000, 2500),
]


def main() -> None:
    copy = copy_seconds()
    print(f"One copy takes {1e3 * copy:.1f} ms.")
    for command, copies, megabytes in COMMANDS:
        result = run(*command.split())
        print(
            f"{command}: {result.seconds:.1f} s, {result.seconds / copy:.0f} copies (target {copies}), "
            f"{result.peak_bytes / 1e6:.0f} MB (target {megabytes})"
        )


if __name__ == "__main__":
    main()
