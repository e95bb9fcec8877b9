"""The profile's plugin sets the threads of numpy and scipy, however dbt was started."""

import os
import subprocess
import sys

import pytest

from chardemand.settings.paths import PROJECT

# A process of its own, because a limit outlasts the build.
COUNT_THREADS = """
import sys, threadpoolctl, warehouses
warehouses.build(sys.argv[1], select="stg_study")
import scipy.linalg
print(*(one["num_threads"] for one in threadpoolctl.threadpool_info() if one["user_api"] == "blas"))
"""


@pytest.mark.parametrize(("chosen", "expected"), [({}, "1"), ({"OPENBLAS_NUM_THREADS": "2"}, "2")])
def test_blas_gets_one_thread_unless_the_user_chose(tmp_path, chosen, expected):
    environment = {key: os.environ[key] for key in os.environ.keys() - {"OPENBLAS_NUM_THREADS"}}
    counts = subprocess.check_output(
        [sys.executable, "-c", COUNT_THREADS, tmp_path],
        cwd=PROJECT / "tests",
        env=environment | chosen,
        text=True,
    ).split()
    if not counts or os.cpu_count() == 1:
        pytest.skip("needs two cores, and a BLAS whose threads can be set, such as OpenBLAS")
    assert set(counts) == {expected}
