from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from verdict_by_loop import CHOICES, Loop, closest, weighted_mean
from verdict_panel import STUDY, WITHOUT_SIZE, verdict_panel

from brute_force import newey_west
from chardemand import wording
from chardemand.errors import InputError
from chardemand.estimation.verdict.means import informed_means
from chardemand.settings import Settings
from chardemand.steps.verdict_obstacles import obstacles_of
from chardemand.study import Study
from messy_panels import month_number

TEST = ["effect", "characteristic"]
SHARES = ["levels", "changes", "lasting", "passing"]
STUDIES = {"with size": STUDY, "without size": WITHOUT_SIZE}
LOOPED = [
    *(("with size", name) for name in ("plain", "own sample", "levels", "dynamic", "constant")),
    *(("with size", name) for name in ("alone", "new", "zeros", "sectors", "sectors alone")),
    *(("without size", name) for name in WITHOUT_SIZE["specifications"]),
]


@pytest.fixture(scope="module")
def built(shared_build, demo):
    return lambda study: shared_build(f"verdict {study}", verdict_panel(), demo, **STUDIES[study])


@pytest.fixture(scope="module")
def rows_of(built):
    def read(table, specification, study="with size"):
        rows = built(study).query(f"from {table} where specification = ?", specification)
        return rows.drop(columns="specification")

    return read


@cache
def loop(study, specification):
    return Loop(verdict_panel(), STUDIES[study], specification)


def assert_same_rows(actual, expected, key):
    actual, expected = (one.set_index(key).sort_index() for one in (actual, expected))
    options = {"check_dtype": False, "check_index_type": False, "check_like": True}
    assert_frame_equal(actual, expected, rtol=1e-9, atol=1e-13, **options)


@pytest.mark.parametrize(("study", "specification"), LOOPED)
def test_paths_and_verdicts_equal_a_loop_of_statsmodels_fits(rows_of, study, specification):
    expected = loop(study, specification)
    paths = rows_of("verdict_paths", specification, study)
    assert_same_rows(paths, expected.paths, TEST + CHOICES)
    verdicts = rows_of("verdicts", specification, study).drop(columns=["reason", "overturned_by"])
    for column in ("first_month", "last_month"):
        verdicts[column] = month_number(verdicts[column])
    assert (expected.rows.simple == -1).sum() >= 5
    assert_same_rows(verdicts[verdicts.effect.isin(expected.effects)], expected.verdicts(), TEST)


def test_what_was_planted_is_found_and_its_reason_says_so(rows_of):
    verdicts = rows_of("verdicts", "plain").set_index(TEST)
    assert verdicts.verdict["demand", "value"] == "found"
    low = f"{100 * verdicts.low['demand', 'value']:.2f}%"
    assert "raises" in verdicts.reason["demand", "value"]
    assert low in verdicts.reason["demand", "value"]
    assert verdicts.verdict["premium", "annual"] == "fragile"
    assert "largest_half" in verdicts.overturned_by["premium", "annual"]
    assert "among the largest half of firms" in verdicts.reason["premium", "annual"]
    assert len(rows_of("verdict_paths", "plain")) == 36 * len(verdicts)


def test_a_fragile_reason_says_what_remains_under_each_choice(rows_of):
    where = "effect == 'premium' and characteristic == 'annual'"
    (test,) = rows_of("verdicts", "plain").query(where).itertuples()
    paths = rows_of("verdict_paths", "plain").set_index(TEST + CHOICES).estimate
    main = dict(zip(CHOICES, ["all", "equal", "simple", "whole"], strict=True))
    assert test.overturned_by.count(",") >= 1
    for choice in test.overturned_by.split(", "):
        (key,) = (key for key in CHOICES if choice in paths.index.unique(key))
        left = paths[test.effect, test.characteristic, *(main | {key: choice}).values()]
        words = f"only {left:.2%} remains" if left > 0 else f"the sign turns, and it is {-left:.2%}"
        assert f"{wording.CHOICES[choice]} {words}" in test.reason


