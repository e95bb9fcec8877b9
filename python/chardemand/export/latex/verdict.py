"""The verdicts: each specification's in full, and all of them side by side."""

from collections.abc import Iterator, Sequence
from math import ceil

from chardemand import wording
from chardemand.export.latex.layout import RULE, Row, Table, escape, number, over_brackets, p_value
from chardemand.results import StoredResults
from chardemand.results.side_by_side import columns_of, tested
from chardemand.results.verdicts import Verdict, meanings, verdicts_of

_METHOD = (
    "Both are means of one cross-sectional regression a month, weighted by each month's "
    "information. Errors are Newey--West or plain, whichever is larger."
)
_MARKS = {"found": "*", "fragile": r"\dagger", "like_reversal": r"\ddagger", "untested": r"\circ"}
_KEYS = {
    "found": r"Holm-adjusted $p \le 0.05$, and no single change of firms, weights, returns or "
    "period clearly halves the estimate",
    "fragile": r"Holm-adjusted $p \le 0.05$, but a change of firms, weights, returns or period "
    "clearly halves the estimate",
    "like_reversal": "it passes only while a bounce in prices counts as a demand",
    "untested": "no valid test can be made",
}
# The room for a table's values in a standard article, and the most that one column may take.
_POINTS_FOR_COLUMNS, _WIDEST_COLUMN, _MAX_COLUMNS = 230, 90, 5


def verdict_tables(results: StoredResults) -> Iterator[Table]:
    for position, specification in enumerate(results.specifications, start=1):
        verdicts = verdicts_of(results, specification)
        keyed = {(one.effect, one.characteristic): one for one in verdicts}
        rows = []
        for effect, title in wording.EFFECTS.items():
            names = [name for name in specification.characteristics if (effect, name) in keyed]
            rows += [Row(title)] * bool(names) + [_row(keyed[effect, name]) for name in names]
        controls = ", ".join(map(escape, specification.controls))
        given = {one.verdict for one in verdicts}
        key = " ".join(f"{wording.VERDICTS[one]}: {_KEYS[one]}." for one in _KEYS if one in given)
        yield Table(
            caption=f"Premia and demands: {escape(specification.name)}",
            label=f"verdict-{position}",
            groups=["", "", *[r"95\% interval"] * 2, "", "", ""],
            headings=["Estimate", "Error", "From", "To", "$p$", "Months", "Verdict"],
            rows=rows,
            note=(
                f"Percent a month. {escape(meanings(results))} {_METHOD}"
                f"{f' Controls: {controls}.' if controls else ''} $p$ has Holm's adjustment over "
                f"the whole table. {key}"
            ),
        )


def _row(one: Verdict) -> Row:
    figures = [number(value, 2, 100) for value in (one.estimate, one.std_error, one.low, one.high)]
    test = [p_value(one.adjusted_p), number(one.n_months, 0), wording.VERDICTS[one.verdict]]
    return Row(escape(one.characteristic), [*figures, *test])


def side_by_side_tables(sources: Sequence[StoredResults]) -> Iterator[Table]:
    columns = columns_of(sources)
    if not columns:
        return
    # Six columns become two tables of three, and not one of five and one of one.
    in_one_table = ceil(len(columns) / ceil(len(columns) / _MAX_COLUMNS))
    width = min(_POINTS_FOR_COLUMNS // in_one_table, _WIDEST_COLUMN)

    def wrapped(text: str) -> str:
        breakable = escape(text).replace(r"\_", r"\_\allowbreak{}")
        return rf"\parbox[t]{{{width}pt}}{{\centering\hspace{{0pt}}{breakable}\strut}}"

    rows = []
    for effect, title in wording.EFFECTS.items():
        names = tested(sources, columns, effect)
        rows += [Row(title)] * bool(names)
        for name in names:
            pairs = [_pair(one.verdicts.get((effect, name))) for one in columns]
            rows += over_brackets(escape(name), pairs)
    rows.append(RULE)
    rows += [Row(fact, [wrapped(one.facts[fact]) for one in columns]) for fact in columns[0].facts]
    given = {one.verdict for column in columns for one in column.verdicts.values()}
    key = " ".join(
        f"$^{{{mark}}}${wording.VERDICTS[one]}: {_KEYS[one]}."
        for one, mark in _MARKS.items()
        if one in given
    )
    yield Table(
        caption="Premia and demands, side by side",
        label="side-by-side",
        groups=[escape(one.source) for one in columns] if len(sources) > 1 else (),
        headings=[wrapped(f"({at}) {one.specification}") for at, one in enumerate(columns, 1)],
        rows=rows,
        note=(
            "Percent a month, with standard errors in parentheses. The premium goes with a score "
            f"higher by one, and the demand with a rise of one in it. {_METHOD} {key}"
        ),
        max_columns=in_one_table,
        alignment="c",
    )


def _pair(one: Verdict | None) -> tuple[str, str]:
    if one is None:
        return "", ""
    mark = rf"\rlap{{$^{{{_MARKS[one.verdict]}}}$}}" if one.verdict in _MARKS else ""
    return number(one.estimate, 2, 100) + mark, number(one.std_error, 2, 100)
