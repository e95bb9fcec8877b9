"""How often do the tests cry wolf, and how often do they miss? docs/inference.md has the figures.

Every estimate comes from the dbt models, and every verdict from the code behind the report.
"""

import argparse
import gc
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from chardemand.report.verdict import BIAS, FOUND, verdicts
from chardemand.runner.build import build_warehouse
from chardemand.runner.process import in_this_process
from chardemand.settings import load_settings, read_study_file
from chardemand.theory import Economy, simulate
from chardemand.warehouse.connection import open_results

REAL_STUDY = Path(__file__).parents[1] / "examples" / "us_large_caps.yml"
FIRMS, MONTHS = 100, 122
# Panels follow each other on the calendar, a specification each, so that one build fits many.
FIRST_YEAR, YEARS_APART, PANELS_PER_BUILD = 1801, 11, 20
# The tastes that a pooled fit of the whole panel sees at about t = 5. The output gives that t.
CASES: dict[str, dict[str, float]] = {
    "no demand": {},
    "demand for value": {"value": 0.0072},
    "demand for size": {"size": 0.053},
}
PLANTED_T = 5
VERDICT_TABLES = (
    *("study", "window_fits", "coefficients", "standard_errors"),
    *("anomaly_decomposition", "long_short_summary", "portfolio_exposures"),
)
SLOPES = """
    select specification, window_months, estimator, term, characteristic, estimate,
        robust.std_error, robust.t_stat, robust.p_value
    from coefficients
    join standard_errors as robust
        using (specification, window_months, window_end, estimator, term, characteristic)
    where term <> 'intercept' and robust.p_value is not null
"""


