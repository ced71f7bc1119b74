"""`docs/architecture.md` is true of the imports, and no files import each other in a circle."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CRATES = ["crates/core", "crates/support", "crates/study", "crates/mesh", "crates/picture", "crates/python"]
EXPORT = re.compile(r"pub(?:\(\w+\))? use (\w+(?:::[a-z_0-9]+)*)::(?:\{([^}]*)\}|(\w+|\*));")


def code(file):
    return re.sub(r"//.*", "", file.read_text().split("#[cfg(test)]")[0])


def file_of(source, module):
    path = source.joinpath(*module)
    return next((file for file in [path.with_suffix(".rs"), path / "mod.rs", path / "lib.rs"] if file.exists()), None)


def absolute(module, path):
    for step in path.split("::"):
        module = () if step == "crate" else module[:-1] if step == "super" else (*module, step)
    return module


def home(source, module, name):
    """The file that defines a name, through any re-exports."""
    if not file_of(source, module):
        return home(source, module[:-1], module[-1])
    if name.islower() and (child := file_of(source, (*module, name))):
        return child
    for path, names, single in EXPORT.findall(code(file_of(source, module))):
        inner = absolute(module, path)
        is_in_glob = single == "*" and re.search(rf"pub\S* \w+ {name}\b", code(file_of(source, inner)))
        if file_of(source, inner) and (name in re.findall(r"\w+", names or single) or is_in_glob):
            return home(source, inner, name)
    return file_of(source, module)


def imports(crate):
    """For each file, the files that it takes a name from."""
    source = ROOT / crate / "src"
    found = {}
    for file in source.rglob("*.rs"):
        module = tuple(part for part in file.relative_to(source).with_suffix("").parts if part not in ("mod", "lib"))
        text = EXPORT.sub("", code(file))
        starts = "|".join(["crate", "super", *re.findall(r"\bmod (\w+);", text)])
        paths = re.findall(rf"(?<![:\w])((?:{starts})(?:::[a-z_0-9]+)*)(?:::\{{([^}}]*)\}}|::(\w+))", text)
        uses = [(path, re.findall(r"\w+", names or single)) for path, names, single in paths]
        found[file] = {home(source, absolute(module, path), name) for path, names in uses for name in names} - {file}
    return found


@pytest.mark.parametrize("crate", CRATES)
def test_no_rust_files_import_each_other_in_a_circle(crate):
    found = imports(crate)
    # The files of the support crate stand alone, but for the formulas, which quote text.
    assert sum(map(len, found.values())) > (0 if crate == "crates/support" else 5)
    graphlib.TopologicalSorter(found).prepare()


def test_no_python_files_import_each_other_in_a_circle():
    files = (ROOT / "crates" / "python" / "interlayer").glob("_*.py")
    lines = {file.stem: " ".join(re.findall(r"from \.(?: import)?(.*)", file.read_text())) for file in files}
    found = {name: set(re.findall(r"\b_\w+", text)) for name, text in lines.items()}
    assert found["_commands"]
    graphlib.TopologicalSorter(found).prepare()


@pytest.mark.parametrize("crate", CRATES[:3])
def test_each_folder_uses_only_those_that_are_listed_above_it(crate):
    table = (ROOT / "docs" / "architecture.md").read_text().split(f"| **`{crate}`**")[1].split("\n| **")[0]
    listed = re.findall(r"`(\w+)[./]", " ".join(re.findall(r"\n\| ([^|]*)", table)))
    source = ROOT / crate / "src"

    def place(file):
        return [*listed, "lib"].index(file.relative_to(source).parts[0].removesuffix(".rs"))

    assert [
        (file, other) for file, others in imports(crate).items() for other in others if place(other) > place(file)
    ] == []


def test_no_solver_imports_anothers_parts():
    solvers = [ROOT / "crates/core/src/solver" / name for name in ["uzawa", "newton", "decomposition"]]
    assert all(solver.is_dir() for solver in solvers)
    for file, others in imports("crates/core").items():
        if file.is_relative_to(solvers[0].parent):
            foreign = [solver for solver in solvers if not file.is_relative_to(solver)]
            assert [other for other in others if any(map(other.is_relative_to, foreign))] == [], file