def test_a_p_value_of_one_is_explained(built):
    tests = built("with size").table("verdicts")
    assert (tests.p_value == 1).any()
    assert tests.reason.str.contains("differ in sign").tolist() == (tests.p_value == 1).tolist()


def test_controls_are_fitted_but_get_no_verdict_and_no_q_value(rows_of):
    assert set(rows_of("verdicts", "own sample").characteristic) == {"value", "payout"}
    assert {"size", "reversal"} < set(rows_of("coefficients", "own sample").characteristic)
    for table, q in (("demand_summary", "q_value"), ("long_short_summary", "simple_q_value")):
        rows = rows_of(table, "own sample").dropna(subset="characteristic")
        assert set(rows.characteristic[rows[q].isna()]) == {"size", "reversal"}


def test_the_identity_does_not_change_the_verdict(rows_of):
    sources = ["characteristic", "source"]
    keys = {
        "verdict_paths": TEST + CHOICES,
        "anomaly_sources": sources,
        "variance_shares": "source",
    }
    for table, key in keys.items():
        assert_same_rows(rows_of(table, "second"), rows_of(table, "plain"), key)


@pytest.mark.parametrize(
    ("specification", "where", "cause"),
    [
        ("few firms", "effect == effect", "too few firms"),
        ("constant", "characteristic == 'constant' and effect == 'premium'", "same for all firms"),
        ("constant", "characteristic == 'constant' and effect == 'demand'", "never changes"),
        ("odd", "characteristic == 'constant' and effect == 'premium'", "same for all firms"),
        ("odd", "characteristic == 'rare'", "too few firms that have it"),
        ("odd", "characteristic == 'brief'", "fewer than three months"),
        ("odd", "characteristic == 'tomorrow'", "known to tomorrow"),
        ("sectors alone", "characteristic == 'of_industry' and effect == 'premium'", "explain"),
        ("copies", "characteristic != 'constant'", "explain"),
        ("levels", "effect == 'demand'", "`changes: false`"),
        ("synchronous", "effect == effect", "`timing: synchronous`"),
        ("cheating", "effect == effect", "known to tomorrow"),
    ],
)
def test_what_cannot_be_tested_says_why(rows_of, specification, where, cause):
    rows = rows_of("verdicts", specification).query(where)
    assert set(rows.verdict) == {"untested"}
    assert rows.reason.str.contains(cause, regex=False).all()
    assert rows[["std_error", "low", "high", "p_value", "adjusted_p"]].isna().all(axis=None)


def test_a_look_ahead_leaves_no_figure_to_quote(rows_of):
    assert rows_of("verdicts", "cheating").estimate.isna().all()
    assert rows_of("verdict_paths", "cheating").empty
    assert rows_of("rolling_demands", "cheating").empty


@pytest.mark.parametrize(
    ("of_study", "own", "is_spoiled"),
    [
        ({}, {"weights": "tomorrow"}, True),
        ({}, {"filters": [{"characteristic": "tomorrow", "min": 0}]}, True),
        ({"filters": [{"characteristic": "tomorrow", "min": 0}]}, {}, True),
        ({}, {"weights": "value", "filters": [{"characteristic": "value", "min": 0}]}, False),
    ],
)
def test_weights_and_filters_may_not_look_ahead_either(of_study, own, is_spoiled):
    given = {
        "characteristics": ["value", "tomorrow"],
        "specifications": {"one": {"characteristics": ["value"], **own}},
    }
    (design,) = Study(Settings.parse(given | of_study), {}).designs
    (why,) = obstacles_of(design, [("value",)], {"tomorrow"}).by_effect["premium"]
    assert "known to tomorrow," in why if is_spoiled else why is None


