"""What the notes of several tables say."""

from chardemand.results import StoredResults


def newey_west(results: StoredResults) -> str:
    lags = results.settings.get("newey_west_lags", r"$\lfloor 4 (T/100)^{2/9} \rfloor$")
    return f"Newey--West errors with {lags} lags"
