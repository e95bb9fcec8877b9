"""Time chardemand against its peers, on seeded panels. docs/performance.md explains the jobs."""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import psutil

import monthly_peers
import peers
from chardemand.estimation.verdict.month import SLOPE
from chardemand.settings import read_study_file
from measure import Run, run_study, time_studies
from panels import CLASSICAL, PAPER_FIRMS, with_size, write_study


def compare_with_peers(study: dict[str, Any], run: Run, every: int) -> None:
    """Print how much slower each peer is, once both sides are seen to give the same numbers."""
    errors = "coefficients" if study.get("standard_errors") == [] else "standard_errors"
    with duckdb.connect(run.db, read_only=True) as connection:
        ours = connection.execute(
            "select specification, window_months, 12 * year(window_end) + month(window_end), "
            "estimator, term || '_' || characteristic, coefficients.estimate, errors.std_error "
            f"from coefficients inner join {errors} as errors "
            "using (specification, window_months, window_end, estimator, term, characteristic)"
        ).df()
    ours = ours.set_index(list(ours.columns[:5]))
    _report_loops(peers, study, run, ours, every)


def _monthly_slopes(run: Run) -> pd.DataFrame:
    """By monthly_peers.KEY."""
    with duckdb.connect(run.db, read_only=True) as connection:
        fits = connection.execute(
            "select specification, month_index + 1 as t, term || '_' || characteristic as name, "
            "path_fits from chardemand_internal.int_monthly_paths"
        ).df()
    shape = (2, 3, 2, 2)
    slopes = np.stack(fits.pop("path_fits")).reshape(-1, 2, 2, *shape[1:])[:, :, SLOPE]
    mixes = pd.DataFrame(np.ndindex(shape), columns=monthly_peers.KEY[3:])
    return pd.DataFrame(slopes.ravel(), pd.MultiIndex.from_frame(fits.merge(mixes, how="cross")))


def compare_with_polars(study: dict[str, Any], run: Run, repeats: int) -> None:
    """Its time is the whole process, as ours is. A test one at a time is a model of its own."""
    models: dict[str, list[str]] = {}
    tested: dict[str, tuple[str, list[str]]] = {}
    for name, one in study["specifications"].items():
        alone = [[own] for own in one["characteristics"]] if one.get("one_at_a_time") else []
        for own in alone or [one["characteristics"]]:
            models[str(len(models))] = [*own, *one.get("controls", ())]
            tested[str(len(tested))] = name, own
    out, times = run.db.with_name("slopes.parquet"), []
    script = Path(__file__).with_name("polars_peer.py")
    for _ in range(repeats):
        began = time.perf_counter()
        subprocess.run(
            [sys.executable, script, study["panel"], json.dumps(models), out], check=True
        )
        times.append(time.perf_counter() - began)

    theirs = []
    for (model, firms, mix), rows in pd.read_parquet(out).groupby(["model", "firms", "mix"]):
        (name, own), (is_clean, *path) = tested[model], map(int, mix.split())
        terms = [f"{kind}_{one}" for kind in ("beta", "eta") for one in models[model]]
        slopes = pd.DataFrame(np.stack(rows["slopes"]), rows["t"], terms)
        slopes = slopes[[f"{kind}_{one}" for kind in ("beta", "eta") for one in own]].stack()
        theirs.append(pd.concat({(name, is_clean, firms, *path): slopes}))
    found = pd.concat(theirs).reorder_levels([0, 5, 6, 1, 2, 3, 4])
    gap = abs(_monthly_slopes(run)[0].reindex(found.index).to_numpy() - found.to_numpy()).max()
    if not gap < 1e-9:
        raise SystemExit(f"polars and chardemand differ by {gap:.1e}")
    seconds = np.median(times)
    print(f"    polars: {seconds:.1f} s, {seconds / run.seconds:.2f} times; differs by {gap:.0e}")


def _report_loops(
    loops: ModuleType, study: dict[str, Any], run: Run, ours: pd.DataFrame, every: int
) -> None:
    for name, fitter in loops.fitters().items():
        loop = loops.run_loop(study, fitter, every)
        # The peers give the jackknife no error.
        theirs = loop.estimates.to_numpy()
        gaps = abs(ours.loc[loop.estimates.index].to_numpy() - theirs)[loop.estimates.notna()]
        if not gaps.max() < 1e-9:
            raise SystemExit(f"{name} and chardemand differ by {gaps.max():.1e}")
        print(
            f"    {name}: {loop.seconds:.0f} s ({loop.n_fitted} of {loop.n_in_all} fitted), "
            f"{loop.seconds / run.seconds:.1f} times {run.db.stem}; differs by {gaps.max():.0e}"
        )


