"""The estimator for a table as it is."""

from __future__ import annotations

import logging
from typing import Any

from pyspark.errors import IllegalArgumentException
from pyspark.ml import PipelineModel
from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator
from pyspark.sql import DataFrame

from spark_apbm import _jvm, _values, _warnings

_CONVERTERS = {
    "BooleanParam": TypeConverters.toBoolean,
    "DoubleArrayParam": TypeConverters.toListFloat,
    "DoubleParam": TypeConverters.toFloat,
    "IntParam": TypeConverters.toInt,
    "LongParam": TypeConverters.toInt,
    "Param": TypeConverters.toString,
    "StringArrayParam": TypeConverters.toListString,
}


class TableLogisticRegression(
    JavaEstimator[Any], JavaMLWritable, JavaMLReadable["TableLogisticRegression"]
):
    """Logistic regression on a table with text, numbers, blanks and ids, as a Pipeline stage.

    Its params are the keywords of ``train``, also in MLlib's spelling; ``explainParams()`` lists
    them. It gives a stock ``PipelineModel``, and ``Fit.of(model)`` has the reports.

    >>> model = TableLogisticRegression(labelCol="Churn", regParam=1e-3).fit(table)
    """

    # PySpark 3.5 reads this as it discards an instance, even one whose keywords were refused.
    _java_obj: Any = None

    def __init__(self, **params: Any) -> None:
        _jvm.require_classic("TableLogisticRegression", _jvm.FOR_TABLES)
        java_class = _jvm.java_class("table.TableLogisticRegression")
        super().__init__()
        self._java_obj = java_class(self.uid)
        # The jar declares each param once, for Java, Python and the command line.
        for param in self._java_obj.params():
            converter = _CONVERTERS[param.getClass().getSimpleName()]
            setattr(self, param.name(), Param(self, param.name(), param.doc(), converter))
        self._params = None
        self.setParams(**params)

    def setParams(self, **params: Any) -> TableLogisticRegression:
        """Sets params by the constructor's keywords. None leaves a param unset."""
        estimator = self._to_java()
        try:
            for name, value in params.items():
                estimator.option(name, _values.plain(value))
        except IllegalArgumentException as mistake:
            raise as_unknown_keyword(mistake) from None
        self._paramMap.clear()
        self._transfer_params_from_java()
        return self

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        # A param map of a tuner may hold 1 for 1.0, which Java refuses.
        return super()._make_java_param_pair(param, param.typeConverter(value))

    def _fit(self, dataset: DataFrame) -> PipelineModel:
        estimator = _jvm.locate_folders(self._to_java())
        trained = _jvm.run(dataset, lambda call: call.startTable(estimator)).trained()
        for line in trained.reports().reading():
            if line.startswith("Note:"):
                logging.getLogger("spark_apbm").warning(line)
        _warnings.warn(trained.reports().warnings())
        return self._create_model(trained.pipeline())

    def _create_model(self, java_model: Any) -> PipelineModel:
        return PipelineModel._from_java(java_model)

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        """A reader of saved estimators."""
        return _jvm.reader("table.TableLogisticRegression", cls)


def as_unknown_keyword(mistake: IllegalArgumentException) -> Exception:
    """Python's own error, if the jar knows no such option; otherwise the mistake itself."""
    message = str(mistake).strip()
    is_unknown = message.startswith("There is no option")
    return TypeError(message) if is_unknown else mistake.with_traceback(None)
