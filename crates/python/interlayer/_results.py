"""What a study and an analysis of rates return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._reports import Report, Unpickled, display, unpickled
from ._solution import Solution

if TYPE_CHECKING:
    import polars as pl

RATE_COLUMNS = ["settled_rate", "settled_from", "settled_to", "rate", "corrected_rate", "verdict", "cause"]
VALUE_COLUMNS = ["value", "uncertainty", "order", "limit", "verdict", "cause"]


class Result(Report):
    """A convergence study, or a parameter sweep of them."""

    def __init__(self, report: _native.Report | Unpickled, solutions: list[Solution]) -> None:
        super().__init__(report)
        self.solutions = solutions
        """The solution on each mesh, coarsest first. A parameter sweep keeps none."""

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "solutions": self.solutions}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Result.__init__(self, unpickled(state), state["solutions"])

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
    def history(self) -> pl.DataFrame:
        """`history.csv`: the state at each probe, at t = 0 and after every step, on the finest mesh."""
        return self.table("history")

    @property
    def contact_history(self) -> pl.DataFrame:
        """`contact_history.csv`: the quantities of each contact at those times."""
        return self.table("contact_history")

    @property
    def loading(self) -> pl.DataFrame:
        """`loading.csv`: the force that drives the model at those times, and the displacement where it acts."""
        return self.table("loading")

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

    def __init__(self, report: _native.Report | Unpickled) -> None:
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

    def __setstate__(self, state: dict[str, Any]) -> None:
        Rates.__init__(self, unpickled(state))

    def _repr_html_(self) -> str:
        table = self._table.select(RATE_COLUMNS if self._has_errors else VALUE_COLUMNS)
        return display(self.findings, table, self._starting(""))
