"""What `chardemand run` shows: its progress, the sample and the verdict."""

import contextlib
import shlex
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from chardemand.steps.progress import Listener
from chardemand.warehouse.connection import open_results

# The verdict needs SciPy, which a build should not wait for.
if TYPE_CHECKING:
    from chardemand.report.results import Results
    from chardemand.report.verdict import Verdicts

_MOST_ROWS = 12
_KEY = (
    "eta is the demand, beta its change, and Lambda the fixed effects in a long-short return. "
    "t and p test the recursive estimate. within is the paper's estimate, which can be biased{}."
)
# Not every terminal can print the page's symbols.
_PLAIN = str.maketrans({"η": "eta", "β": "beta", "Λ": "Lambda", "−": "-", "–": "-", "’": "'"})


def _console(**options: Any) -> Console:
    """Users' names are printed as they are, never read as markup."""
    return Console(markup=False, highlight=False, emoji=False, **options)


@contextlib.contextmanager
def progress_display(show_timings: bool) -> Iterator[Listener]:
    """A bar in a terminal, and nothing in a pipe. Guesses are printed as soon as they are made."""
    errors, output = _console(stderr=True), _console(soft_wrap=True)
    columns = (TextColumn("{task.description:<34}", markup=False), BarColumn(), TimeElapsedColumn())
    bar = Progress(
        SpinnerColumn(), *columns, console=errors, transient=True, disable=not errors.is_terminal
    )
    with bar:
        task = bar.add_task("starting dbt", total=None)
        began, starts = time.time(), {}

        def listen(event: dict[str, Any]) -> None:
            if event["event"] == "started":
                bar.update(task, description=event["model"], total=event["total"])
                starts[event["model"]] = event["at"]
            elif event["event"] == "finished":
                bar.advance(task)
                if show_timings:
                    start = starts[event["model"]]
                    output.print(
                        f"{event['model']:<24} at {start - began:6.2f} s took "
                        f"{event['at'] - start:6.2f} s"
                    )
            elif event["event"] == "progress":
                bar.update(task, description="{text} {done}/{total}".format(**event))
            elif event["event"] == "guess":
                output.print(event["text"])

        yield listen


def print_summary(db: Path) -> None:
    from chardemand.report.results import Results

    console = _console(soft_wrap=True)
    with open_results(db) as connection:
        for line in _sample_lines(Results(connection)):
            console.print(line)
    print_verdict(db)
    console.print(f"\nResults: {db.absolute()}")
    option = "" if db == Path("chardemand.duckdb") else f" --db {shlex.quote(str(db))}"
    console.print(f"To see them as a page: chardemand report{option}")


def print_verdict(db: Path) -> None:
    """The verdict of the first specification, at its longest window."""
    from chardemand.report.results import Results
    from chardemand.report.verdict import verdicts
    from chardemand.report.verdict.sentences import placebo_advice, summary

    with open_results(db) as connection:
        judged, advice = verdicts(connection), placebo_advice(Results(connection, str(db)))
    console = _console(soft_wrap=True)
    if not judged:
        console.print("\nNo window has enough observations; see the table window_fits.")
        return
    leading = judged[0]
    console.print(f"\nVerdict: {leading.specification}, {leading.window_months}-month windows")
    for outcome, text in summary(leading):
        console.print(f"  {outcome.capitalize()}: {text.translate(_PLAIN)}")
    console.print("", _evidence(leading), soft_wrap=False)
    if len(leading.rows) > _MOST_ROWS:
        console.print(f" ... and {len(leading.rows) - _MOST_ROWS} more in `chardemand report`.")
    share = ", and placebo the share of it that noise reproduces" if leading.n_draws else ""
    console.print(f"\n{_KEY.format(share)}")
    for note in filter(None, [*leading.notes, advice]):
        console.print(f"\n{note.translate(_PLAIN)}")


def _evidence(judged: "Verdicts") -> Table:
    from chardemand.report import wording
    from chardemand.report.verdict import BIAS, FOUND, NOISY, UNTESTED
    from chardemand.report.verdict.sentences import amount

    figures = ["recursive", "t", "p", "within", *["placebo"] * bool(judged.n_draws)]
    table = Table("", "term", "characteristic", box=None, padding=(0, 0, 0, 2))
    for heading in figures:
        table.add_column(heading, justify="right", no_wrap=True)
    labels = {FOUND: "found", BIAS: "bias?", NOISY: "noisy", UNTESTED: ""}
    for row in [row for outcome in labels for row in judged.having(outcome)][:_MOST_ROWS]:
        cells = [
            amount(row, row.estimate),
            wording.t_value(row.t_stat),
            wording.p_value(row.p_value),
            amount(row, row.within),
            wording.share(row.placebo_share),
        ]
        term = wording.SLOPES.get(row.term, "Λ").translate(_PLAIN)
        plain = [cell.translate(_PLAIN) for cell in cells[: len(figures)]]
        table.add_row(labels[row.outcome], term, row.characteristic, *plain)
    return table


def _sample_lines(results: "Results") -> Iterator[str]:
    from chardemand.report.wording import PLACEBOS

    if results.is_demo:
        yield "This is the demo: a simulated market. Name a panel to use your own data."
    if results.is_placebo:
        yield f"This is a placebo: {PLACEBOS[results.placebo_method].translate(_PLAIN)}."
    [(first, last, n_months, most_firms)] = results.rows(
        "select min(month), max(month), count(*), max(n_firms) from sample_coverage"
    )
    issues = results.rows(
        "select issue, column_name, severity, n_rows, example, action from input_issues "
        "order by action = 'dropped' desc, severity desc, n_rows desc, issue, column_name"
    )
    counts = {issue: n_rows for issue, _, _, n_rows, _, _ in issues}
    yield (
        f"Sample: {first:%Y-%m} to {last:%Y-%m}, {n_months} months, up to {most_firms:,} firms. "
        f"{counts['rows_read']:,} rows read, {counts['rows_kept']:,} kept."
    )
    shown = [one for one in issues if one[2] == "warning" or one[5] in ("dropped", "left out")]
    for issue, column, severity, n_rows, example, action in shown[:_MOST_ROWS]:
        if action == "left out":
            yield f"  {n_rows:,} firm-months left out of {column}: {example}"
            continue
        done, _, advice = action.partition("; ")
        count = f"{n_rows:,} {done}" if n_rows else done
        subject = issue.replace("_", " ") + (f" ({column})" if column else "")
        warning = "Warning: " if severity == "warning" else ""
        yield f"  {warning}{subject}: " + "; ".join(filter(None, [count, example, advice]))
    if len(shown) > _MOST_ROWS:
        yield f"  ... and {len(shown) - _MOST_ROWS} more in the table input_issues."
