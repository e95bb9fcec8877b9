from typing import Any

from chardemand.steps.study import study_row


def model(dbt: Any, session: Any) -> Any:
    return study_row(session, dbt.this.schema)
