"""Plot the estimated demands of a simulated economy against its true ones.

python examples/plot_recovery.py FOLDER DATABASE PICTURE
"""

import argparse
from pathlib import Path

import altair as alt
import duckdb
import pandas as pd

ESTIMATES = """
select month, characteristic, truth.eta as truth, estimate, std_error
from monthly_demands
inner join read_parquet($truth) as truth using (month, characteristic)
where term = 'eta' and estimate is not null
order by characteristic, month
"""


def read_estimates(folder: Path, database: Path) -> pd.DataFrame:
    with duckdb.connect(database, read_only=True) as connection:
        demands = connection.execute(
            ESTIMATES, {"truth": str(folder / "true_demands.parquet")}
        ).df()
    margin = 1.96 * demands["std_error"]
    return demands.assign(low=demands["estimate"] - margin, high=demands["estimate"] + margin)


def chart(demands: pd.DataFrame) -> alt.FacetChart:
    labels = ["95% interval", "Monthly estimate", "Truth"]
    interval, estimate, truth = map(alt.ColorDatum, labels)
    months = alt.Chart(width=700, height=140).encode(alt.X("month:T", title="Month"))
    return (
        alt.layer(
            months.mark_area().encode(
                alt.Y("low:Q", title="Demand η"), y2="high:Q", color=interval
            ),
            months.mark_circle(size=12, opacity=1).encode(y="estimate:Q", color=estimate),
            months.mark_line(strokeWidth=1.5).encode(y="truth:Q", color=truth),
            data=demands,
        )
        .facet(row=alt.Row("characteristic:N", title=None, header=alt.Header(labelFontSize=13)))
        .resolve_scale(y="independent")
        .configure_range(category=["#b9dcf2", "#0072b2", "#000000"])
        .configure_legend(orient="top")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="what `chardemand simulate` wrote")
    parser.add_argument("database", type=Path, help="what `chardemand run` built from it")
    parser.add_argument("picture", type=Path, help="a .png, .svg or .pdf file to write")
    arguments = parser.parse_args()

    demands = read_estimates(arguments.folder, arguments.database)
    chart(demands).save(arguments.picture, scale_factor=1.5)
    is_covered = demands["truth"].between(demands["low"], demands["high"])
    print(f"The interval covers the truth in {is_covered.mean():.1%} of {len(demands)} estimates.")


if __name__ == "__main__":
    main()
