"""Follows the manual's examples as a reader would. As a script, it regenerates the gallery and every picture.

A YAML block with a `name` is saved under that name, and one without is appended to the last. A CSV block is saved as
`table.csv`. A quotation is part of what the last commands printed. The picture `pictures/STUDY/FIGURE.svg` is that
figure of the study's report.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
GALLERY = DOCS / "gallery.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$|^> (.*?)$", re.DOTALL | re.MULTILINE)
PICTURE = re.compile(r"pictures/([\w-]+/[\w-]+\.svg)")

# Each figure, and the shipped studies that the gallery shows by it.
FIGURES = {
    "errors": "2d-four-layer 3d-three-layer 2d-manufactured-p2 2d-nonmatching creep-steps",
    "norms": "exact-tresca exact-tresca-p1",
    "regions": "2d-four-layer-regions",
    "comparison": "tresca-square-methods",
    "model": "2d-notation 3d-notation 2d-curved",
    "meshes": "tresca-square-adaptive 3d-three-layer-adaptive",
    "adaptive": "2d-four-layer-adaptive",
    "interface-1": "3d-pavement hertz-line cattaneo pin receding-layer rounded-punch-coulomb",
    "foundation": "tresca-square coulomb-bar spence curling-slab-lift-off",
    "deformed": "curling-slab",
    "strain-and-stress": "rounded-punch press-fit pagano dual-wheel amadeus-bonded amadeus-sliding amadeus-bonded-3d",
    "profile-1": "pavement boussinesq deflection-basin dual-tandem westergaard braking-overlay",
    "slip-interface-1": "cattaneo-mindlin rolling-wheel",
    "history-1": "model-a-held model-a-pulse model-a-moving ellva",
    "parameter1-1": "2d-coulomb friction-sweep",
}


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def run(command: str, folder: Path) -> str:
    """What a command prints, with this checkout's program on the path."""
    environment = os.environ | {
        "PATH": f"{ROOT / 'target' / 'release'}{os.pathsep}{os.environ['PATH']}",
        "COLUMNS": "500",
    }
    done = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"`{command}` exited with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def run_line(line: str, folder: Path) -> str:
    """Runs a command of the manual. One that would start CI again, or needs a cluster, is only checked."""
    command = line.split("#")[0].strip().replace("cargo run --release -- ", "interlayer ")
    if command.startswith("just "):
        return run(f"grep -E '^{command.split()[1]}[ :]' justfile", ROOT)
    if command.startswith("cargo test "):
        return run(f"{command} {'' if ' -- ' in command else '--'} --list | grep ': test$'", ROOT)
    if command.startswith("cargo "):
        return run(command + (f" --root '{folder}'" if command.startswith("cargo install") else ""), ROOT)
    return run(command + (" --dry-run" if "--executor slurm" in command else ""), folder)


def follow(page: Path, folder: Path) -> None:
    """Saves and runs everything on a page, in an empty folder."""
    study, printed, script, unread = "", "", "", set[str]()
    for kind, text, quotation in BLOCK.findall(page.read_text()):
        if quotation:
            if quotation not in printed:
                raise RuntimeError(f"`{quotation}` is not in:\n{printed}")
        elif kind in ("yaml", "csv"):
            study = f"{text.split()[1]}.yaml" if text.startswith("name: ") else study
            name = study if kind == "yaml" else "table.csv"
            with (folder / name).open("a") as file:
                file.write(text)
            unread.add(name)
        elif kind == "sh":
            printed = "".join(run_line(line, folder) for line in text.splitlines())
            unread -= set(text.split())
        elif kind == "python":
            script += text
        elif kind != "text":
            raise RuntimeError(f"a block of the kind `{kind}` cannot be run")
    if unread:
        raise RuntimeError(f"no command reads {unread}")
    if script:
        subprocess.run([sys.executable, "-c", script], cwd=folder, check=True)


def gallery() -> str:
    """The page that shows what `interlayer list` names."""
    figures = {study: figure for figure, studies in FIGURES.items() for study in studies.split()}
    blocks = ["# Gallery", "`interlayer study NAME` runs any of these, and `interlayer init --from NAME` copies it."]
    for group in run("interlayer list", ROOT).strip().split("\n\n"):
        heading, _, *rows = group.splitlines()
        blocks.append(f"## {heading.removesuffix(':')}")
        for study, about in (row.split(maxsplit=1) for row in rows):
            blocks += [f"**`{study}`** {about}", f"![{study}](pictures/{study}/{figures[study]}.svg)"]
    return "\n\n".join(blocks) + "\n"


def regenerate() -> None:
    """The shipped studies write their reports into `reports`."""

    def keep(picture: str, folder: Path) -> None:
        (DOCS / "pictures" / picture).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "reports" / picture, DOCS / "pictures" / picture)

    GALLERY.write_text(gallery())
    shipped = PICTURE.findall(GALLERY.read_text())
    for picture in shipped:
        print(picture, flush=True)
        run(f"interlayer study {Path(picture).parent}", ROOT)
        keep(picture, ROOT)
    for page in pages():
        if own := set(PICTURE.findall(page.read_text())) - set(shipped):
            with tempfile.TemporaryDirectory() as folder:
                follow(page, Path(folder))
                for picture in own:
                    keep(picture, Path(folder))


if __name__ == "__main__":
    regenerate()
