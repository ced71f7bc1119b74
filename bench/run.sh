#!/usr/bin/env bash
# Builds Interlayer, installs Gmsh and the peers if they are needed (Debian, as root or with sudo), and runs the benchmark.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release

sudo=$([ "$(id -u)" = 0 ] || echo sudo)
install() {
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
}

# Whether a part is named, or none is.
arguments=" $* "
runs() {
    [[ $arguments == *" $1 "* || ! $arguments =~ \ (studies|scaling|general|backends|adaptive|pavements|history|methods|meshes|memory|peers|build)\  ]]
}

if runs general || runs meshes || runs memory; then
    command -v gmsh >/dev/null || install gmsh
fi
python=python3
if runs peers; then
    python=target/peers/bin/python
    if ! $python -c "import cvxopt, getfem, matplotlib, pyamg" 2>/dev/null; then
        install python3-getfem python3-cvxopt python3-scipy python3-matplotlib python3-venv libopenblas0-pthread
        /usr/bin/python3 -m venv --system-site-packages target/peers
        # Without its dependencies, so that Debian's NumPy, which GetFEM is built for, stays.
        $python -m pip install --no-deps pyamg==5.2.1
    fi
fi
# These would pin OpenBLAS to slower kernels than the peers can have.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
exec $python bench/run.py "$@"