def test_without_size_the_reason_names_the_missing_paths(rows_of):
    verdicts = rows_of("verdicts", "plain", "without size")
    assert verdicts.reason.str.contains("no `size_characteristic`").all()
    assert len(rows_of("verdict_paths", "plain", "without size")) == 6 * len(verdicts)


def test_no_windows_gives_a_verdict_and_no_rolling_fits(built):
    for table in ("coefficients", "fixed_effects", "rolling_demands", "anomaly_decomposition"):
        assert built("without size").table(table).empty
    assert len(built("without size").table("verdicts")) == 4


def test_an_annual_characteristic_gets_a_caution(built, rows_of):
    reasons = rows_of("verdicts", "plain").set_index(TEST).reason
    assert "it rests in effect on" in reasons["demand", "annual"]
    assert "it rests in effect on" not in reasons["premium", "annual"]
    issues = built("with size").table("input_issues")
    warned = issues[issues.issue == "few_informative_months"]
    assert "annual" in set(warned.column_name)
    assert "value" not in set(warned.column_name)
    assert "survivors_only" not in set(issues.issue)


@pytest.mark.parametrize("specification", ["plain", "own sample", "alone"])
def test_rolling_demands_are_the_main_path_over_each_window(rows_of, specification):
    expected, rows = loop("with size", specification), rows_of("rolling_demands", specification)
    rows["end"] = month_number(rows.pop("window_end"))
    by_loop = pd.DataFrame(
        {"window_months": 12, "end": end, "effect": effect, "characteristic": name}
        | expected.test(effect, name, expected.main, end - 11, end)
        for end in range(expected.rows.t.min() + 11, expected.rows.t.max() + 1)
        for effect in expected.effects
        for name in expected.tested
    )
    assert_same_rows(rows, by_loop.drop(columns="p_value"), [*TEST, "end"])


def test_anomaly_sources_sum_to_their_total(built):
    rows = built("with size").table("anomaly_sources").dropna(subset="estimate")
    parts = rows.pivot(
        index=["specification", "characteristic"], columns="source", values="estimate"
    )
    assert parts.shape[1] == 6
    assert_allclose(parts.drop(columns="total").sum(axis=1), parts.total, rtol=0, atol=1e-12)
    assert "few firms" not in set(rows.specification)


def test_anomaly_sources_equal_a_loop(rows_of):
    expected = loop("with size", "plain")
    slopes = expected.fits["size"]["premium", expected.main][0].fillna(0)
    actual = rows_of("anomaly_sources", "plain").set_index(["characteristic", "source"])
    for name in expected.tested:
        rows, own = expected.rows, [f"level {name}", f"change {name}"]
        legs = rows.groupby([rows[own[0]] > 0, "t"])[["simple", *slopes]].mean()
        spreads = legs.loc[True] - legs.loc[False]
        parts = spreads[slopes.columns] * slopes
        others = parts.drop(columns=own)
        sources = {
            "total": spreads.simple,
            "own_level": parts[own[0]],
            "own_change": parts[own[1]],
            "other_levels": others.filter(like="level").sum(axis=1),
            "other_changes": others.filter(like="change").sum(axis=1),
            "residual": spreads.simple - parts.sum(axis=1),
        }
        for source, series in sources.items():
            row = actual.loc[name, source]
            assert_allclose(
                [row.estimate, row.std_error], [series.mean(), newey_west(series)], 1e-9
            )


def test_the_closest_are_those_with_the_largest_mean_correlation(rows_of):
    expected = pd.DataFrame(
        {
            "characteristic": name,
            "other_characteristic": other,
            "place": 1,
            "score_correlation": one,
        }
        for name, others in closest(verdict_panel(), STUDY, "new").items()
        for other, one in others.items()
    )
    assert_same_rows(rows_of("closest_characteristics", "new"), expected, "characteristic")
    pairs = rows_of("closest_characteristics", "copies")[["characteristic", "other_characteristic"]]
    assert sorted(pairs.itertuples(index=False)) == [("copy", "value"), ("value", "copy")]


