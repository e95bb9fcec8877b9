"""Factor files, and the factor models that portfolios' returns are judged by."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from chardemand.settings.fields import Listed, NonEmpty, refuse_repeats
from chardemand.settings.yaml_files import Schema

MEAN_MODEL = "mean"
ALPHA_TERM = "alpha"
RISK_FREE = "RF"
MARKET = "Mkt-RF"
STANDARD_MODELS = {
    "capm": [MARKET],
    "ff3": [MARKET, "SMB", "HML"],
    "carhart": [MARKET, "SMB", "HML", "Mom"],
    "ff5": [MARKET, "SMB", "HML", "RMW", "CMA"],
    "ff6": [MARKET, "SMB", "HML", "RMW", "CMA", "Mom"],
}


class FactorSettings(Schema):
    factors: Listed[str] = []
    factor_type: Literal["simple", "percent"] | None = None
    factor_models: dict[str, NonEmpty[str]] = {}
    factor_lag_months: Annotated[int, Field(ge=-12, le=12)] = 0
    returns_are_excess: bool = False

    @model_validator(mode="after")
    def _check_factors(self) -> Self:
        refuse_repeats(self.factors)
        if self.factor_models and not self.factors:
            raise ValueError("`factor_models` names columns of factor files. Add `factors`.")
        for name, columns in self.factor_models.items():
            refuse_repeats(columns)
            if name == MEAN_MODEL or {ALPHA_TERM, RISK_FREE}.intersection(columns):
                raise ValueError(
                    f"in `factor_models`, `{MEAN_MODEL}` is the model without factors, "
                    f"`{ALPHA_TERM}` the intercept and `{RISK_FREE}` no factor. Use another name."
                )
        return self
