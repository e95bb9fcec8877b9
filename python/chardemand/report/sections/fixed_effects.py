"""What characteristics leave unexplained: fixed effects, fit, and the spread of mean returns."""

from chardemand.report.charts import (
    BLUE,
    INK,
    OFF_SCALE,
    ORANGE,
    SKY,
    VERMILION,
    WINDOW_END,
    Axis,
    Charts,
    Colours,
    by_estimator,
    by_length,
)
from chardemand.report.content import Dataset, Figure, Plot, Section
from chardemand.results import StoredResults

QUANTILES = Dataset(
    "quantiles",
    ("specification", "window_months", "estimator"),
    """
    select specification, window_months, estimator, window_end, p10, p25, p50, p75, p90
    from fixed_effect_quantiles
    """,
)
FITS = Dataset(
    "fits",
    ("specification", "window_months", "estimator"),
    """
    select specification, window_months, estimator, window_end, adj_r2
    from window_fits
    """,
)
DISPERSION = Dataset(
    "dispersion",
    ("specification", "window_months"),
    """
    select specification, window_months, window_end, std_dev
    from return_dispersion
    """,
)
PERCENTILES = Colours(
    {
        "p90": ("90th percentile", BLUE),
        "p75": ("75th", SKY),
        "p50": ("Median", INK),
        "p25": ("25th", ORANGE),
        "p10": ("10th", VERMILION),
    }
)
NO_EFFECTS = "It needs `within` in `estimators`. `recursive` and `jackknife` need 4-month windows."


def fixed_effects(results: StoredResults, charts: Charts) -> Section:
    quantiles = charts.lines(
        WINDOW_END, Axis("datum.value", "Fixed effect α", ".2%"), PERCENTILES, cut_recursive=True
    )
    fits = charts.lines(
        WINDOW_END,
        Axis("datum.adj_r2", "Adjusted R²", ".2%"),
        by_estimator(results.estimators, ("pooled", "within")),
        cut_recursive=True,
    )
    spread = Axis("datum.std_dev", "Standard deviation of mean returns", ".2%")
    dispersion = charts.lines(WINDOW_END, spread, by_length(results.lengths))
    return Section(
        "fixed-effects",
        "Fixed effects",
        "A firm’s fixed effect α is the part of its mean return that the characteristics leave "
        "unexplained. The paper reads it as latent demand. It also absorbs sampling noise and any "
        "bias in the slopes, both of which grow as the window shortens.",
        [
            Figure(
                "fixed_effect_quantiles",
                "Fixed effects and fit",
                "First, percentiles of the firms’ monthly fixed effects in each window: the wider "
                "the fan, the more is left to latent demand. Second, each estimator’s adjusted R². "
                "Only the pooled one refers to the whole return; the others refer to the return "
                f"less its fitted effects, and can be negative. {OFF_SCALE}",
                [Plot(QUANTILES, quantiles), Plot(FITS, fits, across=("estimator",))],
                NO_EFFECTS,
                in_paper=3,
            ),
            Figure(
                "return_dispersion",
                "Dispersion of sample means",
                f"The standard deviation, across firms, of their mean monthly {results.return_name}"
                " in each window. Were the differences pure noise, it would fall with the square "
                "root of the window’s length.",
                [Plot(DISPERSION, dispersion, across=("window_months",))],
                "It needs a window with returns.",
                in_paper=5,
            ),
        ],
    )
