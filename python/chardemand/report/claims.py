"""Four of the paper's claims, set beside the user's data."""

from dataclasses import dataclass

import pandas as pd
from scipy.special import stdtrit

from chardemand.report import wording
from chardemand.report.results import Results, Specification
from chardemand.report.verdict.rule import LEVEL

AGREES, DIFFERS, UNTESTED = "Agrees", "Differs", "Not tested"
PAPER_LENGTHS = (12, 60)
# "About" a factor means between three quarters and four thirds of it.
TOLERANCE = 4 / 3
# A fall in dispersion of less than this share counts as none.
NEGLIGIBLE_FALL = 0.05
MIN_YEARS = 3

Outcome = tuple[str, str]


@dataclass(frozen=True)
class Claim:
    specification: str
    claim: str
    evidence: str
    reading: str


def claims_table(results: Results) -> pd.DataFrame:
    tests = {
        "The dispersion of mean returns halves from 12 to 60 months.": dispersion_halves,
        "The sorted portfolios’ fixed effects shrink about fivefold from 12 to 60 months.": (
            effects_shrink
        ),
        "More characteristics do not reduce the dispersion of fixed effects.": more_do_not_help,
        "The exposure to changes in scores, Φ, has mean zero.": phi_has_mean_zero,
    }
    return pd.DataFrame(
        Claim(specification.name, claim, *test(results, specification))
        for specification in results.specifications
        for claim, test in tests.items()
    )


def dispersion_halves(results: Results, specification: Specification) -> Outcome:
    if (lengths := _lengths_to_compare(specification)) is None:
        return "It takes two window lengths, and there is one.", UNTESTED
    means = _means_by_length(results, "return_dispersion", "std_dev", specification, lengths)
    if means is None:
        return "The two lengths have no window end in common.", UNTESTED
    return _judge_ratio(f"It averages {_from_to(means, lengths)}.", means, lengths, claimed=2)


def effects_shrink(results: Results, specification: Specification) -> Outcome:
    if (lengths := _lengths_to_compare(specification)) is None:
        return "It takes two window lengths, and there is one.", UNTESTED
    within, jackknife = (
        _means_by_length(
            results,
            f"(from anomaly_decomposition where estimator = '{estimator}')",
            "abs(fixed_effect_term)",
            specification,
            lengths,
        )
        for estimator in ("within", "jackknife")
    )
    if within is None:
        return "It takes the paper’s within fit at both lengths.", UNTESTED
    evidence = f"The within |Λ| averages {_from_to(within, lengths)}."
    if jackknife is not None:
        evidence += f" With the jackknife: {_from_to(jackknife, lengths)}."
    return _judge_ratio(evidence, within, lengths, claimed=5)


def more_do_not_help(results: Results, specification: Specification) -> Outcome:
    if (pair := _nested_pair(results, specification)) is None:
        return "It takes a second specification that only adds characteristics.", UNTESTED
    smaller, larger = pair
    rows = results.rows(
        """
        select window_months, avg(fewer.std_dev), avg(more.std_dev)
        from fixed_effect_quantiles as fewer
        join fixed_effect_quantiles as more using (window_months, window_end, estimator)
        where estimator = 'within' and fewer.specification = ? and more.specification = ?
            and fewer.std_dev > 0 and more.std_dev is not null
        group by window_months
        order by window_months
        """,
        smaller.name,
        larger.name,
    )
    if not rows:
        return "It takes the paper’s within fit under both specifications.", UNTESTED
    changes = [
        f"from {wording.percent(few)} to {wording.percent(many)} at {length} months"
        for length, few, many in rows
    ]
    evidence = (
        f"With {len(larger.characteristics)} characteristics ({larger.name}) in place of "
        f"{len(smaller.characteristics)} ({smaller.name}), the within effects’ standard deviation "
        f"goes {wording.listed(changes)}."
    )
    falls = any(many < (1 - NEGLIGIBLE_FALL) * few for _, few, many in rows)
    return evidence, DIFFERS if falls else AGREES


