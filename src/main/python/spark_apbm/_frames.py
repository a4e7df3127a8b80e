"""Carries the frames of pandas, Polars and Arrow to the JVM and back, without Python workers."""

from __future__ import annotations

import base64
import contextlib
import json
import os
import tempfile
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import types as sql
from pyspark.sql.utils import is_remote

from spark_apbm import _jvm
from spark_apbm._columns import Column, of_array, of_codes, of_fields, of_objects

if TYPE_CHECKING:
    import pandas

_BYTES_IN_A_PARTITION = 16_000_000
_ROWS_TO_MEASURE = 1000
_FRAMES = {("pandas", "DataFrame"), ("polars", "DataFrame"), ("pyarrow", "Table")}
_LABEL_DTYPES = {"long": "int64", "double": "float64", "float": "float32"}


def library_of(data: object) -> str | None:
    """The library whose frame it is. Asking imports none of them."""
    kinds = [(kind.__module__.partition(".")[0], kind.__name__) for kind in type(data).__mro__]
    return next((library for library, name in kinds if (library, name) in _FRAMES), None)


def _of_pandas(cells: Any) -> Column:
    """Of a Series or an Index. Whatever pandas counts as missing is null."""
    import pandas

    dtype, nulls = cells.dtype, np.asarray(cells.isna())
    if isinstance(dtype, pandas.CategoricalDtype):
        levels = _of_pandas(dtype.categories)
        if not isinstance(levels.kind, sql.AtomicType):
            levels = of_objects(list(map(str, dtype.categories)))
        column = of_codes(cells.array.codes, nulls, levels, declared=True)
        return column.in_order(dtype.categories)
    if hasattr(dtype, "pyarrow_dtype"):
        return _of_arrow(cells.array.__arrow_array__())
    if isinstance(dtype, pandas.SparseDtype):
        return _of_pandas(pandas.Series(np.asarray(cells)))
    if isinstance(dtype, np.dtype) and dtype.kind != "M":
        return of_array(cells.to_numpy(), nulls)
    if dtype.kind in "biuf":
        return of_array(cells.to_numpy(dtype.numpy_dtype, na_value=0), nulls)
    codes, values = pandas.factorize(cells)
    return of_codes(codes, nulls, of_objects(values.tolist()), declared=False)


def _of_arrow(chunks: Any) -> Column:
    import pyarrow
    from pyarrow import types

    declared = types.is_dictionary(chunks.type)
    # Each chunk may have a dictionary of its own.
    cells = (chunks.cast(chunks.type.value_type) if declared else chunks).combine_chunks()
    kind = cells.type
    nulls = cells.is_null().to_numpy(zero_copy_only=False)
    if types.is_struct(kind) and kind.num_fields:
        fields = (_of_arrow(pyarrow.chunked_array([field])) for field in cells.flatten())
        return of_fields(dict(zip((field.name for field in kind), fields)), nulls)
    if declared or types.is_string(kind) or types.is_large_string(kind):
        coded = cells.dictionary_encode()
        levels = coded.dictionary
        values = (
            _of_arrow(pyarrow.chunked_array([levels]))
            if declared
            else of_objects(levels.to_pylist())
        )
        column = of_codes(coded.indices.fill_null(0).to_numpy(), nulls, values, declared)
        order = chunks.chunk(0).dictionary.to_pylist() if declared and chunks.num_chunks else []
        return column.in_order(order)
    if types.is_integer(kind) or types.is_boolean(kind):
        cells = cells.fill_null(pyarrow.scalar(0).cast(kind))
    elif not (types.is_floating(kind) or types.is_duration(kind)):
        return of_objects(cells.to_pylist(), nulls)
    return of_array(cells.to_numpy(zero_copy_only=False), nulls)


def _of_polars(cells: Any) -> Column:
    import polars

    dtype, nulls = cells.dtype, cells.is_null().to_numpy()
    if dtype in (polars.String, polars.Categorical, polars.Enum):
        words = cells.cast(polars.String)
        codes = words.rank("dense").fill_null(1).to_numpy() - 1
        values = of_objects(words.drop_nulls().unique().sort().to_list())
        column = of_codes(codes, nulls, values, declared=dtype != polars.String)
        return column.in_order(dtype.categories if dtype == polars.Enum else [])
    if dtype == polars.Struct and dtype.fields:
        return of_fields({each.name: _of_polars(each) for each in cells.struct.unnest()}, nulls)
    if dtype == polars.Boolean or (dtype.is_integer() and "128" not in str(dtype)):
        return of_array(cells.fill_null(strategy="zero").to_numpy(), nulls)
    if dtype.is_float() or dtype == polars.Duration:
        return of_array(cells.to_numpy(), nulls)
    return of_objects(cells.to_list(), nulls)


