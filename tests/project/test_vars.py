"""Which of dbt's vars are settings."""

import pytest

from chardemand.errors import InputError
from chardemand.runner.request import settings_in_vars


@pytest.mark.parametrize(
    ("root", "in_project", "command_line", "expected"),
    [
        ("chardemand", {"agents": 2, "owner": "me"}, {"start_date": 1}, {"agents": 2}),
        ("chardemand", {"agents": 2, "chardemand": {"agents": 3}}, {}, {"agents": 3}),
        ("chardemand", {"chardemand": {"agents": 3}}, {"agents": 4, "agent": 0}, {"agents": 4}),
        ("mine", {"agents": 2, "chardemand": {"panel": "a"}}, {"agent": 0}, {"panel": "a"}),
        (
            "mine",
            {"chardemand": {"panel": "a", "agents": 3}},
            {"chardemand": {"agents": 4, "typo": 0}},
            {"panel": "a", "agents": 4, "typo": 0},
        ),
    ],
)
def test_ours_are_taken_and_theirs_left(root, in_project, command_line, expected):
    assert settings_in_vars({"name": root, "vars": in_project}, command_line) == expected


@pytest.mark.parametrize(
    ("root", "in_project", "message"),
    [
        ("chardemand", {"windws": [12]}, "Did you mean `windows`?"),
        ("chardemand", {"chardemand": [12]}, "must be a map"),
        ("mine", {"panel_model": "unscoped"}, "No panel is named"),
    ],
)
def test_a_slip_is_refused(root, in_project, message):
    with pytest.raises(InputError, match=message):
        settings_in_vars({"name": root, "vars": in_project}, {})
