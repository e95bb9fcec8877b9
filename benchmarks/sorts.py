"""What sorts, alphas and summary statistics add to the paper-size job, asked for or not."""

import argparse
import statistics
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from chardemand.settings.factors import RISK_FREE, STANDARD_MODELS
from chardemand.settings.paths import PROJECT
from measure import Run, run_study
from panels import PAPER_FIRMS, write_study

_MODELS = {file.stem for file in PROJECT.glob("models/*/portfolios/*")}


def sort_settings(study: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Deciles of every characteristic, under both weightings, and every standard factor model."""
    panel = pd.read_parquet(study["panel"])
    size = study["characteristics"][0]
    panel[size] = np.exp(panel[size])  # the same ranks, but fit to be weights
    panel.to_parquet(study["panel"], row_group_size=100_000)
    months, names = panel["date"].unique(), [*STANDARD_MODELS["ff6"], RISK_FREE]
    draws = np.random.default_rng(0).normal(0, 0.03, (len(months), len(names)))
    pd.DataFrame(draws, columns=names).assign(date=months).to_parquet(folder / "factors.parquet")
    return {
        "sorts": {name: {"by": name, "weights": size} for name in study["characteristics"]},
        "factors": str(folder / "factors.parquet"),
        "factor_type": "simple",
    }


def median_seconds(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def describe_idle_cost(label: str, runs: list[Run]) -> None:
    """Other models run meanwhile, so these models' own time is an upper bound."""
    idle = statistics.median(
        sum(seconds for name, (_, seconds) in run.models.items() if name in _MODELS) for run in runs
    )
    total = median_seconds(runs)
    print(f"{label}, no sorts: {total:.1f} s; their idle models {idle:.2f} s, {idle / total:.1%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--firms", type=int, default=PAPER_FIRMS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--wide", type=int, nargs="*", default=[], help="such as 94 500")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = write_study(folder / "paper.parquet", options.firms, 6)
        with_sorts = study | sort_settings(study, folder)
        plain, asked = [], []
        for _ in range(options.repeats):
            plain.append(run_study(folder, "plain", study))
            asked.append(run_study(folder, "sorts", with_sorts))
        describe_idle_cost("6 characteristics", plain)
        seconds, peak = median_seconds(asked), max(run.peak_gb for run in asked)
        added = seconds / median_seconds(plain) - 1
        print(f"6 characteristics, deciles of each: {seconds:.1f} s, {added:+.0%}; {peak:.1f} GB")
        for count in options.wide:
            wide = write_study(folder / "wide.parquet", options.firms, count)
            describe_idle_cost(f"{count} characteristics", [run_study(folder, "wide", wide)])


if __name__ == "__main__":
    main()
