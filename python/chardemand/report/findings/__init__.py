"""What the tables say, in plain words, for each specification and window length."""

from dataclasses import dataclass

from chardemand.report.findings.anomalies import anomaly_sentences
from chardemand.report.findings.bias import bias_warnings
from chardemand.report.findings.demands import DemandFindings, demand_findings
from chardemand.report.results import Results


@dataclass(frozen=True)
class Findings:
    specification: str
    window_months: int
    demands: DemandFindings
    anomalies: list[str]
    warnings: dict[str, str]


def all_findings(results: Results) -> list[Findings]:
    return [
        Findings(
            specification.name,
            length,
            demand_findings(results, specification, length),
            anomaly_sentences(results, specification, length),
            bias_warnings(results, specification, length),
        )
        for specification in results.specifications
        for length in specification.lengths
    ]
