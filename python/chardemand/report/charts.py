"""The three kinds of chart, as Vega-Lite specs with no data and no width yet.

Users' names reach a chart as data values only, never inside an expression or a field name.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt

from chardemand.report.wording import ESTIMATORS, MODELS

# Okabe and Ito's palette, which stays distinct under each kind of colour blindness.
BLUE, VERMILION, GREEN, PURPLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7"
ORANGE, SKY, INK, GREY = "#e69f00", "#56b4e9", "#1c2430", "#8a929c"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY)

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
PANEL_HEIGHT, SINGLE_HEIGHT, ROW_HEIGHT = 190, 230, 26
DOT_AREA = 30
ROWS = "rows"
# A line through fewer points than this is hard to see, so its points are marked.
FEW_POINTS = 4

THEME = {
    "font": FONT,
    "background": "white",
    "padding": 4,
    "aria": False,
    "view": {"stroke": None, "fill": "white"},
    "facet": {"spacing": 18},
    "axis": {
        "domainColor": "#aab1ba", "tickColor": "#aab1ba", "gridColor": "#eceef1",
        "labelColor": "#4a5462", "titleColor": "#4a5462", "labelFontSize": 11,
        "titleFontSize": 11, "titleFontWeight": "normal", "tickSize": 4, "labelSeparation": 8,
    },
    "axisYQuantitative": {"labelFlush": True},
    "header": {
        "labelAnchor": "start", "labelAlign": "left", "labelFontSize": 12.5, "labelColor": INK,
        "labelFontWeight": "bold", "labelPadding": 6,
    },
    "legend": {
        "orient": "top", "title": None, "labelFontSize": 11, "labelColor": INK, "columns": 4,
        "direction": "horizontal", "symbolOpacity": 1, "symbolStrokeWidth": 2, "labelLimit": 220,
        "layout": {"direction": "vertical", "margin": 4, "offset": 10},
    },
}  # fmt: skip


@dataclass(frozen=True)
class Axis:
    """`expression` computes the plotted value from a row; `format` is d3's, for the tooltip."""

    expression: str
    title: str
    format: str = ".3~g"

    @property
    def ticks(self) -> str:
        return "~%" if self.format.endswith("%") else ",~r"


@dataclass(frozen=True)
class Time:
    column: str
    title: str


@dataclass(frozen=True)
class Colours:
    """`styles` maps a value of `column` to its label and colour.

    With no `column`, its keys are the columns to draw, each as a series of `datum.value`.
    """

    styles: Mapping[Any, tuple[str, str]]
    column: str | None = None


WINDOW_END = Time("window_end", "Window end")
MONTH = Time("month", "Month")


def by_estimator(estimators: Iterable[str]) -> Colours:
    colours = dict(zip(ESTIMATORS, (GREEN, VERMILION, ORANGE, BLUE, PURPLE), strict=True))
    return Colours({key: (ESTIMATORS[key], colours[key]) for key in estimators}, "estimator")


def by_model(models: Iterable[str]) -> Colours:
    colours = dict(zip(MODELS, (GREY, BLUE, GREEN, VERMILION), strict=True))
    return Colours({key: (MODELS[key], colours[key]) for key in models}, "model")


def by_length(lengths: Sequence[int]) -> Colours:
    colours = PALETTE if len(lengths) <= len(PALETTE) else _blues(len(lengths))
    styles = {n: (f"{n} months", colour) for n, colour in zip(lengths, colours, strict=False)}
    return Colours(styles, "window_months")


def _blues(n: int) -> list[str]:
    return [f"hsl(205, 70%, {78 - 63 * step / (n - 1):.0f}%)" for step in range(n)]


