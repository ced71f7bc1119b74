name: convergence

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        study: [2d-four-layer, 3d-three-layer]
    steps:
      - uses: actions/checkout@v6
      - run: rustup update stable && rustup default stable
      - uses: Swatinem/rust-cache@v2.9.1
      - run: cargo run --release --locked -- check ${{ matrix.study }} --fresh --junit check.xml
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: ${{ matrix.study }}
          path: check.xml
