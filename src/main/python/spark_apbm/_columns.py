"""The columns of pandas, Polars and Arrow as Spark's types, laid out for ``LocalRows``."""

from __future__ import annotations

import dataclasses
import datetime
import decimal
import itertools
import numbers
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from pyspark.ml.linalg import DenseVector, SparseVector, VectorUDT
from pyspark.sql import types as sql

_Array = Any

# By NumPy's dtype, or else its kind: Spark's type, and the dtype in which the values travel.
_DTYPES: dict[str, tuple[sql.DataType, str]] = {
    "b": (sql.BooleanType(), "?"),
    "i": (sql.LongType(), "<i8"),
    "u": (sql.LongType(), "<i8"),
    "float16": (sql.FloatType(), "<f4"),
    "float32": (sql.FloatType(), "<f4"),
    "f": (sql.DoubleType(), "<f8"),
    "m": (sql.DayTimeIntervalType(), "<m8[us]"),
}
_MOST_DIGITS = 38
_MOST_DECLARED = 1000
_NULLS = {"NoneType", "NAType", "NaTType"}

# Dicts with more keys than this are maps, and not structs.
_MOST_FIELDS = 1000


@dataclasses.dataclass(frozen=True)
class Column:
    """``parts`` gives the arrays that hold the values of some rows: a slice, or positions."""

    kind: sql.DataType
    nulls: _Array
    parts: Callable[[Any], Iterator[_Array]]
    metadata: dict[str, Any] = dataclasses.field(default_factory=dict)

    def named(self, name: str) -> sql.StructField:
        return sql.StructField(name, self.kind, metadata=self.metadata)

    def in_order(self, levels: Any) -> Column:
        """With the first of its declared levels, for ``reference="declared"``."""
        first = [str(level) for level in itertools.islice(levels, _MOST_DECLARED)]
        order = {"DECLARED_LEVELS": first} if first else {}
        return dataclasses.replace(self, metadata={**self.metadata, **order})

    def of_rows(self, rows: Any) -> Iterator[_Array]:
        """With the nulls first."""
        yield self.nulls[rows]
        yield from self.parts(rows)


def _fixed(kind: sql.DataType, values: _Array, nulls: _Array) -> Column:
    return Column(kind, nulls, lambda rows: iter([values[rows]]))


def of_array(values: _Array, nulls: _Array) -> Column:
    """Of NumPy's values, of which the null ones may be anything."""
    mapped = _DTYPES.get(values.dtype.name) or _DTYPES.get(values.dtype.kind)
    if mapped is None or (values.dtype == np.uint64 and (values >> 63).any()):
        return of_objects(values.tolist(), nulls)
    return _fixed(mapped[0], values.astype(mapped[1], copy=False), nulls)


def of_codes(codes: _Array, nulls: _Array, values: Column, declared: bool) -> Column:
    """Of positions among some values. ``declared`` says that these are categories."""
    if nulls.all():
        return of_objects([None] * len(nulls), nulls)
    places = np.where(nulls, 0, codes)
    metadata = {"ml_attr": {"type": "nominal"}} if declared else values.metadata
    gaps = nulls | values.nulls[places]
    return Column(values.kind, gaps, lambda rows: values.parts(places[rows]), metadata)


def of_objects(cells: Sequence[Any], nulls: _Array | None = None) -> Column:
    """By the types of the cells. Only what has no type of Spark's goes as text."""
    if nulls is None:
        nulls = np.array([type(cell).__name__ in _NULLS for cell in cells], dtype=bool)
    present = list(itertools.compress(cells, ~nulls))
    types = set(map(type, present))

    def are(*kinds: Any) -> bool:
        return bool(types) and all(issubclass(each, kinds) for each in types)

    def filled(blank: Any) -> list[Any]:
        return [blank if null else cell for cell, null in zip(cells, nulls.tolist())]

    if are(bool, np.bool_):
        return of_array(np.array(filled(False), dtype=bool), nulls)
    if are(datetime.timedelta, np.timedelta64):
        return of_array(np.array(filled(np.timedelta64(0, "us")), dtype="m8[us]"), nulls)
    if are(numbers.Integral, np.bool_) and all(-(2**63) <= int(x) < 2**63 for x in present):
        return of_array(np.array(filled(0), dtype=np.int64), nulls)
    if are(int, decimal.Decimal) and (exact := _decimal_type(present)):
        return _words(exact, [str(decimal.Decimal(cell)) for cell in filled(0)], nulls)
    if are(numbers.Real, decimal.Decimal, np.bool_) and not are(int):
        return of_array(np.array(filled(0), dtype="f4" if are(np.float32) else "f8"), nulls)
    if are(DenseVector, SparseVector):
        return _vectors(filled(DenseVector([])), nulls)
    if are(list, tuple, np.ndarray) and all(getattr(cell, "ndim", 1) for cell in present):
        return _lists(filled([]), nulls)
    if are(dict) and 0 < len(keys := dict.fromkeys(itertools.chain(*present))) <= _MOST_FIELDS:
        rows = filled({})
        return of_fields(
            {str(key): of_objects([row.get(key) for row in rows]) for key in keys}, nulls
        )
    if are(dict, set, frozenset, complex):
        return _fixed(sql.BinaryType(), nulls, np.ones_like(nulls))
    column = _words(sql.StringType(), list(map(str, filled(""))), nulls)
    if any(issubclass(each, (float, np.floating, decimal.Decimal)) for each in types):
        column.metadata["DECIMAL_POINT"] = True
    return column


