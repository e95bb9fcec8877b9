"""Use accounts only once they are public, whether a join brings them or the panel holds them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chardemand.inputs.guesses import compustat, names
from chardemand.inputs.guesses.date_formats import with_date_format
from chardemand.inputs.guesses.draft import Draft
from chardemand.inputs.guesses.keys import by_preference, holds_dates
from chardemand.inputs.guesses.sample import Source, typical_step
from chardemand.inputs.holders import holder_of, named_columns, spellings
from chardemand.inputs.key_columns import Keys
from chardemand.inputs.oddities import mend, question
from chardemand.inputs.raw_table import listing
from chardemand.inputs.sources import naming_the_join
from chardemand.settings import Characteristic

_PREFIX = "reported_"
_FILE_KEYS = ("encoding", "sheet", "block", "decimal_mark", "id_from_file_name", "fill_keys_down")
_MIN_REPORTS = 50
_JUMP = 1.75  # how much more a column moves with a new report than in another month


def usual_delay(step: int) -> tuple[int, str]:
    """The months until a report is taken to be public, for reports that are `step` months apart."""
    if step > 3:
        return 6, "annual accounts are taken to be public six months after the year's end"
    return 4, "quarterly accounts are taken to be public four months after the quarter's end"


def _dates_among(source: Source, wanted: Sequence[str]) -> str | None:
    table = source.table
    found = (one for one in by_preference(table, wanted) if one not in source.keys.columns)
    return next((one for one in found if holds_dates(table.first_chunk([one]).columns[one])), None)


def delay_joins(draft: Draft) -> None:
    for at in draft.joins:
        with naming_the_join(draft.given, at):
            _delay_join(draft, at)
    draft.update_joins()


def _delay_join(draft: Draft, at: int) -> None:
    source, name = draft.sources[at], draft.given.file_name(at)
    is_accounts = compustat.is_accounts(source.table)
    step = source.months_between_rows
    step = compustat.months_between_reports(source.table) if is_accounts and step == 1 else step
    frequency = "daily" if source.is_daily else "monthly"
    if frequency != draft.values.get("frequency", "monthly"):
        draft.guess_in_join(at, "frequency", frequency, "unlike the panel")

    published = _dates_among(source, names.PUBLICATION_NAMES)
    if published and (step > 1 or _dates_among(source, names.PERIOD_END_NAMES)):
        reason = "a late report waits until it is published"
        if draft.guess_in_join(at, "available_column", published, reason):
            seen, done = f"`{published}` shows late reports in {name}", "each waits until then"
            undo = "available_column: null"
            draft.notes.append(mend("late_reports", seen, done, undo=undo, column=name))
    if step == 1 or _is_delayed_by_definitions(draft, at):
        return
    if names.squeeze(source.keys.date_column) in names.PUBLICATION_NAMES:
        draft.guess_in_join(at, "stands_for_months", 2 * step, "until the next is published")
        return
    lag, reason = usual_delay(step)
    if draft.guess_in_join(at, "lag_months", lag, reason):
        seen, done = f"{name} has a row every {step} months", f"each is used {lag} months later"
        draft.notes.append(mend("join_without_lag", seen, done, undo="lag_months: 0", column=name))
    draft.guess_in_join(at, "stands_for_months", step, "until the next report is due")


def _readers(draft: Draft, at: int) -> list[str]:
    """The characteristics that take a column from that source."""
    return [
        name
        for name, given in draft.definitions.items()
        for column in Characteristic.parse(given).input_columns
        if min(spellings(draft, column), default=None) == at
    ]


def _is_delayed_by_definitions(draft: Draft, at: int) -> bool:
    readers = _readers(draft, at)
    return bool(readers) and all("lag_months" in draft.definitions[name] for name in readers)


def delay_panel(draft: Draft) -> None:
    source = draft.sources[0]
    if draft.given.returns_source and (step := source.months_between_rows) > 1:
        _delay_definitions(draft, step)
        return
    open_to_delay = [
        (entry, key)
        for entry, key, _ in named_columns(draft)
        if "lag_months" not in entry and key in ("column", "numerator", "denominator")
    ]
    in_panel = [(entry, key) for entry, key in open_to_delay if not holder_of(draft, entry[key])[0]]
    early = early_accounts(source, list(dict.fromkeys(entry[key] for entry, key in in_panel)))
    if early is None:
        return
    # Only a file can be read a second time, as a join.
    delayed = early.columns if draft.given.panel and not draft.given.wide else []
    if unclear := [name for name in (*early.columns, *early.mixed) if name not in delayed]:
        fix = f"add `lag_months: {usual_delay(early.step)[0]}` to the definitions that use it"
        draft.notes.append(
            question(
                "accounts_in_the_panel",
                f"{early.seen}, and {listing(unclear, 5)} moves with each new report",
                {"such a column is made from the accounts": fix},
                as_it_is="it was known in its own month",
                column=unclear[0],
            )
        )
    for entry, key in in_panel:
        entry[key] = _PREFIX * (entry[key] in delayed) + entry[key]
    if delayed:
        _join_own_accounts(draft, early)


def _delay_definitions(draft: Draft, step: int) -> None:
    """Beside a file of returns, the panel may itself be the accounts."""
    lag, reason = usual_delay(step)
    for name in dict.fromkeys(_readers(draft, 0)):
        if draft.guess_in_definition(name, "lag_months", lag, reason):
            seen, done = f"the panel has a row every {step} months", f"used {lag} months later"
            draft.notes += [
                mend("panel_without_lag", seen, done, undo="lag_months: 0", column=name)
            ]
        draft.guess_in_definition(name, "stands_for_months", step, "until the next report is due")


@dataclass(frozen=True)
class EarlyAccounts:
    """`columns` change with the report alone, and `mixed` ones most with it."""

    columns: list[str]
    mixed: list[str]
    period: str | None
    published: str | None
    step: int
    lag_months: int
    stands_for_months: int

    @property
    def seen(self) -> str:
        if self.published:
            return f"the panel has rows from before the month of their `{self.published}`"
        return f"the panel has rows from within a month of their `{self.period}`"


def early_accounts(source: Source, columns: Sequence[str]) -> EarlyAccounts | None:
    """Those of a monthly panel's `columns` that stand before their report was public."""
    period = _dates_among(source, names.PERIOD_END_NAMES)
    published = _dates_among(source, names.PUBLICATION_NAMES)
    columns = [name for name in columns if name not in (*source.keys.columns, period, published)]
    if not columns or not (dates := list(filter(None, [period, published]))):
        return None
    keys = (Keys(source.keys.id_column, name) for name in dates)
    dated = [with_date_format(source.table, one, None, is_shared=False)[0] for one in keys]
    sample = source.sample(columns, dated)
    reports, public = sample.values[dates[0]], sample.values[dates[-1]]
    rows = np.lexsort((sample.days, sample.firms))
    rows = rows[~np.isnan(reports[rows])]
    firms, months, reports, public = (
        sample.firms[rows],
        sample.months[rows],
        reports[rows],
        public[rows],
    )
    step = typical_step(firms, reports)
    is_early = months < public if published else months - reports < 2
    if step == 1 or not is_early.any():
        return None

    is_pair, is_new = np.diff(firms) == 0, np.diff(reports) != 0
    kinds = {name: _kind(name, sample.values[name][rows], is_pair, is_new) for name in columns}
    # A report stands no sooner than the panel has it, nor before it can be taken to be public.
    lag = max(0, int((months - reports).min()))
    if period and (not published or np.isnan(public).any()):
        lag = max(lag, usual_delay(step)[0])
    wait = int(np.nanquantile(public - reports, 0.99)) if period else step
    return EarlyAccounts(
        [name for name in columns if kinds[name] == "accounts"],
        [name for name in columns if kinds[name] == "mixed"],
        period,
        published,
        step,
        lag,
        step + min(max(0, wait - lag), 12),
    )


