"""Fill in what the characteristics' columns mean: book equity, share classes, the market value."""

import numpy as np

from chardemand.inputs.amounts import is_in_money
from chardemand.inputs.guesses import names
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.keys import by_preference
from chardemand.inputs.holders import holder_of
from chardemand.inputs.oddities import mend
from chardemand.settings import Characteristic

_COMPANIES = ("permco", "lpermco", "companyid")
# A tenth of firms have negative equity at most. A logarithm or a score is negative far more often.
_MOST_NEGATIVE = 0.25


def complete_definitions(draft: Draft) -> None:
    for name, given in draft.definitions.items():
        definition = Characteristic.parse(given)
        if "sum_denominator_by" not in given and definition.numerator:
            _sum_share_classes(draft, name, definition)
        if "positive_only" not in given and _divides_book_equity(draft, name, definition):
            draft.guess_in_definition(name, "positive_only", True, "negative equity gives no ratio")
            seen, undo = f"`{name}` is a ratio of book equity", "positive_only: false"
            done = "missing where that is not positive"
            draft.notes.append(mend("negative_book_equity", seen, done, undo=undo, column=name))


def _divides_book_equity(draft: Draft, name: str, definition: Characteristic) -> bool:
    """Whether negative equity would turn the ratio's meaning round.

    A loss over positive equity is a true value, so only equity over something qualifies, or a
    market value over equity.
    """
    own = [holder_of(draft, column) for column in definition.input_columns]
    if definition.numerator:
        above, below = own[0][1], own[1][1]
        is_price = names.is_size_name(above) or names.squeeze(above) in names.PRICE_NAMES
        return names.is_book_equity_name(above) or (is_price and names.is_book_equity_name(below))
    if definition.derive or not any(map(names.is_book_ratio_name, (name, own[0][1]))):
        return False
    sample = draft.sources[own[0][0]].sample([column := own[0][1]])
    values = sample.values[column][~np.isnan(sample.values[column])]
    lowest = values.min(initial=np.inf)
    # A rank may start at 0. Where the first rows are all positive, later ones need not be.
    may_be_negative = lowest < 0 or (0 < lowest < np.inf and not sample.is_whole)
    return bool(may_be_negative and np.mean(values < 0) < _MOST_NEGATIVE)


def _sum_share_classes(draft: Draft, name: str, definition: Characteristic) -> None:
    """A company's accounts go over the value of all its shares."""
    above, numerator = holder_of(draft, str(definition.numerator))
    at, below = holder_of(draft, str(definition.denominator or definition.shares))
    source = draft.sources[at]
    is_of_company = names.is_book_equity_name(numerator) or (
        above != at and (above in draft.given.links or draft.sources[above].months_between_rows > 1)
    )
    known = source.layout.market_values if source.layout else ()
    is_of_share = definition.shares or names.is_size_name(below) or names.squeeze(below) in known
    companies = [
        one for one in by_preference(source.table, _COMPANIES) if one != source.keys.id_column
    ]
    if not (is_of_company and is_of_share and companies):
        return
    sample = source.sample([companies[0], below], keeps_words=True)
    rows = np.stack(
        [sample.values[companies[0]], sample.months, sample.values[below], sample.firms]
    )
    rows = rows[:, ~np.isnan(rows).any(axis=0)]
    n_companies, n_values, n_shares = (np.unique(rows[:n], axis=1).shape[1] for n in (2, 3, 4))
    if n_shares > n_companies == n_values and not definition.shares:
        return  # Each share has the whole company's value already.
    column = draft.given.prefix(at) + companies[0]
    reason = "a company's value is that of all its shares"
    draft.guess_in_definition(name, "sum_denominator_by", column, reason)
    if n_shares > n_companies:
        seen, done = f"`{column}` has companies with several shares", "their values are summed"
        undo, n_rows = "sum_denominator_by: null", n_shares - n_companies
        draft.notes.append(
            mend("several_share_classes", seen, done, undo=undo, column=name, n_rows=n_rows)
        )


def market_value(draft: Draft) -> str | None:
    """The characteristic that can weight a portfolio: a size, and no logarithm or rank of one."""
    for name, definition in draft.definitions.items():
        if definition.get("derive") == "market_cap":
            return name
        if not definition.get("derive"):
            at, column = holder_of(draft, definition["column"])
            is_named = names.is_size_name(name) or names.is_size_name(column)
            if is_named and (
                definition.get("moves_with_price") is True
                or is_in_money(draft.sources[at].numbers(column))
            ):
                return name
    return None


def guess_size(draft: Draft) -> None:
    """Name the size, where the verdict's own rule would find none, or not the market value."""
    definitions, values = draft.definitions, draft.values
    derived = (one.get("derive") == "market_cap" for one in definitions.values())
    is_named = "size_characteristic" in values or values.get("portfolio_weights") in definitions
    if is_named or any(derived):
        return
    users = [*values.get("sorts", {}).values(), *values.get("specifications", {}).values()]
    weights = [one["weights"] for one in users if one.get("weights") and "size" not in definitions]
    if (size := market_value(draft)) != "size" and (size or weights):
        reason = "a market value" if size else "it weights the firms"
        draft.guess("size_characteristic", size or weights[0], reason)
