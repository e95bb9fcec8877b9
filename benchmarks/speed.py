"""Time chardemand against its peers, on seeded panels. docs/performance.md explains the jobs."""

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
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

# From a study and our run of it, each peer's seconds, once both sides are seen to agree.
Peers = Callable[[dict[str, Any], Run], dict[str, float]]


def side_by_side(
    folder: Path, name: str, study: dict[str, Any], rounds: int, *others: Peers
) -> None:
    """We and the peers take turns, since a shared machine's speed drifts from minute to minute."""
    ratios = defaultdict(list)
    for _ in range(rounds):
        run = time_studies(folder, {name: study}, 1)[name]
        for timed in others:
            for peer, seconds in timed(study, run).items():
                ratios[peer].append(seconds / run.seconds)
    for peer, own in ratios.items():
        every = ", ".join(f"{one:.2f}" for one in own)
        print(f"{name}: {peer} takes {np.median(own):.2f} times as long ({every})")


def window_loops(every: int, study: dict[str, Any], run: Run) -> dict[str, float]:
    errors = "coefficients" if study.get("standard_errors") == [] else "standard_errors"
    with duckdb.connect(run.db, read_only=True) as connection:
        ours = connection.execute(
            "select specification, window_months, 12 * year(window_end) + month(window_end), "
            "estimator, term || '_' || characteristic, coefficients.estimate, errors.std_error "
            f"from coefficients inner join {errors} as errors "
            "using (specification, window_months, window_end, estimator, term, characteristic)"
        ).df()
    ours = ours.set_index(list(ours.columns[:5]))
    return _time_loops(peers, study, ours, every)


def month_loops(every: int, study: dict[str, Any], run: Run) -> dict[str, float]:
    return _time_loops(monthly_peers, study, _monthly_slopes(run), every)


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


def polars_script(study: dict[str, Any], run: Run) -> dict[str, float]:
    """Its time is the whole process, as ours is. A test one at a time is a model of its own."""
    models: dict[str, list[str]] = {}
    tested: dict[str, tuple[str, list[str]]] = {}
    for name, one in study["specifications"].items():
        alone = [[own] for own in one["characteristics"]] if one.get("one_at_a_time") else []
        for own in alone or [one["characteristics"]]:
            models[str(len(models))] = [*own, *one.get("controls", ())]
            tested[str(len(tested))] = name, own
    out, script = run.db.with_name("slopes.parquet"), Path(__file__).with_name("polars_peer.py")
    began = time.perf_counter()
    subprocess.run([sys.executable, script, study["panel"], json.dumps(models), out], check=True)
    seconds = time.perf_counter() - began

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
    print(f"    polars: {seconds:.1f} s; differs by {gap:.0e}")
    return {"polars": seconds}


def _time_loops(
    loops: ModuleType, study: dict[str, Any], ours: pd.DataFrame, every: int
) -> dict[str, float]:
    seconds = {}
    for name, fitter in loops.fitters().items():
        loop = loops.run_loop(study, fitter, every)
        # The peers give the jackknife no error.
        theirs = loop.estimates.to_numpy()
        gaps = abs(ours.loc[loop.estimates.index].to_numpy() - theirs)[loop.estimates.notna()]
        if not gaps.max() < 1e-9:
            raise SystemExit(f"{name} and chardemand differ by {gaps.max():.1e}")
        fitted = f"{loop.n_fitted} of {loop.n_in_all} fitted"
        print(f"    {name}: {loop.seconds:.0f} s ({fitted}); differs by {gaps.max():.0e}")
        seconds[name] = loop.seconds
    return seconds


def paper(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "paper.parquet", PAPER_FIRMS, 6)
    side_by_side(folder, "paper", study, repeats, partial(window_loops, every))


def classical(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "paper.parquet", PAPER_FIRMS, 6) | CLASSICAL
    side_by_side(folder, "classical", study, repeats, partial(window_loops, every))


def _verdict_alone(folder: Path, n_firms: int) -> dict[str, Any]:
    """With a market value, so that it takes all 36 paths."""
    study = write_study(folder / "plain.parquet", n_firms, 6)
    return with_size(study, folder / "sized.parquet") | {"windows": []}


def verdict(folder: Path, repeats: int, every: int) -> None:
    study = _verdict_alone(folder, PAPER_FIRMS)
    side_by_side(folder, "verdict", study, repeats, polars_script, partial(month_loops, every))


def large_verdict(folder: Path, repeats: int, every: int) -> None:
    study = _verdict_alone(folder, 6 * PAPER_FIRMS + 200)
    side_by_side(folder, "large_verdict", study, repeats, polars_script)


def one_at_a_time(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "wide.parquet", PAPER_FIRMS, 97)
    controls, tested = study["characteristics"][:3], study["characteristics"][3:]
    alone = {"one_at_a_time": True, "characteristics": tested, "controls": controls}
    study = with_size(study, folder / "sized.parquet")
    study |= {"specifications": {"alone": alone}, "windows": []}
    side_by_side(folder, "one_at_a_time", study, repeats, polars_script)


def ten_times(folder: Path, repeats: int, every: int) -> None:
    small = write_study(folder / "paper.parquet", PAPER_FIRMS, 6)
    large = write_study(folder / "ten.parquet", 10 * PAPER_FIRMS, 6)
    time_studies(folder, {"paper": small, "ten_times": large}, 1)


def _of_all(study: dict[str, Any]) -> dict[str, Any]:
    return study | {"specifications": {"all": {"characteristics": study["characteristics"]}}}


def wide(folder: Path, repeats: int, every: int) -> None:
    study = _of_all(write_study(folder / "wide.parquet", PAPER_FIRMS, 94)) | {"windows": [24]}
    side_by_side(folder, "wide", study, repeats, partial(window_loops, 3 * every))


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
    with_peers = (paper, classical, verdict, large_verdict, wide, one_at_a_time)
    jobs = {job.__name__: job for job in (small, *with_peers, ten_times, many, limit)}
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
