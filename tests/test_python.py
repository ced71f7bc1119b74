"""The Python package, as pip has installed it, beside the command."""

import doctest
import json
import logging
import multiprocessing
import re
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path

import meshio
import numpy as np
import polars as pl
import polars.testing
import pytest

import interlayer

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "interlayer"
INSTALLED = Path(sys.executable).with_name("interlayer")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(arguments, program=BINARY):
    return subprocess.run([program, *arguments.split()], capture_output=True, text=True)


def files():
    return sorted(path.name for path in Path().iterdir())


def two_layers(**keys):
    layers = [{"thickness": 0.25, "young": 5000, "poisson": 0.3}, {"thickness": 0.75, "young": 500, "poisson": 0.35}]
    loads = [{"x": [0.75, 1.25], "traction": [0, -10]}]
    model = {"size": [2], "layers": layers, "interfaces": [{"tresca": 1}], "loads": loads}
    return {"model": model, "sweep": {"h": {"from": "1/4", "to": "1/32"}}, **keys}


def column(dim):
    """A pressure of 1 on a column between rollers, whose upper half is twice as stiff."""
    layers = [{"thickness": 1, "young": young, "poisson": 0} for young in (200, 100)]
    model = {"size": [1] * (dim - 1), "layers": layers, "interfaces": ["bonded"], "loads": [{"pressure": 1}]}
    return {"model": {**model, "walls": {"sides": "roller"}}}


def without_costs(summary):
    return {**summary, "solver": {**summary["solver"], "seconds": None, "peak_bytes": None}}


@pytest.mark.filterwarnings("ignore:no wall holds")
@pytest.mark.parametrize(("name", "h"), [("2d-four-layer", "1/16"), ("3d-three-layer", "1/4"), ("2d-curved", "0.2")])
def test_a_solve_gives_the_commands_numbers_and_writes_nothing(name, h):
    solution = interlayer.solve(name, h=h)
    summary, figures = solution.summary, solution.report.figures
    assert files() == []
    assert command(f"solve {name} --h {h} --out o --formats svg").returncode == 0
    written = json.loads(Path("o/solution.json").read_text())
    assert without_costs(summary) == without_costs(written)
    assert [layer.energy_norm for layer in solution.layers] == [layer["energy_norm"] for layer in written["layers"]]
    assert {name: figure.svg for name, figure in figures.items()} == {
        path.stem: path.read_text() for path in Path("o").glob("*.svg")
    }
    layer, vtu = solution.layers[1], meshio.read("o/layer-2.vtu")
    assert np.array_equal(layer.points, vtu.points[:, : solution.dim])
    assert np.array_equal(layer.cells, vtu.cells[0].data)
    np.testing.assert_allclose(layer.displacement, vtu.point_data["displacement"][:, : solution.dim], rtol=1e-6)
    np.testing.assert_allclose(layer.stress, vtu.cell_data["stress"][0], rtol=1e-6)
    assert np.linalg.norm(layer.indicators) == pytest.approx(layer.estimated_error)
    contact, rows = (
        solution.interfaces[0],
        pl.read_csv("o/interfaces.csv", infer_schema_length=None).filter(interface=1),
    )
    assert contact.status.tolist() == rows["status"].to_list()
    for ours, theirs in [(contact.pressure, "pressure"), (contact.gap, "gap"), (contact.slip[:, 0], "slip_x")]:
        np.testing.assert_allclose(ours, rows[theirs], rtol=1e-8)
    assert contact.quantities == written["interfaces"][0]


def test_a_studys_tables_are_the_commands_files():
    result = interlayer.study("2d-four-layer", finest="1/32")
    assert files() == []
    printed = command("study 2d-four-layer --finest 1/32 --out o --formats svg").stdout
    assert printed.startswith(repr(result))
    assert sorted(result.table_names) == sorted(["results", *(path.stem for path in Path("o").glob("*.csv"))])
    for name in set(result.table_names) - {"results", "timings"}:
        table = result.table(name)
        assert table.columns == pl.read_csv(f"o/{name}.csv", infer_schema=False).columns
        polars.testing.assert_frame_equal(table, pl.read_csv(f"o/{name}.csv", schema=table.schema))
    polars.testing.assert_frame_equal(result.table("results"), pl.read_parquet("o/results.parquet"), check_dtypes=False)
    assert [solution.h for solution in result.solutions] == [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32]
    assert result.ok and result.rates["layer"][-1] == "total" and result.errors.height == 4 * 5


