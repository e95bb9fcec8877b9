"""What each feature adds to the paper-size job, and what a rerun of that job takes."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from chardemand.settings.factors import RISK_FREE, STANDARD_MODELS
from measure import rerun_study, time_studies
from panels import PAPER_FIRMS, write_study

EXTRAS = ("signal_decay", "forecasts", "characteristic_summary", "lasso")


def sort_settings(study: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Deciles of every characteristic, under both weightings, and every standard factor model."""
    panel = pd.read_parquet(study["panel"])
    size = study["characteristics"][0]
    panel[size] = np.exp(panel[size])  # the same ranks, but fit to be weights
    panel.to_parquet(study["panel"], row_group_size=100_000)
    months, names = panel["date"].unique(), list(STANDARD_MODELS["ff6"])
    draws = np.random.default_rng(0).normal(0, 0.03, (len(months), len(names)))
    factors = pd.DataFrame(draws, columns=names).assign(date=months, **{RISK_FREE: 0.002})
    factors.to_parquet(folder / "factors.parquet")
    return {
        "sorts": {name: {"by": name, "weights": size} for name in study["characteristics"]},
        "factors": str(folder / "factors.parquet"),
        "factor_type": "simple",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--firms", type=int, default=PAPER_FIRMS)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        study = write_study(folder / "paper.parquet", options.firms, 6)
        monthly = study | sort_settings(study, folder)
        held = {name: sort | {"holding_months": 12} for name, sort in monthly["sorts"].items()}
        studies = {"plain": study, "sorts": monthly, "held": monthly | {"sorts": held}}
        studies |= {extra: study | {"extras": [extra]} for extra in EXTRAS}
        runs = time_studies(folder, studies, options.repeats)
        first = runs.pop("plain").seconds
        for name, run in runs.items():
            print(f"{name} adds {run.seconds / first - 1:.0%}")
        one_sort = study | {"sorts": study["characteristics"][:1]}
        two_sorts = study | {"sorts": study["characteristics"][:2]}
        for edit, edited in (
            ("nothing", study),
            ("a first sort", one_sort),
            ("a second", two_sorts),
        ):
            seconds = rerun_study(folder, "plain", edited).seconds
            print(f"A rerun that adds {edit}: {seconds:.1f} s, {seconds / first:.0%} of the first")


if __name__ == "__main__":
    main()
