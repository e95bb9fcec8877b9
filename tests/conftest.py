import os
from contextlib import ExitStack
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from chardemand.runner.process import collect_garbage_rarely
from chardemand.settings import read_study_file
from chardemand.warehouse.side_file import DATABASE_NAME
from warehouses import Warehouse, build

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
collect_garbage_rarely()


def pytest_collection_modifyitems(items):
    """Mark each test that shares a warehouse, or whose file imports a way to build one."""
    # The longest tests go first, so that no worker is left alone with one at the end.
    items.sort(key=lambda item: item.path.parent.name not in ("project", "warehouse"))
    for item in items:
        imports = vars(item.module).keys() & {"build", "run_command", "subprocess"}
        if imports or "shared_build" in item.fixturenames:
            item.add_marker(pytest.mark.builds)


@pytest.fixture(scope="session")
def reference_dir():
    folder = os.environ.get("CHARDEMAND_REFERENCE_DIR")
    if not folder:
        pytest.skip("needs CHARDEMAND_REFERENCE_DIR, the folder of real panels and R's results")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def shared_build(tmp_path_factory):
    """`shared_build(name, frame, **settings)` builds once for all workers. Only read it.

    It takes the options of `build` too.
    """
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def build_once(name, frame=None, start=None, **settings):
        folder = root / f"shared-{name}"
        with FileLock(root / f"shared-{name}.lock"):
            if not (folder / "built").exists():
                build(folder, frame, start=start, **settings)
                (folder / "built").touch()
        warehouse = Warehouse(folder / DATABASE_NAME)
        connections.enter_context(warehouse.opened())
        return warehouse

    with ExitStack() as connections:
        yield build_once


@pytest.fixture(scope="session")
def demo(shared_build):
    return shared_build("demo")


@pytest.fixture(scope="session")
def real_study(reference_dir):
    study = read_study_file(reference_dir / "studies" / "us_large_caps.yml")
    # The reference results keep the padded months of eight dead firms.
    study["drop_padded_prices"] = False
    return {**study, "panel": str(reference_dir / "data" / "us_large_caps.csv")}


@pytest.fixture(scope="session")
def real(shared_build, real_study):
    return shared_build("real", **real_study, extras=["forecasts"])
