set positional-arguments

# List the recipes
default:
    @just --list --unsorted

# Run a study by name or path, such as `just study 2d-four-layer`
study *arguments:
    cargo run --release -- study "$@"

# Solve on one mesh, such as `just solve 2d-four-layer --h 1/64`
solve *arguments:
    cargo run --release -- solve "$@"

# Compare a study with its expectations and baseline; without a name, both convergence studies
check *arguments:
    if [ $# -gt 0 ]; then cargo run --release -- check "$@"; else {{ quote(just_executable()) }} check 2d-four-layer --fresh && {{ quote(just_executable()) }} check 3d-three-layer --fresh; fi

# Regenerate every figure and table of the paper into reports/paper
figures *arguments:
    cargo run --release -- figures "$@"

# Run the tests
test *arguments:
    cargo test --release "$@"

# Measure speed and memory against their targets
bench *arguments:
    cargo build --release
    python3 bench/run.py "$@"

# Check formatting and lints
lint:
    cargo fmt --check
    cargo clippy --all-targets -- -D warnings

# Run everything that CI runs
ci:
    bash .ci/run
