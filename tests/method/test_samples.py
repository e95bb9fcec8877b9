"""Weights, subperiods, the whole span and ranks within groups, against a loop over firm-months."""

import math
from collections import Counter, defaultdict

import duckdb
import jinja2
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import brute_force
from chardemand.errors import InputError
from chardemand.settings import Settings
from chardemand.settings.method import specification_key
from chardemand.settings.paths import PROJECT
from messy_panels import COLUMNS, messy_panel, month_end, month_number

JANUARY_2001 = 12 * 2001
SPECIFICATIONS = {
    "plain": {},
    "weighted": {"weights": "value"},
    "synchronous": {"weights": "value", "timing": "synchronous", "changes": False},
    "second": {"weights": "size", "identity": "second", "changes": False, "last_month": "2002-07"},
    "late": {"first_month": "2002-02"},
    "nine months": {"first_month": "2001-06", "last_month": "2002-02", "weights": "size"},
}
LISTED = 9


@pytest.fixture(scope="module")
def panel():
    rows = messy_panel(seed=5, n_firms=50)
    rng = np.random.default_rng(5)
    # Firms change industry, and some months have none.
    number = rows.firm.str[1:].astype(int) + (month_number(rows.date) > 12)
    rows["industry"] = (number % 3).map(dict(enumerate(["bank", "mine", "shop"])))
    rows.loc[rng.random(len(rows)) < 0.03, "industry"] = None
    return rows.assign(listed=(rng.random(len(rows)) > 0.03).astype(int))


@pytest.fixture(scope="module")
def warehouse(shared_build, panel):
    return shared_build(
        "samples",
        panel,
        **COLUMNS,
        characteristics={
            "size": "size",
            "rating": {"column": "rating", "rank_within": "industry"},
            "value": "value",
        },
        specifications={
            name: {"characteristics": ["size", "rating"], **given}
            for name, given in SPECIFICATIONS.items()
        },
        filters=[{"column": "listed", "min": 1}],
        windows=[LISTED, "all"],
    )


@pytest.fixture(scope="module")
def cells(panel):
    """By (firm, t), the row with its scores, which are NaN where it has none."""
    rows = {(row["firm"], row["t"]): row for row in records(panel)}
    for name, within in (("size", "listed"), ("rating", "industry")):
        peers = defaultdict(list)
        for row in rows.values():
            row[f"c_{name}"] = math.nan
            if row["listed"] and pd.notna(row[name]) and pd.notna(row[within]):
                peers[row["t"], row[within]].append(row)
        for group in peers.values():
            for row in group:
                below = sum((one[name] < row[name]) + (one[name] == row[name]) / 2 for one in group)
                row[f"c_{name}"] = norm.ppf(below / len(group))
    return rows


def records(panel):
    return panel.assign(t=month_number(panel.date)).to_dict("records")


def looped_sample(cells, name):
    """A specification's observations, and how many complete rows leave for each reason."""
    given, kept, left = SPECIFICATIONS[name], [], Counter()

    def read(firm, t, *columns):
        row = cells.get((firm, t))
        return np.array([row[one] if row and row["listed"] else math.nan for one in columns])

    for (firm, m), row in cells.items():
        t = m if given.get("timing") == "synchronous" else m - 1
        now, before = (read(firm, month, "c_size", "c_rating") for month in (t, t - 1))
        x = [*(before if given.get("identity") == "second" else now)]
        x += [*(now - before)] if given.get("changes", True) else []
        weight = read(firm, m - 1, given["weights"])[0] if "weights" in given else 1
        month = f"{row['date']:%Y-%m}"
        if np.isnan([row["ret"], *x]).any():
            continue
        if not given.get("first_month", month) <= month <= given.get("last_month", month):
            left["left_out_of_period"] += 1
        elif not weight > 0:
            left["left_out_no_weight"] += 1
        else:
            kept.append([firm, m, weight, math.log1p(row["ret"]), *x])
    terms = [f"x_{j}" for j in range(1, len(kept[0]) - 3)]
    rows = pd.DataFrame(kept, columns=["firm", "t", "weight", "r", *terms])
    if "weights" in given:
        rows["weight"] /= rows.groupby("t").weight.transform("sum")
    return rows.sort_values(["firm", "t"], ignore_index=True), terms, left


def internal(warehouse, model, name, month):
    return warehouse.query(
        f"select *, firm_id as firm, {month} - {JANUARY_2001} as t, outcome as r "
        f"from chardemand_internal.{model} join chardemand_internal.int_firms using (firm_key) "
        "where specification_key = ? order by firm, t",
        specification_key(name),
    )


def assert_same(ours, expected):
    pd.testing.assert_frame_equal(
        ours[expected.columns], expected, check_dtype=False, rtol=0, atol=1e-12
    )


