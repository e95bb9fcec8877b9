"""Each figure as SVG, PDF and PNG, at the width of a journal's page."""

import copy
import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import vl_convert

from chardemand import wording
from chardemand.estimators import ESTIMATORS
from chardemand.report.charts import GREY, THEME
from chardemand.report.content import Choice, Figure, Plot
from chardemand.report.document import Document
from chardemand.report.series import plotted_rows

WIDTH = 680
AXIS_WIDTH = 70
PNG_PIXELS_PER_INCH = 216
PAPER_CHOICE = {"kind": "classical", "estimator": "within"}
NOT_IN_PAPER = [one.title for name, one in ESTIMATORS.items() if name not in ("pooled", "within")]
CAPTIONS = "captions.txt"


def save_figures(document: Document, folder: Path) -> list[str]:
    """Write every figure for each specification and length, and return the files' stems."""
    captions = {}
    for section in document.sections:
        for figure in section.figures:
            for stem, choice in _versions(document, figure):
                spec = _whole_figure(document, figure, choice)
                if spec is None:
                    continue
                svg = vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
                (folder / f"{stem}.svg").write_text(svg, encoding="utf-8")
                (folder / f"{stem}.pdf").write_bytes(vl_convert.svg_to_pdf(svg))
                png = vl_convert.svg_to_png(svg, ppi=PNG_PIXELS_PER_INCH)
                (folder / f"{stem}.png").write_bytes(png)
                captions[stem] = _caption(document, figure, choice)
    entries = [f"{stem}\n{caption}\n" for stem, caption in captions.items()]
    (folder / CAPTIONS).write_text("\n".join(entries), encoding="utf-8")
    return list(captions)


def _versions(document: Document, figure: Figure) -> Iterator[tuple[str, Choice]]:
    """The page's default errors and estimator, and for the paper's figures its own as well."""
    default = {
        "kind": document.error_kinds[0],
        "estimator": next(iter(document.effect_estimators), "none"),
    }
    methods = [default, PAPER_CHOICE] if figure.in_paper else [default]
    slugs = _slugs([options.name for options in document.specifications])
    pinned = figure.plots[0].fixed.get("specification")
    seen = set()
    for options, method in itertools.product(document.specifications, methods):
        if pinned not in (None, options.name):
            continue
        for length in options.lengths or [0]:
            parts = {"specification": slugs[options.name], "window_months": f"{length}m", **method}
            stem = "-".join([figure.name, *(parts[key] for key in figure.follows if key in parts)])
            if stem not in seen:
                seen.add(stem)
                window = {"specification": options.name, "window_months": length}
                yield stem, {**window, **method, "characteristic": options.shown}


def _slugs(names: list[str]) -> dict[str, str]:
    """A safe piece of file name for each name; numbered, if any two would be the same."""
    slugs = [re.sub(r"\W+", "_", name.lower())[:40].strip("_") for name in names]
    if len(set(slugs)) < len(slugs) or not all(slugs):
        slugs = [f"{number}_{slug}".rstrip("_") for number, slug in enumerate(slugs, start=1)]
    return dict(zip(names, slugs, strict=True))


def _whole_figure(document: Document, figure: Figure, choice: Choice) -> dict[str, Any] | None:
    """The figure's plots as one spec, or None where this choice leaves nothing to draw."""
    parts = []
    for plot in document.plots_with_data(figure):
        rows = plotted_rows(plot, document.series[plot.dataset.name], choice)
        if any(row["source"] == document.sources[0] for row in rows):
            parts.append(_sized(plot, rows))
    if not parts:
        return None
    declared = [one for part in parts for one in part.pop("params")]
    hidden = [label for one in declared if one["name"] == "hidden" for label in one["value"]]
    fitted_by_paper = "within" in document.effect_estimators and choice["estimator"] == "within"
    if figure.in_paper and fitted_by_paper and choice["kind"] == "classical":
        hidden = NOT_IN_PAPER
    for part in parts:
        _leave_out_of_legend(part, hidden)
    # Only the outermost chart may declare parameters.
    values = {"hidden": hidden, "first_source": document.sources[0]}
    parameters = [{"name": name, "value": value} for name, value in values.items()]
    independent = dict.fromkeys(("color", "strokeDash", "shape"), "independent")
    spec: dict[str, Any] = {
        "vconcat": parts,
        "params": parameters,
        "resolve": {"scale": independent},
    }
    if document.provenance:
        style = {"fontSize": 10, "fontWeight": "normal", "color": GREY, "limit": WIDTH}
        spec["title"] = {"text": document.provenance, "orient": "bottom", "anchor": "end", **style}
    return {**spec, "config": THEME}


def _leave_out_of_legend(spec: dict[str, Any], hidden: list[str]) -> None:
    for layer in spec.get("spec", spec)["layer"]:
        colour = layer.get("encoding", {}).get("color", {})
        if colour.get("field") == "series":
            labels = [label for label in colour["scale"]["domain"] if label not in hidden]
            colour["legend"] = {"values": labels}


def _sized(plot: Plot, rows: list[dict[str, Any]]) -> dict[str, Any]:
    spec = {**copy.deepcopy(plot.spec), "data": {"values": rows}}
    if "facet" not in spec:
        return {**spec, "width": WIDTH - AXIS_WIDTH}
    n_panels = len({row[spec["facet"]["field"]] for row in rows})
    columns = 2 if n_panels == 4 else min(n_panels, 3)
    axis_width = spec.pop("usermeta", {}).get("axisWidth", AXIS_WIDTH)
    if axis_width > AXIS_WIDTH:
        columns = min(columns, 2)
    width = WIDTH // columns - axis_width
    spec["spec"]["width"] = width
    spec["facet"]["header"] = {"labelLimit": width}
    return {**spec, "columns": columns}


def _caption(document: Document, figure: Figure, choice: Choice) -> str:
    details = {
        "specification": f"Specification: {choice['specification']}.",
        "window_months": f"Windows of {choice['window_months']} months.",
        "kind": f"Standard errors: {wording.ERROR_KINDS[choice['kind']]}.",
        "estimator": f"Fixed effects: {choice['estimator']}.",
    }
    chosen = [details[key] for key in figure.follows if key in details]
    return " ".join([f"{figure.title}.", figure.caption, *chosen, document.provenance]).strip()
