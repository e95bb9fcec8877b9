import pytest

from sorted_study import STUDY, factor_returns, sorted_panel, write_as_french


@pytest.fixture(scope="session")
def sorted_warehouse(shared_build, tmp_path_factory):
    factors = write_as_french(tmp_path_factory.mktemp("factors") / "all.csv", factor_returns())
    models = {"own": ["HML", "mom"]}
    return shared_build("sorted", sorted_panel(), **STUDY, factors=factors, factor_models=models)
