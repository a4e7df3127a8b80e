"""How well a model does on labelled rows."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from spark_apbm._display import Table, framed

if TYPE_CHECKING:
    import pandas

_OF_A_SEGMENT = "segment rows log_loss accuracy auc gini ks precision recall f1 average_precision"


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
    ks: float | None = None
    gini: float | None = None
    auc_interval: dict[str, float] | None = None
    """Its ``lower`` and ``upper`` end at 95%, for two classes."""
    html: str = ""
    """All figures as a page, which a notebook shows."""
    _all: dict[str, Any] = field(default_factory=dict)

    @staticmethod
    def _from_json(text: str) -> Evaluation:
        values = json.loads(text)
        values["all"] = dict(values)
        return Evaluation(*(values[own.name.lstrip("_")] for own in fields(Evaluation)))

    @property
    def comparison(self) -> pandas.DataFrame:
        """With ``against``: both models' figures, and the paired 95% interval of the difference."""
        both = self._all["comparison"] or {}
        figures = [name for name in ("log_loss", "accuracy", "auc") if both.get(name)]
        rows = [
            {"figure": name, **both[name], **(both[name]["interval"] or {})} for name in figures
        ]
        return _frame(rows, "figure model against difference lower upper")

    @property
    def warnings(self) -> pandas.DataFrame:
        """The ``kind`` of each, with the ``column`` and the ``figure`` that caused it."""
        return _frame(self._all["warnings"], "kind column figure message")

    @property
    def provenance(self) -> dict[str, Any]:
        """The version, the time, the input, the options and the model behind these figures."""
        return dict(self._all["provenance"])

    @property
    def calibration(self) -> pandas.DataFrame:
        """The ``predicted`` probability and ``observed`` share, in about ten groups of rows."""
        points = [(point["x"], point["y"]) for point in self._all["calibration"]]
        return _frame(points, "predicted observed")

    @property
    def lift(self) -> pandas.DataFrame:
        """The rows in tenths, the likeliest first, for two classes."""
        return _frame(self._all["lift"], "decile rows mean_probability event_rate lift captured")

    @property
    def segments(self) -> pandas.DataFrame:
        """The figures for each value of the column in ``by``."""
        rows = [{**own, **_ends(own["auc_interval"])} for own in self._all["segments"]]
        return _frame(rows, f"{_OF_A_SEGMENT} auc_lower auc_upper")

    @property
    def stability(self) -> pandas.DataFrame:
        """The population stability index of the score and of each column, against training."""
        rows = [{**own, "psi": own["index"]} for own in self._all["stability"]]
        return _frame(rows, "name kind psi moved")

    @property
    def stability_bins(self) -> pandas.DataFrame:
        """Each bin's share of the rows in ``training`` and ``now``, and its part of the index."""
        every = [(own["name"], part) for own in self._all["stability"] for part in own["bins"]]
        rows = [{"name": name, **part, "psi": part["index"]} for name, part in every]
        return _frame(rows, "name bin training now psi")

    def _repr_html_(self) -> str:
        return framed(self.html, "The evaluation of the model")

    def __repr__(self) -> str:
        return self._text

    def _caption(self) -> str:
        return self._text.splitlines()[1]

    def _columns(self) -> Sequence[str]:
        names = [own.name for own in fields(self)]
        return names[: names.index("best_f1")]

    def _rows(self) -> Sequence[Sequence[object]]:
        return [[getattr(self, name) for name in self._columns()]]


def _ends(interval: dict[str, float] | None) -> dict[str, float]:
    return {f"auc_{end}": value for end, value in (interval or {}).items()}


def _frame(rows: list[Any], columns: str) -> pandas.DataFrame:
    import pandas

    return pandas.DataFrame(rows, columns=columns.split())
