"""Whether a study's size can weight its firms. Weights by a logarithm are all but equal."""

import numpy as np

from chardemand.inputs.amounts import is_in_money
from chardemand.steps.engine import Relation, collect, subset
from chardemand.study import Study


def is_size_in_money(study: Study, scores: Relation) -> bool:
    """As the study says, or else as the sizes of the fullest month show."""
    if (name := study.size_characteristic) is None:
        return False
    given, raw = study.characteristics[name], f"raw_{study.characteristic_keys[name]}"
    if (
        given.derive == "market_cap"
        or given.moves_with_price is True
        or name == study.settings.portfolio_weights
    ):
        return True
    rows = collect(subset(scores, f"{raw} is not null", "month_index", raw))
    months, sizes = (one.to_numpy() for one in rows.columns)
    # Over all months, ranks would look skewed where the number of firms grows.
    return is_in_money(sizes[months == np.bincount(months, minlength=1).argmax()])
