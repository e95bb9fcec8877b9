"""What `chardemand run` shows: its progress, and a summary of the results."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from chardemand.warehouse.connection import Connection, open_results
from chardemand.warehouse.dbt_process import Listener

_MOST_ROWS = 12

# The jackknife comes first: the within estimate of a price-linked characteristic is biased.
_LATEST_DEMANDS = """
with chosen as (
    select specification, window_months, window_end, estimator
    from window_fits
    where status != 'too_few_observations'
    order by
        list_position(
            json_keys((select value from study where setting = 'specifications')), specification
        ),
        list_position(['jackknife', 'pooled', 'within', 'two_way'], estimator),
        window_months desc,
        window_end desc
    limit 1
)
select
    specification, window_months, window_end, estimator, term, characteristic, estimate,
    case when robust.kind is null then coefficients.t_stat else robust.t_stat end as t,
    robust.kind
from coefficients
inner join chosen using (specification, window_months, window_end, estimator)
left join (from standard_errors where kind = 'by_month') as robust
    using (specification, window_months, window_end, estimator, term, characteristic)
where term != 'intercept'
order by term desc, abs(t) desc nulls last
"""


def _console(**options: Any) -> Console:
    """Users' names are printed as they are, never read as markup."""
    return Console(markup=False, highlight=False, emoji=False, **options)


@contextlib.contextmanager
def progress_display() -> Iterator[Listener]:
    """A bar in a terminal, and nothing in a pipe. Guesses are printed as soon as they are made."""
    errors, guesses = _console(stderr=True), _console(soft_wrap=True)
    columns = (TextColumn("{task.description:<34}", markup=False), BarColumn(), TimeElapsedColumn())
    bar = Progress(
        SpinnerColumn(), *columns, console=errors, transient=True, disable=not errors.is_terminal
    )
    with bar:
        task = bar.add_task("starting dbt", total=None)

        def listen(event: dict[str, Any]) -> None:
            if event["event"] == "started":
                bar.update(task, description=event["model"], total=event["total"])
            elif event["event"] == "finished":
                bar.advance(task)
            elif event["event"] == "progress":
                bar.update(task, description="{text} {done}/{total}".format(**event))
            elif event["event"] == "guess":
                guesses.print(event["text"])

        yield listen


def print_summary(db: Path) -> None:
    console = _console(soft_wrap=True)
    with open_results(db) as connection:
        for line in _sample_lines(connection):
            console.print(line)
        _print_demands(console, connection.execute(_LATEST_DEMANDS).fetchall())
    console.print(f"\nResults: {db.absolute()}")


def _sample_lines(connection: Connection) -> Iterator[str]:
    study = dict(connection.execute("select setting, value from study").fetchall())
    if study["is_demo"] == "true":
        yield "This is the demo: a simulated market. Name a panel to use your own data."
    if study["placebo_seed"] is not None:
        yield "This is a placebo: returns were shuffled among the firms of each month."
    [(first, last, n_months, most_firms)] = connection.execute(
        "select min(month), max(month), count(*), max(n_firms) from sample_coverage"
    ).fetchall()
    issues = connection.execute(
        "select issue, column_name, severity, n_rows, example, action from input_issues "
        "order by action = 'dropped' desc, severity desc, n_rows desc, issue, column_name"
    ).fetchall()
    counts = {issue: n_rows for issue, _, _, n_rows, _, _ in issues}
    yield (
        f"Sample: {first:%Y-%m} to {last:%Y-%m}, {n_months} months, up to {most_firms:,} firms. "
        f"{counts['rows_read']:,} rows read, {counts['rows_kept']:,} kept."
    )
    shown = [one for one in issues if one[2] == "warning" or one[5] in ("dropped", "left out")]
    for issue, column, severity, n_rows, example, action in shown[:_MOST_ROWS]:
        count = f"{n_rows:,} {action}" if n_rows else action
        subject = issue.replace("_", " ") + (f" ({column})" if column else "")
        warning = "Warning: " if severity == "warning" else ""
        yield f"  {warning}{subject}: {count}" + (f"; {example}" if example else "")
    if len(shown) > _MOST_ROWS:
        yield f"  ... and {len(shown) - _MOST_ROWS} more in the table input_issues."


def _print_demands(console: Console, rows: list[tuple]) -> None:
    if not rows:
        console.print("\nNo window has enough observations; see the table window_fits.")
        return
    specification, months, end, estimator, term, *_, kind = rows[0]
    rows = [row for row in rows if row[4] == term]
    console.print(
        f"\nLatest {'demands (eta)' if term == 'eta' else 'slopes (beta)'}: {specification}, "
        f"{months} months to {end:%Y-%m}, {estimator}, "
        f"{'errors clustered by month' if kind else 'classical errors'}"
    )
    table = Table(box=None)
    table.add_column("characteristic")
    table.add_column("estimate", justify="right")
    table.add_column("t", justify="right")
    for *_, name, estimate, t_stat, _ in rows[:_MOST_ROWS]:
        cells = ((estimate, "+.4f"), (t_stat, "+.1f"))
        table.add_row(name, *("none" if one is None else format(one, form) for one, form in cells))
    console.print(table, soft_wrap=False)
    if len(rows) > _MOST_ROWS:
        console.print(f" ... and {len(rows) - _MOST_ROWS} more in the table coefficients.")
