"""Stop a build on bad input, and account for the input that passes."""

from dataclasses import asdict
from functools import partial

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.guard.dead_firms import last_months_condition, shared_run_issues
from chardemand.guard.frames import profile_frames
from chardemand.guard.ids import similar_id_issues
from chardemand.guard.issues import list_issues
from chardemand.guard.joins import join_issues
from chardemand.guard.look_ahead import look_ahead_issues, sample_condition
from chardemand.guard.missing_codes import missing_code_issues
from chardemand.guard.profile import Profile
from chardemand.guard.rejections import explain
from chardemand.guard.worker import validate
from chardemand.steps.engine import Relation, collect, is_spark, read_study, subset
from chardemand.study import numbered

_ISSUES = pa.schema(
    (name, pa.int64() if name == "n_rows" else pa.string())
    for name in ("issue", "column_name", "severity", "n_rows", "example", "action")
)


def read_profile(study: Relation, findings: Relation, month_counts: Relation) -> Profile:
    return Profile.from_tables(read_study(study), collect(findings), collect(month_counts))


def check_input(profile: Profile) -> pa.Table:
    """Every expectation's verdict. Only the first failure is raised: it causes most others."""
    verdicts = validate(profile_frames(profile))
    for verdict in verdicts:
        if not verdict.passed:
            raise InputError(explain(profile, verdict))
    return pa.Table.from_pylist([asdict(verdict) for verdict in verdicts]).drop_columns("worst_row")


def input_issues(
    profile: Profile, rows: Relation, firms: Relation, firm_months: Relation
) -> pa.Table:
    columns = ["firm_key", "month_index", "is_scored", "outcome"]
    columns += numbered("raw", len(profile.study.characteristics))
    sample = collect(subset(firm_months, sample_condition(profile), *columns))
    returns = ("firm_id", "month_index", "log_return")
    last_months = collect(subset(firm_months, last_months_condition(profile), *returns))
    others = [
        *shared_run_issues(profile, last_months),
        *similar_id_issues(profile, collect(firms)["firm_id"].to_pylist()),
        *join_issues(profile),
        *missing_code_issues(profile, sample, partial(_aggregate, rows)),
        *look_ahead_issues(profile, sample),
    ]
    return pa.Table.from_pylist([asdict(one) for one in list_issues(profile, others)], _ISSUES)


def _aggregate(relation: Relation, expressions: list[str]) -> list[float | None]:
    if not expressions:
        return []
    named = [f"{one} as aggregate_{position}" for position, one in enumerate(expressions)]
    row = (
        relation.selectExpr(*named) if is_spark(relation) else relation.aggregate(", ".join(named))
    )
    return [column[0].as_py() for column in collect(row).columns]
