"""`chardemand placebo`."""

import contextlib
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

# With fewer draws, the smallest p-value, 2 / (draws + 1), is above 0.05.
_ENOUGH_DRAWS = 39


def placebo(
    db: Annotated[Path, typer.Option(help="The warehouse that `chardemand run` built.")] = Path(
        "chardemand.duckdb"
    ),
    draws: Annotated[int, typer.Option(help="How many times to rerun the study.")] = _ENOUGH_DRAWS,
    seed: Annotated[int, typer.Option(help="The same seed gives the same draws.")] = 0,
) -> None:
    """Rerun the study on returns that nothing predicts, to see what the method finds by itself."""
    from chardemand.cli.run_display import print_bias
    from chardemand.runner.draws.bands import add_bands

    with _progress_display(draws) as listener:
        add_bands(db, draws, seed, listener)
    print(f"Filled placebo_bands and placebo_window_bands from {draws:,} sign-flip draws.")
    print_bias(db.expanduser())


@contextlib.contextmanager
def _progress_display(draws: int) -> Iterator[Callable[[dict[str, Any]], None]]:
    """A bar in a terminal. A log gets a line at each quarter."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn

    errors = Console(stderr=True, highlight=False)
    columns = (SpinnerColumn(), BarColumn(), "{task.description}")
    with Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as bar:
        task = bar.add_task(f"Draw 1 of {draws}", total=draws)
        times: list[float] = []

        def listen(event: dict[str, Any]) -> None:
            if event["event"] != "drawn":
                return
            times.append(time.monotonic())
            done, text = len(times), f"Drew {len(times)} of {draws}"
            # The first draw includes starting dbt, so the pace is that of the later ones.
            if 1 < done < draws:
                left = round((times[-1] - times[0]) / (done - 1) * (draws - done))
                text += f", about {left // 60}:{left % 60:02d} left"
            bar.update(task, completed=done, description=text)
            if bar.disable and (done == 2 or 4 * done // draws > 4 * (done - 1) // draws):
                errors.print(text)

        yield listen
