"""Seeded pavements with `accuracy: 0.01`, against Burmister's integral. `pytest -s` prints the manual's figures."""

import csv
import json
import shutil
import statistics
import subprocess
from pathlib import Path

import burmister
import pytest

BINARY = Path(__file__).resolve().parent.parent / "target" / "release" / "interlayer"
ACCURACY = 0.01
# The rules for the mesh and the uncertainty were fitted to the seeds from 101 on, and not to these.
SEEDS = range(1, 31)


def readings(folder, seed):
    """Each reading's name, and its true error and its uncertainty over the largest true reading of its kind there."""
    pavement = burmister.pavement(seed)
    (folder / "s.json").write_text(json.dumps(burmister.study(pavement, ACCURACY)))
    command = [BINARY, "study", "s.json", "--out", "out", "--formats", "svg"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0 and "is reached" in run.stdout, (seed, run.stdout, run.stderr)
    rows = csv.DictReader((folder / "out" / "quantities.csv").read_text().splitlines())
    rows = {(row["part"], row["quantity"]): row for row in rows}
    shutil.rmtree(folder / "out")
    for probe, place in pavement["probes"].items():
        true = burmister.state(pavement, *place)
        for name, value in true.items():
            largest = max(abs(other) for key, other in true.items() if key.split("_")[0] == name.split("_")[0])
            row = rows[probe, name]
            # What a plane of symmetry holds at zero has no uncertainty, and the integral has it to rounding.
            uncertainty = float(row["uncertainty"] or 1e-12 * largest)
            yield (seed, probe, name), abs(float(row["value"]) - value) / largest, uncertainty / largest


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return [reading for seed in SEEDS for reading in readings(tmp_path_factory.mktemp("pavement"), seed)]


def test_the_integral_gives_the_published_strains():
    layers = [(260, 5000, 0.35), (500, 200, 0.40), (float("inf"), 50, 0.45)]
    pavement = {"layers": layers, "laws": ["bonded"] * 2, "radius": 150.8, "pressure": 0.7, "centres": [(0, 0)]}
    bisar = [
        (0, 260, "strain_horizontal", 100.5),
        (1, 260, "strain_vertical", -251.7),
        (2, 760, "strain_vertical", -185),
    ]
    for layer, depth, name, expected in bisar:
        assert 1e6 * burmister.state(pavement, layer, (0, 0, depth))[name] == pytest.approx(expected, rel=1e-3)


def test_the_uncertainties_cover_the_true_errors(results):
    covered = statistics.fmean(error <= uncertainty for _, error, uncertainty in results)
    ratio = statistics.median(uncertainty / error for _, error, uncertainty in results if error > 1e-9)
    print(f"\n{covered:.1%} of {len(results)} readings are covered; the median uncertainty is {ratio:.0f} errors")
    print(f"on the surface, {statistics.fmean(e <= u for key, e, u in results if key[1] == 'surface'):.1%}")
    assert covered >= 0.95


def test_every_certified_value_is_within_the_accuracy(results):
    print("\nthe largest error:", max(results, key=lambda result: result[1]))
    assert [result for result in results if not result[1] <= ACCURACY] == []
