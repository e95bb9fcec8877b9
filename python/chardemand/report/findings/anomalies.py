"""Which sorts earn a return, and which term of the decomposition carries it."""

from typing import Any

from chardemand.report import wording
from chardemand.report.findings.evidence import threshold
from chardemand.report.results import Results, Specification

SOURCES = {
    "fixed_effect_term": "the firms’ fixed effects",
    "own_level_term": "the level of its own score",
    "own_change_term": "changes in its own score",
    "cross_level_term": "the levels of the other characteristics",
    "cross_change_term": "changes in the other characteristics",
    "residual_term": "the residuals",
}
# The jackknife leaves about a quarter as much bias as it removes. Allow twice that.
BIAS_LEFT_OVER = 0.5
# Below this |t| a sort has no return to explain.
NEGLIGIBLE_T = 1

Terms = dict[str, Any]


def anomaly_sentences(results: Results, specification: Specification, length: int) -> list[str]:
    sorts = results.rows(
        """
        select characteristic, mean_return, t_stat, n_months from long_short_summary
        where specification = ? and isfinite(t_stat)
        order by abs(t_stat) desc, characteristic
        """,
        specification.name,
    )
    if not sorts:
        return ["No sort has enough months to test its return."]
    summary = results.query(
        """
        select * from anomaly_summary
        where specification = ? and window_months = ? and fixed_effect_term is not null
        """,
        specification.name,
        length,
    )
    terms = {(row["estimator"], row["characteristic"]): row for row in summary.to_dict("records")}

    sentences = []
    clear = [name for name, _, t, n in sorts if abs(t) > threshold(len(sorts), n - 1)]
    described = [sort for sort in sorts[: wording.MAX_LISTED] if abs(sort[2]) >= NEGLIGIBLE_T]
    for name, mean, t_stat, _ in described:
        earned = f"{wording.percent(abs(mean))} a month {'more' if mean > 0 else 'less'}"
        doubt = "" if name in clear else ", which could be chance"
        source = _source(mean, terms.get(("jackknife", name)), terms.get(("within", name)))
        sentences.append(
            f"Firms high in {name} earned {earned} than firms low in it "
            f"(t = {wording.t_value(t_stat)}{doubt}). {source}".strip()
        )
    rest = [name for name, *_ in sorts[len(described) :]]
    if also := [name for name in rest if name in clear]:
        sentences.append(f"Sorting on {wording.listed(also, 'or')} also earned a clear return.")
    if flat := [name for name in rest if name not in clear]:
        sentences.append(f"Sorting on {wording.listed(flat, 'or')} earned no clear return.")
    if described and not any(estimator == "jackknife" for estimator, _ in terms):
        sentences.append(
            "No source is named for these returns: that needs the jackknife, since the within "
            "fit’s fixed effects absorb the bias of its slopes."
        )
    return sentences


def _source(mean_return: float, jackknife: Terms | None, within: Terms | None) -> str:
    """The largest term on the return's side, unless leftover bias could account for it."""
    if jackknife is None:
        return ""
    if jackknife["mean_return"] * mean_return <= 0:
        return "Averaged over windows it has the other sign, so no term can be said to carry it."
    sign = 1 if mean_return > 0 else -1
    ranked = sorted(SOURCES, key=lambda term: sign * jackknife[term])
    largest, opposed = ranked[-1], ranked[0]

    def named(term: str) -> str:
        return f"{SOURCES[term]} ({wording.percent(jackknife[term])})"

    size = abs(jackknife[largest])
    if within is not None and _clear_of_bias(jackknife[largest], within[largest]) < size / 2:
        return (
            f"No term clearly carries it: the largest, {named(largest)}, may be mostly bias "
            "that the jackknife has not removed."
        )
    if -sign * jackknife[opposed] > abs(jackknife["mean_return"]):
        return f"Large terms offset each other: {named(largest)} and {named(opposed)}."
    return f"Its largest part comes from {named(largest)}."


def _clear_of_bias(jackknife: float, within: float) -> float:
    """How far `jackknife` is from zero, less what the bias that it left over could explain.

    That remnant points the way that the within estimate is off. Where the two have opposite
    signs, it hides an effect and cannot be one's cause.
    """
    removed = within - jackknife
    return abs(jackknife) - (BIAS_LEFT_OVER * abs(removed) if removed * jackknife > 0 else 0)
