"""Everything that a report says and draws, gathered once for the page and the saved figures."""

from dataclasses import dataclass

from chardemand.errors import InputError
from chardemand.report import wording
from chardemand.report.charts import Charts
from chardemand.report.content import Figure, Plot, Section, Table
from chardemand.report.findings import Findings, all_findings
from chardemand.report.findings.tables import finding_tables
from chardemand.report.results import Results, Specification
from chardemand.report.sections import all_sections
from chardemand.report.series import Series, affordable_characteristics, matching, read_series

SHOWN_AT_FIRST = 6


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
    findings: list[Findings]
    finding_tables: list[Table]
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

    findings = all_findings(results)
    sections = all_sections(results, Charts(list(sources)))
    plots = [plot for section in sections for figure in section.figures for plot in figure.plots]
    datasets = {plot.dataset.name: plot.dataset for plot in plots}

    rankings = {one.name: _ranking(one, findings) for one in results.specifications}
    by_rank = sorted((rank, name) for one in rankings.values() for rank, name in enumerate(one))
    ranked = list(dict.fromkeys(name for _, name in by_rank))
    affordable = affordable_characteristics(datasets.values(), list(sources.values()), ranked)
    drawn = [name for name in results.characteristics if name in affordable]

    def options(specification: Specification) -> Options:
        offered = [name for name in drawn if name in specification.characteristics]
        leading = [name for name in rankings[specification.name] if name in drawn][:SHOWN_AT_FIRST]
        shown = [name for name in offered if name in leading]
        return Options(specification.name, specification.lengths, offered, shown)

    notices = _notices(sources)
    if len(drawn) < len(ranked):
        notices.append(
            f"To keep this file small, the figures offer the {len(drawn)} of {len(ranked)} "
            "characteristics with the strongest evidence. The findings and tables cover them all."
        )
    return Document(
        subject=results.name,
        facts=_facts(results, len(ranked)),
        notices=notices,
        provenance=_provenance(sources),
        findings=findings,
        finding_tables=finding_tables(results, findings, compared),
        sections=sections,
        series={name: read_series(dataset, sources, drawn) for name, dataset in datasets.items()},
        sources=list(sources),
        specifications=[options(one) for one in results.specifications],
        error_kinds=results.error_kinds,
        effect_estimators=[one for one in ("jackknife", "within") if one in results.estimators],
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


def _ranking(specification: Specification, findings: list[Findings]) -> list[str]:
    """The specification's characteristics, the best evidenced at its shortest length first."""
    first = next(one for one in findings if one.specification == specification.name)
    weighed = [demand.characteristic for demand in first.demands.strongest_first]
    return list(dict.fromkeys([*weighed, *specification.characteristics]))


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
            "This is a placebo: returns were shuffled among the firms of each month. Whatever "
            "looks like a demand or an anomaly here is chance or bias."
        )
    for label, other in others:
        kinds = [
            *([" It is a placebo, built on shuffled returns."] if other.is_placebo else []),
            *([" Its data are the simulated demo."] if other.is_demo else []),
        ]
        notices.append(
            f"Dashed lines and crosses show {label}, wherever it has the same series."
            f"{''.join(kinds)} The findings describe {results.name}."
        )
    return notices


def _provenance(sources: dict[str, Results]) -> str:
    """What a figure must say of itself once it is away from the page."""
    notes = []
    for label, results in sources.items():
        kinds = ["simulated data"] * results.is_demo + ["shuffled returns"] * results.is_placebo
        if kinds:
            note = ", ".join(kinds)
            notes.append(f"{label}: {note}." if len(sources) > 1 else f"{note.capitalize()}.")
    return " ".join(notes)