def test_a_score_ranks_a_firm_among_its_industry(warehouse, cells):
    scores = warehouse.query("from scores where characteristic = 'rating'")
    keys = zip(scores.firm_id, month_number(scores.month), strict=True)
    assert_allclose(scores.score, [cells[key]["c_rating"] for key in keys], rtol=0, atol=1e-12)
    assert (scores.raw_value.notna() & scores.score.isna()).sum() > 10


@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_observations_and_weights(warehouse, cells, name):
    expected, _, _ = looped_sample(cells, name)
    assert_same(internal(warehouse, "int_observations", name, "month_index"), expected)


@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_rows_that_leave_are_counted(warehouse, cells, panel, name):
    rows, _, left = looped_sample(cells, name)
    issues = warehouse.query(
        "from input_issues where column_name = ? and action = 'left out'", name
    )
    counts = dict(zip(issues.issue, issues.n_rows, strict=True))
    for reason in ("left_out_of_period", "left_out_no_weight"):
        assert counts.get(reason, 0) == left[reason]
    assert sum(counts.values()) + len(rows) == len(panel)


@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_firm_means_of_every_length_and_half(warehouse, cells, name):
    rows, terms, _ = looped_sample(cells, name)
    span = rows.t.max() - rows.t.min() + 1
    means = internal(warehouse, "int_firm_means", name, "end_index")
    assert set(means.window_months) == {LISTED, 5, 4, span, span // 2, span - span // 2}
    for length, ours in means.groupby("window_months"):
        expected = []
        for firm, own in rows.groupby("firm"):
            t, weight, values = own.t.to_numpy(), own.weight.to_numpy(), own[["r", *terms]].values
            for end in range(rows.t.min(), rows.t.max() + 1):
                if (held := (end - length < t) & (t <= end)).any():
                    mean = np.average(values[held], axis=0, weights=weight[held])
                    expected.append([firm, end, held.sum(), weight[held].sum(), *mean])
        columns = ["firm", "t", "n_obs", "weight", "r", *terms]
        assert_same(ours.reset_index(drop=True), pd.DataFrame(expected, columns=columns))


@pytest.mark.parametrize("estimator", ["within", "jackknife", "recursive"])
@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_the_whole_span_is_one_fit(warehouse, cells, name, estimator):
    rows, terms, _ = looped_sample(cells, name)
    span, end = int(rows.t.max() - rows.t.min() + 1), rows.t.max()
    fit = warehouse.query(
        "from coefficients where specification = ? and window_months = ? and estimator = ? "
        "order by term, characteristic desc",
        *(name, span, estimator),
    )
    assert fit.window_end.tolist() == [month_end(end)] * len(terms)
    assert_allclose(fit.estimate, brute_force.slopes(rows, terms, estimator, span, end), rtol=1e-9)


def test_demeaned_observations_use_weighted_means(warehouse, cells):
    rows = brute_force.window(looped_sample(cells, "weighted")[0], LISTED, 20)
    ours = warehouse.query(
        "from demeaned_observations where specification = 'weighted' and window_end = ? "
        "and term = 'return' order by firm_id, month",
        month_end(20),
    )
    assert_allclose(ours.value, brute_force.demeaned(rows, ["r"]).r, rtol=0, atol=1e-12)
    assert_allclose(ours.weight, rows.weight, rtol=1e-12)


def test_the_check_of_the_normal_equations_notices_a_wrong_slope(warehouse):
    macro = (PROJECT / "macros/a_few_windows.sql").read_text().partition("{% test")[0]
    source = (PROJECT / "tests/dbt/within_slopes_solve_the_normal_equations.sql").read_text()
    with duckdb.connect(warehouse.path, read_only=True) as connection:
        check = jinja2.Template(macro + source).render(
            execute=True,
            ref=str,
            load_relation=bool,
            run_query=lambda sql: {"rows": connection.sql(sql).fetchall()},
        )

    assert warehouse.query(check).empty
    wrong = "select * replace (estimate * 1.001 as estimate) from main.coefficients"
    failures = warehouse.query(f"with coefficients as ({wrong}) from ({check})")
    assert set(failures.specification) == set(SPECIFICATIONS)
    assert failures.window_months.nunique() > 2


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"first_month": "2000-13"}, "Write it like 2000-01"),
        ({"last_month": 2009}, "Write it like 2000-01"),
        ({"first_month": 201001, "last_month": "2009-12-31"}, "Swap them"),
        ({"weights": "sise"}, "did you mean `size`"),
    ],
)
def test_a_bad_period_or_weight_is_refused(given, advice):
    with pytest.raises(InputError, match=advice):
        Settings.parse({"characteristics": ["size"], "specifications": {"one": given}})


def test_two_names_may_not_share_a_key():
    with pytest.raises(InputError, match="`plumless` and `buckeroo` have the same checksum"):
        Settings.parse({"specifications": {"plumless": {}, "buckeroo": {}}})
