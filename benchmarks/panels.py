"""Seeded, unbalanced panels of the paper's size, as Parquet files."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

PAPER_FIRMS, MONTHS = 3430, 317
# What the paper itself reports.
CLASSICAL = {"estimators": ["pooled", "within"], "standard_errors": []}


def characteristic_names(count: int) -> list[str]:
    return [f"c{position}" for position in range(1, count + 1)]


def write_panel(path: Path, n_firms: int, n_characteristics: int, balanced_months: int = 0) -> int:
    """Characteristics persist. Unless it is balanced, firms come and go. Returns the row count."""
    rng = np.random.default_rng(0)
    entry = rng.integers(-100, 250, n_firms).clip(0)
    leaving = (entry + rng.integers(118, 418, n_firms)).clip(0, MONTHS)
    if balanced_months:
        entry[:], leaving[:] = 0, balanced_months
    ids = pa.array([f"F{firm:06d}" for firm in range(n_firms)])
    names = characteristic_names(n_characteristics)
    values = rng.normal(size=(n_characteristics, n_firms))
    months = []
    for month in range(balanced_months or MONTHS):
        returns = 0.005 + 0.04 * rng.normal() + 0.002 * values[0] + 0.1 * rng.normal(size=n_firms)
        values = 0.95 * values + np.sqrt(1 - 0.95**2) * rng.normal(size=values.shape)
        listed = np.flatnonzero((entry <= month) & (month < leaving))
        day = (np.datetime64("1994-10") + np.timedelta64(month, "M")).astype("datetime64[D]")
        columns = {"firm": ids.take(listed), "date": np.full(len(listed), day)}
        columns |= {
            "ret": np.expm1(returns[listed]),
            **dict(zip(names, values[:, listed], strict=True)),
        }
        months.append(pa.table(columns))
    panel = pa.concat_tables(months)
    pq.write_table(panel, path, row_group_size=100_000)
    return len(panel)


def with_size(study: dict[str, Any], path: Path) -> dict[str, Any]:
    """The same study with a market value, which gives the verdict all of its 36 paths."""
    panel = pq.read_table(study["panel"]).to_pandas()
    firm = panel["firm"].factorize()[0]
    first_size = np.random.default_rng(1).lognormal(0, 1.5, firm.max() + 1)
    panel["size"] = first_size[firm] * (1 + panel["ret"]).groupby(firm).cumprod()
    panel.to_parquet(path, index=False, row_group_size=100_000)
    return study | {"panel": str(path), "characteristics": [*study["characteristics"], "size"]}


def write_study(
    path: Path, n_firms: int, n_characteristics: int, balanced_months: int = 0
) -> dict[str, Any]:
    """Write a panel, and return the paper's study of it, with the default estimators and errors."""
    print(f"{path.name}: {write_panel(path, n_firms, n_characteristics, balanced_months):,} rows")
    names = characteristic_names(n_characteristics)
    return {
        "panel": str(path),
        "id_column": "firm",
        "date_column": "date",
        "return_column": "ret",
        "characteristics": names,
        "specifications": {
            "baseline": {"characteristics": names[:3]},
            "extended": {"characteristics": names[:6]},
        },
        "windows": [12, 60],
    }
