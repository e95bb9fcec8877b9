"""The questions that SQL's findings raise: two readings are plausible, and the results differ."""

from collections.abc import Iterator

from chardemand.guard.mends import listed_codes
from chardemand.guard.profile import Profile
from chardemand.inputs.guesses.delays import usual_delay
from chardemand.inputs.oddities import Note, question
from chardemand.plurals import counted
from chardemand.study.cell_layout import join_of
from chardemand.study.labels import source_of

MAX_SHARE_WITHOUT_KEY = 0.01
MIN_SHARE_COMPLETE = 0.25
REJECTED_SHARE = 0.25  # as in expectations/keys.json
LINK_FIX = "correct the links' dates, or keep the primary links with the link's `where`"


def questions(profile: Profile) -> Iterator[Note]:
    yield from _about_keys(profile)
    yield from _about_the_unit(profile)
    yield from _about_values(profile)
    yield from _about_dead_firms(profile)
    yield from _about_timing(profile)
    yield from _about_complete_rows(profile)
    for source in profile.study.settings.links:
        yield from _about_links(profile, source)


def _about_keys(profile: Profile) -> Iterator[Note]:
    """A single such row is a total, or a note. Accounts often lack a date of publication."""
    settings = profile.study.settings
    dates = [one for one in profile.find("missing_date") if one.source <= settings.returns_source]
    for found in profile.find("missing_id") + dates:
        kind, source = found.finding.removeprefix("missing_"), found.source
        n_read = profile.count("rows_read", source) - profile.count("failed_where", source)
        is_rejected = profile.share(found.finding, "rows_read", source) > REJECTED_SHARE
        if is_rejected or found.n_rows <= max(1, MAX_SHARE_WITHOUT_KEY * n_read):
            continue
        column = profile.column_name("firm_id" if kind == "id" else "observed_on", source)
        owner = " in its join" * (source in profile.joins)
        key = f"{'returns_' * (0 < source == settings.returns_source)}{kind}_column"
        yield question(
            f"{found.finding}s",
            f"{profile.file_name(source)}: column `{column}` is empty in {found.n_rows:,} of "
            f"{counted(n_read, 'row')}, such as {profile.place(found)}, though they hold numbers",
            {
                "an empty cell repeats the one above it": f"set `fill_keys_down: true`{owner}",
                "another column is complete": f"name that as `{key}`{owner}",
            },
            as_it_is="those rows can be dropped",
            column=column,
            n_rows=found.n_rows,
        )


def _about_the_unit(profile: Profile) -> Iterator[Note]:
    """Where `return_type` is not set, the expectation returns_in_declared_unit judges the same."""
    settings = profile.study.settings
    column, unit = settings.return_column, settings.return_type
    if column is None or "return_type" not in settings.model_fields_set:
        return
    # Unranked scores with a log return fit any outcome, of any size, on the values as they are.
    is_any_outcome = unit == "log" and settings.score_method == "none"
    if unit != "gross" and profile.returns_look_gross:
        issue, count, seen = "returns_near_one", "returns_near_one", "are near 1"
        answer = {"1.02 means 2%": "set `return_type: gross`"}
    elif profile.share("large_return", "all_returns") > 0.5 and not is_any_outcome:
        issue, count, seen = "large_returns", "large_return", "are gains or losses of over 50%"
        answer = {"2.5 means 2.5%": "set `return_type: percent`"}
    elif unit == "percent" and profile.share("tiny_returns", "nonzero_returns") > 0.75:
        issue, count, seen = "tiny_returns", "tiny_returns", "are under 0.2% in size"
        answer = {"0.02 means 2%": "set `return_type: simple`"}
    else:
        return
    seen = f"Under `return_type: {unit}`, most returns in `{column}` {seen}"
    n_rows = profile.count(count)
    yield question(issue, seen, answer, as_it_is="they are real", column=column, n_rows=n_rows)


def _about_values(profile: Profile) -> Iterator[Note]:
    settings = profile.study.settings
    for issue in ("undeclared_code", "code_in_other_column"):
        for column, (seen, codes, n_cells) in listed_codes(profile, f"possible_{issue}").items():
            is_return = column in (settings.return_column, settings.delisting_return_column)
            owner = "the study" if is_return else "its characteristic"
            yield question(
                issue,
                f"`{column}` holds {seen}, and few values near that",
                {"that means missing": f"give {owner} `missing_codes: [{codes}]`"},
                as_it_is="it is a value, such as a cap",
                column=column,
                n_rows=n_cells,
            )
    for found in profile.find("unheard_of_return"):
        column = str(profile.column_name("return_value"))
        yield question(
            "wild_returns",
            f"`{column}` gives {counted(found.n_rows, 'gain')} of about a hundredfold or more in a "
            f"month, such as {found.found_value:+,.0%} for {profile.place(found)}",
            {
                "that is a code for a missing value": "list it under `missing_codes`",
                "it is an error": "correct it in the file",
            },
            as_it_is="such gains are real",
            column=column,
            n_rows=found.n_rows,
        )


