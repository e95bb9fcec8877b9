"""The sample: its coverage, when characteristics entered, its faults and the settings."""

import json
import re
from itertools import cycle
from typing import Any

from chardemand.report import wording
from chardemand.report.charts import BLUE, MONTH, ORANGE, PALETTE, WINDOW_END, Axis, Charts, Colours
from chardemand.report.content import Column, Dataset, Figure, Plot, Section, Table
from chardemand.report.results import Results

_ZERO_BOUNDS = [("min", 0), ("max", 0)]
COVERAGE = Dataset("coverage", (), "select month, n_firms, n_returns\nfrom sample_coverage")
JOINS = Dataset(
    "joins", ("file",), "select file, month, coverage\nfrom join_coverage", added="join_coverage"
)
ENTRY = Dataset(
    "entry",
    ("specification", "window_months", "characteristic"),
    """
    select specification, window_months, characteristic, window_end, coverage,
        case when is_included then coverage end as coverage_if_fitted
    from window_characteristics
    """,
)


def data(results: Results, charts: Charts) -> Section:
    coverage = charts.lines(
        MONTH,
        Axis("datum.value", "Number of firms", ",.0f"),
        Colours({"n_firms": ("Scored", ORANGE), "n_returns": ("With a return", BLUE)}),
    )
    entry = charts.lines(
        WINDOW_END,
        Axis("datum.value", "Coverage", ".0%"),
        Colours({"coverage": ("Coverage", ORANGE), "coverage_if_fitted": ("When fitted", BLUE)}),
        panels=True,
        shared_scale=True,
    )
    return Section(
        "data",
        "The data",
        "Estimates are as good as the panel behind them. This is what it covers, what was wrong "
        "with it, and what was done about that.",
        [
            Figure(
                "sample_coverage",
                "Coverage of the sample",
                "The firms that are scored in each month, and those that have a return in it. A "
                "sudden step often marks a change in the data’s source. A count that never falls "
                "suggests that firms which failed were left out.",
                [Plot(COVERAGE, coverage)],
                "It needs a month with firms.",
            ),
            *_join_coverage(results, charts),
            Figure(
                "characteristic_entry",
                "When each characteristic entered",
                "The share of observations that have the characteristic, in each window’s thinnest "
                "month. The line is blue where the window fits it, and orange where not.",
                [Plot(ENTRY, entry)],
                "It needs a specification with `entry: dynamic`, which lets characteristics come "
                "and go.",
            ),
            _entry_dates(results),
            _issues(results),
            _checks(results),
            _settings(results),
        ],
    )


def _join_coverage(results: Results, charts: Charts) -> list[Figure]:
    """A study of one file has no such figure."""
    names = "select distinct file from join_coverage order by file"
    files = [file for (file,) in results.rows(names)] if results.holds("join_coverage") else []
    if not files:
        return []
    colours = Colours({file: (file, colour) for file, colour in zip(files, cycle(PALETTE))}, "file")
    lines = charts.lines(
        MONTH, Axis("datum.coverage", "Firms matched", ".0%"), colours, rules=(0, 1)
    )
    return [
        Figure(
            "join_coverage",
            "Coverage of each joined file",
            "The share of the panel’s firms for which a row of the file stands in the month. A dip "
            "that comes back every year suggests that rows are carried for too few months. Firms "
            "without a match are often small or dead, so a low line can bias the sample.",
            [Plot(JOINS, lines)],
            "It needs `joins`.",
        )
    ]


def _words(name: str, heading: str) -> Column:
    return Column(name, heading, wording.text, is_numeric=False)


def _count_or_share(value: float) -> str:
    return wording.count(value) if value % 1 == 0 else wording.number(value)


def _entry_dates(results: Results) -> Table:
    frame = results.query(
        """
        select specification, window_months, characteristic,
            min(window_end) filter (where is_included) as first_end,
            max(window_end) filter (where is_included) as last_end,
            avg(cast(is_included as int)) as share
        from window_characteristics
        group by specification, window_months, characteristic
        having share < 1
        order by first_end, characteristic
        """
    )
    return Table(
        "entry_dates",
        "Characteristics that some windows leave out",
        "Windows are dated by their last month.",
        frame,
        [
            _words("characteristic", "Characteristic"),
            Column("first_end", "First fitted", wording.month, is_numeric=False),
            Column("last_end", "Last fitted", wording.month, is_numeric=False),
            Column("share", "Share of windows", lambda share: wording.number(share, ".0%")),
        ],
        follows=("specification", "window_months"),
    )


def _issues(results: Results) -> Table:
    return Table(
        "input_issues",
        "Issues in the input",
        "The rows read and kept, and whatever was changed or left out. Warnings come first.",
        results.query("select * from input_issues order by severity desc, n_rows desc, issue, 2"),
        [
            Column("issue", "Issue", lambda issue: issue.replace("_", " "), is_numeric=False),
            _words("column_name", "Concerns"),
            _words("severity", "Severity"),
            Column("n_rows", "Rows", wording.count),
            _words("example", "Example"),
            _words("action", "What was done"),
        ],
        absent="No issue was found in the input.",
    )


def _checks(results: Results) -> Table:
    frame = results.query("select * from input_checks order by passed, suite, check_name")
    passed = int(frame["passed"].sum())
    return Table(
        "input_checks",
        "Data-quality checks",
        f"{passed} of {wording.counted(len(frame), 'check')} passed.",
        frame,
        [
            Column("passed", "Result", lambda ok: "Passed" if ok else "Failed", is_numeric=False),
            _words("description", "Check"),
            Column("observed", "Observed", _count_or_share),
        ],
        absent="No data-quality check was run.",
    )


def _settings(results: Results) -> Table:
    frame = results.query(
        "select setting, value from study where value is not null order by setting"
    )
    # A report gets passed around, and the folders of its author's machine need not go with it.
    is_path = frame["setting"].isin(["panel", "returns_panel"])
    frame.loc[is_path, "value"] = frame.loc[is_path, "value"].map(_file_name)
    is_nested = frame["setting"].isin(["characteristics", "joins", "factors"])
    frame.loc[is_nested, "value"] = [
        json.dumps(_in_brief(setting, json.loads(value)), ensure_ascii=False)
        for setting, value in frame[is_nested].itertuples(index=False)
    ]
    columns = [_words("setting", "Setting"), _words("value", "Value")]
    return Table("study", "The study", "The settings and versions of this run.", frame, columns)


def _file_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _in_brief(key: str, value: Any) -> Any:
    """Without the keys that are not set, and with files by their names alone."""
    if isinstance(value, dict):
        given = {name: one for name, one in value.items() if one or (name, one) in _ZERO_BOUNDS}
        return {
            name: _in_brief(name, one) for name, one in given.items() if (name, one) != ("scale", 1)
        }
    if isinstance(value, list):
        return [_in_brief(key, one) for one in value]
    return _file_name(value) if key in ("file", "factors") else value
