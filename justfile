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

# Regenerate the gallery, the manual's pictures and the shipped studies' reports; needs Python 3
gallery:
    cargo build --release
    python3 docs/manual.py

# Run the tests
test *arguments:
    cargo test --release "$@"

# Run the Slurm tests on a one-node cluster of their own, with MariaDB for its accounts; needs Debian, and root or sudo
test-slurm:
    bash tests/slurm.sh

# Build a release archive in dist/
dist:
    #!/usr/bin/env sh
    set -eu
    cargo build --release --locked
    name="$(target/release/interlayer --version | tr ' ' -)-$(rustc -vV | sed -n 's/^host: //p')"
    rm -rf "dist/$name"
    mkdir -p "dist/$name"
    cp target/release/interlayer "dist/$name"
    git ls-files README.md CITATION.cff 'LICENSE-*' docs studies reports | tar -cf - -T - | tar -xf - -C "dist/$name"
    tar -czf "dist/$name.tar.gz" -C dist "$name"
    rm -r "dist/$name"
    echo "dist/$name.tar.gz"

# Measure speed beside the last release and the peers; docs/performance.md names the parts
bench *parts:
    bash bench/run.sh "$@"

# Check formatting and lints
lint:
    cargo fmt --all --check
    cargo clippy --all-targets -- -D warnings

# Run everything that CI runs
ci:
    bash .ci/run
