import pytest

import browsers
from full_study import STUDY, factors, panel


@pytest.fixture(scope="session")
def warehouse(shared_build, tmp_path_factory):
    """Every analysis is on, and the names are awkward."""
    file = tmp_path_factory.mktemp("factors") / "factors.csv"
    factors().to_csv(file, index=False)
    return shared_build("report", panel(), **STUDY, factors=str(file), factor_type="simple")


@pytest.fixture(scope="module")
def chromium():
    with browsers.chromium() as tab:
        yield tab
