"""The table under the verdict: every outcome, with the figures behind it."""

import math

import pandas as pd

from chardemand.report import wording
from chardemand.report.content import Column, Judgement, Table
from chardemand.report.results import Results
from chardemand.report.verdict import UNTESTED, Verdict, Verdicts
from chardemand.report.verdict.sentences import amount

MEANINGS = (
    "A firm’s score is its standing on a characteristic: by default its rank that month, on a "
    "normal scale. η is the monthly {0} that goes with a rise of one in the score, and β that "
    "which goes with a score higher by one. Λ is the part of a long-short portfolio’s {0} that "
    "comes from which firms it holds, and not from their scores. "
    "Found: the recursive estimate, which is free of the bias, has p ≤ 0.05 after allowing for "
    "overlapping windows and for the number of characteristics. "
    "Not distinguishable from bias: the paper’s within estimate looks significant, but the method "
    "alone could produce it. Too noisy to say: neither, which does not show that there is nothing."
)


def verdict_table(results: Results, judged: list[Verdicts]) -> Table:
    sorts = results.rows(
        "select specification, characteristic, mean_return from long_short_summary"
    )
    earned = {(specification, name): mean for specification, name, mean in sorts}
    frame = pd.DataFrame(
        {
            "specification": one.specification,
            "window_months": one.window_months,
            "characteristic": name,
            **dict.fromkeys(wording.JUDGED, wording.MISSING),
            **{
                term: _judgement(row, earned.get((one.specification, name)))
                for term, row in by_term.items()
            },
        }
        for one in judged
        for name, by_term in one.by_characteristic().items()
    )
    caption = MEANINGS.format(results.return_name)
    if results.n_draws:
        caption += (
            f" The placebo is {wording.counted(results.n_draws, 'draw')} of this study with "
            f"nothing to find, so its p is at least {min(2 / (results.n_draws + 1), 1):.3f}."
        )
    return Table(
        "verdict",
        "The evidence",
        caption,
        frame,
        [
            Column("characteristic", "Characteristic", wording.text, is_numeric=False),
            *(
                Column(term, title, lambda cell: cell, is_numeric=False)
                for term, title in wording.JUDGED.items()
            ),
        ],
        follows=("specification", "window_months"),
    )


def _judgement(row: Verdict, sort_return: float | None) -> Judgement:
    figures = []
    if row.outcome != UNTESTED:
        figures += [
            f"Recursive {amount(row, row.estimate)} (t = {wording.t_value(row.t_stat)})",
            _p_is(row.p_value),
        ]
        if math.isfinite(row.placebo_p_value):
            figures[-1] += f", placebo {_p_is(row.placebo_p_value)}"
        if row.term not in wording.SLOPES:
            figures[-1] += f"; the sort earned {wording.percent(sort_return)}"
    if math.isfinite(row.within):
        figures.append(f"Within {amount(row, row.within)}")
        if math.isfinite(row.placebo_share):
            figures[-1] += f", placebo {wording.share(row.placebo_share)} of it"
    return Judgement(row.outcome, figures)


def _p_is(value: float) -> str:
    text = wording.p_value(value)
    return f"p {text}" if text.startswith("<") else f"p = {text}"
