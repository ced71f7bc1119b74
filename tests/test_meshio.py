"""A `meshio.Mesh` as a study's mesh, in the forms that its readers give."""

import pickle
from pathlib import Path

import meshio
import numpy as np
import pytest

import interlayer

ROOT = Path(__file__).resolve().parent.parent
MESHES = ROOT / "tests" / "meshes"


def solved(mesh, h=100, **keys):
    study = interlayer.load("press-fit") | {"expect": {}}
    study["model"] |= {"mesh": mesh, **keys}
    return interlayer.solve(study, h=h)


def peak(solution):
    return solution.summary["interfaces"][0]["peak_pressure"]


def test_a_mesh_of_gmsh_gives_what_its_file_does():
    path = ROOT / "studies" / "press-fit.msh"
    solution = solved(meshio.read(path))
    assert peak(solution) == pytest.approx(peak(solved(path)), rel=1e-7)
    assert peak(solution) == pytest.approx(287, rel=0.02)
    assert peak(pickle.loads(pickle.dumps(solution))) == peak(solution)


def test_the_whole_numbers_of_a_vtu_file_are_groups(tmp_path):
    mesh = meshio.read(ROOT / "studies" / "press-fit.msh")
    meshio.Mesh(mesh.points, mesh.cells, cell_data={"id": mesh.cell_data["gmsh:physical"]}).write(tmp_path / "m.vtu")
    name = {name: f"id:{number}" for name, (number, _) in mesh.field_data.items()}
    solution = solved(
        meshio.read(tmp_path / "m.vtu"),
        layers=[{"region": name[region], "young": 2e5, "poisson": 0.3} for region in ("bush", "journal")],
        interfaces=[{"surface": [name["bore"], name["skin"]], "coulomb": 0.15}],
        clamped=[name["outside"], name["inside"]],
    )
    assert peak(solution) == pytest.approx(peak(solved(mesh)), rel=1e-7)


def block(**groups):
    points = np.array([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]], dtype=float)
    return meshio.Mesh(points, [("quad", [[0, 1, 4, 3]]), ("triangle", [[1, 2, 5], [1, 5, 4]])], **groups)


def floor_reaction(mesh, region):
    layers = [{"region": region, "young": 100, "poisson": 0.3}]
    model = {"mesh": mesh, "layers": layers, "clamped": ["floor"], "body_force": [0, -3]}
    return interlayer.solve({"model": model}, h=0.5).summary["reactions"]["floor"][1]


def test_cell_sets_blocks_and_point_sets_are_groups():
    mesh = block(cell_sets={"left, *half": [[0], []], "all": [[0], [0, 1]]}, point_sets={"floor": [0, 1, 2]})
    assert floor_reaction(mesh, "all") == pytest.approx(6)
    assert floor_reaction(mesh, ["left, *half", "block:2"]) == pytest.approx(6)
    assert floor_reaction(mesh, "left, *half") == pytest.approx(3)


def test_the_families_of_med_are_groups():
    mesh = block(cell_data={"cell_tags": [[-1], [-2, -2]]}, point_data={"point_tags": [1, 1, 1, 0, 0, 0]})
    mesh.cell_tags, mesh.point_tags = {-1: ["body", "left"], -2: ["body"]}, {1: ["floor"]}
    assert floor_reaction(mesh, "body") == pytest.approx(6)


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ({"cell_sets": {"all": [[0], [2]]}}, "from 0 to 1"),
        ({"point_sets": {"floor": [-1]}}, "point set 'floor'"),
        ({"cell_sets": {'a"\n*Node': [[0], []]}}, "rename that set"),
    ],
)
def test_groups_that_cannot_be_are_refused(groups, words):
    with pytest.raises(interlayer.InputError, match=f"model.mesh.*{words}"):
        floor_reaction(block(**groups), "all")


def test_a_pickle_holds_the_files_that_its_mesh_includes(tmp_path):
    for name in ["assembly.inp", "nodes.inc"]:
        (tmp_path / name).write_bytes((MESHES / "inp" / name).read_bytes())
    layers = [{"region": "Base-1", "young": 1, "poisson": 0.3}]
    model = {"mesh": tmp_path / "assembly.inp", "layers": layers, "clamped": ["floor"], "body_force": [0, 0, -1]}
    packed = pickle.dumps(interlayer.solve({"model": model}, h=2))
    (tmp_path / "nodes.inc").unlink()
    assert pickle.loads(packed).summary["reactions"]["floor"][2] == pytest.approx(2)
