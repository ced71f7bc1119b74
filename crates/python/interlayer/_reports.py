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

    from ._solution import Solution

RATE_COLUMNS = ["settled_rate", "settled_from", "settled_to", "rate", "corrected_rate", "verdict", "cause"]
VALUE_COLUMNS = ["value", "uncertainty", "order", "limit", "verdict", "cause"]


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


class Report:
    """What a command would write. Its tables are in SI if the study had units, and keep all their digits."""

    def __init__(self, report: _native.Report) -> None:
        self._report = report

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


class Result(Report):
    """A convergence study, or a parameter sweep of them."""

    def __init__(self, report: _native.Report, solutions: list[Solution]) -> None:
        super().__init__(report)
        self.solutions = solutions
        """The solution on each mesh, coarsest first. A parameter sweep keeps none."""

    @property
    def ok(self) -> bool:
        """Whether the command would have ended with status 0: no expectation was missed, and no variant failed."""
        return self._report.exit_status() == 0

    @property
    def rates(self) -> pl.DataFrame:
        """`rates.csv`: the rate of each layer's energy error, with its verdict."""
        return self.table("rates")

    @property
    def errors(self) -> pl.DataFrame:
        """`errors.csv`: the energy error on each mesh, by layer."""
        return self.table("errors")

    @property
    def quantities(self) -> pl.DataFrame:
        """`quantities.csv`: each quantity of interest, with its limit and its uncertainty."""
        return self.table("quantities")

    @property
    def variants(self) -> pl.DataFrame:
        """`variants.csv`: a row for each variant of a parameter sweep."""
        return self.table("variants")

    def _repr_html_(self) -> str:
        if "variants" in self.table_names:
            table = self.variants.select(self.variants.columns[: self.variants.columns.index("verdict") + 1])
        else:
            table = self.rates.select("layer", *RATE_COLUMNS)
        return display(self.findings, table, self._starting("errors"))


class Rates(Report):
    """The analysis of one series. What the series does not establish is None."""

    def __init__(self, report: _native.Report) -> None:
        super().__init__(report)
        self._has_errors = "rates" in self.table_names
        self._table = self.table("rates" if self._has_errors else "quantities")
        row: dict[str, Any] = self._table.row(0, named=True)
        self.verdict: str = row["verdict"]
        """How far the rate can be trusted. `findings` gives the reason."""
        self.rate: float | None = row["rate" if self._has_errors else "order"]
        """Of errors, the least-squares slope of log error on log h. Of values, the order on the three finest meshes."""
        self.interval: tuple[float, float] | None = None
        """The 95% interval of the errors' rate."""
        if row.get("low_95") is not None:
            self.interval = (row["low_95"], row["high_95"])
        self.corrected_rate: float | None = row.get("corrected_rate")
        """The errors' rate, free of the reference's own error."""
        self.settled_rate: float | None = row.get("settled_rate")
        """The rate of the finest run of meshes that agree on one."""
        self.limit: float | None = row.get("limit")
        """The values' extrapolated limit."""
        self.uncertainty: float | None = row.get("uncertainty")
        """That of the value on the finest mesh."""

    def _repr_html_(self) -> str:
        table = self._table.select(RATE_COLUMNS if self._has_errors else VALUE_COLUMNS)
        return display(self.findings, table, self._starting(""))