def _decimal_type(cells: list[Any]) -> sql.DecimalType | None:
    values = set(map(decimal.Decimal, cells))
    if not all(value.is_finite() for value in values):
        return None
    scale = max(0, *(-int(value.as_tuple().exponent) for value in values))
    digits = max(value.adjusted() for value in values) + 1
    return sql.DecimalType(_MOST_DIGITS, scale) if max(digits, 0) + scale <= _MOST_DIGITS else None


def _starts(lengths: Any) -> _Array:
    return np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)


def _words(kind: sql.DataType, texts: list[str], nulls: _Array) -> Column:
    encoded = np.array([text.encode(errors="replace") for text in texts], dtype=object)

    def parts(rows: Any) -> Iterator[_Array]:
        used, codes = np.unique(np.r_[rows], return_inverse=True)
        words = encoded[used].tolist()
        yield codes.astype("<i4")
        yield _starts(list(map(len, words))).astype("<i4")
        yield np.frombuffer(b"".join(words), dtype=np.uint8)

    return Column(kind, nulls, parts)


def _are_numerals(items: Any) -> bool:
    try:
        return isinstance(items[0], str) and np.array(items, dtype=float).ndim == 1
    except (IndexError, TypeError, ValueError):
        return False


def _lists(cells: list[Any], nulls: _Array, dtype: str | None = None) -> Column:
    starts = _starts([len(cell) for cell in cells])
    arrays = all(getattr(cell, "ndim", 0) == 1 and cell.dtype.kind in "iuf" for cell in cells)
    flat: Any = np.concatenate(cells) if arrays else list(itertools.chain(*cells))
    items = of_array(flat, np.zeros(len(flat), dtype=bool)) if arrays else of_objects(flat)
    if dtype is not None or isinstance(items.kind, sql.BooleanType) or _are_numerals(flat):
        kind = sql.IntegerType() if dtype == "<i4" else sql.DoubleType()
        items = _fixed(kind, np.array(flat, dtype=dtype or "<f8"), np.zeros(len(flat), dtype=bool))

    def parts(rows: Any) -> Iterator[_Array]:
        first = starts[:-1][rows]
        lengths = starts[1:][rows] - first
        own = _starts(lengths)
        yield own.astype("<i4")
        yield from items.of_rows(np.arange(own[-1]) + np.repeat(first - own[:-1], lengths))

    return Column(sql.ArrayType(items.kind), nulls, parts)


def of_fields(fields: dict[str, Column], nulls: _Array) -> Column:
    kind = sql.StructType([field.named(name) for name, field in fields.items()])
    return Column(
        kind, nulls, lambda rows: (part for each in fields.values() for part in each.of_rows(rows))
    )


def _vectors(cells: list[Any], nulls: _Array) -> Column:
    """As the struct in which Spark stores a vector."""
    dense = np.array([isinstance(cell, DenseVector) for cell in cells])
    none = np.zeros_like(dense)
    fields = {
        "type": _fixed(sql.ByteType(), dense, none),
        "size": _fixed(sql.IntegerType(), np.array([len(cell) for cell in cells], "<i4"), dense),
        "indices": _lists([getattr(cell, "indices", []) for cell in cells], dense, "<i4"),
        "values": _lists([cell.values for cell in cells], none, "<f8"),
    }
    return dataclasses.replace(of_fields(fields, nulls), kind=VectorUDT())
