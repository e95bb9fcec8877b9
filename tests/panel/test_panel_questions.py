"""Where two readings are plausible, one message asks everything, and each answer settles it."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from panel_cases import COLUMNS, JANUARY_2020, firm_months, issues

from chardemand.errors import InputError
from chardemand.guard.profile import Finding, Profile
from chardemand.guard.questions import questions
from chardemand.months import month_ends
from chardemand.settings import load_settings
from chardemand.study import Study
from warehouses import build, dbt_test

N_FIRMS, N_MONTHS = 120, 48
RNG = np.random.default_rng(7)


def doubtful_panel():
    keys = [range(N_FIRMS), JANUARY_2020 + np.arange(N_MONTHS)]
    rows = pd.MultiIndex.from_product(keys, names=["number", "month"]).to_frame(index=False)
    is_dead = (rows.number < 4) & (rows.month >= JANUARY_2020 + 30)
    exchange_rate = RNG.normal(0, 0.02, N_MONTHS)[rows.month - JANUARY_2020]
    rows["ret"] = np.where(is_dead, exchange_rate, RNG.normal(0, 0.05, len(rows)))
    own = rows.groupby("number")
    following = own.ret.shift(-1)
    value = (1 + rows.ret).groupby(rows.number).cumprod() * (1 + rows.number)
    is_merged = rows.number.between(50, 53) & (rows.month > JANUARY_2020)
    return rows.assign(
        firm=("F" + rows.number.astype(str)).mask(is_merged),
        date=month_ends(rows.month),
        x=RNG.random(len(rows)),
        this_month=rows.ret,
        year_ahead=sum(own.ret.shift(-months) for months in range(1, 13)),
        reversed=-following,
        late_value=value.groupby(rows.number).shift(),
        early_value=value.groupby(rows.number).shift(-1),
        capped=np.minimum(15 * RNG.pareto(1, len(rows)), 99),
        # It drops the worst of next month's returns, which are few.
        survives=(~(following < -0.1)).astype(int),
        wins=(following > 0).astype(int),
        listed=(RNG.random(len(rows)) < 0.9).astype(int),
        ret_=rows.ret.mask((rows.number == 9) & (rows.month == JANUARY_2020 + 46), 999),
    ).drop(columns=["number", "month", "ret"]).rename(columns={"ret_": "ret"})  # fmt: skip


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Link 5 is reversed, companies 6 and 600 both lead to F6, and F7 and F8 are one company."""
    folder = tmp_path_factory.mktemp("questions")
    doubtful_panel().to_parquet(folder / "panel.parquet")
    links = pd.DataFrame({"company": [*range(N_FIRMS), 600], "first": "2000-01-01", "last": "E"})
    links["share"] = "F" + links.company.replace(600, 6).astype(str)
    links.loc[5, ["first", "last"]] = "2030-01-01", "2000-01-01"
    links.loc[8, "company"] = 7
    links.to_csv(folder / "links.csv", index=False)
    keys = [links.company.unique(), JANUARY_2020 + np.arange(0, N_MONTHS, 3)]
    reports = pd.MultiIndex.from_product(keys, names=["company", "month"]).to_frame(index=False)
    reports["date"] = month_ends(reports.pop("month") + (reports.company == 600))
    reports.assign(assets=RNG.uniform(1, 2, len(reports))).to_parquet(folder / "reports.parquet")
    link = {"from": "company", "to": "share", "start": "first", "end": "last"}
    join = {"file": str(folder / "reports.parquet"), "lag_months": 0, "stands_for_months": 3}
    names = ["x", "this_month", "year_ahead", "reversed", "late_value", "early_value", "capped"]
    ratio = {"derive": "ratio", "numerator": "assets", "denominator": "x"}
    return COLUMNS | {
        "panel": str(folder / "panel.parquet"),
        "return_column": "ret",
        "joins": [join | {"link": link | {"file": str(folder / "links.csv")}}],
        "characteristics": {name: name for name in names} | {"ratio": ratio},
        "filters": [{"column": "listed", "in": [1]}, {"column": "survives", "in": [1]}],
        "specifications": {"winners": {"filters": [{"column": "wins", "min": 1}]}},
        "windows": [4],
    }