def judged_build(study: dict[str, Any]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each window's slopes, with errors by month, and each verdict."""
    with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as folder:
        db, select = Path(folder) / "results.duckdb", [f"+{table}" for table in VERDICT_TABLES]
        build_warehouse(load_settings(study), db, select=select, launch=in_this_process)
        with open_results(db) as connection:
            rows = [
                {"specification": one.specification, "window_months": one.window_months} | vars(row)
                for one in verdicts(connection)
                for row in one.rows
            ]
            return connection.execute(SLOPES).df(), pd.DataFrame(rows)


def simulated_panel(case: str, seed: int, first_year: int) -> pd.DataFrame:
    """Size is price × shares. Value is an ordinary characteristic, which prices do not move."""
    traits: dict[str, dict[str, Any]] = {
        name: {"taste": CASES[case].get(name, 0), "taste_volatility": 0}
        for name in ("size", "value")
    }
    traits["size"] |= {"persistence": 0.9999, "moves_with_price": True}
    economy = {"firms": FIRMS, "months": MONTHS, "latent_volatility": 0, "seed": seed}
    panel = simulate(Economy.parse({**economy, "characteristics": traits})).panel.to_pandas()
    months = panel["month"].to_numpy("datetime64[M]")
    shifted = np.datetime64(f"{first_year}-01") + (months - months.min())
    return panel.assign(
        firm_id=f"{first_year}-" + panel["firm_id"], month=np.datetime_as_string(shifted)
    )


def judge_simulations(
    panels: Sequence[tuple[str, int]], windows: Sequence[int]
) -> Iterator[pd.DataFrame]:
    """The verdicts on each (case, seed), beside the whole panel's pooled t."""
    for start in range(0, len(panels), PANELS_PER_BUILD):
        batch = dict(enumerate(panels[start : start + PANELS_PER_BUILD]))
        years = {position: FIRST_YEAR + YEARS_APART * position for position in batch}
        frame = pd.concat(simulated_panel(*batch[key], year) for key, year in years.items())
        names = {f"{case}, seed {seed}": years[key] for key, (case, seed) in batch.items()}
        with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as folder:
            frame.to_parquet(path := Path(folder) / "panels.parquet", index=False)
            slopes, judged = judged_build(
                {
                    "panel": str(path),
                    "id_column": "firm_id",
                    "date_column": "month",
                    "price_column": "price",
                    "characteristics": ["size", "value"],
                    "specifications": {
                        name: {
                            "first_month": f"{year}-01",
                            "last_month": f"{year + YEARS_APART - 1}-12",
                        }
                        for name, year in names.items()
                    },
                    "windows": [*windows, "all"],
                    "estimators": ["pooled", "within", "recursive"],
                }
            )
        keys = ["specification", "term", "characteristic"]
        whole = slopes.query(f"estimator == 'pooled' and window_months > {max(windows)}")
        judged = judged.merge(whole[keys].assign(pooled_t=whole["t_stat"]), "left", keys)
        yield judged.assign(case=judged["specification"].str.split(",").str[0])


def verdict_rates(judged: pd.DataFrame) -> pd.DataFrame:
    """Shares of panels, by case and window length."""
    is_planted = (judged["term"] == "eta") & (
        judged["case"] == "demand for " + judged["characteristic"]
    )
    is_found = judged["outcome"] == FOUND
    is_size_beta = (judged["term"] == "beta") & (judged["characteristic"] == "size")
    by_panel = pd.DataFrame(
        {
            "planted demand found": is_planted & is_found & (judged["estimate"] > 0),
            "anything else found": ~is_planted & is_found,
            "beta on size called bias": is_size_beta & (judged["outcome"] == BIAS),
            "pooled t": judged["pooled_t"].where(is_planted),
        }
    ).groupby([judged["case"], judged["window_months"], judged["specification"]])
    panels = by_panel.max().astype(float).groupby(["case", "window_months"])
    return panels.mean().assign(panels=panels.size())


def rejection_rates(slopes: pd.DataFrame) -> pd.DataFrame:
    """The share of windows that reject at 5% with no slope, and with one planted, of either sign.

    Every estimator is linear in the return. So adding a slope times its regressor moves each
    estimate by that slope and leaves its error alone, and the placebos give the power as well.
    """
    cell = ["window_months", "term", "characteristic"]
    pooled_error = slopes["std_error"].where(slopes["estimator"] == "pooled")
    planted = PLANTED_T * pooled_error.groupby([slopes[key] for key in cell]).transform("median")
    needed = stdtrit(slopes["window_months"] - 1, 0.975) * slopes["std_error"]
    seen = [(slopes["estimate"] + sign * planted).abs() > needed for sign in (1, -1)]
    rates = slopes.assign(size=slopes["p_value"] < 0.05, power=np.mean(seen, axis=0))
    return rates.groupby([*cell, "estimator"])[["size", "power"]].mean()


def real_placebos(panel: Path, seeds: range) -> None:
    study = read_study_file(REAL_STUDY)
    baseline = study["specifications"].pop("baseline")["characteristics"]
    study |= {
        "panel": str(panel.resolve()),
        "characteristics": {name: study["characteristics"][name] for name in baseline},
        "specifications": {"baseline": {}},
        "placebo_method": "sign_flip",
    }
    builds = [judged_build({**study, "placebo_seed": seed}) for seed in seeds]
    rates = rejection_rates(pd.concat([slopes for slopes, _ in builds], ignore_index=True))
    cells = rates.apply(lambda row: f"{row['size']:.1%} ({row['power']:.0%})", axis=1)
    print(f"\n{len(seeds)} sign-flip placebos of the real panel: windows that reject (power)")
    print(cells.unstack(["term", "characteristic"]).to_string())
    worst = rates.xs("recursive", level="estimator")["size"].max()
    print(f"The worst recursive term rejects in {worst:.1%} of windows.")
    found = pd.concat(
        (judged["outcome"] == FOUND).groupby(judged["window_months"]).any() for _, judged in builds
    )
    print("Placebos with anything found, by length:", found.groupby(level=0).sum().to_dict())


def simulations(seeds: range) -> None:
    """Each seed gives a panel with no demand, and one with a demand for size or for value."""
    none, *planted = CASES
    # Short windows cost the most, and matter where there is nothing to find.
    frames = [
        *judge_simulations([(none, seed) for seed in seeds], [12, 60]),
        *judge_simulations([(planted[seed % 2], seed) for seed in seeds], [60]),
    ]
    judged = pd.concat(frames, ignore_index=True)
    print(f"\nVerdicts on simulated panels of {FIRMS} firms and {MONTHS} months")
    print(verdict_rates(judged).round(2).to_string(na_rep=""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panel", nargs="?", type=Path, help=f"the panel of {REAL_STUDY.name}")
    parser.add_argument("--placebos", type=int, default=30, help="placebos of the real panel")
    parser.add_argument("--panels", type=int, default=100, help="simulated panels without a demand")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    # dbt makes many lasting objects, which the default collector keeps revisiting.
    gc.set_threshold(200_000)
    if options.panels:
        simulations(range(options.seed, options.seed + options.panels))
    if options.panel and options.placebos:
        real_placebos(options.panel, range(options.seed, options.seed + options.placebos))
    print(f"\n{time.process_time():.0f} CPU-seconds")


if __name__ == "__main__":
    main()
