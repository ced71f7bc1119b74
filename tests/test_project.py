"""What the project says of its build is true."""

import json
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def version(text):
    return (*map(int, text.split(".")), 0, 0)[:3]


def test_the_stated_rust_builds_every_locked_crate():
    stated = re.search(r"rustup\.rs\) ([\d.]+) or later", (ROOT / "README.md").read_text())[1]
    metadata = subprocess.check_output(["cargo", "metadata", "--locked", "--format-version=1"], cwd=ROOT)
    needs = {
        crate["name"]: crate["rust_version"] for crate in json.loads(metadata)["packages"] if crate["rust_version"]
    }
    assert needs["interlayer"] == stated
    assert {name: need for name, need in needs.items() if version(need) > version(stated)} == {}


def test_the_binary_is_stripped():
    # Each mangled symbol of the core would hold this.
    assert b"_ZN15interlayer_core" not in (ROOT / "target" / "release" / "interlayer").read_bytes()


def test_the_workflows_actions_run_on_node_24():
    first_on_24 = {"actions/checkout": "5", "actions/upload-artifact": "6", "Swatinem/rust-cache": "2.9"}
    used = re.findall(r"uses: (\S+)@v(\S+)", (ROOT / ".github" / "workflows" / "convergence.yml").read_text())
    assert used and all(version(number) >= version(first_on_24[action]) for action, number in used)
