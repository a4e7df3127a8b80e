"""Models for many values of regParam, and the choice among them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pyspark.ml.classification import LogisticRegressionModel
from pyspark.sql import DataFrame

from spark_apbm import _jvm, _report, _values, _warnings
from spark_apbm._display import Table
from spark_apbm._estimator import ApbmLogisticRegression, model_from_java
from spark_apbm._report import FitReport


@dataclass(frozen=True)
class PathPoint:
    """One fit of a path, on the rows that were not held out."""

    reg_param: float
    model: LogisticRegressionModel
    """Without a training summary."""
    report: FitReport
    held_out_loss: float
    """The mean log loss on the held-out rows; NaN if none were held out."""


@dataclass(frozen=True, repr=False)
class FittedPath(Table):
    """The fits of a path. ``to_pandas()`` has a row for each."""

    points: tuple[PathPoint, ...]
    """From the largest regParam to the smallest."""
    best_reg_param: float
    """Of the lowest held-out loss; the smallest if no rows were held out."""
    best_model: LogisticRegressionModel
    """At that value, fitted to all rows, with its summary and its report."""

    def _caption(self) -> str:
        return f"The best regParam of {len(self.points)} is {self.best_reg_param:.6g}."

    def _columns(self) -> Sequence[str]:
        return ["reg_param", "held_out_loss", "objective", "passes", "termination"]

    def _rows(self) -> Sequence[Sequence[object]]:
        return [
            [
                p.reg_param,
                p.held_out_loss,
                p.report.objective,
                p.report.passes,
                p.report.termination,
            ]
            for p in self.points
        ]


def snapshot(estimator: ApbmLogisticRegression) -> ApbmLogisticRegression:
    """A copy for a path, which later changes to the estimator do not reach."""
    _jvm.require_classic("A regularisation path")
    if not isinstance(estimator, ApbmLogisticRegression):
        raise TypeError(f"A path needs an ApbmLogisticRegression, not {type(estimator).__name__}.")
    return estimator.copy()


class RegularizationPath:
    """Fits a model for each of many values of regParam, and chooses among them on held-out rows.

    The data is read once, and each fit starts from the one before.

    Parameters
    ----------
    estimator
        Gives every param but regParam, as it is now.
    size
        The number of values in the automatic grid; 30 by default.
    reg_params
        Values to use in place of the automatic grid, in any order.
    holdout
        The share of the rows to hold out, drawn from the estimator's seed; 0.2 by default.
    """

    def __init__(
        self,
        estimator: ApbmLogisticRegression,
        *,
        size: int | None = None,
        reg_params: float | Iterable[float] | None = None,
        holdout: float | None = None,
    ) -> None:
        self._estimator = snapshot(estimator)
        self._size = size
        self._reg_params = _values.floats(reg_params)
        self._holdout = holdout

    def fit(self, dataset: DataFrame) -> FittedPath:
        """Fits the path, and then the best value to all rows."""
        estimator = self._estimator._to_java()
        result = _jvm.run(
            dataset, lambda call: call.startPath(self._path(call.watching(estimator)))
        )
        points = tuple(
            PathPoint(
                point.regParam(),
                model_from_java(point.model()),
                _report.from_java(point.report()),
                point.heldOutLoss(),
            )
            for point in result.points()
        )
        best = model_from_java(result.bestModel())
        reports = [point.report for point in points] + [FitReport.of(best)]
        _warnings.warn(dict.fromkeys(text for report in reports for text in report.warnings))
        return FittedPath(points, result.bestRegParam(), best)

    def _path(self, estimator: Any) -> Any:
        path = _jvm.java_class("ml.RegularizationPath")(estimator)
        if self._size is not None:
            path.setSize(int(self._size))
        if self._reg_params is not None:
            path.setRegParams(_jvm.doubles(self._reg_params))
        if self._holdout is not None:
            path.setHoldout(float(self._holdout))
        return path
