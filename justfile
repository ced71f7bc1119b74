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
