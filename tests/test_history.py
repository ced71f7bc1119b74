"""Histories from Python: their frames, the series for ParaView, and the fit of a Prony series."""

import pickle
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import polars as pl
import polars.testing
import pytest

import interlayer

ASPHALT = interlayer.Prony(200.0, np.array([6000.0, 4000, 2000, 800]), np.array([1e-3, 1e-2, 0.1, 1]), 0.0)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def column(material, end, steps):
    """A pressure of 1 that is held on a column between rollers, which then shortens by the creep compliance."""
    model = {"size": [1], "layers": [{"thickness": 1, "poisson": 0, **material}], "walls": "roller"}
    return {
        "model": {**model, "loads": [{"pressure": 1}]},
        "history": {"end": end, "steps": steps},
        "probes": [{"name": "top", "at": [0.5], "depth": 0}],
    }


def rolling():
    study = interlayer.load("rolling-wheel")
    return study | {"history": {"end": "16 ms", "steps": 4}, "sweep": {"h": ["200 mm", "100 mm"]}, "expect": {}}


def test_the_frames_are_the_files_and_survive_a_pickle():
    result = interlayer.study(rolling(), out="out")
    solution = interlayer.solve(rolling(), h="100 mm")
    for name in ["history", "contact_history", "loading"]:
        table = getattr(result, name)
        polars.testing.assert_frame_equal(
            table, pl.read_csv(f"out/{name}.csv", schema=table.schema), rel_tol=1e-5, abs_tol=1e-9
        )
        for other in [solution, result.solutions[-1], *map(pickle.loads, map(pickle.dumps, [solution, result]))]:
            polars.testing.assert_frame_equal(getattr(other, name), table)
    assert result.history["time"].to_list() == pytest.approx([0, 0.004, 0.008, 0.012, 0.016])
    assert result.loading["force_y"].to_list() == pytest.approx([-0.7e6 * 0.2] * 5)


def test_a_study_without_a_history_says_so():
    with pytest.raises(interlayer.InputError, match="has no `history`"):
        _ = interlayer.solve("2d-four-layer", h="1/4").history
    with pytest.raises(interlayer.InputError, match="history"):
        interlayer.assemble(rolling(), h="100 mm")


def test_meshio_reads_every_frame_of_the_series():
    solution = interlayer.solve(column(ASPHALT.keys(), 1, 4), h=0.5, out="out")
    sets = ElementTree.parse("out/solution.pvd").findall(".//DataSet")
    assert [float(entry.get("timestep")) for entry in sets] == [0, 0.25, 0.5, 0.75, 1]
    lowest = [meshio.read(Path("out", entry.get("file"))).point_data["displacement"][:, 1].min() for entry in sets]
    assert lowest == pytest.approx(solution.history["displacement_vertical"].to_list(), rel=1e-6)


@pytest.mark.parametrize("has_phase", [True, False])
def test_a_fit_to_dynamic_moduli_finds_the_relaxation_modulus(has_phase):
    frequencies = np.logspace(-2, 3.5, 40)
    measured = ASPHALT.complex_modulus(frequencies)
    phase = np.degrees(np.angle(measured)) if has_phase else None
    fit = interlayer.fit_prony(frequencies=frequencies, modulus=np.abs(measured), phase=phase, per_decade=3)
    times = np.logspace(-4, 1, 30)
    assert fit.error < 0.02 and np.all(fit.moduli > 0)
    assert fit.relaxation(times) == pytest.approx(ASPHALT.relaxation(times), rel=0.03)


def test_a_layer_with_a_fitted_series_creeps_as_was_measured():
    def compliance(times):
        return 1e-4 + 1e-3 * times**0.35

    times = np.logspace(-4, 1, 30)
    fit = interlayer.fit_prony(times=times, compliance=compliance(times))
    found = interlayer.solve(column(fit.keys(), 2, 400), h=1).history[40::40]
    assert 0 < fit.error < 0.02
    assert -found["displacement_vertical"].to_numpy() == pytest.approx(compliance(found["time"].to_numpy()), rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"times": [1, 2, 3]}, "give `times` with `compliance`"),
        ({"times": [1, 2, 3], "compliance": [1, 2]}, "compliance: its shape"),
        ({"times": [0, 2, 3], "compliance": [1, 2, 3]}, "times: 0.0 is out of range"),
        ({"frequencies": [1, 2, 3], "modulus": [1, np.nan, 3]}, "modulus"),
        ({"frequencies": [1, 2, 3], "modulus": [1, 2, 3], "phase": [10, 20, 90]}, "phase"),
        ({"times": [1, 2, 3], "compliance": [1, 2, 3], "per_decade": 100}, "per_decade"),
    ],
)
def test_bad_data_are_refused(arguments, words):
    with pytest.raises(interlayer.InputError, match=words):
        interlayer.fit_prony(**arguments)
