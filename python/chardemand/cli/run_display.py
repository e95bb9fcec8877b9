"""What `chardemand run` shows: its progress, and a summary of the results."""

import contextlib
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from chardemand.warehouse.connection import Connection, open_results
from chardemand.warehouse.dbt_process import Listener

_MOST_ROWS = 12

# The last window of the first specification's longest length. The within estimate of a
# characteristic that moves with the price is biased, so it is shown only for want of others.
_LATEST_DEMANDS = """
with latest as (
    select specification, window_months, window_end
    from window_fits
    where status != 'too_few_observations'
    order by
        list_position(
            json_keys((select value from study where setting = 'specifications')), specification
        ),
        window_months desc,
        window_end desc
    limit 1
)
select
    specification, window_months, window_end, term, robust.kind, characteristic, estimator,
    estimate, case when robust.kind is null then coefficients.t_stat else robust.t_stat end as t
from coefficients
inner join latest using (specification, window_months, window_end)
left join (from standard_errors where kind = 'by_month') as robust
    using (specification, window_months, window_end, estimator, term, characteristic)
where term != 'intercept'
qualify term = max(term) over () and (
    estimator in ('pooled', 'jackknife')
    or not bool_or(estimator in ('pooled', 'jackknife')) over ()
)
order by min(abs(t)) over (partition by term, characteristic) desc nulls last, estimator desc
"""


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
        if action == "left out":
            yield f"  {n_rows:,} firm-months left out of {column}: {example}"
            continue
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
    specification, months, end, term, kind = rows[0][:5]
    console.print(
        f"\nLatest {'demands (eta)' if term == 'eta' else 'slopes (beta)'}: {specification}, "
        f"{months} months to {end:%Y-%m}; t {'clustered by month' if kind else 'is classical'}"
    )
    cells: dict[str, dict[str, str]] = {}
    for *_, name, estimator, estimate, t_stat in rows:
        t_text = "" if t_stat is None else f" (t {t_stat:+5.1f})"
        text = "none" if estimate is None else f"{estimate:+.4f}{t_text}"
        cells.setdefault(name, {})[estimator] = text
    estimators = sorted({row[6] for row in rows}, reverse=True)
    table = Table("characteristic", *estimators, box=None)
    for name in list(cells)[:_MOST_ROWS]:
        table.add_row(name, *(cells[name][estimator] for estimator in estimators))
    console.print(table, soft_wrap=False)
    if len(cells) > _MOST_ROWS:
        console.print(f" ... and {len(cells) - _MOST_ROWS} more in the table coefficients.")