# Each question, and a phrase of it.
ASKED = [
    ("missing_ids", "`firm` is empty in 188 of 5,760 rows"),
    ("undeclared_code", "`missing_codes: [99]`"),
    ("wild_returns", "+99,900% for firm F9 in 2023-11"),
    (
        "shared_last_returns",
        "4 firms end on the same returns as others, such as firm F0 in 2022-07",
    ),
    ("already_lagged", "`late_value`"),
    ("reversed_link", "links.csv, row 7, ends before it starts. 16 rows"),
    ("overlapping_links", "links both 6 and 600 to firm F6"),
    ("several_share_classes", "`sum_denominator_by: company`"),
    ("look_ahead", "`year_ahead`"),
    ("look_ahead", "`reversed` has a rank correlation of -1.00"),
    ("look_ahead", "The change in `early_value`"),
    ("look_ahead_filter", "`survives`"),
    ("look_ahead_filter", "`wins`"),
]


def test_one_message_asks_every_question_with_a_line_for_either_answer(study, tmp_path):
    with pytest.raises(InputError) as refusal:
        build(tmp_path, select="+int_guard", **study)
    asked = re.findall(r"\d+\. (\w+): (.*?)(?:\n\n|$)", str(refusal.value), re.S)
    assert [issue for issue, _ in asked] == [issue for issue, _ in ASKED]
    for (issue, text), (_, phrase) in zip(asked, ASKED, strict=True):
        assert phrase in text and f"`accept: [{issue}]`" in text and text.count("\n   If ") > 1


ACCEPT = {issue for issue, _ in ASKED} - {"missing_ids", "several_share_classes"}


@pytest.fixture(scope="module")
def answered(study, shared_build):
    ratio = study["characteristics"]["ratio"] | {"sum_denominator_by": "company"}
    answers = {"accept": sorted(ACCEPT), "fill_keys_down": True, "windows": [4, 600]}
    answers["characteristics"] = study["characteristics"] | {"ratio": ratio}
    return shared_build("answered", select="+input_issues input_checks", **study | answers)


def test_dbts_own_tests_pass_beside_warnings_and_what_was_accepted(answered, tmp_path):
    assert {"placebo_cannot_rebuild", "empty_month", "window_too_long"} < set(
        answered.table("input_issues").issue
    )
    shutil.copy(answered.path, tmp_path)
    selection = ["--indirect-selection", "cautious", "--select", "+input_issues,test_type:data"]
    done = dbt_test(tmp_path, *selection)
    assert done.returncode == 0 and "PASS not_null_input_issues_n_rows" in done.stdout, done.stdout


def test_each_answer_settles_its_question_and_is_recorded(study, answered):
    assert {key[0] for key, one in issues(answered).items() if one.severity == "accepted"} == ACCEPT
    ours = firm_months(answered, study["characteristics"])
    assert len(ours) == N_FIRMS * N_MONTHS
    assert ours.ratio["F7"].equals(ours.ratio["F8"])
    assert answered.table("input_checks").set_index("check_name").passed["questions_answered"]


@pytest.mark.parametrize(
    ("settings", "finding", "issue"),
    [
        ({"return_type": "percent"}, "tiny_returns", "tiny_returns"),
        ({"return_type": "simple"}, "tiny_returns", None),
        ({"return_type": "simple"}, "returns_near_one", "returns_near_one"),
        ({"return_type": "gross"}, "returns_near_one", None),
        ({"return_type": "log"}, "large_return", "large_returns"),
        ({"return_type": "log", "score_method": "none"}, "large_return", None),
    ],
)
def test_a_unit_that_the_returns_contradict_is_asked_about(settings, finding, issue):
    given = {"panel": "a.csv", "return_column": "ret", "missing_scores": "drop", **settings}
    study = Study(load_settings(given), {})
    counts = {"all_returns": 100, "nonzero_returns": 100, finding: 90}
    profile = Profile(study, [Finding(name, 0, None, n) for name, n in counts.items()], {})
    assert [one["issue"] for one in questions(profile)] == [issue] * bool(issue)
