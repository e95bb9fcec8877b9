"""R's .RData and .rds files. The classes of a data frame's columns turn straight into Arrow."""

import warnings
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from chardemand.errors import InputError
from chardemand.inputs.cells.dates import EPOCHS, count_from
from chardemand.inputs.cells.text import map_distinct
from chardemand.inputs.formats.arrow_files import table_in_memory
from chardemand.inputs.formats.choices import Choices, choose_part
from chardemand.inputs.raw_table import RawTable

Attributes = Mapping[str, Any]


def open_r_data(path: Path, choices: Choices) -> RawTable:
    import rdata

    constructors: dict[str | bytes, Any] = {
        "data.frame": _data_frame,
        "factor": _factor,
        "Date": lambda days, _: count_from(_vector(days), *EPOCHS["r"]),
        "POSIXct": _instants,
        "yearmon": _year_months,
        "integer64": _long_integers,
    }
    with warnings.catch_warnings():
        # It warns of each class that only wraps another, such as a tibble.
        warnings.simplefilter("ignore")
        content = rdata.conversion.convert(
            rdata.parser.parse_file(path),
            constructors,
            default_encoding=choices.encoding or "utf-8",
        )
    if isinstance(content, pa.Table):
        return table_in_memory(str(path), content)
    objects = content.items() if isinstance(content, dict) else ()
    frames = {str(name): one for name, one in objects if isinstance(one, pa.Table)}
    if not frames:
        raise InputError(f"{path} holds no data frame. Save the panel with saveRDS(frame, file).")
    name = choose_part(path, "data frame", list(frames), choices.sheet)
    return table_in_memory(str(path), frames[name])


def _vector(values: Any) -> pa.Array:
    if isinstance(values, pa.Array):
        return values
    if values.dtype.kind in "UO":
        return pa.array(values.tolist(), pa.string())
    cells = np.ma.getdata(values)
    return pa.array(cells.astype(cells.dtype.newbyteorder("=")), mask=np.ma.getmaskarray(values))


def _data_frame(columns: Any, _: Attributes) -> pa.Table:
    vectors = {}
    for name, values in columns.items() if isinstance(columns, dict) else ():
        if not isinstance(values, pa.Array | np.ndarray):
            values = getattr(values, "values", None)  # a vector with names
        if isinstance(values, np.ndarray) and values.shape[1:] == (1,):
            values = values[:, 0]  # as scale() leaves a column
        is_vector = isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind != "c"
        if is_vector or isinstance(values, pa.Array):
            vectors[str(name)] = _vector(values)
    return pa.table(vectors)


def _factor(codes: Any, attributes: Attributes) -> pa.Array:
    return _vector(attributes["levels"]).take(pc.subtract(_vector(codes), 1))


def _instants(seconds: Any, attributes: Attributes) -> pa.Array:
    """The times that R prints: in the column's time zone, or else in this machine's."""
    name = str(next(iter(attributes.get("tzone", ())), ""))
    zone = ZoneInfo(name) if name else None

    def local_time(second: float) -> str | None:
        if second != second:
            return None
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=min(max(second, -1e10), 1e10))
        return moment.astimezone(zone).isoformat(timespec="seconds")[:25]

    return map_distinct(_vector(seconds), local_time, pa.string())


def _year_months(years: Any, _: Attributes) -> pa.Array:
    """zoo stores February 2020 as 2020 + 1/12."""
    return count_from(
        pc.round(pc.multiply(pc.subtract(_vector(years), 1970), 12)), "1970-01-01", None
    )


def _long_integers(doubles: Any, _: Attributes) -> pa.Array:
    """bit64 keeps each integer in the bits of a double, with the smallest for NA."""
    integers = np.asarray(doubles, dtype=np.float64).view(np.int64)
    return pa.array(integers, mask=integers == np.iinfo(np.int64).min)
