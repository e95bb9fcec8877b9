"""The message for each failed expectation: the column, the count, an example and the fix."""

from collections.abc import Callable
from functools import partial

from chardemand.guard.joins import links_disagree, nothing_matched
from chardemand.guard.profile import (
    DERIVED_FROM_HISTORY,
    PANEL,
    RETURNS_PANEL,
    Finding,
    Profile,
    month_label,
)
from chardemand.guard.suites import Verdict
from chardemand.plurals import counted


def explain(profile: Profile, verdict: Verdict) -> str:
    return _EXPLANATIONS.get(verdict.check_name, _added_expectation)(profile, verdict)


def _added_expectation(profile: Profile, verdict: Verdict) -> str:
    observed = "" if verdict.observed is None else f" It observed {verdict.observed:g}."
    return (
        f"The input fails `{verdict.check_name}` in expectations/{verdict.suite}.json: "
        f"{verdict.description}{observed} Correct the input, or change that expectation."
    )


def _column_of(profile: Profile, found: Finding) -> str:
    return f"{profile.file_name(found.source)}: column `{profile.column_name(found.cell)}`"


def _missing_keys(kind: str, cell: str, profile: Profile, verdict: Verdict) -> str:
    source = verdict.worst_row
    (found,) = profile.find(f"missing_{kind}", source)
    setting = f"{'' if source in (PANEL, *profile.joins) else 'returns_'}{kind}_column"
    return (
        f"{profile.file_name(source)}: column `{profile.column_name(cell, source)}` is empty in "
        f"{found.n_rows:,} of {counted(profile.count('rows_read', source), 'row')}, such as "
        f"{profile.place(found)}. Fill it in on every row that holds numbers, or set `{setting}` "
        "to another column. If an empty cell repeats the one above it, set `fill_keys_down: true`."
    )


def _no_rows(profile: Profile, verdict: Verdict) -> str:
    source = verdict.worst_row
    if profile.find("failed_where", source):
        worst = profile.commonest("failed_where", source)
        return (
            f"{profile.file_name(source)} has no row left: the rule on "
            f"`{profile.column_name(worst.cell, source)}` drops {worst.n_rows:,} of "
            f"{counted(profile.count('rows_read', source), 'row')}. Check `where`."
        )
    firm, day = (profile.column_name(cell, source) for cell in ("firm_id", "observed_on"))
    return (
        f"{profile.file_name(source)} has no row with both `{firm}` and `{day}` filled in "
        f"({counted(profile.count('rows_read', source), 'row')} read). "
        "Give a file with one row for each firm and month."
    )


def _conflicts(profile: Profile, verdict: Verdict) -> str:
    source = verdict.worst_row
    found = profile.commonest("conflict", source)
    period = "day" if profile.study.settings.is_daily(source) else "month"
    if str(found.cell).startswith(("filter", "test")):
        values = "one row that passes the filter and one that fails it"
    elif found.found_value is None:
        values = "two values"
    else:
        values = f"both {found.found_value!r} and {found.other_value!r}"
    fix = f"Keep one row for each firm and {period}, or pick it with `where`."
    if period == "month" and profile.share("repeated_key", "rows_kept", source) > 0.5:
        fix = (
            "Most firm-months have several rows. If the rows are days, set `frequency: daily`"
            f"{' in its join' * (source in profile.joins)}. If a column tells them apart, as "
            "Compustat's `indfmt` does, pick one with `where`. Otherwise check that "
            f"`{profile.column_name('firm_id', source)}` names one firm."
        )
    return (
        f"{profile.file_name(source)}: rows disagree in "
        f"{counted(verdict.count, f'firm-{period}')}. For example, column "
        f"`{profile.column_name(found.cell)}` has {values} for {profile.place(found)}. {fix}"
    )


def _wrong_unit(profile: Profile, verdict: Verdict) -> str:
    (found,) = profile.find("large_return")
    unit = "If 2.5 means 2.5%, set `return_type: percent`."
    if profile.returns_look_gross:
        unit = "Most are near 1: if 1.02 means 2%, set `return_type: gross`."
    return (
        f"{_column_of(profile, found)} is larger than 0.5 in size in {found.n_rows:,} of "
        f"{counted(profile.count('all_returns'), 'row')}, such as {profile.example(found)}. "
        f"{unit} If it holds prices, name it as `price_column`. If such returns are real, set "
        "`return_type` and add `accept: [large_returns]`."
    )


def _out_of_range(profile: Profile, verdict: Verdict) -> str:
    found = profile.commonest("return_out_of_range")
    fault = "below -100%" if (found.found_value or 0) < 0 else "too large to be real"
    unit = profile.study.settings.return_type
    fault = "too large in size for a log return" if unit == "log" else fault
    other_unit = " If the returns are in percent, set `return_type: percent`." * (unit != "percent")
    other_unit += " If 0.02 means 2%, set `return_type: simple`." * (unit == "gross")
    return (
        f"{_column_of(profile, found)} has {counted(found.n_rows, 'return')} {fault}, such as "
        f"{profile.example(found)}. Correct the value, or list it under `missing_codes` if it "
        f"means missing.{other_unit}"
    )


