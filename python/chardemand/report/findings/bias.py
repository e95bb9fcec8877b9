"""Warnings where the within estimates and the jackknife's differ by much."""

from chardemand.report import wording
from chardemand.report.results import Results, Specification

# "By much" is by more than a typical window's standard error, and a quarter of the estimate.
LARGE_GAPS = """
    select term, characteristic,
        avg(plain.estimate) as within_mean, avg(corrected.estimate) as jackknife_mean
    from (from coefficients where estimator = 'within') as plain
    join (from coefficients where estimator = 'jackknife') as corrected
        using (specification, window_months, window_end, term, characteristic)
    where specification = ? and window_months = ?
        and plain.estimate is not null and corrected.estimate is not null
    group by term, characteristic
    having abs(within_mean - jackknife_mean) > greatest(avg(plain.std_error), abs(within_mean) / 4)
    order by abs(within_mean - jackknife_mean) / avg(plain.std_error) desc, characteristic
"""
UNCHECKED = (
    "The within estimates are biased for any characteristic that moves with the price, such as "
    "size or a valuation ratio, and there is no jackknife here to check them against."
)


def bias_warnings(results: Results, specification: Specification, length: int) -> dict[str, str]:
    """A warning for each of `eta`, `beta` and `effects` that needs one."""
    window = (specification.name, length)
    fitted = results.fitted(*window)
    if "within" not in fitted:
        return {}
    if "jackknife" not in fitted:
        return dict.fromkeys(("eta", "beta", "effects"), UNCHECKED)

    gaps = results.rows(LARGE_GAPS, *window)
    warnings = {}
    for term, symbol in wording.SLOPES.items():
        if rows := [row[1:] for row in gaps if row[0] == term]:
            name, within, jackknife = rows[0]
            warnings[term] = (
                f"Do not trust the within {symbol} on {wording.listed([row[0] for row in rows])}: "
                f"it looks biased. For {name} it averages {wording.slope(within)}, against "
                f"{wording.slope(jackknife)} with the jackknife."
            )
    if gaps:
        names = wording.listed(list(dict.fromkeys(name for _, name, *_ in gaps)))
        warnings["effects"] = (
            f"The within fixed effects absorb the bias in the slopes on {names}, so they are no "
            "measure of latent demand. The jackknife’s hold less of it."
        )
    return warnings
