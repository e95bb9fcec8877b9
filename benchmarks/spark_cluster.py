"""Ten times the paper's rows on two Spark executor processes, beside DuckDB."""

import os
import tempfile
from pathlib import Path

import duckdb

from measure import run_study
from panels import PAPER_FIRMS, write_study


def main() -> None:
    os.environ["PYSPARK_SUBMIT_ARGS"] = "--driver-memory 1g --executor-memory 4g pyspark-shell"
    with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as name:
        folder = Path(name)
        study = write_study(folder / "ten.parquet", 10 * PAPER_FIRMS, 6)
        cluster = ("--engine", "spark", "--master", "local-cluster[2,1,4096]")
        runs = {
            "Spark": run_study(folder, "spark", study, *cluster),
            "DuckDB": run_study(folder, "single", study | {"memory_limit": "3GB"}),
        }
        estimates = []
        for engine, run in runs.items():
            slowest = sorted(run.models, key=lambda model: -run.models[model][1])[:5]
            times = ", ".join(f"{model} {run.models[model][1]:.0f} s" for model in slowest)
            print(f"{engine}: {run.seconds:.0f} s, peak {run.peak_gb:.1f} GB in all; {times}")
            with duckdb.connect(run.db, read_only=True) as connection:
                estimates.append(connection.execute("from coefficients order by all").df().estimate)
        gap = (estimates[0] - estimates[1]).abs().max(skipna=False)
        if not gap < 1e-9:
            raise SystemExit(f"The engines' estimates differ by {gap:.1e}")
        print(f"Estimates differ by {gap:.0e}")


if __name__ == "__main__":
    main()
