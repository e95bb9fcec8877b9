"""Everything that a report says and draws, gathered once for the page and the saved figures."""

from dataclasses import dataclass
from typing import get_args

from chardemand import wording
from chardemand.estimators import EFFECT_ESTIMATORS
from chardemand.plurals import counted
from chardemand.report.charts import Charts
from chardemand.report.content import Figure, Plot, Section, Table
from chardemand.report.sections import all_sections
from chardemand.report.sections.verdict import Answer, answers, verdict_table
from chardemand.report.series import Series, affordable_characteristics, matching, read_series
from chardemand.results import Specification, StoredResults
from chardemand.results.issues import Basis, harms, issues_of
from chardemand.results.verdicts import Verdict, has_verdicts, verdicts_of

SHOWN_AT_FIRST = 6


@dataclass(frozen=True)
class Options:
    """What the reader can choose under one specification. The first length is the default."""

    name: str
    lengths: list[int]
    characteristics: list[str]
    controls: list[str]
    shown: list[str]


@dataclass(frozen=True)
class Document:
    """`warnings` and `notices` stand above the verdict, and `harms` beside the tables."""

    subject: str
    sample: str
    warnings: list[str]
    notices: list[str]
    footnotes: list[str]
    harms: dict[Basis, list[str]]
    provenance: str
    answers: list[Answer]
    verdict_table: Table
    sections: list[Section]
    series: dict[str, list[Series]]
    sources: list[str]
    specifications: list[Options]
    error_kinds: list[str]
    effect_estimators: dict[str, str]

    def plots_with_data(self, figure: Figure) -> list[Plot]:
        """A compared warehouse is only an overlay, so its data alone draw no plot."""
        own = {"source": self.sources[0]}
        return [
            plot for plot in figure.plots if matching(plot, self.series[plot.dataset.name], own)
        ]


def gather(results: StoredResults, *compared: StoredResults) -> Document:
    sources = {one.label: one for one in (results, *compared)}
    judged = {one.name: verdicts_of(results, one) for one in results.specifications}
    sections = all_sections(list(sources.values()), Charts(list(sources)))
    plots = [plot for section in sections for figure in section.figures for plot in figure.plots]
    datasets = {plot.dataset.name: plot.dataset for plot in plots}

    rankings = {one.name: _ranking(one, judged[one.name]) for one in results.specifications}
    by_rank = sorted((rank, name) for one in rankings.values() for rank, name in enumerate(one))
    ranked = list(dict.fromkeys(name for _, name in by_rank))
    affordable = affordable_characteristics(datasets.values(), list(sources.values()), ranked)
    drawn = [name for name in results.characteristics if name in affordable]

    def options(specification: Specification) -> Options:
        name, controls = specification.name, specification.controls
        offered = [one for one in drawn if one in rankings[name]]
        leading = [one for one in rankings[name] if one in drawn and one not in controls]
        shown = [one for one in offered if one in leading[:SHOWN_AT_FIRST]]
        return Options(name, specification.lengths[::-1], offered, controls, shown)

    footnotes = [_compared(results, other) for other in compared]
    if len(drawn) < len(ranked):
        footnotes.append(
            f"To keep this file small, the figures offer the {len(drawn)} of {len(ranked)} "
            "characteristics with the strongest evidence. The verdict and tables cover them all."
        )
    # Window by window, the within effects are biased and the recursive ones wild.
    effects = sorted(EFFECT_ESTIMATORS, key=lambda name: name != "jackknife")
    spoilt: dict[Basis, list[str]] = {basis: [] for basis in get_args(Basis)}
    for one in sources.values():
        for basis, found in spoilt.items():
            found += [f"{one.label}: " * bool(compared) + harm for harm in harms(one, basis)]
    return Document(
        subject=results.name,
        sample=_sample(results),
        warnings=spoilt["factors"],
        notices=_notices(results),
        footnotes=footnotes,
        harms=spoilt,
        provenance=_provenance(sources),
        answers=answers(results, judged),
        verdict_table=verdict_table(results, judged),
        sections=sections,
        series={name: read_series(dataset, sources, drawn) for name, dataset in datasets.items()},
        sources=list(sources),
        specifications=[options(one) for one in results.specifications],
        error_kinds=results.error_kinds,
        effect_estimators={
            name: results.estimators[name] for name in effects if name in results.estimators
        },
    )


def _ranking(specification: Specification, verdicts: list[Verdict]) -> list[str]:
    """The specification's characteristics, from the strongest evidence down to the controls."""
    judged = [one.characteristic for one in verdicts]
    return list(dict.fromkeys([*judged, *specification.characteristics, *specification.controls]))


def _sample(results: StoredResults) -> str:
    [(first, last, firms)] = results.rows(
        "select min(month), max(month), max(n_firms) from sample_coverage"
    )
    return f"{wording.month(first)} to {wording.month(last)}, up to {counted(firms, 'firm')}"


def _notices(results: StoredResults) -> list[str]:
    notices = []
    if results.is_simulated:
        notices.append("These data are simulated. They describe no real market.")
    if results.is_placebo:
        notices.append(
            f"This is a placebo: {wording.PLACEBOS[results.placebo_method]}. Whatever looks like a "
            "demand or an anomaly here is chance or bias."
        )
    doubts = [one.title for one in issues_of(results) if one.severity == "warning" and not one.harm]
    if doubts:
        notices.append(
            f"Before you quote a result, read these warnings under “The data”: "
            f"{wording.listed(sorted(set(doubts)))}."
        )
    return notices + [wording.NO_VERDICT] * (not has_verdicts(results))


def _compared(results: StoredResults, other: StoredResults) -> str:
    text = f"Dashed lines show {other.label}, wherever it has the same series."
    if other.is_placebo:
        text += f" It is a placebo: {wording.PLACEBOS[other.placebo_method]}."
    text += " Its data are simulated." * other.is_simulated
    text += " It holds no verdict until it is rebuilt." * (not has_verdicts(other))
    return f"{text} The verdict describes {results.name}."


def _provenance(sources: dict[str, StoredResults]) -> str:
    """What a figure must say of itself once it is away from the page."""
    notes = []
    for label, results in sources.items():
        kinds = ["simulated data"] * results.is_simulated + ["placebo returns"] * results.is_placebo
        if kinds:
            note = ", ".join(kinds)
            notes.append(f"{label}: {note}." if len(sources) > 1 else f"{note.capitalize()}.")
    return " ".join(notes)
