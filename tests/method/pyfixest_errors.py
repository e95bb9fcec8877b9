"""Write pyfixest's errors for the windows in FOLDER/rows.parquet: FOLDER TERM..."""

import json
import sys
import warnings
from pathlib import Path

import pandas as pd
import pyfixest

EFFECTS = {"pooled": "", "within": " | firm", "two_way": " | firm + t"}
KINDS = {
    "classical": {"vcov": "iid"},
    "heteroskedastic": {"vcov": "hetero"},
    "by_firm": {"vcov": {"CRV1": "firm"}},
    "by_month": {"vcov": {"CRV1": "t"}},
    "by_firm_and_month": {"vcov": {"CRV1": "firm + t"}},
    "driscoll_kraay": {"vcov": "DK", "vcov_kwargs": {"time_id": "t", "panel_id": "firm"}},
}

warnings.simplefilter("ignore")
folder, terms = Path(sys.argv[1]), sys.argv[2:]
panel = pd.read_parquet(folder / "rows.parquet")
panel["firm"] = panel.firm.factorize()[0]
errors = {}
for window, rows in panel.groupby("window"):
    for estimator, effects in EFFECTS.items():
        for kind, options in KINDS.items():
            formula = f"r ~ {' + '.join(terms)}{effects}"
            options = options | {"weights": "weight" if "weighted" in window else None}
            fit = pyfixest.feols(formula, rows.reset_index(drop=True), fixef_tol=1e-14, **options)
            found = pd.DataFrame(
                {"estimate": fit.coef(), "std_error": fit.se(), "p_value": fit.pvalue()}
            )
            errors[f"{window} {estimator} {kind}"] = found.rename(
                {"Intercept": "intercept"}
            ).to_dict()
(folder / "errors.json").write_text(json.dumps(errors))
