"""One pass over each month's observations, for the verdict's two fits on every path."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, islice
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array, Mask
from chardemand.estimation.verdict.month import (
    CLEAN,
    N_FIRMS,
    PLAIN,
    R2,
    SLOPE,
    Fits,
    Month,
    fit_paths,
)
from chardemand.estimation.verdict.paths import Choices, sample_of
from chardemand.steps.arrow import INT, NUMBERS, TEXT, as_matrix, batch, numbers
from chardemand.steps.closest import fitted_together
from chardemand.steps.engine import Job, Relation, collect, run_jobs, subset
from chardemand.steps.labels import TERM
from chardemand.steps.window_reading import month_stretches, monthly_characteristics
from chardemand.study import Design, Study

_ROWS = pa.schema(
    {"specification_key": INT, "specification": TEXT, "month_index": INT, **TERM}
    | {"characteristic_key": INT, "place": INT}
    | numbers("plain_slope", "n_firms", "r2")
)
MONTHLY_PATHS = _ROWS.append(pa.field("path_fits", NUMBERS))
_KEYS = ("month_index", "firm_key")
_GROUP = "effect_group"
_MONTHS_AT_ONCE = 60


def choices_of(study: Study, design: Design) -> Choices:
    return Choices(study.size_characteristic is not None, design.weights is not None)


def linked_keys(price_links: Relation) -> set[int]:
    """Of the characteristics that move with the price."""
    return set(collect(subset(price_links, "link != 0", "characteristic_key"))[0].to_pylist())


def monthly_paths(
    session: Any,
    study: Study,
    cross_sections: Relation,
    sample: Relation,
    month_coverage: Relation,
    price_links: Relation,
    closest: Relation,
) -> Any:
    linked, workers, jobs = linked_keys(price_links), 1, []
    for design in (one for one in study.designs if one.timing == "predictive"):
        is_linked = np.array([key in linked for key in design.characteristic_keys])
        places = {name: place for place, name in enumerate(design.characteristics)}
        members = [[places[name] for name in one] for one in fitted_together(design, closest)]
        fits = Fits.of(members, is_linked, design.changes, design.one_at_a_time)
        included = monthly_characteristics(month_coverage, design)
        fitter = _Fitter(design, choices_of(study, design), fits, is_linked, included)
        columns, own = fitter.columns, f"specification_key = {design.key}"
        observed = f"{own} and simple_return is not null"
        stretches = month_stretches(session, sample, observed, len(columns))
        workers = max(workers, len(stretches))
        for stretch in stretches:
            rows = subset(cross_sections, f"{own} and {stretch.condition}", *columns)
            jobs.append(Job(rows, _KEYS, fitter.fit_months, slices=stretch.slices))
    return run_jobs(session, jobs, MONTHLY_PATHS, workers)


@dataclass(frozen=True)
class _Fitter:
    design: Design
    choices: Choices
    fits: Fits
    is_linked: Mask
    included: dict[int, Mask]

    @property
    def columns(self) -> list[str]:
        """The keys, the size group, the value weight, the cells of a `Month`, and any group."""
        keys, choices = self.design.characteristic_keys, self.choices
        terms = [f"level_{key}" for key in keys]
        if self.design.changes:
            linked = list(compress(keys, self.is_linked))
            terms += [f"change_{key}" for key in keys]
            terms += [f"{part}_part_{key}" for part in ("price", "news") for key in linked]
        by_size = choices.has_size and not choices.has_weights
        return [
            *_KEYS,
            "size_group" if choices.has_size else "0 as size_group",
            f"{'size_weight' if by_size else 'weight'} as value_weight",
            *("log_return", "simple_return", "last_return", "0e0 as zero"),
            *terms,
            *([_GROUP] if self.design.group_effects else []),
        ]

    def fit_months(self, groups: Iterator[pa.Table]) -> Iterator[pa.RecordBatch]:
        fitted = map(self._fit_month, groups)
        while some := list(islice(fitted, _MONTHS_AT_ONCE)):
            yield self._rows(*map(np.array, zip(*some, strict=True)))

    def _fit_month(self, rows: pa.Table) -> tuple[int, Array]:
        """The axes: level or change, characteristic, and the later ones of `fit_paths`."""
        # numpy sorts bytes by counting.
        order, groups = rows["size_group"].to_numpy().astype(np.int8).argsort(kind="stable"), None
        if self.design.group_effects:
            coded = rows[_GROUP].combine_chunks().dictionary_encode(null_encoding="encode")
            groups, rows = coded.indices.to_numpy()[order], rows.drop_columns(_GROUP)
        month, values = rows["month_index"][0].as_py(), as_matrix(rows).T.take(order, axis=1)
        if not (included := self.included[month]).all():
            parts = [included] * 2 + [included[self.is_linked]] * 2
            is_fitted = np.concatenate(parts if self.design.changes else parts[:1])
            values[-len(is_fitted) :][~is_fitted] = 0
        cells = Month(values[4:], values[2], np.nan_to_num(values[3]), groups)
        found = fit_paths(cells, self.fits, self.choices)
        found = found[:, :, -1].swapaxes(0, 1) if self.design.one_at_a_time else found[0]
        return month, found[: 1 + self.design.changes]

    def _rows(self, months: np.ndarray, found: Array) -> pa.RecordBatch:
        design, main = self.design, found[..., *sample_of(self.choices.main)]
        places = np.arange(found.shape[2])
        # A level's fit is the plain one, and a change's the clean one.
        own_fit = np.stack([main[:, 0, :, PLAIN], main[:, -1, :, CLEAN]][: found.shape[1]], axis=1)
        rows = batch(
            _ROWS,
            specification_key=design.key,
            specification=design.name,
            month_index=months[:, None, None],
            term=[["beta"], ["eta"]][: found.shape[1]],
            characteristic=design.characteristics[: len(places)],
            characteristic_key=design.characteristic_keys[: len(places)],
            place=places,
            plain_slope=main[..., PLAIN, SLOPE],
            n_firms=own_fit[..., N_FIRMS],
            r2=own_fit[..., R2],
        )
        paths = found[:, :, :, :, :N_FIRMS].ravel()
        offsets = pa.array(np.arange(len(rows) + 1) * (len(paths) // len(rows)), INT)
        return rows.append_column("path_fits", pa.ListArray.from_arrays(offsets, paths))