def test_what_cannot_be_tested_leaves_the_others_their_verdicts(rows_of):
    tested = rows_of("verdicts", "odd").dropna(subset="p_value").set_index(TEST)
    assert tested.verdict["demand", "value"] == "found"
    assert tested.adjusted_p.min() == pytest.approx(2 * tested.p_value.min())
    for table in ("verdict_paths", "rolling_demands"):
        assert "tomorrow" not in set(rows_of(table, "odd").characteristic)


def test_a_specification_for_the_verdict_has_none_of_the_papers_estimates(built):
    warehouse = built("with size")
    tables = warehouse.query(
        "select table_name from duckdb_columns() "
        "where schema_name = 'main' and column_name = 'specification'"
    )
    filled = {
        name
        for name in tables.table_name
        if len(warehouse.query(f"from {name} where specification in ('alone', 'sectors') limit 1"))
    }
    assert filled == {"verdicts", "verdict_paths", "rolling_demands"}


@pytest.mark.parametrize(
    ("given", "advice"),
    [
        ({"closest": 6}, "needs `one_at_a_time: true`"),
        ({"one_at_a_time": True, "entry": "dynamic"}, "Remove `entry`"),
        ({"one_at_a_time": True, "missing_scores": "zero"}, "Remove `missing_scores`"),
        ({"entry": "dynamic", "missing_scores": "drop"}, "Remove `missing_scores`"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(given, advice):
    with pytest.raises(InputError, match=advice):
        Settings.parse({"specifications": {"one": given}})


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
@pytest.mark.parametrize(
    ("study", "specification"),
    [("with size", "plain"), ("with size", "own sample"), ("without size", "plain")],
)
def test_variance_shares_equal_a_loop(rows_of, study, specification):
    expected, given = loop(study, specification), STUDIES[study]
    outcome = "log" if given.get("log_returns", True) else "simple"
    rows = expected.rows.dropna(subset=outcome)
    weights = rows["size"] if expected.main[1] == "value" else pd.Series(1.0, rows.index)
    rows = rows.assign(w=weights / weights.groupby(rows.t).transform("mean"), constant=1.0)
    levels, changes = (list(rows.filter(like=kind)) for kind in ("level ", "change "))
    variances, residuals, lasting = [], {}, []
    for t, month in rows.set_index("firm").groupby("t"):
        fits = [
            sm.WLS(month[outcome], month[["constant", *terms]].astype(float), month.w).fit()
            for terms in ([], levels, levels + changes)
        ]
        variances.append([fit.scale for fit in fits])
        residuals[t] = fits[-1].resid
        earlier = pd.DataFrame({s: one for s, one in residuals.items() if t - 12 <= s <= t - 2})
        if len(products := (residuals[t] * earlier.mean(axis=1)).dropna()):
            lasting.append(np.average(products, weights=month.w[products.index]))
    (v0, v1, v2), c = np.mean(variances, axis=0), np.mean(lasting)
    shares = rows_of("variance_shares", specification, study).set_index("source").share
    assert_allclose(shares[SHARES], np.array([v0 - v1, v1 - v2, c, v2 - c]) / v0, rtol=1e-9)


def test_levels_alone_leave_no_share_to_changes(rows_of):
    shares = rows_of("variance_shares", "levels").set_index("source").share
    assert np.isnan(shares["changes"])
    assert shares.sum() == pytest.approx(1)


def test_the_real_panel_gives_the_reference_shares(real):
    shares = real.query("from variance_shares where specification = 'baseline'").set_index("source")
    assert_allclose(shares.share[SHARES], [0.11184154, 0.03321167, 0.00031934, 0.85462744], 0, 5e-9)


def test_the_real_panel_gives_the_reference_tests_one_at_a_time(shared_build, real_study):
    specification = real_study["specifications"]["baseline"] | {"one_at_a_time": True}
    study = real_study | {"specifications": {"alone": specification}, "accept": ["survivors_only"]}
    warehouse = shared_build("real alone", **study, extras=["forecasts", "optimal_weights"])
    verdicts = warehouse.query("from verdicts order by effect desc, characteristic desc")
    assert "untested" not in set(verdicts.verdict)
    issues = warehouse.table("input_issues").set_index("issue")
    assert issues.severity["survivors_only"] == "accepted"
    alone = verdicts[["estimate", "std_error"]]
    premia = [[-0.00566829, 0.00161339], [-0.00335819, 0.00132035], [-0.00103286, 0.00199563]]
    demands = [[-0.01980361, 0.02094447], [-0.01328136, 0.00618974], [0.00007773, 0.00176935]]
    assert_allclose(alone, premia + demands, rtol=0, atol=5e-9)


def test_the_real_panel_gives_the_reference_figures(real):
    verdicts = real.query("from verdicts where specification = 'baseline'").set_index(TEST)
    expected = {
        ("premium", "size"): (-0.00422029, 0.00111657, 213.86),
        ("premium", "price_to_book"): (-0.00100528, 0.00066018, 213.36),
        ("premium", "momentum"): (-0.00046383, 0.00147407, 213.99),
        ("demand", "size"): (-0.01276104, 0.01926177, 51.62),
        ("demand", "price_to_book"): (-0.01665799, 0.00677278, 45.64),
        ("demand", "momentum"): (-0.00019553, 0.00164561, 192.73),
    }
    rows, figures = verdicts.loc[list(expected)], np.array(list(expected.values()))
    assert_allclose(rows[["estimate", "std_error"]], figures[:, :2], rtol=0, atol=5e-9)
    assert_allclose(rows.df, figures[:, 2], rtol=0, atol=5e-3)
    assert_allclose(rows.p_value["demand"], [0.510594, 0.017762, 0.905543], rtol=0, atol=5e-7)
    assert set(verdicts.verdict["demand"]) == {"not_found"}
    path = real.query(
        "select estimate, std_error from verdict_paths where (specification, characteristic, "
        "firms, weighting, returns, period) = ('baseline', 'size', 'largest_half', 'value', "
        "'simple', 'second_half') order by effect"
    )
    assert_allclose(path, [[-0.02901736, 0.02460208], [-0.00116958, 0.00129741]], 0, 5e-9)


def test_no_reason_says_both_that_it_could_be_chance_and_that_zero_is_ruled_out(real):
    verdicts = real.query("from verdicts where verdict = 'not_found'")
    holds_zero = (verdicts.low <= 0) & (verdicts.high >= 0)
    assert set(holds_zero) == {True, False}
    assert verdicts.reason.str.contains("rules out").equals(holds_zero.rename("reason"))
    assert verdicts.reason[~holds_zero].str.contains("taken alone").all()


def test_a_list_of_todays_firms_gets_no_premium(real):
    verdicts = real.table("verdicts")
    assert verdicts.reason.str.contains("only survivors").all()
    premia = verdicts.query("effect == 'premium'")
    assert set(premia.verdict) == {"untested"}
    assert premia.adjusted_p.min() < 0.01
    issues = real.table("input_issues").set_index("issue")
    assert issues.severity["survivors_only"] == "warning"


def test_means_equal_the_loop_on_series_with_gaps_and_uneven_information():
    rng = np.random.default_rng(0)
    information = rng.lognormal(0, 2, (150, 60))
    information[rng.random(information.shape) < np.linspace(0, 1, 60) ** 0.2] = np.nan
    slopes = rng.normal(size=information.shape).cumsum(axis=0) / np.sqrt(information)
    means = pd.DataFrame(vars(informed_means(slopes, information, None)))
    series = zip(map(pd.Series, slopes.T), map(pd.Series, information.T), strict=True)
    expected = pd.DataFrame([weighted_mean(*one) for one in series])
    assert expected.n_months.min() == 0
    assert_frame_equal(means, expected, check_like=True, rtol=1e-9)
