"""Set each fit's fixed effects against the sorted portfolios, one block of firms at a time."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from chardemand.estimation.moments import Array
from chardemand.estimation.sorts import held_effects, leg_members, leg_weights
from chardemand.steps.arrow import INT, NUMBERS, as_matrix
from chardemand.steps.cross_products import firm_block
from chardemand.steps.engine import Relation, Sums, subset, sum_group_pairs
from chardemand.steps.stored_sums import MonthlySums, rows_of
from chardemand.study import Study

EFFECT_SPREADS = pa.schema({"specification_key": INT, "fit_key": INT, "spreads": NUMBERS})


@dataclass(frozen=True)
class _Portfolios:
    """One specification's sorts and fits, with the windows' ends counted from its first month."""

    fraction: float
    first_month: int
    leg_scales: Array  # (months, 2, K)
    first_fit: int
    ends: np.ndarray
    lengths: np.ndarray


def effect_spreads(
    session: Any,
    study: Study,
    observations: Relation,
    monthly_sums: Relation,
    fits: Relation,
    fixed_effects: Relation,
) -> pa.Table:
    """For each fit with fixed effects and each sort, their spread summed over the window."""
    rows = []
    for design, monthly in MonthlySums.each(study, monthly_sums):
        listed = rows_of(fits, design, "fit_key", "end_index", "window_months", "estimator")
        if not len(listed):
            continue
        keys, ends, lengths, estimators = (
            column.to_numpy() for column in listed.sort_by("fit_key").columns
        )
        n_sorts, first_month = len(design.characteristics), int(monthly.months[0])
        portfolios = _Portfolios(
            study.settings.sort_fraction,
            first_month,
            monthly.column("leg_scales", 2, n_sorts),
            int(keys[0]),
            ends - first_month + 1,
            lengths,
        )
        block = firm_block(len(monthly.months) * max(n_sorts, len(keys) // len(monthly.months)))
        holdings = subset(
            observations,
            f"specification_key = {design.key}",
            *(block, "firm_key", "month_index", "leg_weight", *design.sort_columns),
        )
        effects = subset(
            fixed_effects,
            f"fit_key between {keys[0]} and {keys[-1]}",
            *(block, "firm_key", "fit_key", "alpha"),
        )
        sums = sum_group_pairs(session, holdings, effects, "block", partial(_reduce, portfolios))
        spreads = sums.get("spreads", np.zeros((len(keys), n_sorts)))
        rows += [
            {"specification_key": design.key, "fit_key": key, "spreads": own}
            for key, estimator, own in zip(keys, estimators, spreads, strict=True)
            if estimator in ("within", "jackknife")
        ]
    return pa.Table.from_pylist(rows, EFFECT_SPREADS)


def _reduce(portfolios: _Portfolios, holdings: pa.Table, effects: pa.Table) -> Sums:
    firms, months = (holdings[name].to_numpy() for name in ("firm_key", "month_index"))
    first_firm, order = firms.min(), np.argsort(months, kind="stable")
    n_months, _, n_sorts = portfolios.leg_scales.shape
    edges = np.searchsorted(months[order], portfolios.first_month + np.arange(1, n_months))
    rows = as_matrix(holdings.drop_columns(["block", "firm_key", "month_index"]))

    to_date = np.zeros((1 + n_months, firms.max() - first_firm + 1, n_sorts))
    for month, held in enumerate(np.split(order, edges)):
        values = rows[held]
        members = leg_members(values[:, 1:], portfolios.fraction)
        weights = leg_weights(members, values[:, 0], portfolios.leg_scales[month])
        to_date[month + 1, firms[held] - first_firm] = weights
        to_date[month + 1] += to_date[month]

    fits, owners, alphas = (effects[name].to_numpy() for name in ("fit_key", "firm_key", "alpha"))
    by_fit = np.zeros((len(portfolios.ends), to_date.shape[1]))
    by_fit[fits - portfolios.first_fit, owners - first_firm] = alphas
    return {"spreads": held_effects(to_date, by_fit, portfolios.ends, portfolios.lengths)}
