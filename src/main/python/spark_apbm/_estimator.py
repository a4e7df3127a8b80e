"""The estimator."""

from __future__ import annotations

from typing import Any, cast

from pyspark import keyword_only
from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.linalg import Matrix, Vector
from pyspark.ml.param import Param
from pyspark.ml.util import JavaMLReader
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from spark_apbm import _connect, _jvm, _warnings
from spark_apbm._params import ApbmParams

_JAVA_PACKAGE = "io.apbm.ml"
_JAVA_NAME = "ApbmLogisticRegression"


class ApbmLogisticRegression(LogisticRegression, ApbmParams):
    """PySpark's ``LogisticRegression``, trained by the accelerated proximal bundle method.

    It minimises the same objective, takes all of its params and returns the stock model.
    ``FitReport.of(model)`` tells how good the fit is, and ``explainParams()`` lists the params.

    Here ``tol`` is the relative gap to the optimal value. ``maxIter`` counts outer steps, of which
    a fit may take 1,000 while it is unset. A fit that does not converge gives a ``FitWarning``.

    >>> model = ApbmLogisticRegression(regParam=1e-4, elasticNetParam=0.5).fit(training)
    """

    # PySpark 3.5 reads this as it discards an instance, even one whose keywords were refused.
    _java_obj: Any = None

    @keyword_only
    def __init__(
        self,
        *,
        featuresCol: str = "features",
        labelCol: str = "label",
        predictionCol: str = "prediction",
        maxIter: int | None = None,
        regParam: float = 0.0,
        elasticNetParam: float = 0.0,
        tol: float = 1e-6,
        fitIntercept: bool = True,
        threshold: float = 0.5,
        thresholds: list[float] | None = None,
        probabilityCol: str = "probability",
        rawPredictionCol: str = "rawPrediction",
        standardization: bool = True,
        weightCol: str | None = None,
        aggregationDepth: int = 2,
        family: str = "auto",
        lowerBoundsOnCoefficients: Matrix | None = None,
        upperBoundsOnCoefficients: Matrix | None = None,
        lowerBoundsOnIntercepts: Vector | None = None,
        upperBoundsOnIntercepts: Vector | None = None,
        maxBlockSizeInMB: float = 0.0,
        method: str = "auto",
        rho: float | None = None,
        beta: float | None = None,
        bundleSize: int | None = None,
        certify: bool = False,
        failOnNonConvergence: bool = False,
        seed: int = 0,
        checkpointDir: str = "",
        penaltyFactors: list[float] | None = None,
        offsetIndex: int = -1,
        balanceClasses: bool = False,
        trialsCol: str = "",
    ) -> None:
        given = self._input_kwargs
        # Without a session, MLlib's constructor fails with no message.
        java_class = None if is_remote() else _java_class()
        super().__init__()
        self._java_obj = (
            f"{_JAVA_PACKAGE}.{_JAVA_NAME}" if java_class is None else java_class(self.uid)
        )
        self.setParams(**given)

    def setParams(self, **params: Any) -> ApbmLogisticRegression:
        """Sets params by the constructor's keywords. None leaves a param unset."""
        for name, value in params.items():
            if not self.hasParam(name):
                raise TypeError(f"{_JAVA_NAME} has no param {name!r}.")
            if value is None:
                self.clear(self.getParam(name))
                # Through Connect, clear() does nothing.
                self._paramMap.pop(self.getParam(name), None)
            else:
                self._set(**{name: value})
        self._checkThresholdConsistency()
        return self

    def setInitialModel(self, model: LogisticRegressionModel) -> ApbmLogisticRegression:
        """Starts the fit from this model's coefficients. It is not saved with the estimator."""
        _jvm.require_classic("An initial model")
        self._to_java().setInitialModel(model._to_java())
        return self

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        # A param map of a tuner may hold 1 for 1.0, which Java refuses.
        return super()._make_java_param_pair(param, param.typeConverter(value))

    def _fit(self, dataset: DataFrame) -> LogisticRegressionModel:
        _jvm.require_dataframe(dataset)
        if is_remote():
            return self._fit_through_connect(dataset)
        estimator = _jvm.locate_folders(self._to_java())
        fitted = _jvm.run(dataset, lambda call: call.startFit(call.watching(estimator)))
        _warnings.warn(_jvm.java_class("ml.FitReport").of(fitted).warnings())
        return model_from_java(fitted)

    def _fit_through_connect(self, dataset: DataFrame) -> LogisticRegressionModel:
        with _warnings.from_connect_server() as messages:
            model = _connect.with_jar(dataset, lambda: LogisticRegression._fit(self, dataset))
        _warnings.warn(messages)
        _clear_bounds_beside_l1(model)
        return model

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        """A reader of saved estimators."""
        return _jvm.reader(f"ml.{_JAVA_NAME}", LogisticRegression)

    @classmethod
    def load(cls, path: str) -> ApbmLogisticRegression:
        """Loads what this class or MLlib's ``LogisticRegression`` saved, from any language."""
        loaded = cls.read().load(path) if is_remote() else cls._from_java(_java_class().load(path))
        return cast(ApbmLogisticRegression, loaded)


def _java_class() -> Any:
    return _jvm.java_class(f"ml.{_JAVA_NAME}")


def model_from_java(java_model: Any) -> LogisticRegressionModel:
    """With the Java model's params, which are not always those of its estimator."""
    model = LogisticRegressionModel(java_model)
    model._transfer_params_from_java()
    return model


def _clear_bounds_beside_l1(model: LogisticRegressionModel) -> None:
    """As on the server's model, whose params a client cannot read. With both it would not score."""
    bounds = [param for param in model.params if "BoundsOn" in param.name and model.isSet(param)]
    if bounds and model.getRegParam() == 0:
        model._set(elasticNetParam=0.0)
    elif model.getElasticNetParam() > 0:
        for param in bounds:
            del model._paramMap[param]