def paper(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "paper.parquet", PAPER_FIRMS, 6)
    studies = {"paper": study, "classical": study | CLASSICAL}
    for name, run in time_studies(folder, studies, repeats).items():
        compare_with_peers(studies[name], run, every)


def verdict(folder: Path, repeats: int, every: int) -> None:
    """With a market value, so that it takes all 36 paths."""
    for name, n_firms in (("verdict", PAPER_FIRMS), ("verdict_large", 6 * PAPER_FIRMS + 200)):
        study = write_study(folder / f"{name}.parquet", n_firms, 6)
        study = with_size(study, folder / "sized.parquet") | {"windows": []}
        run = time_studies(folder, {name: study}, repeats)[name]
        compare_with_polars(study, run, repeats)
        if n_firms == PAPER_FIRMS:
            _report_loops(monthly_peers, study, run, _monthly_slopes(run), every)


def one_at_a_time(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "wide.parquet", PAPER_FIRMS, 97)
    controls, tested = study["characteristics"][:3], study["characteristics"][3:]
    alone = {"one_at_a_time": True, "characteristics": tested, "controls": controls}
    study = with_size(study, folder / "sized.parquet")
    study |= {"specifications": {"alone": alone}, "windows": []}
    compare_with_polars(study, time_studies(folder, {"alone": study}, repeats)["alone"], 1)


def ten_times(folder: Path, repeats: int, every: int) -> None:
    small = write_study(folder / "paper.parquet", PAPER_FIRMS, 6)
    large = write_study(folder / "ten.parquet", 10 * PAPER_FIRMS, 6)
    time_studies(folder, {"paper": small, "ten_times": large}, 1)


def _of_all(study: dict[str, Any]) -> dict[str, Any]:
    return study | {"specifications": {"all": {"characteristics": study["characteristics"]}}}


def wide(folder: Path, repeats: int, every: int) -> None:
    study = _of_all(write_study(folder / "wide.parquet", PAPER_FIRMS, 94)) | {"windows": [24]}
    compare_with_peers(study, time_studies(folder, {"wide": study}, repeats)["wide"], 3 * every)


def limit(folder: Path, repeats: int, every: int) -> None:
    study = _of_all(write_study(folder / "limit.parquet", 2000, 500, balanced_months=120))
    time_studies(folder, {"limit": study}, 1)


def many(folder: Path, repeats: int, every: int) -> None:
    """Two million firm-months of 200 characteristics with holes, under the study of `init`."""
    economy = {"firms": 5000, "months": 400, "characteristics": 200, "agents": 2}
    (folder / "economy.yml").write_text(
        json.dumps(economy | {"themes": 20, "missing_rate": 0.3, "demanded": ["c1", "c11"]})
    )
    command = partial(subprocess.run, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    chardemand = [sys.executable, "-m", "chardemand"]
    command([*chardemand, "simulate", "--config", "economy.yml", "--out", "market"])
    began = time.perf_counter()
    command([*chardemand, "init", "market/panel.parquet"])
    print(f"init: {time.perf_counter() - began:.0f} s")
    time_studies(folder, {"many": read_study_file(folder / "study.yml")}, 1)


def small(folder: Path, repeats: int, every: int) -> None:
    """The real panel's study, or one of its size."""
    if reference := os.environ.get("CHARDEMAND_REFERENCE_DIR"):
        study = read_study_file(Path(reference, "studies", "us_large_caps.yml"))
        study["panel"] = str(Path(reference, "data", "us_large_caps.csv").absolute())
    else:
        study = write_study(folder / "small.parquet", 209, 6, balanced_months=232)
    time_studies(folder, {"small": study}, repeats)


def main() -> None:
    every_job = (small, paper, verdict, wide, one_at_a_time, ten_times, many, limit)
    jobs = {job.__name__: job for job in every_job}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", default=list(jobs), choices=list(jobs))
    parser.add_argument("--repeats", type=int, default=3, help="runs of all but the last three")
    parser.add_argument("--every", type=int, default=20, help="peers fit one window in so many")
    options = parser.parse_args()
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as folder:
        # The first run of an install parses the project.
        run_study(Path(folder), "first", write_study(Path(folder, "first.parquet"), 50, 6, 70))
    for name in options.only:
        with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as folder:
            jobs[name](Path(folder), options.repeats, options.every)


if __name__ == "__main__":
    main()
