"""The manual's examples run, its links lead somewhere, and it stays short."""

import re
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "docs"))

import manual

PAGES = pytest.mark.parametrize("page", manual.pages(), ids=lambda page: page.name)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def broken_links(page):
    def is_sound(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    links = re.findall(r'(?:\]\(|src=")([^)"]+)', page.read_text())
    return [link for link in links if not link.startswith("https://") and not is_sound(link)]


@PAGES
def test_every_example_runs(page, tmp_path):
    manual.follow(page, tmp_path)
    shown = set(manual.PICTURE.findall(page.read_text())) - set(manual.PICTURE.findall(manual.GALLERY.read_text()))
    assert [picture for picture in shown if not (tmp_path / "reports" / picture).exists()] == []


@PAGES
def test_every_link_leads_somewhere(page):
    assert broken_links(page) == []


@pytest.mark.parametrize(
    "text",
    [
        "```sh\ninterlayer study nowhere\n```",
        "```sh\ninterlayer list\n```\n\n> no such words",
        "```sh\njust nothing\n```",
        "```yaml\nname: unread\n```",
    ],
)
def test_a_wrong_example_is_found(text, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"{text}\n\n[a](page.md#nowhere) [b](nowhere.md) [c](page.md)")
    assert len(broken_links(page)) == 2
    with pytest.raises(RuntimeError):
        manual.follow(page, tmp_path)


def test_the_gallery_shows_every_shipped_study_and_no_picture_is_left_over():
    assert manual.GALLERY.read_text() == manual.gallery()
    shown = {picture for page in manual.pages() for picture in manual.PICTURE.findall(page.read_text())}
    folder = manual.DOCS / "pictures"
    assert {file.relative_to(folder).as_posix() for file in folder.rglob("*.svg")} == shown


def test_the_manual_is_short_and_only_one_page_speaks_of_the_earlier_version():
    texts = {page.name: page.read_text() for page in manual.pages()}
    assert sum(len(text.split()) for text in texts.values()) <= 20_000
    earlier = r"0\.1\.0|(?:[Vv]ersion|[Rr]elease|from) 0\.1\b(?![.%])"
    assert [name for name, text in texts.items() if re.search(earlier, text)] == ["upgrading.md"]
