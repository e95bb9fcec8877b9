"""The report's figures and tables, each beside the query that feeds it."""

from chardemand.report.charts import Charts
from chardemand.report.content import Section
from chardemand.report.results import Results
from chardemand.report.sections.anomalies import anomalies
from chardemand.report.sections.data import data
from chardemand.report.sections.demands import demands
from chardemand.report.sections.fixed_effects import fixed_effects
from chardemand.report.sections.nonlinear import nonlinear
from chardemand.report.sections.sorts import sorts
from chardemand.report.sections.theory_tests import theory_tests


def all_sections(results: Results, charts: Charts) -> list[Section]:
    makers = (demands, fixed_effects, anomalies, sorts, theory_tests, nonlinear, data)
    return [make(results, charts) for make in makers]