def test_out_writes_the_commands_report_and_store_only_the_solves(caplog):
    interlayer.study(two_layers(), out=Path("o"))
    interlayer.solve(two_layers(), 0.25, out="s")
    assert all(Path(name).is_file() for name in ["o/report.html", "o/errors.png", "s/solution.json", "s/layer-1.vtu"])
    with caplog.at_level(logging.INFO, "interlayer"):
        for _ in range(2):
            interlayer.solve(two_layers(), 0.25, store="kept")
    assert files() == ["kept", "o", "s"]
    assert ["from the store" in line for line in caplog.messages if "dofs" in line] == [False, True]


def test_a_missed_expectation_is_told():
    result = interlayer.study(two_layers(expect={"rate": {"total": [5, 6]}}))
    assert not result.ok and "Expectations met: 0 of 1." in result.findings


@pytest.mark.parametrize("out", [None, "o"])
def test_a_parameter_sweep_keeps_the_variants_that_work(out):
    study = two_layers(vary={"model.interfaces.1.tresca": np.array([0.5, -1, 2])})
    with pytest.warns(interlayer.StudyWarning, match="variant 2"):
        result = interlayer.study(study, out=out)
    assert result.variants["status"].to_list() == ["ok", "failed", "ok"] and not result.ok
    assert result.variants["rate"][2] == interlayer.study(study, variant=3).rates["rate"][-1]
    assert files() == [out] * (out is not None) and "1 failed" in result._repr_html_()
    with pytest.raises(interlayer.InputError, match="variant="):
        result.table("rates")


def test_numpys_numbers_are_numbers():
    study = two_layers()
    study["model"]["size"] = np.array([2])
    study["model"]["layers"][0] |= {"young": np.int32(5000), "thickness": np.float32(0.25)}
    study["model"]["layers"][1] |= {"young": np.array(500.0), "thickness": Fraction(3, 4)}
    study["model"]["loads"] = ({"x": np.linspace(0.75, 1.25, 2), "traction": [np.uint8(0), np.longdouble(-10)]},)
    expected = interlayer.solve(two_layers(), "1/8").layers[0].energy_norm
    assert interlayer.solve(study, np.float32(0.125)).layers[0].energy_norm == expected


def test_a_loaded_study_can_be_changed():
    study = interlayer.load("2d-four-layer")
    before = interlayer.solve(study, "1/8").layers[0].energy_norm
    assert before == interlayer.solve("2d-four-layer", "1/8").layers[0].energy_norm
    study["model"]["loads"][0]["traction"][1] /= 2
    assert interlayer.solve(study, "1/8").layers[0].energy_norm < 0.6 * before


@pytest.mark.parametrize("young", [-1, "stiff", float("nan"), float("inf"), None, True, [1]])
def test_a_bad_value_gets_the_commands_message(young):
    study = two_layers()
    study["model"]["layers"][1]["young"] = young
    with pytest.raises(interlayer.InputError, match=r"^model\.layers\.2") as raised:
        interlayer.solve(study, 0.25)
    Path("s.json").write_text(json.dumps(study).replace("NaN", '"nan"').replace("Infinity", '"inf"'))
    assert command("solve s.json --h 0.25").stderr == f"error: s.json:1: {raised.value}\n"
    assert isinstance(raised.value, ValueError)


def holding_itself():
    study = {}
    study["model"] = study
    return study


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        ("nowhere", {}, "no such file or study"),
        (7, {}, "study: 7 is no path"),
        ({}, {}, "model"),
        ({"model": {"size": [1, len]}}, {}, "model.size.2: a study cannot hold"),
        (holding_itself(), {}, "holds itself"),
        (two_layers(), {"h": 0}, "^h: "),
        (two_layers(), {"h": float("nan")}, "^h: "),
        (two_layers(), {"h": None}, "^h: "),
        (two_layers(), {"h": 1e-6}, "^H = .* of memory"),
        (two_layers(), {"method": "fast"}, "^method: .*mixed"),
        (two_layers(), {"variant": -1}, "^variant: -1"),
        (two_layers(), {"out": 1}, "^out: 1"),
    ],
)
def test_bad_arguments_name_their_place(study, options, words):
    with pytest.raises(interlayer.InputError, match=words):
        interlayer.solve(study, **{"h": 0.25, **options})


def test_a_failed_solve_raises_and_a_warning_points_at_the_caller():
    study = two_layers()
    study["model"] |= {"walls": {"sides": "free"}, "loads": [{"traction": [0, 1]}]}
    with pytest.warns(interlayer.StudyWarning, match="no wall holds layer 1") as caught:
        with pytest.raises(interlayer.NotConverged, match="no equilibrium"):
            interlayer.solve(study, 0.25)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("dim", [2, 3])
