"""Stop a build on bad input, and account for the input that passes."""

from dataclasses import asdict

import pyarrow as pa

from chardemand.errors import InputError
from chardemand.guard.frames import profile_frames
from chardemand.guard.issues import counted_issues, merged
from chardemand.guard.joins import join_issues
from chardemand.guard.look_ahead import look_ahead_questions, sample_columns, sample_condition
from chardemand.guard.mends import mends, unmerged_ids
from chardemand.guard.profile import Profile
from chardemand.guard.questions import questions
from chardemand.guard.rejections import explain
from chardemand.guard.worker import validate
from chardemand.inputs.oddities import (
    MENDED,
    Note,
    answered,
    asking,
    open_questions,
    telling,
    with_counts,
)
from chardemand.steps import progress
from chardemand.steps.engine import Relation, collect, read_study, subset
from chardemand.steps.notes import note_table


def read_profile(study: Relation, findings: Relation, month_counts: Relation) -> Profile:
    return Profile.from_tables(read_study(study), collect(findings), collect(month_counts))


def raised_by(profile: Profile, firm_months: Relation) -> list[Note]:
    """The questions that the whole panel raises."""
    sample = subset(firm_months, sample_condition(profile), *sample_columns(profile.study))
    return [*questions(profile), *look_ahead_questions(profile, collect(sample))]


def check_input(profile: Profile, firm_months: Relation) -> pa.Table:
    """Every expectation's verdict.

    Only the first failure is raised, since it causes most others, and with it every open question.
    """
    notes = [*profile.study.source.get("notes", ()), *raised_by(profile, firm_months)]
    asked = open_questions(notes, profile.study.settings.accept)
    verdicts = validate(profile_frames(profile) | {"questions": {"n_open": [len(asked)]}})
    failed = [one for one in verdicts if not one.passed]
    if failed:
        faults = [one for one in failed if one.check_name != "questions_answered"]
        parts = [explain(profile, one) for one in faults[:1]] + [asking(asked)] * bool(asked)
        raise InputError("\n\n".join(parts))
    return pa.Table.from_pylist([asdict(verdict) for verdict in verdicts]).drop_columns("worst_row")


def input_issues(profile: Profile, firms: Relation, firm_months: Relation) -> pa.Table:
    accept, notes = profile.study.settings.accept, profile.study.source.get("notes", ())
    # The guard has passed, so the only questions left are those that `accept` answers.
    accepted = raised_by(profile, firm_months) if accept else []
    issues = [
        *answered([*notes, *accepted], accept),
        *mends(profile),
        *unmerged_ids(profile, collect(firms)["firm_id"].to_pylist()),
        *counted_issues(profile),
        *join_issues(profile),
    ]
    issues = merged(with_counts(issues))
    for one in issues:
        if one["severity"] == MENDED:
            progress.tell_guess(telling(one))
    return note_table(issues)
