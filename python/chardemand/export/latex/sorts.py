"""Sorted portfolios: each sort's returns and alphas, and all their spreads side by side."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from chardemand.export.latex.layout import (
    RULE,
    Estimate,
    Row,
    Table,
    escape,
    number,
    over_brackets,
    p_value,
    with_t,
)
from chardemand.export.latex.reading import by_key, newey_west
from chardemand.report.results import Results
from chardemand.report.sorted_results import (
    WEIGHTINGS,
    factor_timing,
    long_only_return,
    models_of,
    sorts_of,
)
from chardemand.settings.factors import ALPHA_TERM, MEAN_MODEL, STANDARD_MODELS
from chardemand.settings.sorts import SPREAD, Sort

_SPREAD_TITLE = "High--low"
_UNITS = "Returns and alphas are in percent a month."
_ALPHAS = "select sort, weighting, portfolio, model, term, estimate, t_stat from portfolio_alphas"
_HOLDINGS = """
    select sort, weighting, portfolio, avg(n_firms), avg(turnover), min(month), max(month)
    from portfolio_returns group by all
"""


@dataclass(frozen=True)
class _Fits:
    results: Results

    @cached_property
    def models(self) -> dict[str, str]:
        return {name: escape(title) for name, title in models_of(self.results).items()}

    @cached_property
    def holdings(self) -> dict[Any, Any]:
        return by_key(self.results, 3, _HOLDINGS)

    @cached_property
    def _estimates(self) -> dict[Any, Estimate]:
        return by_key(self.results, 5, _ALPHAS)

    @cached_property
    def factors(self) -> dict[str, list[str]]:
        known = {MEAN_MODEL: [], **STANDARD_MODELS}
        known |= json.loads(self.results.settings["factor_models"])
        return {name: known[name] for name in self.models}

    @property
    def widest(self) -> str:
        return max(self.factors, key=lambda name: len(self.factors[name]))

    @property
    def groups(self) -> list[str]:
        return ["" if name == MEAN_MODEL else "Alpha" for name in self.models]

    @cached_property
    def inference(self) -> str:
        errors, timing = newey_west(self.results), factor_timing(self.results)
        return f"$t$-statistics from {errors} are in parentheses.{timing}"

    def estimate(self, *key: str, term: str = ALPHA_TERM) -> Estimate:
        """`key` is the sort, weighting, portfolio and model."""
        return self._estimates.get((*key, term), (None, None))


def portfolio_tables(results: Results) -> Iterator[Table]:
    fits = _Fits(results)
    for position, (name, sort) in enumerate(sorts_of(results).items(), start=1):
        for weighting, title in WEIGHTINGS.items():
            spans = [row[2:] for key, row in fits.holdings.items() if key[:2] == (name, weighting)]
            if not spans:
                continue
            first, last = min(one for one, _ in spans), max(one for _, one in spans)
            lay_out = _single_sort if len(sort.by) == 1 else _double_sort
            yield lay_out(
                fits,
                sort,
                (name, weighting),
                caption=f"Sorted portfolios: {escape(name)}, {title.lower()}",
                label=f"sorts-{position}-{weighting}",
                note=(
                    f"{_method(sort, weighting)} Mean is the simple {long_only_return(results)}, "
                    f"{first:%B %Y} to {last:%B %Y}. {_UNITS} {fits.inference}"
                ),
            )


def _method(sort: Sort, weighting: str) -> str:
    first, *second = map(escape, sort.by)
    how = "then within each group" if sort.dependent else "and independently"
    text = f"Each month, firms are sorted on last month's {first}"
    text += f", {how} on {second[0]}" if second else ""
    for name, groups in zip(sort.by, sort.groups_by_characteristic, strict=True):
        if isinstance(groups, list):
            cuts = ", ".join(f"{percentile:g}" for percentile in groups)
            text += f". The breakpoints of {escape(name)} are the percentiles {cuts}"
    if rule := sort.breakpoints:
        text += f". Breakpoints come from the firms with {escape(rule.in_words())}"
    if weighting == "value":
        text += f". Firms are weighted by last month's {escape(str(sort.weights))}"
    return text + "."


def _group_titles(n_groups: int) -> dict[str, str]:
    ends = {1: "Low", n_groups: "High"}
    return {str(group): ends.get(group, str(group)) for group in range(1, n_groups + 1)}


def _single_sort(
    fits: _Fits, sort: Sort, key: tuple[str, str], *, caption: str, label: str, note: str
) -> Table:
    rows = []
    for portfolio, title in (_group_titles(sort.shape[0]) | {SPREAD: _SPREAD_TITLE}).items():
        n_firms, turnover, *_ = fits.holdings.get((*key, portfolio), (None, None))
        alphas = [fits.estimate(*key, portfolio, model) for model in fits.models]
        pairs = [(number(alpha, scale=100), number(t)) for alpha, t in alphas]
        pairs += [(number(n_firms, 0), ""), (number(turnover, 0, 100), "")]
        rows += [RULE] * (portfolio == SPREAD) + over_brackets(title, pairs)
    note += " Turnover is in percent a month, and high--low adds that of its legs."
    headings = [*fits.models.values(), "Firms", "Turnover"]
    return Table(caption, label, headings, rows, note, groups=[*fits.groups, "", ""])


def _double_sort(
    fits: _Fits, sort: Sort, key: tuple[str, str], *, caption: str, label: str, note: str
) -> Table:
    columns = _group_titles(sort.shape[1]) | {SPREAD: _SPREAD_TITLE}
    rows = []
    for model in dict.fromkeys((MEAN_MODEL, fits.widest)):
        rows.append(Row(fits.models[model] + " alpha" * (model != MEAN_MODEL)))
        for first, title in _group_titles(sort.shape[0]).items():
            alphas = [fits.estimate(*key, f"{first},{second}", model) for second in columns]
            rows += with_t(title, alphas, scale=100)
        alpha, t = fits.estimate(*key, SPREAD, model)
        mean = [*[("", "")] * sort.shape[1], (number(alpha, scale=100), number(t))]
        rows += over_brackets("Average", mean)
    groups = [*[escape(sort.by[1])] * sort.shape[1], ""]
    return Table(caption, label, list(columns.values()), rows, note, escape(sort.by[0]), groups)


def spread_tables(results: Results) -> Iterator[Table]:
    fits = _Fits(results)
    if not fits.models:
        return
    query = "select sort, weighting, model, f_stat, p_value from grs_tests"
    tests, widest = by_key(results, 3, query), fits.widest
    alphas: list[Row] = []
    loadings: list[Row] = []
    joint: list[Row] = []
    for weighting, title in WEIGHTINGS.items():
        names = [name for name in sorts_of(results) if (name, weighting, MEAN_MODEL) in tests]
        for rows in (alphas, loadings, joint):
            rows += [Row(title)] * bool(names)
        for name in names:
            key, title = (name, weighting, SPREAD), escape(name)
            alphas += with_t(title, [fits.estimate(*key, one) for one in fits.models], scale=100)
            terms = fits.factors[widest]
            loadings += with_t(title, [fits.estimate(*key, widest, term=one) for one in terms])
            found = [tests[name, weighting, model] for model in fits.models]
            joint += over_brackets(title, [(number(f), p_value(p)) for f, p in found], "[]")
    spread = (
        "Each row is a sort's highest group less its lowest; in a double sort, the second "
        "characteristic's, averaged over the groups of the first."
    )
    models = list(fits.models.values())
    yield Table(
        "Returns and alphas of high--low portfolios",
        "alphas",
        models,
        alphas,
        f"{spread} {_UNITS} {fits.inference}",
        groups=fits.groups,
    )
    yield Table(
        f"Loadings of high--low portfolios: {fits.models[widest]}",
        "loadings",
        [escape(factor) for factor in fits.factors[widest]],
        loadings,
        f"{spread} {fits.inference}",
    )
    yield Table(
        "Joint tests of the alphas",
        "grs",
        models,
        joint,
        "Gibbons, Ross and Shanken's $F$, with its $p$-value in brackets, for the hypothesis that "
        "all of a sort's long-only portfolios have an alpha of zero; under Mean, a mean "
        f"{long_only_return(results)} of zero.{factor_timing(results)}",
    )
