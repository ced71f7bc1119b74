"""Other programs read our files: meshio the VTU files, and pyarrow the Parquet file."""

import csv
import json
import math
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pyarrow.parquet
import pytest

BINARY = Path(__file__).resolve().parent.parent / "target" / "release" / "interlayer"


def run(out, arguments):
    subprocess.run([BINARY, *arguments.split(), "--out", out, "--formats", "svg"], check=True, cwd=out)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize(
    ("arguments", "dim", "young", "poisson"),
    [("2d-four-layer --h 1/8", 2, 1e4, 0.3), ("3d-three-layer --h 1/4", 3, 5e3, 0.25)],
)
def test_a_layers_stress_and_energy_follow_from_its_displacement(tmp_path, arguments, dim, young, poisson):
    run(tmp_path, f"solve {arguments}")
    mesh = meshio.read(tmp_path / "layer-1.vtu")
    cells = mesh.cells_dict["triangle" if dim == 2 else "tetra"]
    edges, changes = (
        v[cells[:, 1:], :dim] - v[cells[:, :1], :dim] for v in (mesh.points, mesh.point_data["displacement"])
    )
    volumes = np.linalg.det(edges) / math.factorial(dim)
    assert (volumes > 0).all()

    gradient = np.zeros((len(cells), 3, 3))
    gradient[:, :dim, :dim] = np.linalg.solve(edges, changes)
    strain = (gradient + gradient.transpose(0, 2, 1)) / 2
    trace = np.trace(strain, axis1=1, axis2=2)[:, None, None]
    stress = young / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * trace * np.eye(3))
    np.testing.assert_allclose(
        mesh.cell_data["stress"][0], stress[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]], atol=1e-9
    )
    energy = np.sqrt(np.einsum("e,eij,eij", volumes, stress, strain) / 2)
    assert energy == pytest.approx(
        json.loads((tmp_path / "solution.json").read_text())["layers"][0]["energy_norm"], rel=1e-10
    )


@pytest.mark.parametrize("multiplier", ["p1", "p0"])
def test_an_interface_holds_the_contact_state(tmp_path, multiplier):
    run(tmp_path, f"solve 3d-three-layer --h 1/4 --multiplier {multiplier}")
    mesh = meshio.read(tmp_path / "interface-1.vtu")
    data = mesh.point_data or {name: blocks[0] for name, blocks in mesh.cell_data.items()}
    table = [row for row in rows(tmp_path / "interfaces.csv") if row["interface"] == "1"]
    for name, values in [("pressure", data["pressure"]), ("gap", data["gap"]), ("shear_y", data["shear"][:, 1])]:
        np.testing.assert_allclose(values, [float(row[name]) for row in table], rtol=1e-8)
    assert [["stick", "slip", "open"][status] for status in data["status"]] == [row["status"] for row in table]
    assert (data["pressure"] >= 0).all()
    np.testing.assert_allclose(np.linalg.norm(data["shear"][data["status"] == 1], axis=1), 0.2, rtol=1e-4)

    if multiplier == "p1":
        upper, lower = (meshio.read(tmp_path / f"layer-{i}.vtu") for i in (1, 2))
        jump = (
            upper.point_data["displacement"][upper.points[:, 2] == 1]
            - lower.point_data["displacement"][lower.points[:, 2] == 1]
        )
        np.testing.assert_allclose(data["slip"] + np.outer(data["gap"], [0, 0, 1]), jump, atol=1e-15)


def test_the_parquet_file_holds_the_errors(tmp_path):
    run(tmp_path, "study 2d-four-layer --finest 1/16")
    stored = [
        row
        for row in pyarrow.parquet.read_table(tmp_path / "results.parquet").to_pylist()
        if row["quantity"] == "energy_error"
    ]
    errors = rows(tmp_path / "errors.csv")
    assert [(row["h"], row["part"]) for row in stored] == [(float(row["h"]), row["layer"]) for row in errors]
    np.testing.assert_allclose(
        [row["relative"] for row in stored], [float(row["relative_error"]) for row in errors], rtol=1e-8
    )
