"""Any expectation may be added to a suite in expectations/."""

import json

import pytest

from chardemand.errors import InputError
from chardemand.guard import worker
from chardemand.guard.rejections import explain

pytestmark = pytest.mark.builds
FRAME = {"n_rows": [40.0, 3.0, 25.0, 32.0]}


@pytest.fixture
def judge(tmp_path):
    def judge(*expectations):
        suite = {"name": "keys", "expectations": expectations}
        (tmp_path / "keys.json").write_text(json.dumps(suite))
        return worker.validate({"keys": FRAME}, tmp_path)

    return judge


def expect(what, **kwargs):
    return {"type": f"expect_{what}", "kwargs": {"column": "n_rows", **kwargs}}


def test_each_kind_gives_a_verdict_with_no_name_or_description(judge):
    halves = {"bins": [0, 30, 60], "weights": [0.5, 0.5]}
    verdicts = judge(
        expect("column_values_to_be_between", min_value=10),
        expect("column_mean_to_be_between", min_value=20),
        expect("column_distinct_values_to_contain_set", value_set=[3.0]),
        # This one needs scipy.stats.
        expect("column_kl_divergence_to_be_less_than", partition_object=halves, threshold=0.1),
        {"type": "expect_table_row_count_to_equal", "kwargs": {"value": 4}},
    )
    assert [(one.passed, one.observed) for one in verdicts[:2]] == [(False, 1), (True, 25)]
    assert [one.passed for one in verdicts[2:]] == [True] * 3
    assert [one.observed for one in verdicts[3:]] == [0, 4]
    assert verdicts[0].worst_row == 1
    assert explain(None, verdicts[0]).startswith(
        "The input fails `expect_column_values_to_be_between_1` in expectations/keys.json"
    )


@pytest.mark.parametrize(
    ("expectations", "message"),
    [
        ([expect("column_max_to_be_between", column="n_row", max_value=1)], "columns are n_rows"),
        ([expect("nothing_known")], r"keys\.json is not a valid suite"),
        ([expect("column_to_exist") | {"meta": {"name": "twin"}}] * 2, "same `meta.name`"),
    ],
)
def test_a_slip_in_a_suite_is_explained(judge, expectations, message):
    with pytest.raises(InputError, match=message):
        judge(*expectations)
