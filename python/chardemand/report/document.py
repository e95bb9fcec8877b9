"""Everything that a report says and draws, gathered once for the page and the saved figures."""

from dataclasses import dataclass

from chardemand.errors import InputError
from chardemand.report import wording
from chardemand.report.charts import Charts
from chardemand.report.content import Figure, Plot, Section, Table
from chardemand.report.results import Results, Specification
from chardemand.report.sections import all_sections
from chardemand.report.sections.bias import bias
from chardemand.report.sections.verdict import verdict_table
from chardemand.report.series import Series, affordable_characteristics, matching, read_series
from chardemand.report.verdict import Verdicts, verdicts
from chardemand.report.verdict.sentences import placebo_advice

SHOWN_AT_FIRST = 6
# Window by window, recursive fixed effects are too noisy to open with.
EFFECT_ESTIMATORS = ("jackknife", "within", "recursive")


@dataclass(frozen=True)
class Options:
    """What the reader can choose under one specification. The first of each is the default."""

    name: str
    lengths: list[int]
    characteristics: list[str]
    shown: list[str]


@dataclass(frozen=True)
class Document:
    subject: str
    facts: list[tuple[str, str]]
    notices: list[str]
    provenance: str
    verdicts: list[Verdicts]
    verdict_table: Table
    placebo_advice: str
    sections: list[Section]
    series: dict[str, list[Series]]
    sources: list[str]
    specifications: list[Options]
    error_kinds: list[str]
    effect_estimators: list[str]

    def plots_with_data(self, figure: Figure) -> list[Plot]:
        """A compared warehouse is only an overlay, so its data alone draw no plot."""
        own = {"source": self.sources[0]}
        return [
            plot for plot in figure.plots if matching(plot, self.series[plot.dataset.name], own)
        ]


def gather(results: Results, compared: Results | None = None) -> Document:
    if not results.specifications:
        raise InputError(f"{results.name} holds no windows. Build it again with `chardemand run`.")
    sources = {results.label: results}
    if compared is not None:
        _require_overlap(results, compared)
        is_namesake = compared.label == results.label
        sources[f"{compared.label} (compared)" if is_namesake else compared.label] = compared

    judged = verdicts(results.connection)
    charts = Charts(list(sources))
    sections = [bias(results, charts, compared), *all_sections(results, charts)]
    plots = [plot for section in sections for figure in section.figures for plot in figure.plots]
    datasets = {plot.dataset.name: plot.dataset for plot in plots}

    rankings = {one.name: _ranking(one, judged) for one in results.specifications}
    by_rank = sorted((rank, name) for one in rankings.values() for rank, name in enumerate(one))
    ranked = list(dict.fromkeys(name for _, name in by_rank))
    affordable = affordable_characteristics(datasets.values(), list(sources.values()), ranked)
    drawn = [name for name in results.characteristics if name in affordable]

    def options(specification: Specification) -> Options:
        offered = [name for name in drawn if name in specification.characteristics]
        leading = [name for name in rankings[specification.name] if name in drawn][:SHOWN_AT_FIRST]
        shown = [name for name in offered if name in leading]
        return Options(specification.name, specification.lengths[::-1], offered, shown)

    notices = _notices(sources)
    if len(drawn) < len(ranked):
        notices.append(
            f"To keep this file small, the figures offer the {len(drawn)} of {len(ranked)} "
            "characteristics with the strongest evidence. The verdict and tables cover them all."
        )
    return Document(
        subject=results.name,
        facts=_facts(results, len(ranked)),
        notices=notices,
        provenance=_provenance(sources),
        verdicts=judged,
        verdict_table=verdict_table(results, judged),
        placebo_advice=placebo_advice(results),
        sections=sections,
        series={name: read_series(dataset, sources, drawn) for name, dataset in datasets.items()},
        sources=list(sources),
        specifications=[options(one) for one in results.specifications],
        error_kinds=results.error_kinds,
        effect_estimators=[one for one in EFFECT_ESTIMATORS if one in results.estimators],
    )


def _require_overlap(results: Results, compared: Results) -> None:
    def offered(one: Results) -> list[str]:
        return [f"{own.name} at {n} months" for own in one.specifications for n in own.lengths]

    if not set(offered(results)) & set(offered(compared)):
        raise InputError(
            f"--compare has nothing to overlay: {results.name} holds "
            f"{wording.listed(offered(results))}, and {compared.name} holds "
            f"{wording.listed(offered(compared) or ['no windows'])}. "
            "Build both with a specification name and a window length in common."
        )


def _ranking(specification: Specification, judged: list[Verdicts]) -> list[str]:
    """The specification's characteristics, in the order of its leading verdict."""
    leading = next(one for one in judged if one.specification == specification.name)
    return list(leading.by_characteristic())


def _facts(results: Results, n_characteristics: int) -> list[tuple[str, str]]:
    [(first, last, firms, returns)] = results.rows(
        "select min(month), max(month), median(n_firms), sum(n_returns) from sample_coverage"
    )
    return [
        ("Period", f"{wording.month(first)} to {wording.month(last)}"),
        ("Firms in a typical month", wording.count(firms)),
        ("Monthly returns", wording.count(returns)),
        ("Characteristics", wording.count(n_characteristics)),
    ]


def _notices(sources: dict[str, Results]) -> list[str]:
    (_, results), *others = sources.items()
    notices = []
    if results.is_demo:
        notices.append("These data are the simulated demo. They describe no real market.")
    if results.is_placebo:
        notices.append(
            f"This is a placebo: {wording.PLACEBOS[results.placebo_method]}. Whatever looks like a "
            "demand or an anomaly here is chance or bias."
        )
    if doubts := results.rows(
        "select distinct replace(issue, '_', ' ') from input_issues "
        "where severity = 'warning' order by 1"
    ):
        notices.append(
            f"The input has warnings: {wording.listed([issue for (issue,) in doubts])}. "
            "Read them under “The data” before you quote a result."
        )
    for label, other in others:
        placebo = f" It is a placebo: {wording.PLACEBOS[other.placebo_method]}."
        kinds = placebo * other.is_placebo + " Its data are the simulated demo." * other.is_demo
        notices.append(
            f"Dashed lines and crosses show {label}, wherever it has the same series."
            f"{kinds} The verdict describes {results.name}."
        )
    return notices


def _provenance(sources: dict[str, Results]) -> str:
    """What a figure must say of itself once it is away from the page."""
    notes = []
    for label, results in sources.items():
        kinds = ["simulated data"] * results.is_demo + ["placebo returns"] * results.is_placebo
        if kinds:
            note = ", ".join(kinds)
            notes.append(f"{label}: {note}." if len(sources) > 1 else f"{note.capitalize()}.")
    return " ".join(notes)
