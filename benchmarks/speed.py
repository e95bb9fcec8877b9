"""Time chardemand against its peers, on seeded panels. docs/performance.md explains the jobs."""

import argparse
import os
import platform
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import duckdb
import psutil

import peers
from measure import Run, run_study
from panels import PAPER_FIRMS, write_study

_STAGES = {
    "read and guard": "int_scores",
    "scores": "int_running_sums",
    "running sums": "int_window_sums",
    "firm means, cross-products": "int_fits",
}
Timed = TypeVar("Timed", Run, peers.Loop)


def median(tries: list[Timed]) -> Timed:
    return sorted(tries, key=lambda one: one.seconds)[len(tries) // 2]


def describe(name: str, runs: list[Run]) -> Run:
    """Print and return the median run."""
    run = median(runs)
    every = ", ".join(f"{one.seconds:.1f}" for one in runs)
    size = run.db.stat().st_size / 1e9
    print(f"{name}: {run.seconds:.1f} s ({every}), peak {run.peak_gb:.2f} GB, file {size:.2f} GB")
    marks = [run.models["stg_study"][0], *(run.models[model][0] for model in _STAGES.values())]
    spans = zip(["start-up", *_STAGES, "the rest"], [0, *marks], [*marks, run.seconds], strict=True)
    print("    " + ", ".join(f"{stage} {stop - start:.1f}" for stage, start, stop in spans))
    return run


def run_once(folder: Path, name: str, study: dict[str, Any]) -> Run:
    return describe(name, [run_study(folder, name, study)])


def compare(label: str, run: Run, loop: peers.Loop, errors: str = "coefficients") -> None:
    """Print how much slower the peer is, once both sides are seen to give the same numbers."""
    with duckdb.connect(run.db, read_only=True) as connection:
        ours = connection.execute(
            "select specification, window_months, 12 * year(window_end) + month(window_end), "
            "estimator, term || '_' || characteristic, coefficients.estimate, errors.std_error "
            f"from coefficients inner join {errors} as errors "
            "using (specification, window_months, window_end, estimator, term, characteristic)"
        ).df()
    ours = ours.set_index(list(ours.columns[:5])).loc[loop.estimates.index, loop.estimates.columns]
    # A negative two-way clustered variance is missing on both sides.
    gap = (ours.fillna(0) - loop.estimates.fillna(0).to_numpy()).abs().to_numpy().max()
    if not gap < 1e-9:
        raise SystemExit(f"{label} and chardemand differ by {gap:.1e}")
    print(
        f"    {label}: {loop.seconds:.0f} s ({loop.n_fitted} of {loop.n_windows} windows fitted), "
        f"{loop.seconds / run.seconds:.2f} times ours; results differ by {gap:.0e}"
    )


def paper_size(folder: Path, repeats: int, every: int, with_ten_times: bool) -> None:
    study = write_study(folder / "paper.parquet", PAPER_FIRMS, 6)
    defaults = {key: study[key] for key in study.keys() - {"estimators", "standard_errors"}}
    variants = {
        "paper": study,
        "jackknife": study | {"estimators": ["pooled", "within", "jackknife"]},
        "defaults": defaults,
        "windows_12": study | {"windows": [12]},
        "windows_120": study | {"windows": [120]},
    }
    run_study(folder, "paper", study)  # The first run of an install also parses the dbt project.
    # The jobs take turns with the closest peer, so that a slow spell falls on all alike.
    bare_loops, rounds = [], []
    for _ in range(repeats):
        bare_loops.append(peers.run_loop(study, peers.bare, 2))
        rounds.append({name: run_study(folder, name, one) for name, one in variants.items()})
    runs = {name: describe(name, [one[name] for one in rounds]) for name in variants}
    pairs = {"jackknife": "paper", "defaults": "paper", "windows_120": "windows_12"}
    for name, base in pairs.items():
        print(f"{name} takes {runs[name].seconds / runs[base].seconds:.2f} times {base}")

    print("paper against its peers:")
    compare("bare pandas and lstsq", runs["paper"], median(bare_loops))
    with_effects = peers.run_loop(study, partial(peers.with_pyfixest, fixed_effects=True), every)
    compare("pyfixest with fixed effects", runs["paper"], with_effects)

    run = run_once(folder, "clustered", study | {"standard_errors": ["by_firm_and_month"]})
    both_ways = partial(peers.with_pyfixest, vcov={"CRV1": "firm + t"})
    compare("pyfixest", run, peers.run_loop(study, both_ways, every), "standard_errors")

    if with_ten_times:
        large = write_study(folder / "ten.parquet", 10 * PAPER_FIRMS, 6) | {"memory_limit": "3GB"}
        run = run_once(folder, "ten_times", large)
        print(f"ten_times takes {run.seconds / runs['paper'].seconds:.1f} times paper")


def wide(folder: Path, repeats: int, every: int) -> None:
    study = write_study(folder / "wide.parquet", PAPER_FIRMS, 94)
    study |= {
        "windows": [24],
        "memory_limit": "6GB",
        "specifications": {"all": {"characteristics": study["characteristics"]}},
    }
    runs, loops = [], []
    for _ in range(repeats):
        runs.append(run_study(folder, "wide", study))
        loops.append(peers.run_loop(study, peers.with_pyfixest, every))
    each = ", ".join(f"{loop.seconds:.0f}" for loop in loops)
    compare(f"pyfixest, slopes only ({each})", describe("wide", runs), median(loops))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--skip", nargs="*", default=[], choices=["paper", "ten_times", "wide"])
    parser.add_argument(
        "--repeats", type=int, default=3, help="runs of the wide and paper-size jobs"
    )
    parser.add_argument("--every", type=int, default=20, help="pyfixest fits one window in so many")
    options = parser.parse_args()
    memory = psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GiB, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory(prefix="chardemand-bench-") as name:
        if "paper" not in options.skip:
            paper_size(Path(name), options.repeats, options.every, "ten_times" not in options.skip)
        if "wide" not in options.skip:
            wide(Path(name), options.repeats, options.every)


if __name__ == "__main__":
    main()
