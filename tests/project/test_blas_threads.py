"""The profile's plugin sets the threads of numpy and scipy, however dbt was started."""

import os
import subprocess
import sys

import pytest
import threadpoolctl

from warehouses import build

# A process of its own, because a limit outlasts the build.
WITH_A_CHOICE = """
import threadpoolctl
from chardemand.steps.resources import use_one_blas_thread
use_one_blas_thread()
import scipy.linalg
print(*(one["num_threads"] for one in threadpoolctl.threadpool_info() if one["user_api"] == "blas"))
"""


def blas_threads():
    pools = threadpoolctl.threadpool_info()
    return {one["num_threads"] for one in pools if one["user_api"] == "blas"}


def test_blas_gets_one_thread_unless_the_user_chose(tmp_path, monkeypatch):
    if not blas_threads() or os.cpu_count() == 1:
        pytest.skip("needs two cores, and a BLAS whose threads can be set, such as OpenBLAS")
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    build(tmp_path, select="stg_study")
    assert blas_threads() == {1}

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")
    counts = subprocess.check_output([sys.executable, "-c", WITH_A_CHOICE], text=True)
    assert set(counts.split()) == {"2"}
