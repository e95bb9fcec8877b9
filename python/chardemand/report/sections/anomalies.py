"""Sorted portfolios: what they earned, and from which term of the model."""

from chardemand.report import wording
from chardemand.report.charts import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MONTH,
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

CUMULATIVE = Dataset(
    "cumulative",
    ("specification", "characteristic"),
    """
    select specification, characteristic, month,
        sum(long_short_return) over (
            partition by specification, characteristic order by month
        ) as cumulative_return
    from long_short_returns
    """,
)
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
    cumulative = charts.lines(
        MONTH,
        Axis("datum.value", f"Cumulative {results.return_name}", ".1%"),
        Colours({"cumulative_return": ("High less low", BLUE)}),
        panels=True,
        shared_scale=True,
    )
    monthly = Axis("datum.value", f"Monthly {results.return_name}", ".2%")
    effects = Axis("datum.fixed_effect_term", "Λ", ".2%")
    by_window = charts.lines(WINDOW_END, effects, by_length(results.lengths), panels=True)
    return Section(
        "anomalies",
        "Anomalies",
        "Each month, firms are sorted on a characteristic as it stood a month before. The "
        "portfolio buys the high leg and sells the low one. Its return splits exactly into the "
        "gaps between the legs in fixed effects (Λ), in scores (Ψ) and their changes (Φ), each "
        "times its slope, and in residuals (Ξ).",
        [
            Figure(
                "cumulative_returns",
                "Cumulative long-short returns",
                f"The running sum of the high leg’s monthly {results.return_name} less the low "
                "leg’s, before any trading cost. A falling line means that the low leg did better.",
                [Plot(CUMULATIVE, cumulative)],
                NO_SORTS,
            ),
            Figure(
                "paper_decomposition",
                "The paper’s decomposition",
                "The portfolio’s mean return in each window, its fixed effects Λ, and the loading "
                "g·β, where g is the gap in score between the legs of a Gaussian sort. The "
                "remainder stands for the other characteristics. Lines that mirror each other "
                "cancel, and explain nothing. The paper uses the within fit.",
                [Plot(DECOMPOSITION, charts.lines(WINDOW_END, monthly, PAPER_TERMS, panels=True))],
                NO_EFFECTS,
                in_paper=4,
                warns_of="effects",
            ),
            Figure(
                "exact_decomposition",
                "The exact decomposition",
                "In every window the six coloured terms add up to the mean return. Own terms "
                "belong to the characteristic that is sorted on, and the others sum over the "
                "rest. Unlike the paper’s version, this assumes no Gaussian scores, and keeps the "
                "own change and the residual.",
                [Plot(DECOMPOSITION, charts.lines(WINDOW_END, monthly, EXACT_TERMS, panels=True))],
                NO_EFFECTS,
                warns_of="effects",
            ),
            _summary(results),
            Figure(
                "portfolio_fixed_effects",
                "Fixed effects Λ of the sorted portfolios",
                "The high leg’s mean fixed effect less the low leg’s, for each window length. A "
                "lasting latent demand would keep its size in longer windows, whereas noise and "
                "bias shrink.",
                [Plot(DECOMPOSITION, by_window, across=("window_months",))],
                NO_EFFECTS,
                in_paper=6,
                warns_of="effects",
            ),
            _exposures(charts),
        ],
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
    frame = results.query(
        "select * from anomaly_summary order by list_position(?, characteristic)",
        results.characteristics,
    )
    terms = {"mean_return": "Mean return", **wording.TERMS}
    return Table(
        "anomaly_summary",
        "The exact decomposition, averaged over windows",
        "Monthly figures; the six terms add up to the mean return. The first and last months fall "
        "in fewer windows, so that mean differs a little from the mean over months.",
        frame,
        [
            Column("characteristic", "Sort", wording.text, is_numeric=False),
            *(Column(term, label, wording.percent) for term, label in terms.items()),
        ],
        follows=("specification", "window_months", "estimator"),
    )
