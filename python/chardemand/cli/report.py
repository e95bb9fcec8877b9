"""`chardemand report`."""

from pathlib import Path
from typing import Annotated

import typer

from chardemand.errors import InputError


def report(
    db: Annotated[Path, typer.Option(help="The warehouse to read.")] = Path("chardemand.duckdb"),
    out: Annotated[Path, typer.Option(help="The HTML file to write.")] = Path("report.html"),
    compare: Annotated[
        list[Path] | None,
        typer.Option(help="Another warehouse to set side by side and overlay. Repeat it for more."),
    ] = None,
    figures: Annotated[
        Path | None, typer.Option(help="A folder in which to save each figure as SVG, PDF and PNG.")
    ] = None,
) -> None:
    """Write the verdict and the figures as one HTML page that works offline."""
    _check_paths(out, figures)

    from chardemand.report.document import gather
    from chardemand.report.page import render_page
    from chardemand.report.saved_figures import save_figures
    from chardemand.results import open_stored

    with open_stored(db, compare or ()) as sources:
        document = gather(*sources)

    page = render_page(document)
    out.parent.mkdir(parents=True, exist_ok=True)
    # A full disk must not leave half a page in place of the last good one.
    partial = out.with_name(f".{out.name}.partial")
    try:
        partial.write_text(page, encoding="utf-8")
        partial.replace(out)
    finally:
        partial.unlink(missing_ok=True)
    print(out.resolve(), flush=True)

    if figures is not None:
        figures.mkdir(parents=True, exist_ok=True)
        saved = save_figures(document, figures)
        print(f"Saved {len(saved)} figures as SVG, PDF and PNG in {figures.resolve()}")


def _check_paths(out: Path, figures: Path | None) -> None:
    if out.is_dir():
        raise InputError(f"--out {out} is a folder. Name a file, such as {out / 'report.html'}.")
    # This also keeps a slip from replacing a warehouse or a panel.
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out {out} is not an HTML file. End its name with .html.")
    for option, folder in (("--out", out.parent), ("--figures", figures)):
        for path in (folder, *folder.parents) if folder else ():
            if path.is_file():
                raise InputError(f"{option} needs {path} to be a folder, but it is a file.")
