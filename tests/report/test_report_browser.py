"""The page in headless Chromium, from a warehouse with every analysis on and awkward names."""

import shutil

import numpy as np
import pandas as pd
import pytest
from known_tables import PLACEBO, known_file

from chardemand.cli.report import report
from warehouses import missing

MARKUP = "</script><b>"
QUOTES = 'it\'s "{{ 1 }}" a.b[0]'
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
DESKTOP, PHONE = {"width": 1200, "height": 900}, {"width": 360, "height": 740}
N_FIGURES = 21
# What each line of a figure draws, read from Vega's scene.
DRAWN_LINES = """figure => [...figure.querySelectorAll('.mark-line.role-mark path')].flatMap(
    path => path.__data__.mark.items.map(item => item.datum))"""


def panel(n_firms=40, n_months=50):
    random = np.random.default_rng(3)
    months = pd.date_range("2001-01-31", periods=n_months, freq="ME")
    frame = pd.MultiIndex.from_product([range(n_firms), months], names=["firm", "month"]).to_frame()
    frame["ret"] = random.normal(0.01, 0.05, len(frame))
    for column in ("first", "second", "late"):
        frame[column] = random.normal(size=len(frame))
    frame.loc[frame["month"] < "2002-06", "late"] = np.nan
    return frame.reset_index(drop=True)


@pytest.fixture(scope="module")
def warehouse(shared_build):
    return shared_build(
        "report",
        panel(),
        id_column="firm",
        date_column="month",
        return_column="ret",
        characteristics={MARKUP: "first", QUOTES: "second", "constructor": "late"},
        specifications={
            "small": {"characteristics": [MARKUP, QUOTES]},
            MARKUP: {"entry": "dynamic"},
            "levels": {"characteristics": [MARKUP], "changes": False},
        },
        windows=[12, 24],
        estimators=["pooled", "within", "jackknife", "recursive", "two_way"],
        standard_errors=["by_firm", "by_month"],
        extras=["monthly_demands", "forecasts", "spline"],
    )