def test_points_are_read_in_their_own_shape(dim):
    solution = interlayer.solve(column(dim), 0.5)
    points = np.random.default_rng(1).random((4, 5, dim)) * ([1] * (dim - 1) + [2])
    height, read = points[..., -1], solution.at(points)
    assert np.array_equal(read.layer, np.where(height > 1, 0, 1))
    np.testing.assert_allclose(read.displacement[..., -1], -(height + np.minimum(height, 1)) / 200, rtol=1e-6)
    np.testing.assert_allclose(read.stress[..., dim - 1], -1, rtol=1e-6)
    plan = points[..., 0] if dim == 2 else points[..., :2]
    np.testing.assert_allclose(solution.at(plan, depth=2 - height).displacement, read.displacement, atol=1e-12)
    sides = [solution.at(plan, depth=1, layer=layer).strain[0, 0, dim - 1] for layer in (None, 0, 1)]
    assert sides == pytest.approx([-1 / 200, -1 / 200, -1 / 100])
    assert solution.at(np.empty((0, dim))).strain.shape == (0, 6)


def test_a_point_outside_is_refused_or_marked():
    solution = interlayer.solve(column(2), 0.5)
    points = [[0.5, 0.5], [0.5, 2.1], [np.nan, 1]]
    read = solution.at(points, outside="nan")
    assert read.layer.tolist() == [1, -1, -1] and np.isnan(read.stress).all(axis=1).tolist() == [False, True, True]
    for arguments, words in [
        ({"points": points}, r"\[0.5, 2.1\] is outside every layer"),
        ({"points": points[:1], "layer": 0}, r"outside layers\[0\]"),
        ({"points": points[:1], "layer": 2}, "give 0 to 1"),
        ({"points": [[1, 2, 3]]}, "give 2 coordinates"),
        ({"points": [0, 1], "depth": [0, 1, 2]}, "one per point"),
        ({"points": "here"}, "real numbers"),
    ]:
        with pytest.raises(interlayer.InputError, match=words):
            solution.at(**arguments)


def test_a_point_reads_what_a_probe_there_reads():
    solution = interlayer.solve("deflection-basin", "75 mm")
    read = solution.at(solution.probes["x"], depth=0)
    assert read.displacement[:, 1].tolist() == solution.probes["displacement_vertical"].to_list()
    assert read.strain[:, 0].tolist() == solution.probes["strain_xx"].to_list()


def test_rates_of_anyones_arrays():
    h = 0.5 ** np.arange(1, 7)
    found = interlayer.rates(h=h[::-1], errors=list(3 * h[::-1] ** 1.5))
    assert (found.rate, found.settled_rate) == pytest.approx((1.5, 1.5)) and found.limit is None
    measured = np.sqrt(h**2 - (1 / 128) ** 2)
    assert interlayer.rates(h, measured, reference="1/128", norm="energy").corrected_rate == pytest.approx(1, abs=1e-6)
    assert interlayer.rates(h, np.maximum(h, 1 / 16) ** 2, fit=(1 / 2, 1 / 16)).rate == pytest.approx(2)
    values = interlayer.rates(h, values=7 + h**2)
    assert (values.rate, values.limit) == pytest.approx((2, 7)) and values.uncertainty >= h[-1] ** 2
    assert files() == []


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"h": [1, 0.5]}, "either errors or values"),
        ({"h": [1, 0.5], "errors": [1]}, "h has 2 entries and errors 1"),
        ({"h": [1, 1], "errors": [1, 2]}, r"h\[1\] repeats"),
        ({"h": [1, 0], "errors": [1, 2]}, r"h\[1\] is 0"),
        ({"h": [1, 0.5], "errors": [1, np.nan]}, r"errors\[1\] is NaN"),
        ({"h": [1, 0.5], "errors": [-1, 1]}, r"errors\[0\] is -1"),
        ({"h": [1, 0.5], "errors": [[1, 1], [2, 2]]}, "shape"),
        ({"h": [1, 0.5], "errors": [1, 1j]}, "real numbers"),
        ({"h": [1, 0.5], "errors": [2, 1], "reference": 0.5}, "not coarser"),
        ({"h": [1, 0.5], "values": [2, 1], "order": 0}, "order is 0"),
        ({"h": [1, 0.5], "errors": [2, 1], "fit": 1}, "two mesh sizes"),
    ],
)
def test_bad_arrays_are_refused(arguments, words):
    with pytest.raises(interlayer.InputError, match=words):
        interlayer.rates(**arguments)