def phi_has_mean_zero(results: Results, specification: Specification) -> Outcome:
    """Φ is correlated from month to month, so the test runs on its means by calendar year."""
    pairs = results.rows(
        """
        with yearly as (
            select characteristic, exposure_to, sum(phi) as total, count(*) as n_months
            from portfolio_exposures
            where specification = ? and phi is not null
            group by characteristic, exposure_to, year(month)
        ),
        centred as (
            select *, sum(total) over pair / sum(n_months) over pair as mean_phi
            from yearly
            window pair as (partition by characteristic, exposure_to)
        )
        select characteristic, exposure_to, mean_phi, count(*) as n_years,
            sqrt(sum((total - n_months * mean_phi) ** 2) * n_years / (n_years - 1))
            / sum(n_months) as std_error
        from centred
        group by characteristic, exposure_to, mean_phi
        having n_years >= ?
        order by abs(mean_phi) desc, characteristic, exposure_to
        """,
        specification.name,
        MIN_YEARS,
    )
    if not pairs:
        return f"It takes change terms, and {MIN_YEARS} calendar years of sorts.", UNTESTED
    tail = LEVEL / (2 * len(pairs))  # Bonferroni's bound
    n_clear = sum(
        abs(mean) > error * stdtrit(n_years - 1, 1 - tail) for *_, mean, n_years, error in pairs
    )
    sort, exposure, largest, *_ = pairs[0]
    return (
        f"The mean differs clearly from zero for {n_clear:,} of "
        f"{wording.counted(len(pairs), 'pair')} of a sort and a characteristic. The largest is "
        f"{wording.number(largest, '.3f')}: the {sort} sort’s exposure to changes in {exposure}.",
        DIFFERS if n_clear else AGREES,
    )


def _lengths_to_compare(specification: Specification) -> tuple[int, int] | None:
    lengths = specification.lengths
    if set(PAPER_LENGTHS) <= set(lengths):
        return PAPER_LENGTHS
    return (lengths[0], lengths[-1]) if len(lengths) > 1 else None


def _means_by_length(
    results: Results, table: str, value: str, specification: Specification, lengths: tuple[int, int]
) -> tuple[float, float] | None:
    """The mean of `value` at each length, over the window ends that have both."""
    [(short, long)] = results.rows(
        f"""
        select avg(at_short), avg(at_long)
        from (
            select avg({value}) filter (where window_months = $2) as at_short,
                avg({value}) filter (where window_months = $3) as at_long
            from {table}
            where specification = $1
            group by window_end
        )
        where at_short is not null and at_long is not null
        """,
        specification.name,
        *lengths,
    )
    return (short, long) if long else None


def _from_to(means: tuple[float, float], lengths: tuple[int, int]) -> str:
    return (
        f"{wording.percent(means[0])} at {lengths[0]} months and {wording.percent(means[1])} at "
        f"{lengths[1]}, a factor of {means[0] / means[1]:.2f}"
    )


def _judge_ratio(
    evidence: str, means: tuple[float, float], lengths: tuple[int, int], claimed: float
) -> Outcome:
    if lengths != PAPER_LENGTHS:
        return f"{evidence} The claim itself needs `windows: [12, 60]`.", UNTESTED
    is_close = claimed / TOLERANCE <= means[0] / means[1] <= claimed * TOLERANCE
    return evidence, AGREES if is_close else DIFFERS


def _nested_pair(
    results: Results, specification: Specification
) -> tuple[Specification, Specification] | None:
    """`specification` and the one that adds most to it, or else the smallest that it extends."""
    own = set(specification.characteristics)
    alike = sorted(
        (
            other
            for other in results.specifications
            if other.has_changes == specification.has_changes
            and other.is_synchronous == specification.is_synchronous
        ),
        key=lambda other: len(other.characteristics),
    )
    if larger := [other for other in alike if own < set(other.characteristics)]:
        return specification, larger[-1]
    smaller = [other for other in alike if set(other.characteristics) < own]
    return (smaller[0], specification) if smaller else None