@pytest.fixture(scope="module")
def browser():
    if (chromium := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        missing("Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


class Reader:
    """An open report, with every complaint and request that the browser has made."""

    def __init__(self, browser, db, folder, compare=None):
        out = folder / "report.html"
        report(db, out, compare)
        self.page = browser.new_page(viewport=DESKTOP)
        self.faults = []
        self.page.on("pageerror", self.faults.append)
        self.page.on("console", lambda message: self.faults.append(message.text))
        self.page.on(
            "request", lambda sent: sent.url == out.as_uri() or self.faults.append(sent.url)
        )
        self.page.goto(out.as_uri())
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)
        assert self.faults == []

    def choose(self, **choices):
        for name, value in choices.items():
            self.page.select_option(f"[name={name}]", str(value))
        self.settle()

    def lines(self, figure):
        return pd.DataFrame(self.page.eval_on_selector(f"#{figure}", DRAWN_LINES))


@pytest.fixture(scope="module")
def reader(browser, warehouse, tmp_path_factory):
    return Reader(browser, warehouse.path, tmp_path_factory.mktemp("page"))


def test_every_figure_is_drawn_with_axes_a_caption_and_sql_that_runs(reader, warehouse):
    reader.choose(specification=MARKUP, window_months=12)
    figures = reader.page.locator("figure").all()
    assert len(figures) == N_FIGURES
    tags = reader.page.locator(".tag").all_inner_texts()
    assert sorted(tags) == [f"Paper’s figure {number}" for number in range(1, 8)]
    for figure in figures:
        name = figure.get_attribute("id")
        plots = figure.locator(".plot").all()
        assert plots, name
        for plot in plots:
            shapes = plot.locator(".role-mark:is(.mark-line, .mark-symbol) path")
            assert shapes.evaluate_all("paths => paths.some(path => path.getBBox().width)"), name
            assert plot.locator(".role-axis-title").count(), name
        assert figure.locator("figcaption").inner_text(), name
        for sql in figure.locator("pre").text_content().split("\n\n"):
            assert len(warehouse.query(sql)), name


def test_names_show_as_text(reader):
    reader.choose(specification=MARKUP, window_months=12)
    headers = reader.page.locator("#demand_t_statistics .role-title-text").all_text_contents()
    assert headers == [MARKUP, QUOTES, "constructor"]
    assert MARKUP in reader.page.locator("#section-verdict").inner_text()
    assert reader.page.locator("main b:not(.absent b), #selectors b").count() == 0


@pytest.mark.parametrize(
    ("specification", "length", "kind"), [(MARKUP, 12, "by_firm"), ("small", 24, "classical")]
)
def test_the_selectors_draw_the_warehouses_own_t_statistics(
    reader, warehouse, specification, length, kind
):
    reader.choose(specification=specification, window_months=length, kind=kind)
    table = (
        "coefficients" if kind == "classical" else f"(from standard_errors where kind = '{kind}')"
    )
    expected = warehouse.query(
        f"""
        select characteristic, estimator, cast(window_end as text) as window_end, t_stat
        from {table}
        where specification = ? and window_months = ? and term = 'eta' and t_stat is not null
            and estimator in ('within', 'recursive')
        order by all
        """,
        specification,
        length,
    )
    keys = ["characteristic", "estimator", "window_end"]
    drawn = reader.lines("demand_t_statistics").dropna(subset="y").sort_values(keys)
    assert drawn[keys].to_numpy().tolist() == expected[keys].to_numpy().tolist()
    # The page holds four significant digits of an estimate and of its error.
    np.testing.assert_allclose(drawn["y"], expected["t_stat"], rtol=1e-3)
    assert f"{length}-month windows" in reader.page.locator("#section-verdict").inner_text()


def test_the_estimator_and_characteristic_selectors_and_the_legend(reader):
    reader.choose(specification="small", estimator="within")
    assert set(reader.lines("paper_decomposition")["estimator"]) == {"within"}

    reader.page.click(".picker summary")
    box = reader.page.get_by_role("checkbox", name=QUOTES)
    box.uncheck()
    reader.settle()
    assert set(reader.lines("paper_decomposition")["characteristic"]) == {MARKUP}
    box.check()
    reader.settle()

    reader.page.locator("#level_estimates").get_by_role("button", name="Pooled").click()
    assert set(reader.lines("level_estimates")["estimator"]) == {"pooled", "within", "recursive"}


def test_hovering_shows_the_values_under_the_pointer(reader, warehouse):
    reader.choose(specification="small")
    chart = reader.page.locator("#return_dispersion .chart")
    chart.hover(position={"x": chart.bounding_box()["width"] - 8, "y": 100})
    last = warehouse.query(
        """
        select std_dev from return_dispersion
        where specification = 'small' and window_end = '2005-02-28'
        """
    )
    shown = reader.page.locator("#tooltip").inner_text()
    assert "February 2005" in shown
    assert len(last) == 2 and all(f"{value:.2%}" in shown for value in last["std_dev"])


def test_a_specification_without_changes_says_that_it_has_no_demand(reader):
    reader.choose(specification="levels")
    assert "does not estimate the demand" in reader.page.locator("#section-verdict").inner_text()
    assert "changes: true" in reader.page.locator("#demand_t_statistics .plots").inner_text()


def test_the_verdict_is_on_the_first_screen_and_leads_with_the_longest_window(browser, tmp_path):
    changes = f"""
        update coefficients set estimate = case
            when estimator = 'within' then -0.03
            when estimator = 'recursive' and window_end = '2001-06-30' then 1e6
            else 0.002 end;
        {PLACEBO}
        update placebo_bands set placebo_median = observed;
    """
    db = known_file(tmp_path / "drawn.duckdb", changes, months=24, lengths=[12, 24])
    reader = Reader(browser, db, tmp_path)
    table = reader.page.locator("#table-verdict")
    assert table.bounding_box()["y"] + table.bounding_box()["height"] < DESKTOP["height"]
    assert "24-month windows" in table.inner_text()
    assert "Within −0.0300, placebo 100% of it" in table.inner_text()
    assert "chardemand placebo" not in reader.page.locator("main").inner_text()

    # One window has no line to draw, so it shows as a dot on a bar.
    bars = reader.page.locator("#beta_placebo .mark-rule.role-mark line[stroke-width='7']")
    assert bars.evaluate_all("bars => bars.filter(bar => bar.getBBox().height).length") == 4

    reader.choose(window_months=12)
    drawn = reader.lines("beta_placebo")
    assert (drawn["y"].max(), drawn["drawn"].max()) == (1e6, pytest.approx(0.045))
    assert set(drawn["drawn_low"]) == {-0.01}


def test_a_placebo_is_overlaid_and_the_page_fits_a_phone(browser, tmp_path):
    real = known_file(tmp_path / "real.duckdb", "update coefficients set estimate = 1", months=24)
    placebo = known_file(tmp_path / "shuffled.duckdb", months=24, placebo_seed="1")
    reader = Reader(browser, real, tmp_path, compare=placebo)
    drawn = reader.lines("level_estimates").groupby("source")["y"].mean()
    assert drawn.to_dict() == {"real.duckdb": 1, "shuffled.duckdb (placebo)": 0}
    assert "It is a placebo: returns were shuffled" in reader.page.locator("header").inner_text()
    advice = reader.page.locator("#section-verdict .notice code").inner_text()
    assert advice == "chardemand placebo --db real.duckdb"

    reader.page.set_viewport_size(PHONE)
    reader.page.wait_for_function(
        "() => [...document.querySelectorAll('svg')].every(s => s.getAttribute('width') < 345)"
    )
    reader.settle()
    assert reader.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    frames = reader.page.locator(".frame")
    assert frames.evaluate_all("all => all.every(one => one.scrollWidth <= one.clientWidth)")
