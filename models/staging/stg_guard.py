from typing import Any

import pyarrow as pa


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("stg_sample")
    return pa.table({"passed": [True]})
