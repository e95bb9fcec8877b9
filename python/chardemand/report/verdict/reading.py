"""The windows' estimates and the placebo's figures, read from a warehouse."""

import math

from chardemand.report.results import Results
from chardemand.report.verdict.evidence import Evidence, combine
from chardemand.report.verdict.rule import Placebo

# Specification, window length, term, characteristic.
Key = tuple[str, int, str, str]

# Λ has no error of its own. It is the sort's return less each slope times its spread, so the sum
# of those parts' errors bounds it, whatever their correlation. A firm's effect also holds the past
# returns that sorted it, which Ξ takes back: so the recursive test is of Λ + Ξ.
WINDOWS = """
    with slopes as (
        select specification, window_months, window_end, estimator, term, characteristic,
            estimate, robust.std_error
        from coefficients
        left join (from standard_errors where kind = ?) as robust
            using (specification, window_months, window_end, estimator, term, characteristic)
        where estimator in ('recursive', 'within') and term <> 'intercept' and isfinite(estimate)
    ),
    spreads as (
        select specification, characteristic as sort, exposure_to as characteristic,
            avg(abs(psi)) as psi, avg(abs(phi)) as phi
        from portfolio_exposures
        group by all
    ),
    slope_errors as (
        select specification, window_months, window_end, estimator, sort as characteristic,
            sum(std_error * if(term = 'beta', psi, phi)) as from_slopes
        from slopes join spreads using (specification, characteristic)
        group by all
        having count(std_error) = count(*)
    ),
    effects as (
        select specification, window_months, window_end, estimator, 'fixed_effect_term' as term,
            characteristic,
            fixed_effect_term + if(estimator = 'recursive', residual_term, 0) as estimate,
            from_slopes + sorts.std_error * sqrt(sorts.n_months / window_months) as std_error
        from anomaly_decomposition
        left join long_short_summary as sorts using (specification, characteristic)
        left join slope_errors
            using (specification, window_months, window_end, estimator, characteristic)
        where estimator in ('recursive', 'within') and isfinite(estimate)
    )
    select specification, window_months, term, characteristic, estimator, avg(estimate),
        list((12 * year(window_end) + month(window_end), estimate, std_error) order by window_end)
            filter (where isfinite(std_error) and std_error > 0)
    from (from slopes union all from effects)
    group by all
"""
BANDS = """
    select specification, window_months, coalesce(term, statistic), characteristic,
        max(placebo_median / nullif(observed, 0)) filter (where estimator = 'within'),
        max(p_value) filter (where estimator = 'recursive'),
        bool_or(observed between placebo_low and placebo_high)
            filter (where estimator = 'recursive')
    from placebo_bands
    where (
            estimator = 'within' and statistic in ('mean_estimate', 'fixed_effect_term')
            or estimator = 'recursive' and statistic = 'mean_t'
        )
        and not list_contains(?, characteristic)
    group by all
"""


def read_windows(
    results: Results,
) -> tuple[dict[Key, Evidence], dict[Key, Evidence], dict[Key, float]]:
    """The recursive evidence, the within evidence, and the mean within estimate."""
    evidence: dict[str, dict[Key, Evidence]] = {"recursive": {}, "within": {}}
    within_means = {}
    for *key, estimator, mean, windows in results.rows(WINDOWS, results.month_robust_kind):
        specification, length, term, name = key
        if estimator == "within":
            within_means[specification, length, term, name] = mean
        if windows:
            ends, estimates, errors = zip(*windows, strict=True)
            combined = combine(ends, estimates, errors, length)
            evidence[estimator][specification, length, term, name] = combined
    return evidence["recursive"], evidence["within"], within_means


def read_placebos(results: Results) -> dict[Key, Placebo]:
    if not results.n_draws:
        return {}
    return {
        (specification, length, term, name): Placebo(_or_nan(share), _or_nan(p), bool(is_inside))
        for specification, length, term, name, share, p, is_inside in results.rows(
            BANDS, results.beyond_placebo
        )
    }


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value
