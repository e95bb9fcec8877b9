"""Read one specification's stored sums back as arrays."""

from collections.abc import Iterator
from typing import Self

import numpy as np
import pyarrow as pa

from chardemand.estimation.estimators import Fit
from chardemand.estimation.moments import Array, Moments, rolling
from chardemand.estimation.rolling_fits import PanelSums, fit_windows
from chardemand.steps.arrow import list_rows
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Design, Study, halves


def rows_of(relation: Relation, design: Design, *columns: str, where: str = "true") -> pa.Table:
    return collect(subset(relation, f"specification_key = {design.key} and {where}", *columns))


class MonthlySums:
    """Columns of int_monthly_sums, with one entry for every month from the first to the last."""

    def __init__(self, relation: Relation, design: Design) -> None:
        self._relation, self._design = relation, design
        observed = rows_of(relation, design, "month_index", "n_obs")
        months = observed["month_index"].to_numpy()
        self.months = np.arange(months.min(), months.max() + 1)
        self.n_obs = np.zeros(len(self.months), dtype=np.int64)
        self.n_obs[months - months.min()] = observed["n_obs"].to_numpy()

    @classmethod
    def each(cls, study: Study, relation: Relation) -> Iterator[tuple[Design, Self]]:
        return ((design, cls(relation, design)) for design in study.designs)

    def column(self, name: str, *shape: int, fill: float = 0.0) -> Array:
        rows = rows_of(self._relation, self._design, "month_index", name)
        values = np.full((len(self.months), *shape), fill)
        values[rows["month_index"].to_numpy() - self.months[0]] = list_rows(rows, name, *shape)
        return values

    def legs(self) -> Array:
        """(months, K, 4): the counts of the high and the low leg, then their returns."""
        return self.column("legs", len(self._design.characteristics), 4)

    def window_coverage(self, length: int) -> Array:
        """(windows, K): the least coverage of each window's months; NaN if none has rows."""
        monthly = self.column("coverage", len(self._design.characteristics), fill=np.nan)
        return np.array(list(rolling(list(monthly), length, np.fmin)))


def solve_windows(
    study: Study,
    design: Design,
    lengths: list[int],
    monthly_sums: Relation,
    window_sums: Relation,
    two_way_sums: Relation,
) -> Iterator[Iterator[dict[str, Fit]]]:
    """For each length in turn, each window's fits by estimator."""
    monthly, width = MonthlySums(monthly_sums, design), 1 + len(design.terms)
    means, crosses = monthly.column("means", width), monthly.column("cross_products", width, width)
    months = list(map(Moments, monthly.n_obs.tolist(), means, crosses))
    two_way = "two_way" in study.settings.estimators
    for length in lengths:
        half_lengths = halves(length) if study.has_jackknife(length) else None
        wanted = ", ".join(map(str, (length, *(half_lengths or ()))))
        columns = ("window_months", "end_index", "cross_products")
        rows = rows_of(
            window_sums, design, *columns, "n_firms", where=f"window_months in ({wanted})"
        )
        between = zip(
            rows["n_firms"].to_pylist(),
            list_rows(rows, "cross_products", width, width),
            strict=True,
        )
        dummies = rows_of(two_way_sums, design, *columns, where=f"window_months = {length}")
        dummy_cross = list_rows(dummies, "cross_products", length, length + width)
        sums = PanelSums(
            int(monthly.months[0]),
            months,
            dict(zip(_window_keys(rows), between, strict=True)),
            dict(zip(_window_keys(dummies), dummy_cross, strict=True)),
        )
        candidates = design.candidate_terms(monthly.window_coverage(length))
        yield fit_windows(sums, length, list(candidates), half_lengths, two_way)


def _window_keys(rows: pa.Table) -> Iterator[tuple[int, int]]:
    return zip(rows["window_months"].to_pylist(), rows["end_index"].to_pylist(), strict=True)
