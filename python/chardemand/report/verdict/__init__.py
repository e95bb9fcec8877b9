"""Which results are findings. The report, the commands and the LaTeX tables all ask here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import duckdb

from chardemand.report import wording
from chardemand.report.results import Results, Specification
from chardemand.report.verdict.evidence import Evidence, holm
from chardemand.report.verdict.reading import read_placebos, read_windows
from chardemand.report.verdict.rule import (
    BIAS,
    FOUND,
    LEVEL,
    NOISY,
    UNTESTED,
    Placebo,
    Verdict,
    outcome,
)
from chardemand.study import MIN_JACKKNIFE_MONTHS

__all__ = ["BIAS", "FOUND", "NOISY", "UNTESTED", "Verdict", "Verdicts", "verdicts"]


@dataclass(frozen=True)
class Verdicts:
    """The verdicts of one specification and window length. `notes` say what limits them."""

    specification: str
    window_months: int
    rows: list[Verdict]
    notes: list[str]
    n_draws: int

    def having(self, outcome: str, term: str | None = None) -> list[Verdict]:
        return [row for row in self.rows if row.outcome == outcome and term in (None, row.term)]

    def by_characteristic(self) -> dict[str, dict[str, Verdict]]:
        """Each characteristic's verdicts by term: findings first, then bias, each by |t|."""
        grouped: dict[str, dict[str, Verdict]] = {}
        for row in self.rows:
            grouped.setdefault(row.characteristic, {})[row.term] = row

        def rank(name: str) -> tuple[bool, bool, float]:
            rows = grouped[name].values()
            outcomes = [row.outcome for row in rows]
            strongest = max((abs(row.t_stat) for row in rows if row.outcome != UNTESTED), default=0)
            return FOUND not in outcomes, BIAS not in outcomes, -strongest

        return {name: grouped[name] for name in sorted(grouped, key=rank)}


def verdicts(connection: duckdb.DuckDBPyConnection) -> list[Verdicts]:
    """One entry for each specification, in the study's order, and length, the longest first."""
    results = Results(connection)
    recursive, within, within_means = read_windows(results)
    placebos = read_placebos(results)

    def judge(specification: Specification, length: int, term: str) -> Iterator[Verdict]:
        keys = [(specification.name, length, term, name) for name in specification.characteristics]
        tests = [recursive.get(key, Evidence()) for key in keys]
        adjusted = holm([test.p_value for test in tests]).tolist()
        for key, test, p_value in zip(keys, tests, adjusted, strict=True):
            placebo, paper = placebos.get(key, Placebo()), within.get(key, Evidence())
            yield Verdict(
                term=term,
                characteristic=key[-1],
                outcome=outcome(test, p_value, paper, placebo, specification.is_synchronous),
                estimate=test.estimate,
                std_error=test.std_error,
                t_stat=test.t_stat,
                p_value=p_value,
                within=within_means.get(key, math.nan),
                placebo_share=math.nan if paper.p_value > LEVEL else placebo.share,
                placebo_p_value=placebo.p_value,
            )

    found = []
    for specification in results.specifications:
        terms = [term for term in wording.JUDGED if term != "eta" or specification.has_changes]
        for length in reversed(specification.lengths):
            rows = [row for term in terms for row in judge(specification, length, term)]
            notes = list(_notes(results, specification, length, rows))
            found.append(Verdicts(specification.name, length, rows, notes, results.n_draws))
    return found


def _notes(
    results: Results, specification: Specification, length: int, rows: list[Verdict]
) -> Iterator[str]:
    absent = []
    if "recursive" not in results.requested_estimators:
        absent.append("`recursive` in `estimators`")
    if results.month_robust_kind is None:
        absent.append("`by_month` in `standard_errors`")
    if absent:
        yield (
            f"A verdict needs {wording.listed(absent)}, which this warehouse was built without. "
            "The defaults have that, so add it only where your study file sets the key. Then "
            "repeat your `chardemand run`."
        )
    elif length < MIN_JACKKNIFE_MONTHS:
        yield f"A verdict needs `windows` of {MIN_JACKKNIFE_MONTHS} months or more."
    elif untested := [row.characteristic for row in rows if row.outcome == UNTESTED]:
        yield (
            "No window has both an estimate and an error for some figures of "
            f"{wording.listed(list(dict.fromkeys(untested)))}. The tables `window_fits` and "
            "`standard_errors` say why."
        )
    if not specification.has_changes:
        yield (
            "This specification has no change terms, so it does not estimate the demand η. Its β "
            "is the return that goes with a high score."
        )
    if specification.is_synchronous:
        yield (
            "Scores and returns come from the same month here, so a score can hold the return that "
            "it explains. Nothing counts as found: that needs `timing: predictive`."
        )
    if not results.n_draws:
        return
    if beyond := [one for one in specification.characteristics if one in results.beyond_placebo]:
        yield (
            f"The placebo says nothing of {wording.listed(beyond)}: it cannot rebuild how "
            f"{'they move' if len(beyond) > 1 else 'that moves'} with returns."
        )
