"""The theory at its own time scale: monthly demands, their restriction, and forecasts."""

from chardemand.report import wording
from chardemand.report.charts import BLUE, MONTH, ORANGE, Axis, Charts, Colours, by_estimator
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table
from chardemand.report.results import Results

MONTHLY = Dataset(
    "monthly",
    ("specification", "characteristic", "term"),
    """
    select specification, characteristic, term, month, estimate, std_error
    from monthly_demands
    where term <> 'intercept'
    """,
)
REJECTIONS = Dataset(
    "rejections",
    ("specification", "characteristic"),
    """
    select specification, characteristic,
        avg(case when abs(t_stat) > 1.96 then 1 else 0 end) as rejection_rate
    from demand_restriction
    where t_stat is not null
    group by specification, characteristic
    """,
)
FORECASTS = Dataset(
    "forecasts",
    ("specification", "window_months", "estimator"),
    """
    select specification, window_months, estimator,
        out_of_sample_r2, rank_correlation, long_short_return
    from forecast_summary
    """,
)
NO_MONTHLY = "It needs `monthly_demands` in `extras`."


def theory_tests(results: Results, charts: Charts) -> Section:
    terms = results.distinct("monthly_demands", "term", wording.SLOPES)
    styles = {"eta": ("Demand η", BLUE), "beta": ("Change in demand β", ORANGE)}
    monthly = charts.lines(
        MONTH,
        Axis("datum.estimate", "Slope"),
        Colours({term: styles[term] for term in terms}, "term"),
        panels=True,
        error="std_error",
    )
    rejections = charts.dots(
        Axis("datum.value", "Share of months rejected", ".1%"),
        "datum.characteristic",
        Colours({"rejection_rate": ("Rejected at 5%", BLUE)}),
        rules=(0, 0.05),
    )
    return Section(
        "theory",
        "Tests of the theory",
        "In the model, demands change every month. Fitting each month alone needs no window and no "
        "fixed effect, and lets one check that this month’s β is the change in η that follows.",
        [
            Figure(
                "monthly_demands",
                "Monthly demands",
                "The slopes of one cross-sectional fit a month, with bands of 1.96 heteroskedastic "
                "standard errors. Months do not overlap, so each point rests on its own returns.",
                [Plot(MONTHLY, monthly)],
                NO_MONTHLY,
            ),
            _demand_summary(results),
            Figure(
                "restriction",
                "How often the theory’s restriction is rejected",
                "The share of months in which a 5% test rejects η(m+1) − η(m) − β(m) = 0. If the "
                "theory holds, the dots lie near the dashed line. Where slopes are noisy the test "
                "is weak, so a low rate does not prove the theory.",
                [Plot(REJECTIONS, rejections)],
                "It needs `monthly_demands` in `extras`, and a specification with `changes: true`.",
            ),
            _forecasts(results, charts),
            _forecast_summary(results),
        ],
    )


def _demand_summary(results: Results) -> Table:
    frame = results.query(
        """
        select * from demand_summary where term <> 'intercept'
        order by term desc, list_position(?, characteristic)
        """,
        results.characteristics,
    )
    has_q = "q_value" in frame
    return Table(
        "demand_summary",
        "Means of the monthly slopes",
        f"Fama-MacBeth means, with Newey-West standard errors. {wording.Q_VALUE * has_q}",
        frame,
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            Column("term", "Slope", wording.SLOPES.__getitem__, is_numeric=False),
            Column("estimate", "Mean", wording.slope),
            Column("std_error", "Standard error", wording.slope),
            Column("t_stat", "t", wording.t_value),
            *[Column("q_value", "q", wording.p_value)] * has_q,
            Column("n_months", "Months", wording.count),
        ],
        follows=("specification",),
    )


def _forecasts(results: Results, charts: Charts) -> Figure:
    estimators = results.distinct("forecast_summary", "estimator", wording.ESTIMATORS)
    # One wild recursive forecast would set the scale of the R².
    colours = by_estimator(estimators, set(estimators) - {"recursive"})
    measures = (
        Axis("datum.out_of_sample_r2", "Out-of-sample R²", ".2%"),
        Axis("datum.rank_correlation", "Mean rank correlation", ".3f"),
        Axis("datum.long_short_return", f"Monthly {results.return_name} of a sort on it", ".2%"),
    )
    specs = [charts.dots(x, "datum.window_months + ' months'", colours) for x in measures]
    return Figure(
        "forecasts",
        "The forecasts’ record",
        "Each window forecasts the next month’s returns, and each row is a window length. To the "
        "right of the zero line, the forecasts beat a forecast of zero (R²), rank firms the right "
        "way round (correlation), or sort them into a profitable portfolio.",
        [Plot(FORECASTS, spec, across=("window_months", "estimator")) for spec in specs],
        "It needs `forecasts` in `extras`, and predictive timing.",
    )


def _forecast_summary(results: Results) -> Table:
    frame = results.query(
        "select * from forecast_summary order by window_months, list_position(?, estimator)",
        list(wording.ESTIMATORS),
    )
    return Table(
        "forecast_summary",
        "The forecasts’ record, in figures",
        "The t-statistic is that of the mean monthly rank correlation.",
        frame,
        [
            Column("estimator", "Estimator", wording.ESTIMATORS.__getitem__, is_numeric=False),
            Column("window_months", "Window, months", wording.count),
            Column("n_forecasts", "Forecasts", wording.count),
            Column("out_of_sample_r2", "Out-of-sample R²", wording.percent),
            Column("rank_correlation", "Rank correlation", wording.slope),
            Column("rank_correlation_t", "t", wording.t_value),
            Column("long_short_return", f"Sort’s {results.return_name}", wording.percent),
        ],
        follows=("specification",),
    )