def _kind(
    name: str, values: NDArray[np.float64], is_pair: NDArray[np.bool_], is_new: NDArray[np.bool_]
) -> str | None:
    """Of each two rows, `is_pair` says that they are one firm's, and `is_new` of two reports."""
    ranks = np.where(np.isnan(values), np.nan, np.searchsorted(np.sort(values), values))
    moves = np.abs(np.diff(ranks))
    between, within = (moves[is_pair & new & ~np.isnan(moves)] for new in (is_new, ~is_new))
    if not between.any() or names.is_size_name(name) or names.squeeze(name) in names.PRICE_NAMES:
        return None
    if not within.any():
        return "accounts" if np.mean(between > 0) > 0.1 else None
    return (
        "mixed" if len(between) >= _MIN_REPORTS and between.mean() > _JUMP * within.mean() else None
    )


def _join_own_accounts(draft: Draft, early: EarlyAccounts) -> None:
    """The panel's reports, joined to it by their own dates."""
    values, date = draft.values, early.period or early.published
    reason = f"{early.seen}, so its accounts are joined to it once they are public"
    joins = values.setdefault("joins", [])
    draft.reasons[f"joins.{len(joins)}.file"] = reason
    joins.append(
        {
            "file": values["panel"],
            **{key: values[key] for key in _FILE_KEYS if key in values},
            "id_column": values["id_column"],
            "date_column": date,
            "where": [*values.get("where", ()), {"column": date, "present": True}],
            "lag_months": early.lag_months,
            "stands_for_months": early.stands_for_months,
            **({"available_column": early.published} if early.period and early.published else {}),
            **({"frequency": "monthly"} if values.get("frequency") == "daily" else {}),
            "prefix": _PREFIX,
        }
    )
    draft.update_joins()
    done = f"{listing(early.columns, 5)} waits for its report, unless its definition has a lag"
    name, undo = draft.given.file_name(draft.joins[-1]), "lag_months: 0"
    draft.notes.append(mend("accounts_in_the_panel", early.seen, done, undo=undo, column=name))
