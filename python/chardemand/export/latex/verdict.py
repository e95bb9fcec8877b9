"""The report's verdicts, with the same p-values."""

from collections.abc import Iterator

from chardemand.export.latex.layout import Row, Table, escape, number, p_value
from chardemand.export.latex.reading import numbered_specifications
from chardemand.export.latex.regressions import TERMS
from chardemand.report.results import Results
from chardemand.report.verdict import BIAS, FOUND, NOISY, UNTESTED, Verdict, verdicts

_JUDGED = TERMS | {"fixed_effect_term": r"Fixed effects' part of the long--short return, $\Lambda$"}
_OUTCOMES = {FOUND: "Found", BIAS: "Bias", NOISY: "Noisy", UNTESTED: "--"}


def verdict_tables(results: Results) -> Iterator[Table]:
    positions = {name: position for position, name in numbered_specifications(results)}
    for one in verdicts(results.connection):
        if len(one.having(UNTESTED)) == len(one.rows):
            continue
        rows = []
        for term in dict.fromkeys(row.term for row in one.rows):
            rows.append(Row(_JUDGED[term]))
            rows += [_row(row, bool(one.n_draws)) for row in one.rows if row.term == term]
        placebo = ["Share", "$p$"] if one.n_draws else []
        placebo_note = (
            f" The placebo is {one.n_draws} draws of sign-flipped returns: its median within "
            "estimate as a percentage of the real one, and its $p$-value for the recursive fit's "
            "mean $t$."
        )
        yield Table(
            caption=f"Verdicts: {escape(one.specification)}, {one.window_months}-month windows",
            label=f"verdict-{positions[one.specification]}-{one.window_months}",
            groups=["", *["Recursive"] * 3, *["Placebo"] * len(placebo), ""],
            headings=["Within", "Estimate", "$t$", "$p$", *placebo, "Verdict"],
            rows=rows,
            note=(
                "Estimates are times 100. Within is the mean over rolling windows, which carries "
                "Nickell's bias. The recursive estimate weights each window by the inverse of its "
                "error, and its $t$ allows for their overlap. $p$ has Holm's adjustment over each "
                f"panel's characteristics.{placebo_note if placebo else ''} "
                + " ".join(f"{_OUTCOMES[outcome]}: {outcome}." for outcome in (BIAS, NOISY))
            ),
        )


def _row(row: Verdict, has_placebo: bool) -> Row:
    estimates = [number(one, 3, 100) for one in (row.within, row.estimate)]
    placebo = [number(row.placebo_share, 0, 100), p_value(row.placebo_p_value)] * has_placebo
    tests = [number(row.t_stat), p_value(row.p_value), *placebo]
    return Row(escape(row.characteristic), [*estimates, *tests, _OUTCOMES[row.outcome]])
