"""How well a model does on labelled rows."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, fields

from spark_apbm._display import Table


@dataclass(frozen=True, repr=False)
class Evaluation(Table):
    """The figures of ``apbm evaluate``. ``to_pandas()`` has them in one row.

    Precision, recall and F1 are of the positive class; with more classes they and the areas are
    the means of each class against the rest.
    """

    rows: int
    log_loss: float
    accuracy: float
    auc: float | None
    """None if the rows are of one class."""
    precision: float
    recall: float
    f1: float
    average_precision: float | None
    best_f1: dict[str, float] | None
    """The ``threshold`` with the best ``f1`` on these rows, and its precision and recall."""
    classes: list[str]
    confusion: list[list[float]]
    """The weight of each true class (rows) by predicted class (columns)."""
    _text: str

    @staticmethod
    def _from_json(text: str) -> Evaluation:
        values = json.loads(text)
        return Evaluation(*(values[field.name.lstrip("_")] for field in fields(Evaluation)))

    def __repr__(self) -> str:
        return self._text

    def _caption(self) -> str:
        return self._text.splitlines()[1]

    def _columns(self) -> Sequence[str]:
        names = [field.name for field in fields(self)]
        return names[: names.index("best_f1")]

    def _rows(self) -> Sequence[Sequence[object]]:
        return [[getattr(self, name) for name in self._columns()]]
