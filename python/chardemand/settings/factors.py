"""Factor files, and the factor models that portfolios' returns are judged by."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from chardemand.settings.fields import Listed, NonEmpty, refuse_repeats
from chardemand.settings.file_options import Paths
from chardemand.settings.joins import RowChoice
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

Unit = Literal["simple", "percent"]


class FactorFile(RowChoice):
    """An entry of `factors`. A path alone stands for `{file: path}`, and is stored as a path."""

    file: Paths
    type: Unit | None = None
    annual: Listed[str] = []  # the columns that hold a rate for a year
    columns: dict[str, str] = {}  # by factor, the file's column. If set, no other is read.
    date_column: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand_path(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str) else given

    @model_serializer(mode="wrap")
    def _shorten(self, as_map: SerializerFunctionWrapHandler) -> Any:
        is_path = self.model_fields_set == {"file"} and isinstance(self.file, str)
        return self.file if is_path else as_map(self)

    @model_validator(mode="after")
    def _check_ids(self) -> Self:
        if self.wide or self.id_from_file_name:
            raise ValueError(
                "a factor file has one row for each month and no firms, so it takes neither "
                "`wide` nor `id_from_file_name`. Remove it."
            )
        return self


class FactorSettings(Schema):
    factors: Listed[FactorFile] = []
    factor_type: Unit | None = None
    factor_models: dict[str, NonEmpty[str]] = {}
    factor_lag_months: Annotated[int, Field(ge=-12, le=12)] = 0
    returns_are_excess: bool = False

    @model_validator(mode="after")
    def _check_factors(self) -> Self:
        refuse_repeats(str(one.model_dump(exclude_unset=True)) for one in self.factors)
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