def _columns(frame: Any) -> list[tuple[str, Column]]:
    library = library_of(frame)
    if library == "pandas":
        return [(str(name), _of_pandas(cells)) for name, cells in frame.items()]
    if library == "polars":
        return [(cells.name, _of_polars(cells)) for cells in frame.get_columns()]
    return list(zip(frame.column_names, map(_of_arrow, frame.columns)))


@contextlib.contextmanager
def scratch_file() -> Iterator[str]:
    """For bytes to or from the JVM, which Py4J would take many times as long to carry."""
    with tempfile.TemporaryDirectory(prefix="spark-apbm-") as folder:
        yield os.path.join(folder, "bytes")


def to_spark(frame: Any, spark: SparkSession) -> DataFrame:
    """In the same order, without any index. Under Connect only the jar can read the result."""
    columns = _columns(frame)
    fields = [each.named(name) for name, each in columns]
    sample = np.linspace(0, len(frame) - 1, min(len(frame), _ROWS_TO_MEASURE)).astype(int)
    size = sum(part.nbytes for _, column in columns for part in column.of_rows(sample))
    step = max(1, _BYTES_IN_A_PARTITION * len(sample) // max(1, size))
    firsts = range(0, len(frame) if columns else 0, step)
    schema = sql.StructType(fields).json()
    chunks = (_chunk(columns, slice(first, min(first + step, len(frame)))) for first in firsts)
    if is_remote():
        cells = [(schema.encode(),), *((b"".join(chunk),) for chunk in chunks)]
        return spark.createDataFrame(cells, "apbm_local_chunks binary")
    with scratch_file() as prefix:
        for number, chunk in enumerate(chunks):
            with open(f"{prefix}{number}", "wb") as file:
                file.writelines(chunk)
        reader = _jvm.java_class("python.internal.LocalRows")
        return DataFrame(reader.read(prefix, len(firsts), schema, spark._jsparkSession), spark)


def _chunk(columns: list[tuple[str, Column]], rows: slice) -> Iterator[Any]:
    for part in (part for _, column in columns for part in column.of_rows(rows)):
        yield part.nbytes.to_bytes(4, "little")
        yield np.ascontiguousarray(part).view(np.uint8).data


def _words_at(places: Any, words: list[str], kind: str) -> Any:
    """In this type of Spark's. A place of NaN gives None."""
    if kind == "boolean":
        values = np.array([word.lower() == "true" for word in words])
    elif kind in _LABEL_DTYPES:
        values = np.array(words, dtype=object).astype(_LABEL_DTYPES[kind])
    else:
        values = np.array(words, dtype=object)
    if np.isnan(places).any():
        values = np.array([*values.tolist(), None], dtype=object)
    return values[np.nan_to_num(places, nan=-1).astype(int)]


def scores_in(answer: str, path: str | None = None) -> dict[str, Any]:
    """The new columns of the jar's answer, whose cells are in that file or else in itself."""
    told = json.loads(answer)
    held = bytearray(base64.b64decode(told["cells"]))
    flat = np.frombuffer(held, "<f8") if path is None else np.fromfile(path, "<f8")
    cells = flat.reshape(-1, len(told["columns"])).T
    types = [told["type"]] + ["string"] * (len(cells) - 1)
    return {
        column["name"]: _words_at(own, column["words"], kind) if column["words"] else own
        for column, own, kind in zip(told["columns"], cells, types)
    }


def with_columns(frame: Any, added: dict[str, Any]) -> Any:
    """A frame of the same library."""
    library = library_of(frame)
    if library == "pandas":
        import pandas

        frame, below = frame.assign(), [""] * (frame.columns.nlevels - 1)
        with warnings.catch_warnings():
            # It is given for every column beyond the first hundred.
            warnings.simplefilter("ignore", pandas.errors.PerformanceWarning)
            for name, cells in added.items():
                frame[(name, *below) if below else name] = cells
        return frame
    if library == "polars":
        import polars

        return frame.with_columns(
            polars.Series(name, cells.tolist()) for name, cells in added.items()
        )
    for name, cells in added.items():
        frame = frame.append_column(name, [cells])
    return frame


def from_json(text: str) -> pandas.DataFrame:
    """Of a table as the jar's ``ResultJson`` gives it. A missing number is NaN."""
    try:
        import pandas
    except ModuleNotFoundError:
        raise ModuleNotFoundError("This needs pandas: pip install pandas", name="pandas") from None
    table = json.loads(text)
    numbers = {name: float for name, kind in table["types"].items() if kind == "double"}
    return pandas.DataFrame(table["rows"], columns=list(table["types"])).astype(numbers)
