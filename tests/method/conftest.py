from dataclasses import dataclass
from functools import cache

import pandas as pd
import pytest

import brute_force
from messy_panels import STUDIES, messy_panel, month_end
from warehouses import Warehouse

WEIGHTED = STUDIES["midrank"] | {
    "estimators": ["pooled", "within", "jackknife", "recursive", "two_way"],
    "specifications": {"first": {}, "weighted": {"weights": "value"}},
    "windows": [2, 5, 12],
}


@dataclass(frozen=True)
class Case:
    panel: pd.DataFrame
    study: dict
    warehouse: Warehouse

    def observations(self, specification):
        return brute_force.observations(self.panel, self.study, specification)

    def rows(self, table, end=None, **equal_to):
        """A table's rows that match. Terms are indexed `beta_size` and so on."""
        if end is not None:
            equal_to["window_end"] = month_end(end)
        where = " and ".join(["true", *(f"{column} = ?" for column in equal_to)])
        rows = self.warehouse.query(f"from {table} where {where}", *equal_to.values())
        if "term" in rows:
            rows.index = (rows.term + "_" + rows.characteristic).fillna(rows.term)
        return rows


@pytest.fixture(scope="session")
def case_of(shared_build):
    @cache
    def case(name):
        panel, study = messy_panel(), (STUDIES | {"weighted": WEIGHTED})[name]
        start = None if name == "midrank" else case("midrank").warehouse
        return Case(panel, study, shared_build(f"messy-{name}", panel, start, **study))

    return case


@pytest.fixture(scope="session", params=list(STUDIES))
def case(request, case_of):
    return case_of(request.param)


@pytest.fixture(scope="session")
def messy(case_of):
    return case_of("midrank")


@pytest.fixture(scope="session")
def weighted(case_of):
    """Every estimator and error, with and without weights, some of which are not positive."""
    return case_of("weighted")
