"""The main path's premia and demands, over each window's months."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from chardemand.estimation.verdict.series import EFFECTS
from chardemand.months import month_ends
from chardemand.steps.arrow import COUNT, TEXT, WINDOW, batch, numbers, table
from chardemand.steps.engine import Relation
from chardemand.steps.monthly_slopes import choices_of, looking_ahead, read_series
from chardemand.steps.verdict_reasons import obstacle
from chardemand.steps.window_reading import window_ends
from chardemand.study import Design, Study

_MEANS = numbers("estimate", "std_error", "df", "low", "high") | {"n_months": COUNT}
ROLLING_DEMANDS = pa.schema(WINDOW | {"effect": TEXT, "characteristic": TEXT} | _MEANS)
_SLOPES_AT_ONCE = 200_000


def rolling_demands(
    study: Study, monthly_fits: Relation, input_notes: Relation, windows: Relation
) -> pa.Table:
    suspects, all_ends = looking_ahead(input_notes), window_ends(windows)
    batches: list[pa.RecordBatch] = []
    for design in study.designs:
        effects = [effect for effect in EFFECTS if not obstacle(design, effect, suspects)]
        if effects and design.key in all_ends:
            batches += _window_means(study, design, effects, all_ends[design.key], monthly_fits)
    return table(ROLLING_DEMANDS, batches)


def _window_means(
    study: Study, design: Design, effects: list[str], ends: dict[int, range], monthly_fits: Relation
) -> Iterator[pa.RecordBatch]:
    series, main = read_series(study, design, monthly_fits), choices_of(study, design).main
    for length, every_end in ends.items():
        step = _SLOPES_AT_ONCE // (length * len(design.tested)) + 1
        # The first window starts with the series.
        for first in range(0, len(every_end), step):
            some_ends = every_end[first : first + step]
            months = first + np.arange(length)[:, None] + np.arange(len(some_ends))
            for effect in effects:
                means = series.means(effect, main, months)
                yield batch(
                    ROLLING_DEMANDS,
                    specification=design.name,
                    window_months=length,
                    window_end=month_ends(some_ends)[:, None],
                    effect=effect,
                    characteristic=design.tested,
                    **{name: getattr(means, name) for name in _MEANS},
                )
