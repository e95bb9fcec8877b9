"""What several tables read from the warehouse."""

import json
from typing import Any

from chardemand.report.results import Results


def by_key(results: Results, key_length: int, query: str, *values: Any) -> dict[Any, Any]:
    return {row[:key_length]: row[key_length:] for row in results.rows(query, *values)}


def numbered_specifications(results: Results) -> list[tuple[int, str]]:
    """Labels hold a specification's position, since its name could be any text."""
    return list(enumerate(json.loads(results.settings["specifications"]), start=1))


def newey_west(results: Results) -> str:
    lags = results.settings.get("newey_west_lags", r"$\lfloor 4 (T/100)^{2/9} \rfloor$")
    return f"Newey--West errors with {lags} lags"
