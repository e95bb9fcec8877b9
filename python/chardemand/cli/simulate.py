"""`chardemand simulate`."""

import shlex
from pathlib import Path
from typing import Annotated, Any

import typer

from chardemand.errors import InputError
from chardemand.settings.yaml_files import read_yaml_map


def simulate(
    out: Annotated[Path, typer.Option(help="The folder to write to.", show_default=False)],
    config: Annotated[
        Path | None, typer.Option(help="The economy's settings, as YAML.", show_default=False)
    ] = None,
    vendor_files: Annotated[
        bool,
        typer.Option(
            "--vendor-files",
            help="Write files shaped like CRSP's, Compustat's and French's, to practise on.",
        ),
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Replace files of the same names in the folder.")
    ] = False,
) -> None:
    """Simulate a market, and write its panel, its true parameters and a study file."""
    write = _write_vendor_files if vendor_files else _write_panel
    write(read_yaml_map(config) if config else {}, out, force)


def _write_vendor_files(settings: dict[str, Any], out: Path, force: bool) -> None:
    from chardemand.theory.vendor_files import FILES, save_vendor_files, vendor_economy

    economy = vendor_economy(settings)
    _check_folder(out, [] if force else FILES)
    save_vendor_files(economy, out)
    print(f"Simulated {economy.months} months of a market that demands only profitability.")
    print(f"Start with: chardemand init {shlex.join(str(out / name) for name in FILES)}")


def _write_panel(settings: dict[str, Any], out: Path, force: bool) -> None:
    from chardemand.theory import Economy, simulation

    economy = Economy.parse(settings)
    names = [*(f"{table}.parquet" for table in simulation.TABLES), simulation.STUDY_FILE]
    _check_folder(out, [] if force else names)
    result = simulation.simulate(economy)
    result.save(out)

    n_firms = len(result.panel.column(0).unique())
    print(f"Simulated {n_firms:,} firms over {economy.months} months: {len(result.panel):,} rows.")
    print(f"Wrote {', '.join(names)} in {out}.")
    study = shlex.quote(str(out / simulation.STUDY_FILE))
    print(f"Estimate it with: chardemand run --config {study}")


def _check_folder(out: Path, protected: list[str]) -> None:
    nearest = next(path for path in (out, *out.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file. Give `--out` a folder.")
    # A real study keeps files of just these names.
    for name in protected:
        if (out / name).exists():
            raise InputError(f"{out / name} exists. Choose another folder, or add `--force`.")
