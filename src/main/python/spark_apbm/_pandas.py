"""Carries pandas frames to the JVM and back, without Python workers or Arrow."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import types as sql

from spark_apbm import _jvm

if TYPE_CHECKING:
    import pandas

_CELLS_IN_A_PARTITION = 1_000_000

# By NumPy's kind. All else goes as text, which the jar reads as it reads a CSV file's cells.
_TYPES = {"i": sql.LongType(), "f": sql.DoubleType(), "b": sql.BooleanType()}


def is_frame(data: object) -> bool:
    """Whether it is a pandas DataFrame. Asking does not import pandas."""
    return any(
        (kind.__module__.partition(".")[0], kind.__name__) == ("pandas", "DataFrame")
        for kind in type(data).__mro__
    )


def to_spark(frame: pandas.DataFrame, spark: SparkSession) -> DataFrame:
    """In the same order, without the index. Whatever pandas counts as missing is null."""
    fields = [_field(str(name), cells) for name, cells in frame.items()]
    rows = _jvm.java_class("python.internal.PandasRows")(sql.StructType(fields).json())
    step = max(1, _CELLS_IN_A_PARTITION // max(1, len(fields)))
    for first in range(0, len(frame), step):
        part = frame.iloc[first : first + step]
        columns = [_cells(part.iloc[:, at], field.dataType) for at, field in enumerate(fields)]
        rows.add(json.dumps(columns).encode())
    return DataFrame(rows.toFrame(spark._jsparkSession), spark)


def _field(name: str, cells: pandas.Series) -> sql.StructField:
    if cells.dtype.name == "category":
        return sql.StructField(name, sql.StringType(), metadata={"ml_attr": {"type": "nominal"}})
    first = next(iter(cells.dropna()), None) if cells.dtype.kind == "O" else None
    if isinstance(first, (list, tuple)) or getattr(first, "ndim", 0) == 1:
        return sql.StructField(name, sql.ArrayType(sql.DoubleType()))
    return sql.StructField(name, _TYPES.get(cells.dtype.kind, sql.StringType()))


def _cells(cells: pandas.Series, kind: sql.DataType) -> list[Any]:
    values = zip(cells.tolist(), cells.isna().tolist())
    if isinstance(kind, sql.ArrayType):
        return [None if missing else [float(x) for x in value] for value, missing in values]
    if isinstance(kind, sql.StringType):
        return [None if missing else str(value) for value, missing in values]
    return [None if missing else value for value, missing in values]


def from_json(text: str) -> pandas.DataFrame:
    """Of a table as the jar's ``ResultJson`` gives it. A missing number is NaN."""
    try:
        import pandas
    except ModuleNotFoundError:
        raise ModuleNotFoundError("This needs pandas: pip install pandas", name="pandas") from None
    table = json.loads(text)
    numbers = {name: float for name, kind in table["types"].items() if kind == "double"}
    return pandas.DataFrame(table["rows"], columns=list(table["types"])).astype(numbers)
