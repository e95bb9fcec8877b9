"""dbt-spark's session method, taught to run Python models in the session itself."""

import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from dbt.adapters.base import AdapterPlugin
from dbt.adapters.contracts.connection import AdapterResponse
from dbt.adapters.spark import SparkAdapter, SparkConnectionManager, SparkCredentials
from dbt_common.exceptions import DbtRuntimeError

from chardemand.runner.spark.session import spark_session

_TYPE = "chardemand_spark"


@dataclass
class SessionCredentials(SparkCredentials):
    @property
    def type(self) -> str:
        return _TYPE


class SessionConnections(SparkConnectionManager):
    TYPE = _TYPE

    @classmethod
    def open(cls, connection: Any) -> Any:
        spark_session()
        return super().open(connection)


class SparkAdapterWithPython(SparkAdapter):
    """dbt reads the version of the module that the name gives before "Adapter"."""

    ConnectionManager = SessionConnections

    def submit_python_job(self, parsed_model: dict, compiled_code: str) -> AdapterResponse:
        session, scope = spark_session(), dict[str, Any]()
        try:
            exec(compiled_code.lstrip(), scope)
            result = scope["model"](scope["dbtObj"](session.table), session)
            if isinstance(result, pa.RecordBatchReader):
                result = result.read_all()
            if isinstance(result, pa.Table):
                result = session.createDataFrame(result)
            result.write.saveAsTable(parsed_model["relation_name"], "parquet", "overwrite")
        except Exception as error:
            # As on DuckDB, the command finds an input error in the text of its traceback.
            raise DbtRuntimeError("".join(traceback.format_exception(error))) from None
        return AdapterResponse(_message="OK")


Plugin = AdapterPlugin(
    adapter=SparkAdapterWithPython,  # type: ignore[arg-type]
    credentials=SessionCredentials,
    include_path=str(Path(__file__).with_name("project")),
    dependencies=["spark"],
)
