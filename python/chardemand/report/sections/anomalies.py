"""Sorted portfolios: what they earned, and from which term of the model."""

from typing import Any

from chardemand.report import wording
from chardemand.report.charts import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MONTH,
    OFF_SCALE,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    WINDOW_END,
    Axis,
    Charts,
    Colours,
    by_length,
)
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table
from chardemand.report.results import Results
from chardemand.report.sections.fixed_effects import NO_EFFECTS

CUMULATIVE = """
    select specification, characteristic, month, {sums}
    from long_short_returns
    window so_far as (partition by specification, characteristic order by month)
    """
SIMPLE_RETURN = "long_short_returns.long_short_simple_return"
DECOMPOSITION = Dataset(
    "decomposition",
    ("specification", "window_months", "estimator", "characteristic"),
    """
    select specification, window_months, estimator, characteristic, window_end,
        mean_return, fixed_effect_term, own_level_term, own_change_term,
        cross_level_term, cross_change_term, residual_term,
        gaussian_loading, gaussian_remainder
    from anomaly_decomposition
    """,
)
EXPOSURES = Dataset(
    "exposures",
    ("specification", "characteristic"),
    """
    select specification, characteristic, exposure_to,
        case when exposure_to = characteristic then 'own' else 'other' end as relation,
        avg(psi) as psi, avg(gaussian_psi) as gaussian_psi,
        avg(phi) as phi, avg(gaussian_phi) as gaussian_phi
    from portfolio_exposures
    group by specification, characteristic, exposure_to
    """,
)

MEAN_RETURN = {"mean_return": ("Mean return", INK)}
PAPER_TERMS = Colours(
    {
        "fixed_effect_term": (wording.TERMS["fixed_effect_term"], VERMILION),
        "gaussian_loading": ("Loading g·β", BLUE),
        "gaussian_remainder": ("Remainder", GREY),
        **MEAN_RETURN,
    }
)
_TERM_COLOURS = (VERMILION, BLUE, SKY, GREEN, ORANGE, PURPLE)
EXACT_TERMS = Colours(
    {
        term: (label, colour)
        for (term, label), colour in zip(wording.TERMS.items(), _TERM_COLOURS, strict=True)
    }
    | MEAN_RETURN
)
RELATIONS = Colours(
    {"own": ("The sort’s own characteristic", VERMILION), "other": ("Another", BLUE)}, "relation"
)
NO_SORTS = "It needs a month with firms in both legs of a sort."


def anomalies(results: Results, charts: Charts) -> Section:
    monthly = Axis("datum.value", f"Monthly {results.return_name}", ".2%")
    effects = Axis("datum.fixed_effect_term", "Λ", ".2%")

    def in_panels(y: Axis, colours: Colours) -> dict[str, Any]:
        return charts.lines(WINDOW_END, y, colours, panels=True, cut_recursive=True)

    by_window = in_panels(effects, by_length(results.lengths))
    return Section(
        "anomalies",
        "Anomalies",
        "Each month, firms are sorted on a characteristic as it stood a month before. The "
        "portfolio buys the high leg and sells the low one. Its return splits exactly into the "
        "gaps between the legs in fixed effects (Λ), in scores (Ψ) and their changes (Φ), each "
        "times its slope, and in residuals (Ξ).",
        [
            _long_short_summary(results),
            _cumulative(results, charts),
            Figure(
                "paper_decomposition",
                "The paper’s decomposition",
                "The portfolio’s mean return in each window, its fixed effects Λ, and the loading "
                "g·β, where g is the gap in score between the legs of a Gaussian sort. The "
                "remainder stands for the other characteristics. Lines that mirror each other "
                f"cancel, and explain nothing. The paper uses the within fit. {OFF_SCALE}",
                [Plot(DECOMPOSITION, in_panels(monthly, PAPER_TERMS))],
                NO_EFFECTS,
                in_paper=4,
                warns_of="fixed_effect_term",
            ),
            Figure(
                "exact_decomposition",
                "The exact decomposition",
                "In every window the six coloured terms add up to the mean return. Own terms "
                "belong to the characteristic that is sorted on, and the others sum over the "
                "rest. Unlike the paper’s version, this assumes no Gaussian scores, and keeps the "
                f"own change and the residual. {OFF_SCALE}",
                [Plot(DECOMPOSITION, in_panels(monthly, EXACT_TERMS))],
                NO_EFFECTS,
                warns_of="fixed_effect_term",
            ),
            _summary(results),
            Figure(
                "portfolio_fixed_effects",
                "Fixed effects Λ of the sorted portfolios",
                "The high leg’s mean fixed effect less the low leg’s, for each window length. A "
                "lasting latent demand would keep its size in longer windows, whereas noise and "
                f"bias shrink. {OFF_SCALE}",
                [Plot(DECOMPOSITION, by_window, across=("window_months",))],
                NO_EFFECTS,
                in_paper=6,
                warns_of="fixed_effect_term",
            ),
            _exposures(charts),
        ],
    )


