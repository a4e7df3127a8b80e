"""The choice of a penalty by k-fold cross-validation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pyspark.ml.classification import LogisticRegressionModel
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from spark_apbm import _jvm, _values, _warnings
from spark_apbm._display import Table
from spark_apbm._estimator import ApbmLogisticRegression, model_from_java
from spark_apbm._path import snapshot
from spark_apbm._report import FitReport


@dataclass(frozen=True)
class CrossValidatedPoint:
    """One setting of the penalty, with its model and its losses."""

    reg_param: float
    elastic_net_param: float
    model: LogisticRegressionModel
    """Fitted to all rows, with its summary and its report."""
    fold_losses: tuple[float, ...]
    """For each fold, the mean log loss on it of the fit to the other folds."""
    mean_loss: float
    standard_error: float
    """Of the mean loss."""
    fold_aucs: tuple[float, ...] = ()
    """Empty unless the path chooses by AUC."""
    mean_auc: float = math.nan


@dataclass(frozen=True, repr=False)
class CrossValidation(Table):
    """A cross-validated path. ``to_pandas()`` has a row for each point."""

    points: tuple[CrossValidatedPoint, ...]
    """For each elasticNetParam in the order given, from the largest regParam to the smallest."""
    best: CrossValidatedPoint
    """Of the least mean loss, or of the highest mean AUC if the path chooses by that."""
    one_standard_error: CrossValidatedPoint
    """The largest regParam that is within one standard error of the best."""
    warnings: tuple[str, ...]
    """What makes the losses doubtful."""

    @property
    def best_model(self) -> LogisticRegressionModel:
        """The model of the best point."""
        return self.best.model

    def _caption(self) -> str:
        return (
            f"The best of {len(self.points)} is regParam {self.best.reg_param:.6g} at "
            f"elasticNetParam {self.best.elastic_net_param:g}, and "
            f"{self.one_standard_error.reg_param:.6g} is within one standard error."
        )

    def _columns(self) -> Sequence[str]:
        auc = ["mean_auc"] if self.best.fold_aucs else []
        return ["elastic_net_param", "reg_param", "mean_loss", "standard_error", *auc]

    def _rows(self) -> Sequence[Sequence[object]]:
        return [[getattr(point, name) for name in self._columns()] for point in self.points]


class CrossValidatedPath:
    """Fits a model for each of many penalties, and chooses among them by k-fold cross-validation.

    The data is read once, and each fit starts from the one before.

    Parameters
    ----------
    estimator
        Gives every param but regParam, as it is now. Its seed draws the folds.
    folds
        By default 5, or one for each value of a fold column that has up to 20.
    fold_col
        Rows that agree in this column stay in one fold. Without it, folds are stratified by class.
    size
        The number of values in the automatic grid; 30 by default.
    reg_params
        Values to use in place of the automatic grid, in any order.
    elastic_net_params
        L1 shares to use in place of the estimator's. Each gets a path.
    measure
        What the best point is chosen by: "log_loss", the default, or "auc".
    """

    def __init__(
        self,
        estimator: ApbmLogisticRegression,
        *,
        folds: int | None = None,
        fold_col: str | None = None,
        size: int | None = None,
        reg_params: float | Iterable[float] | None = None,
        elastic_net_params: float | Iterable[float] | None = None,
        measure: str | None = None,
    ) -> None:
        self._estimator = snapshot(estimator)
        self._settings = {
            "setFolds": None if folds is None else int(folds),
            "setFoldCol": fold_col,
            "setSize": None if size is None else int(size),
            "setRegParams": _values.floats(reg_params),
            "setElasticNetParams": _values.floats(elastic_net_params),
            "setMeasure": measure,
        }

    def fit(self, dataset: DataFrame) -> CrossValidation:
        """Fits each path to all rows, and once more without each fold."""
        estimator = self._estimator._to_java()
        result = _jvm.run(
            dataset, lambda call: call.startCrossValidation(self._path(call.watching(estimator)))
        )
        java_points = result.points()
        points = tuple(_point(point) for point in java_points)
        best = points[java_points.indexOf(result.best())]
        simplest = points[java_points.indexOf(result.oneStandardError())]
        warnings = tuple(result.warnings())
        _warnings.warn(dict.fromkeys(warnings + FitReport.of(best.model).warnings))
        return CrossValidation(points, best, simplest, warnings)

    def as_stage(self) -> CrossValidatedStage:
        """This path as a stage for a ``Pipeline``, whose fit gives the best model."""
        return CrossValidatedStage(self._path(self._estimator._to_java()).asStage())

    def _path(self, estimator: Any) -> Any:
        path = _jvm.java_class("ml.CrossValidatedPath")(estimator)
        for setter, value in self._settings.items():
            if value is not None:
                getattr(path, setter)(_jvm.doubles(value) if isinstance(value, list) else value)
        return path


class CrossValidatedStage(
    JavaEstimator[LogisticRegressionModel], JavaMLWritable, JavaMLReadable["CrossValidatedStage"]
):
    """A cross-validated path as a Pipeline stage, made by ``CrossValidatedPath.as_stage``."""

    def __init__(self, java_stage: Any = None) -> None:
        super().__init__(java_stage)
        if java_stage is not None:
            self._resetUid(java_stage.uid())

    def _fit(self, dataset: DataFrame) -> LogisticRegressionModel:
        result = _jvm.run(dataset, lambda call: call.startStage(self._java_obj))
        model = self._create_model(result.bestModel())
        _warnings.warn(dict.fromkeys((*result.warnings(), *FitReport.of(model).warnings)))
        return model

    def _create_model(self, java_model: Any) -> LogisticRegressionModel:
        return model_from_java(java_model)

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        """A reader of saved stages."""
        return _jvm.reader("ml.CrossValidatedStage", cls)


def _point(point: Any) -> CrossValidatedPoint:
    return CrossValidatedPoint(
        point.regParam(),
        point.elasticNetParam(),
        model_from_java(point.model()),
        tuple(point.foldLosses()),
        point.meanLoss(),
        point.standardError(),
        tuple(point.foldAucs()),
        point.meanAuc(),
    )
