"""The JSON Schema and the program judge the same files alike."""

import json
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
import yaml

ROOT = Path(__file__).resolve().parent.parent
BINARY = ROOT / "target" / "release" / "interlayer"
SCHEMA = json.loads(subprocess.check_output([BINARY, "schema"]))
FILES = [path for folder in ["studies", "tests", "crates"] for path in sorted((ROOT / folder).rglob("*.yaml"))]

BOX = """\
model:
  size: [2]
  layers: [{thickness: 0.5, young: 1e4, poisson: 0.3}, {thickness: 0.5, young: 2e3, poisson: 0.35}]
  interfaces: [{tresca: 20}]
  walls: clamped
  loads: [{x: [0.9, 1.1], pressure: 450}]
discretization: {element: p1}
sweep: {h: {from: 1/2, to: 1/8}}
"""

VALID = [
    ("element: p1", "element: P2"),
    ("element: p1", "Element: ' p2', multiplier: P1-Rim, grading: null"),
    ("walls: clamped", "walls: Roller"),
    ("walls: clamped", "walls: {LEFT: free, sides: roller}"),
    ("{tresca: 20}", "Bonded"),
    ("{tresca: 20}", "{sliding: true}"),
    ("sweep: {h: {from:", "SWEEP: {H: {FROM:"),
    ("model:", "name: 2024\nnotes: true\nformat: '1'\nmodel:"),
    ("pressure: 450", "pressure: sin(pi*x)"),
    ("[2]", "[pi]"),
    ("walls: clamped", "walls: {top: {displacement: [Free, -x]}, sides: {normal_pressure: 1}}\n  foundation: Sliding"),
    ("walls: clamped", "foundation: {winkler: 3, gap: x^2}"),
    ("0.35}", "0.35, walls: roller}"),
    ("sweep:", "expect: {quantities: {contact_area: {1: [0, 1]}}}\nsweep:"),
    ("{from: 1/2, to: 1/8}", "[0.5, 2^-2]"),
    ("sweep:", "probes: [{name: 7, layer: 1, at: [1], face: TOP}]\nsweep:"),
    ("sweep:", "expect: {rate: {1: [0, 1], total: [0, 1]}}\nsweep:"),
    (
        "sweep:",
        "vary: {Combine: Paired, model.size.1: {from: 2, to: 3, count: 2}, solver.method: [mixed, ldm]}\nsweep:",
    ),
]
INVALID = [
    ("walls: clamped", "walls: rolller"),
    ("walls: clamped", "walls: {top: {displacment: [0, 0]}}"),
    ("walls: clamped", "foundation: rigid"),
    ("0.35}", "0.35, walls: rolller}"),
    ("walls: clamped", "walls: {left: rolller}"),
    ("walls: clamped", "walls: {lefty: roller}"),
    ("{tresca: 20}", "bondedd"),
    ("{tresca: 20}", "{bonded: maybe}"),
    ("element: p1", "element: p5"),
    ("model:", "models:"),
    ("young: 1e4", "young: stiff"),
    ("[2]", "[2, 2, 2]"),
    ("[0.9, 1.1]", "[0.9]"),
    (", to: 1/8", ""),
    ("sweep:", "probes: [{layer: 1, at: [1, 1]}]\nsweep:"),
    ("sweep:", "vary: {sweep.h: [1]}\nsweep:"),
    ("sweep:", "vary: {model.size.1: 2}\nsweep:"),
    ("sweep:", "vary: {combine: all, model.size.1: [2]}\nsweep:"),
]


def verdicts(path):
    # As in an editor, keys become text.
    tree = json.loads(json.dumps(yaml.safe_load(path.read_text())))
    status = subprocess.run([BINARY, "validate", path], capture_output=True).returncode
    return {"schema": jsonschema.Draft202012Validator(SCHEMA).is_valid(tree), "program": {0: True, 2: False}[status]}


def test_the_schema_is_one():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_the_projects_files_are_valid(tmp_path, path):
    for file in [path, *ROOT.glob("studies/*.msh"), *ROOT.glob("tests/meshes/*.msh"), *path.parent.glob("*.msh")]:
        shutil.copy(file, tmp_path)
    assert verdicts(tmp_path / path.name) == {"schema": True, "program": True}


@pytest.mark.parametrize(("old", "new"), VALID + INVALID)
def test_both_agree_on_an_edit(tmp_path, old, new):
    assert old in BOX
    (tmp_path / "s.yaml").write_text(BOX.replace(old, new, 1))
    assert verdicts(tmp_path / "s.yaml") == dict.fromkeys(["schema", "program"], (old, new) in VALID)


def test_a_region_may_be_a_number(tmp_path):
    shutil.copy(ROOT / "tests" / "meshes" / "kuhn.msh", tmp_path)
    mesh = tmp_path / "kuhn.msh"
    mesh.write_text(mesh.read_text().replace('"upper"', '"7"'))
    study = "model: {mesh: kuhn.msh, layers: [{region: 7, young: 1, poisson: 0}], clamped: [walls]}"
    (tmp_path / "s.yaml").write_text(study)
    assert verdicts(tmp_path / "s.yaml") == {"schema": True, "program": True}
