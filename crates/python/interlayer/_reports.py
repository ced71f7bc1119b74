"""Findings, tables and figures, and how a notebook shows them."""

from __future__ import annotations

import base64
import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError

if TYPE_CHECKING:
    import polars as pl

# The version of what a pickled report holds.
FORMAT = 1


def frame(columns: _native.Columns) -> pl.DataFrame:
    # It takes longer to import than many solves take.
    import polars as pl

    types = {"number": pl.Float64, "count": pl.Int64, "text": pl.String}
    return pl.DataFrame([pl.Series(name, entries, dtype=types[kind]) for name, kind, entries in columns])


@dataclass(frozen=True)
class Figure:
    """One figure of a report. A notebook shows it, and `svg` is the text of its file."""

    name: str
    caption: str
    svg: str = field(repr=False)

    def _repr_html_(self) -> str:
        caption = html.escape(self.caption)
        source = "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()
        image = f'<img alt="{caption}" src="{source}" style="width: 100%; max-width: 40rem">'
        return f'<figure style="margin: 1rem 0">{image}<figcaption>{caption}</figcaption></figure>'


def display(findings: Iterable[str], table: pl.DataFrame, figures: Sequence[Figure]) -> str:
    """The findings, a whole table, and the first of some figures."""

    def cell(entry: object) -> str:
        return "" if entry is None else html.escape(f"{entry:.4g}" if isinstance(entry, float) else str(entry))

    head = "".join(f"<th>{cell(name)}</th>" for name in table.columns)
    rows = "".join("<tr>" + "".join(f"<td>{cell(entry)}</td>" for entry in row) + "</tr>" for row in table.rows())
    words = "".join(f"<p>{html.escape(finding)}</p>" for finding in findings)
    shown = "".join(figure._repr_html_() for figure in figures[:1])
    return f"{words}<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>{shown}"


@dataclass(frozen=True)
class Unpickled:
    """What a pickle holds of a report, with the methods of the extension module's."""

    state: dict[str, Any]

    def summary(self) -> str:
        return str(self.state["summary"])

    def exit_status(self) -> int:
        return int(self.state["exit_status"])

    def findings(self) -> list[str]:
        return list(self.state["findings"])

    def table_names(self) -> list[str]:
        return list(self.state["tables"])

    def table(self, name: str) -> _native.Columns | None:
        columns: _native.Columns | None = self.state["tables"].get(name)
        return columns

    def figures(self) -> list[list[str]]:
        return list(self.state["figures"])


def unpickled(state: dict[str, Any]) -> Unpickled:
    if state["format"] != FORMAT:
        raise InputError(f"this stored report has format {state['format']}, not {FORMAT}; use a newer release")
    return Unpickled(state)


class Report:
    """What a command would write. Its tables are in SI if the study had units, and keep all their digits."""

    def __init__(self, report: _native.Report | Unpickled) -> None:
        self._report = report

    def __getstate__(self) -> dict[str, Any]:
        report = self._report
        return {
            "format": FORMAT,
            "summary": report.summary(),
            "exit_status": report.exit_status(),
            "findings": report.findings(),
            "tables": {name: report.table(name) for name in report.table_names()},
            "figures": report.figures(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._report = unpickled(state)

    @property
    def findings(self) -> list[str]:
        """The sentences that the report opens with."""
        return self._report.findings()

    @property
    def table_names(self) -> list[str]:
        """The names that `table` takes: those of the command's data files, without their endings."""
        return self._report.table_names()

    def table(self, name: str) -> pl.DataFrame:
        """The table of a data file, such as "all_rates" or "interfaces"."""
        columns = self._report.table(str(name))
        if columns is None:
            advice = ", or pick one study with variant=" if "variants" in self.table_names else ""
            raise InputError(f"there is no table {name!r}; choose among {', '.join(self.table_names)}{advice}")
        return frame(columns)

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The figures, by the names of their files."""
        return {name: Figure(name, caption, svg) for name, caption, svg in self._report.figures()}

    def _starting(self, start: str) -> list[Figure]:
        return [figure for name, figure in self.figures.items() if name.startswith(start)]

    def __repr__(self) -> str:
        return self._report.summary().rstrip()