def _about_dead_firms(profile: Profile) -> Iterator[Note]:
    if profile.study.settings.drop_converted_padding:
        return
    for found in profile.find("converted_padding"):
        yield question(
            "shared_last_returns",
            f"{counted(profile.count('converted_padding_firms'), 'firm')} end on the same returns "
            f"as others, such as {profile.place(found)} and from then on",
            {
                "they are dead, and their last price moves with an exchange rate": (
                    "set `drop_converted_padding: true`"
                )
            },
            as_it_is="they are alive, like funds on one index",
            column=profile.column_name("return_value"),
            n_rows=found.n_rows,
        )


def _about_timing(profile: Profile) -> Iterator[Note]:
    """Beside a column that is on time, a late one is a lag that was made on purpose."""
    study = profile.study

    def shiftable(finding: str) -> list[str]:
        names = (str(profile.column_name(one.cell)) for one in profile.find(finding))
        given = {name: study.characteristics[name] for name in names}
        return [
            name
            for name, one in given.items()
            if one.price is None
            and not any(source_of(study, column) for column in one.input_columns)
            and study.settings.price_column not in one.input_columns
        ]

    if study.settings.characteristics_lagged or shiftable("moves_on_time"):
        return
    for name in shiftable("a_month_late"):
        yield question(
            "already_lagged",
            f"The change in `{name}` follows the return of the month before, and not its own",
            {
                "every row holds last month's values": "set `characteristics_lagged: true`",
                "every row holds next month's return": "set `return_timing: next_month`",
            },
            as_it_is="only this column is lagged, and is meant to be",
            column=name,
        )


def _about_complete_rows(profile: Profile) -> Iterator[Note]:
    """The few firms that have every characteristic are seldom like the others."""
    settings = profile.study.settings
    for design in profile.study.designs:
        own = settings.specifications[design.name].missing_scores
        if own or "missing_scores" in settings.model_fields_set:
            continue
        n_all, n_complete = (
            profile.total(f"n_{one}_{design.key}") for one in ("with_a_score", "complete")
        )
        if n_complete < MIN_SHARE_COMPLETE * n_all:
            yield question(
                "few_complete_rows",
                f"Of the {counted(n_all, 'return')} that follow a score of `{design.name}`, "
                f"{n_complete:,} follow all its scores",
                {
                    "a column holds yearly accounts, at the year's end alone": (
                        f"add `lag_months: {usual_delay(12)[0]}, stands_for_months: 12` to its "
                        "definition"
                    ),
                    "a missing score is to count as the median": "set `missing_scores: zero`",
                    "each characteristic is to be tested on its own rows": (
                        "give the specification `one_at_a_time: true`"
                    ),
                },
                as_it_is="only complete rows are to be fitted, as `missing_scores: drop` says",
                column=design.name,
                n_rows=n_all - n_complete,
            )


def _about_links(profile: Profile, source: int) -> Iterator[Note]:
    name, links = profile.file_name(source), profile.link_name(source)
    for found in profile.find("lost_to_reversed_link", source):
        yield question(
            "reversed_link",
            f"{links}, {profile.place(found)}, ends before it starts. "
            f"{counted(found.n_rows, 'row')} of {name} lie between the dates of such links",
            {"those rows belong to the firm": "correct the dates, or swap `start` and `end`"},
            as_it_is="such a link never holds",
            column=name,
            n_rows=found.n_rows,
        )
    for found in profile.find("overlapping_links", source):
        yield question(
            "overlapping_links",
            f"{links} links both {found.found_text} and {found.other_text} to "
            f"{profile.place(found)}, so two companies' rows of {name} alternate",
            {"only one of them is the firm's": LINK_FIX},
            as_it_is="the latest row of either is to stand",
            column=name,
            n_rows=found.n_rows,
        )
    for found in profile.find("shared_row", source):
        company = profile.study.settings.prefix(source) + str(
            profile.column_name("firm_id", source)
        )
        for ratio in _ratios_over_one_share(profile, source):
            yield question(
                "several_share_classes",
                f"{name} gives several firms the row of {profile.place(found)}, and `{ratio}` "
                "divides it by one firm's value",
                {"they are one company's shares": f"give it `sum_denominator_by: {company}`"},
                as_it_is="the denominator is the whole company's",
                column=ratio,
                n_rows=found.n_rows,
            )


def _ratios_over_one_share(profile: Profile, source: int) -> Iterator[str]:
    """Those that set a total of the source over a firm's own value. A price is per share."""
    study = profile.study
    for name, one in study.characteristics.items():
        if one.numerator is None or "sum_denominator_by" in one.model_fields_set:
            continue
        below = str(one.denominator or one.shares)
        prices = [study.settings.price_column, *study.source["prices"][source_of(study, below)]]
        is_own = source_of(study, below) not in study.settings.links and below not in prices
        if join_of(study, one.numerator) == source and is_own:
            yield name
