"""The `chardemand` command. Each subcommand imports what it needs when it runs."""

import sys

import typer

from chardemand.commands import export, publish, report, run, simulate
from chardemand.errors import BuildError, InputError

app = typer.Typer(
    help="Estimate how much the market demands each firm characteristic.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(run.run)
app.command()(report.report)
app.command()(simulate.simulate)
app.command()(export.export)
app.command()(publish.publish)


@app.callback()
def _options() -> None:
    pass


def main() -> None:
    try:
        app()
    except (InputError, BuildError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
