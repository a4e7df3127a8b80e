"""Python's, NumPy's and pandas's values as the plain ones that Py4J carries."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any


def plain(value: Any) -> Any:
    """Numbers, texts, lists and dicts. A Series is a list, or a dict if its labels are texts."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping) or _is_series_by_name(value):
        return {str(key): plain(item) for key, item in value.items()}
    if hasattr(type(value), "tolist"):
        return plain(value.tolist())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain(item) for item in value]
    return value


def _is_series_by_name(value: Any) -> bool:
    is_series = hasattr(type(value), "to_frame") and hasattr(value, "items")
    return is_series and value.index.dtype.kind == "O"


def floats(values: float | Iterable[float] | None) -> list[float] | None:
    """One number stands for a list of one."""
    if values is None:
        return None
    return [float(value) for value in (values if isinstance(values, Iterable) else [values])]