def _has_both_returns(results: Results) -> bool:
    return results.log_returns and results.holds(SIMPLE_RETURN)


def _which_return(results: Results) -> str:
    if not results.log_returns:
        return ""
    if _has_both_returns(results):
        return "The model explains the log return. A portfolio earns the simple one."
    return "No portfolio earns a mean of log returns: build again to add the simple ones."


def _long_short_summary(results: Results) -> Table:
    frame = results.query(
        "select * from long_short_summary order by list_position(?, characteristic)",
        results.characteristics,
    )
    has_q = "q_value" in frame
    simple = [
        Column("mean_simple_return", "Mean simple return", wording.percent),
        Column("simple_t_stat", "Its t", wording.t_value),
        Column("simple_annual_sharpe", "Its Sharpe ratio", _sharpe_ratio),
    ]
    return Table(
        "long_short_summary",
        "What each sort earned",
        "The high leg less the low leg: monthly means with Newey-West errors, and annual Sharpe "
        f"ratios, before any trading cost. {_which_return(results)} {wording.Q_VALUE * has_q}",
        frame,
        [
            Column("characteristic", "Sort", wording.text, is_numeric=False),
            Column("mean_return", f"Mean {results.return_name}", wording.percent),
            Column("t_stat", "Its t", wording.t_value),
            *[Column("q_value", "Its q", wording.p_value)] * has_q,
            Column("annual_sharpe", "Its Sharpe ratio", _sharpe_ratio),
            *simple * _has_both_returns(results),
            Column("n_months", "Months", wording.count),
        ],
        follows=("specification",),
    )


def _sharpe_ratio(value: float) -> str:
    return wording.number(value, ".2f")


def _cumulative(results: Results, charts: Charts) -> Figure:
    sums = "sum(long_short_return) over so_far as cumulative_return"
    styles = {"cumulative_return": (results.return_name.capitalize(), BLUE)}
    if has_both := _has_both_returns(results):
        sums += ",\n        sum(long_short_simple_return) over so_far as cumulative_simple_return"
        styles["cumulative_simple_return"] = ("Simple return", ORANGE)
    dataset = Dataset(
        "cumulative",
        ("specification", "characteristic"),
        CUMULATIVE.format(sums=sums),
        added=SIMPLE_RETURN if has_both else None,
    )
    y = Axis("datum.value", "Sum of monthly returns", ".1%")
    return Figure(
        "cumulative_returns",
        "Cumulative long-short returns",
        "The running sum of the high leg’s monthly return less the low leg’s. A falling line "
        f"means that the low leg did better. {_which_return(results)}",
        [Plot(dataset, charts.lines(MONTH, y, Colours(styles), panels=True, shared_scale=True))],
        NO_SORTS,
    )


def _exposures(charts: Charts) -> Figure:
    label = "'Sort on ' + datum.characteristic + ', exposure to ' + datum.exposure_to"
    specs = {
        column: charts.against_diagonal(
            Axis(f"datum.gaussian_{column}", f"Gaussian limit of {symbol}", ".3f"),
            Axis(f"datum.{column}", f"Mean {symbol}", ".3f"),
            label,
            RELATIONS,
        )
        for column, symbol in (("psi", "Ψ"), ("phi", "Φ"))
    }
    return Figure(
        "exposures",
        "Exposures against their Gaussian limits",
        "Each point is one sort’s exposure to one characteristic, averaged over months: Ψ for the "
        "level of its score, and Φ for the change. Points on the grey line agree with the paper’s "
        "formula for many firms with Gaussian scores. The paper also takes every Φ to be zero.",
        [Plot(EXPOSURES, spec, requires=column) for column, spec in specs.items()],
        NO_SORTS,
    )


def _summary(results: Results) -> Table:
    terms = {"mean_return": f"Mean {results.return_name}", **wording.TERMS}
    averages = ", ".join(
        f"if(estimator = 'recursive', median({term}), avg({term})) as {term}" for term in terms
    )
    frame = results.query(
        f"""
        select specification, window_months, estimator, characteristic, {averages}
        from anomaly_decomposition
        group by specification, window_months, estimator, characteristic
        order by list_position(?, characteristic)
        """,
        results.characteristics,
    )
    return Table(
        "anomaly_summary",
        "The exact decomposition, averaged over windows",
        "Monthly figures; the six terms add up to the return. The first and last months fall in "
        "fewer windows, so that differs a little from the mean over months. The recursive figures "
        "are medians, which one wild window cannot swamp, and so do not add up.",
        frame,
        [
            Column("characteristic", "Sort", wording.text, is_numeric=False),
            *(Column(term, label, wording.percent) for term, label in terms.items()),
        ],
        follows=("specification", "window_months", "estimator"),
    )