@dataclass(frozen=True)
class Charts:
    """`sources` names the warehouse, then any that is compared with it."""

    sources: Sequence[str]

    def lines(
        self,
        x: Time | Axis,
        y: Axis,
        colours: Colours,
        *,
        panels: bool = False,
        shared_scale: bool = False,
        rules: Sequence[float] = (0,),
        error: str | None = None,
        january_dots: bool = False,
    ) -> dict[str, Any]:
        """Lines, in one panel or one for each characteristic. `error` adds 95% bands."""
        horizontal, x_values, x_label = _horizontal(x)
        vertical = alt.Y("y:Q", title=y.title, axis=alt.Axis(format=y.ticks, tickCount=5))
        base = alt.Chart().encode(x=horizontal, y=vertical, color=_colour(colours))
        tooltip = [alt.Tooltip("at:N"), alt.Tooltip("name:N"), _shown("y", y)]
        layers = [_rule("y", value) for value in rules]
        if error is not None:
            tooltip.append(_shown(error, Axis(error, "Standard error")))
            band = base.mark_area(opacity=0.16).transform_filter(self._is_first_source)
            layers.append(
                band.transform_calculate(
                    low=f"isValid(datum.{error}) ? datum.y - 1.96 * datum.{error} : null",
                    high=f"datum.y + 1.96 * datum.{error}",
                ).encode(y=alt.Y("low:Q", title=y.title), y2="high:Q")
            )
        line = base.mark_line(strokeWidth=1.2, strokeJoin="round").encode(tooltip=tooltip)
        if len(self.sources) > 1:
            dashes = alt.Scale(domain=list(self.sources), range=[[1, 0], [3, 2.5]])
            line = line.encode(strokeDash=alt.StrokeDash("source:N", scale=dashes))
        is_marked = f"datum.n_points < {FEW_POINTS}"
        if january_dots:
            is_marked += f" || utcmonth(datum.x) == 0 && {self._is_first_source}"
        # Vega complains of an empty layer, so each line's top point stays, with no size.
        dots = (
            base.mark_circle(opacity=1, stroke="white", strokeWidth=0.6)
            .transform_joinaggregate(n_points="valid(y)", top="max(y)", groupby=["name"])
            .transform_calculate(size=f"{is_marked} ? {DOT_AREA} : 0")
            .transform_filter("datum.size || datum.y == datum.top")
            .encode(size=alt.Size("size:Q", scale=None))
        )
        height = PANEL_HEIGHT if panels else SINGLE_HEIGHT
        chart = alt.layer(*layers, line, dots, data=alt.NamedData(ROWS), height=height)
        if panels:
            in_order = alt.EncodingSortField("position", op="min")
            chart = (
                chart.facet(alt.Facet("characteristic:N", title=None, sort=in_order))
                .resolve_axis(x="independent", y="independent")
                .resolve_scale(y="shared" if shared_scale else "independent")
            )
        return self._finish(chart, colours, x=x_values, y=y.expression, at=x_label)

    def dots(
        self, x: Axis, category: str, colours: Colours, *, rules: Sequence[float] = (0,)
    ) -> dict[str, Any]:
        """One row of dots for each value of the expression `category`."""
        in_order = alt.EncodingSortField("position", op="min")
        row = alt.Y("at:N", title=None, sort=in_order, axis=alt.Axis(labelLimit=130, grid=True))
        points = self._points(x, colours).encode(
            y=row, tooltip=[alt.Tooltip("at:N"), alt.Tooltip("name:N"), _shown("x", x)]
        )
        layers = [*(_rule("x", value) for value in rules), points]
        chart = alt.layer(*layers, data=alt.NamedData(ROWS), height=alt.Step(ROW_HEIGHT))
        return self._finish(chart, colours, x=x.expression, at=category)

    def against_diagonal(self, x: Axis, y: Axis, label: str, colours: Colours) -> dict[str, Any]:
        """A scatter plot, with the line on which both axes agree."""
        vertical = alt.Y("y:Q", title=y.title, axis=alt.Axis(format=y.ticks, tickCount=5))
        tooltip = [alt.Tooltip("at:N"), alt.Tooltip("name:N"), _shown("y", y), _shown("x", x)]
        points = self._points(x, colours).encode(y=vertical, tooltip=tooltip)
        diagonal = (
            alt.Chart()
            .mark_line(color=GREY, strokeWidth=1)
            .encode(x=alt.X("x:Q", title=x.title), y=alt.Y("x:Q", title=y.title))
        )
        chart = alt.layer(diagonal, points, data=alt.NamedData(ROWS), height=SINGLE_HEIGHT)
        return self._finish(chart, colours, x=x.expression, y=y.expression, at=label)

    @property
    def _is_first_source(self) -> str:
        return "datum.source == first_source"

    def _points(self, x: Axis, colours: Colours) -> alt.Chart:
        points = (
            alt.Chart()
            .mark_point(filled=True, size=60, opacity=0.85)
            .encode(x=_horizontal(x)[0].scale(padding=12, nice=False), color=_colour(colours))
        )
        if len(self.sources) > 1:
            shapes = alt.Scale(domain=list(self.sources), range=["circle", "cross"])
            return points.encode(shape=alt.Shape("source:N", scale=shapes))
        return points

    def _finish(self, chart: Any, colours: Colours, **fields: str) -> dict[str, Any]:
        """Name each row's series, drop those that the reader has hidden, and compute `fields`."""
        if colours.column is None:
            chart = chart.transform_fold(list(colours.styles), as_=["key", "value"])
        labels = json.dumps({str(key): label for key, (label, _) in colours.styles.items()})
        spec: dict[str, Any] = (
            chart.transform_calculate(series=f"{labels}[datum.{colours.column or 'key'}]")
            .transform_filter("isValid(datum.series) && indexof(hidden, datum.series) < 0")
            .transform_calculate(
                name=f"datum.series + ({self._is_first_source} ? '' : ', ' + datum.source)",
                **fields,
            )
            .add_params(
                alt.param(name="hidden", value=[]),
                alt.param(name="first_source", value=self.sources[0]),
            )
            .to_dict(validate=False)
        )
        # Altair adds a default size, and the address of its schema, which the page never needs.
        return {key: value for key, value in spec.items() if key not in ("config", "$schema")}


def _horizontal(x: Time | Axis) -> tuple[alt.X, str, str]:
    """The encoding, and expressions for a row's position and for its label."""
    ticks = {"expr": "max(2, floor(span(range('x')) / 70))"}
    if isinstance(x, Time):
        axis = alt.Axis(grid=False, tickCount=ticks, labelFlush=True)
        encoding = alt.X("x:T", title=x.title, scale=alt.Scale(type="utc"), axis=axis)
        return encoding, f"toDate(datum.{x.column})", "utcFormat(datum.x, '%B %Y')"
    axis = alt.Axis(format=x.ticks, grid=False, tickCount=ticks)
    label = f"{json.dumps(x.title + ' ')} + format(datum.x, '{x.format}')"
    return alt.X("x:Q", title=x.title, axis=axis), x.expression, label


def _colour(colours: Colours) -> alt.Color:
    labels = [label for label, _ in colours.styles.values()]
    scale = alt.Scale(domain=labels, range=[colour for _, colour in colours.styles.values()])
    return alt.Color("series:N", scale=scale, title=None)


def _shown(field: str, axis: Axis) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=axis.title, format=axis.format)


def _rule(channel: str, value: float) -> alt.Chart:
    """A solid line at zero, or a dashed threshold. The aggregate leaves one row to draw it for."""
    style: dict[str, Any] = {"color": INK, "strokeDash": [4, 3]} if value else {"color": GREY}
    rule = alt.Chart().mark_rule(strokeWidth=0.8, **style).transform_aggregate(n="count()")
    return rule.encode(**{channel: alt.datum(value)})