def test_a_notebook_gets_a_table_and_a_figure_and_no_markup_from_the_study():
    study = two_layers(vary={"model.interfaces.1.tresca": [1, "<script>"]})
    with pytest.warns(interlayer.StudyWarning):
        shown = [interlayer.study(study), interlayer.study(study, variant=1), interlayer.solve(column(3), 0.5)]
    for thing in [*shown, interlayer.rates([1, 0.5, 0.25], [4, 2, 1]), interlayer.rates([4, 2, 1], values=[4, 2, 1])]:
        page = thing._repr_html_()
        assert "<table>" in page and page.count("<img ") == 1 and "<script>" not in page
    assert "&lt;script&gt;" in shown[0]._repr_html_()


def test_python_runs_meanwhile():
    worker = threading.Thread(target=interlayer.solve, args=("2d-four-layer", "1/512"))
    switch = sys.getswitchinterval()
    # Only a thread that gives up the GIL by itself then lets another run.
    sys.setswitchinterval(1000)
    try:
        worker.start()
        assert worker.is_alive()
        worker.join()
    finally:
        sys.setswitchinterval(switch)


def test_ctrl_c_stops_a_solve_and_leaves_python_usable():
    script = """
import logging, os, interlayer
logging.basicConfig(level=logging.INFO)
try:
    interlayer.solve("3d-pavement", 0.1, method="ldm", out="o")
except KeyboardInterrupt:
    interlayer.set_threads(1)
    print(interlayer.solve("2d-four-layer", 0.5).dofs, os.listdir("o/.store"))
"""
    child = subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    assert "back end" in child.stderr.readline()
    child.send_signal(signal.SIGINT)
    assert child.communicate()[0] == "80 ['.gitignore']\n"


def energy_norm():
    return interlayer.solve(two_layers(), "1/64").layers[0].energy_norm


def findings():
    return interlayer.study(two_layers()).findings


def test_results_are_the_same_on_any_threads():
    expected = energy_norm(), findings()
    assert interlayer.set_threads(3) == 3 and (energy_norm(), findings()) == expected
    interlayer.set_threads(0)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_solves_and_refuses_what_would_hang():
    expected, _ = energy_norm(), findings()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(energy_norm).get(timeout=120) == expected
        with pytest.raises(RuntimeError, match="spawn"):
            pool.apply_async(findings).get(timeout=120)


def test_slurms_cpus_are_the_default_threads(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "5")
    assert (interlayer.set_threads(0), interlayer.set_threads(3)) == (5, 3)
    monkeypatch.delenv("SLURM_CPUS_PER_TASK")
    interlayer.set_threads(0)


def test_a_mask_is_never_dropped():
    h, errors = [0.4, 0.2, 0.1, 0.05], [0.4, 0.2, 0.1, 99.0]
    with pytest.raises(interlayer.InputError, match="masked"):
        interlayer.rates(h, np.ma.array(errors, mask=[0, 0, 0, 1]))
    assert interlayer.rates(h[:3], np.ma.array(errors[:3], mask=False)).rate == pytest.approx(1)
    study = interlayer.load("2d-four-layer")
    study["model"]["loads"][0]["x"] = np.ma.array([1.0, 2.0], mask=[0, 1])
    with pytest.raises(interlayer.InputError, match=r"model\.loads\.1\.x: .*masked"):
        interlayer.solve(study, h=0.5)


def test_pip_installs_the_command():
    for arguments in ["--version", "list", "solve nowhere --h 1", "solve", "study 2d-four-layer --finest 1/8 --fresh"]:
        ours, theirs = command(arguments, INSTALLED), command(arguments)
        assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout)
    assert command("--version").stdout.split() == ["interlayer", interlayer.__version__]
    assert f"{INSTALLED}' task" in command("study friction-sweep --executor slurm --dry-run", INSTALLED).stdout


def test_the_docstrings_run():
    assert doctest.testmod(interlayer) == (0, 3)


def example(name):
    return subprocess.run([sys.executable, ROOT / "examples" / name], check=True, capture_output=True, text=True).stdout


def test_the_convergence_example_draws_its_plot():
    assert len(re.findall(r"the fitted rate is 0\.\d+", example("convergence.py"))) == 3
    assert files() == ["convergence.png"]


def test_the_basin_example_finds_the_moduli():
    moduli = example("basin.py").splitlines()[0].split()[-3:]
    assert [float(modulus) for modulus in moduli] == pytest.approx([4885, 314, 179], rel=0.01)
