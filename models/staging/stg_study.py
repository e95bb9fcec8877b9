from typing import Any

from chardemand.runner.inside_dbt import begin_study
from chardemand.steps.study import study_row


def model(dbt: Any, session: Any) -> Any:
    return study_row(begin_study(), session, dbt.this.schema)