def _negative_prices(profile: Profile, verdict: Verdict) -> str:
    found = profile.find("negative_price")[0]
    return (
        f"{_column_of(profile, found)} has {counted(found.n_rows, 'negative price')}, such as "
        f"{profile.example(found)}. If the sign marks a quote, as in CRSP, set "
        "`absolute_prices: true`; otherwise correct the values."
    )


def _out_of_scale(profile: Profile, verdict: Verdict) -> str:
    found, *_ = profile.find("huge_value") or profile.find("tiny_weight")
    fault = "over 1e21 in size" if found.finding == "huge_value" else "under 1e-21 of the largest"
    return (
        f"`{profile.column_name(found.cell)}` has {counted(found.n_rows, 'value')} {fault}, such "
        f"as {profile.example(found)}. Beside such a value, other months' sums would lose their "
        "digits. Correct it, rescale the column, or list it under `missing_codes`."
    )


def _filters_at_fault(profile: Profile) -> str:
    if not profile.find("failed_filter"):
        return ""
    worst = profile.commonest("failed_filter")
    return (
        f" The filter on `{profile.column_name(worst.cell)}` removes "
        f"{counted(worst.n_rows, 'firm-month')}; check `filters`."
    )


def _too_few_firms(profile: Profile, verdict: Verdict) -> str:
    return (
        f"{profile.file_name(PANEL)}: no month has more than "
        f"{counted(verdict.count, 'firm')} in column `{profile.column_name('firm_id')}`, "
        "and scores compare at least 2."
        f"{_filters_at_fault(profile) or ' Add firms, or set `id_column` to the right column.'}"
    )


def _too_few_months(profile: Profile, verdict: Verdict) -> str:
    settings = profile.study.settings
    rule = " A return needs prices in two consecutive months." if settings.price_column else ""
    return (
        f"{profile.file_name(settings.returns_source)}: column "
        f"`{profile.column_name('return_value')}` gives returns in "
        f"{counted(verdict.count, 'month')}, and a window needs at least 2.{rule} "
        "Add months, or check `date_column` and `date_format`."
    )


def _no_observations(profile: Profile, verdict: Verdict) -> str:
    study = profile.study
    design = study.designs[verdict.worst_row]
    counts = {
        name: profile.total(f"n_values_{study.characteristic_keys[name]}")
        for name in design.characteristics
    }
    rarest = min(counts, key=lambda name: counts[name])
    complete = profile.months_with(f"n_complete_{design.key}")
    if profile.total(f"n_passing_{design.key}"):
        weights = study.settings.specifications[design.name].weights
        cause = f"`{weights}` is positive for none of its rows. Name other `weights`."
    elif n_rows := profile.total(f"n_in_period_{design.key}"):
        cause = f"None of its {counted(n_rows, 'row')} passes its `filters`. Check them."
    elif len(complete):
        cause = (
            f"Its rows run from {month_label(complete[0])} to {month_label(complete[-1])}. "
            "Check its `first_month` and `last_month`."
        )
    elif profile.total(f"n_eligible_{design.key}"):
        cause = (
            f"Its rarest characteristic, `{rarest}`, has a value in {counts[rarest]:,} of "
            f"{counted(profile.total('n_firms'), 'firm-month')}. Remove it, give it "
            "`lag_months` and `stands_for_months` if it is reported less often than monthly, or "
            "set `missing_scores: zero`."
        )
        if study.characteristics[rarest].derive in DERIVED_FROM_HISTORY:
            cause += " A derived characteristic can need 12 earlier months."
    elif unmatched := profile.find("not_in_panel"):
        cause = (
            f"{counted(unmatched[0].n_rows, 'firm-month')} of {profile.file_name(RETURNS_PANEL)} "
            f"found no row in {profile.file_name(PANEL)}, such as {profile.place(unmatched[0])}. "
            "Spell the ids alike in both, leading zeros included, and give `stands_for_months` "
            "to values that come less often than monthly."
        )
    else:
        cause = (
            f"None of the {counted(profile.total('n_returns'), 'return')} follows the consecutive "
            "months of scores that it needs. Give a monthly panel, and check `date_format`."
        )
    return f"Specification `{design.name}` has no observations. {cause}{_filters_at_fault(profile)}"


def _no_window_fits(profile: Profile, verdict: Verdict) -> str:
    design = profile.study.designs[verdict.worst_row]
    months = profile.observed_months(design)
    fix = f"Set `windows: [{len(months)}]` or less, or add months." if months[1:] else "Add months."
    return (
        f"Specification `{design.name}` has observations over {counted(len(months), 'month')} "
        f"({month_label(months[0])} to {month_label(months[-1])}), but the shortest of `windows` "
        f"is {min(profile.study.settings.window_lengths, default=2)}. {fix}"
    )


_EXPLANATIONS: dict[str, Callable[[Profile, Verdict], str]] = {
    "ids_present": partial(_missing_keys, "id", "firm_id"),
    "dates_present": partial(_missing_keys, "date", "observed_on"),
    "rows_present": _no_rows,
    "one_row_per_firm_month": _conflicts,
    "returns_in_declared_unit": _wrong_unit,
    "returns_in_range": _out_of_range,
    "prices_not_negative": _negative_prices,
    "joins_match": nothing_matched,
    "links_agree": links_disagree,
    "values_in_scale": _out_of_scale,
    "enough_firms": _too_few_firms,
    "enough_months": _too_few_months,
    "observations_present": _no_observations,
    "a_window_fits": _no_window_fits,
}
