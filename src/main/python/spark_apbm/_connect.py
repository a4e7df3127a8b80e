"""Reaches the jar through Spark Connect, with no setting on the server."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any, TypeVar, cast

import pyspark
from pyspark.errors import IllegalArgumentException, PySparkException
from pyspark.ml.feature import CountVectorizerModel
from pyspark.ml.param import Param, Params
from pyspark.ml.wrapper import JavaEstimator, JavaTransformer
from pyspark.sql import DataFrame

from spark_apbm._classpath import jar_path

_Result = TypeVar("_Result")
_UNKNOWN = "Unsupported ML operator, found io.apbm"


class _HasRequest(Params):
    request: Param[str] = Param(Params._dummy(), "request", "What is asked, as JSON.")


class _RequestEstimator(JavaEstimator[Any], _HasRequest):
    def __init__(self, request: str) -> None:
        super().__init__()
        self._java_obj = "io.apbm.connect.internal.RequestEstimator"
        self._set(request=request)

    def _create_model(self, java_model: Any) -> CountVectorizerModel:
        return CountVectorizerModel(java_model)


class Scoring(JavaTransformer, _HasRequest):
    """A fit's model on a Connect server. To store it, save the fit."""

    def __init__(self, request: str) -> None:
        super().__init__()
        self._java_obj = "io.apbm.connect.internal.ScoringTransformer"
        self._set(request=request)

    def save(self, path: str) -> None:
        raise NotImplementedError("Under Spark Connect, save the fit and not its model.")

    def _transform(self, dataset: DataFrame) -> DataFrame:
        def analysed() -> DataFrame:
            scored = JavaTransformer._transform(self, dataset)
            _ = scored.schema
            return scored

        return with_jar(dataset, analysed)


def ask(envelope: dict[str, Any], rows: DataFrame) -> dict[str, Any]:
    """The answer of the jar's ``RequestEstimator``."""
    if pyspark.__version__.startswith("3."):
        raise NotImplementedError("Through Spark Connect this needs Spark 4.")
    model = with_jar(rows, lambda: _RequestEstimator(json.dumps(envelope)).fit(rows))
    return cast(dict[str, Any], json.loads("".join(model.vocabulary)))


def with_jar(rows: DataFrame, call: Callable[[], _Result]) -> _Result:
    """A server that lacks the jar gets it for this session. Errors are as in a classic one."""
    try:
        try:
            return call()
        except PySparkException as error:
            if _UNKNOWN not in str(error):
                raise
        rows.sparkSession.addArtifacts(jar_path())
        return call()
    except PySparkException as error:
        raise _without_stack_trace(error) from None


def _without_stack_trace(error: PySparkException) -> Exception:
    message = str(error).partition("\n\nJVM stacktrace:")[0]
    if _UNKNOWN in message:
        return RuntimeError(
            "The Spark Connect server did not take the spark-apbm jar from this session. Start "
            "it with --jars and a copy of the file that spark_apbm.jar_path() names."
        )
    if isinstance(error, IllegalArgumentException):
        return IllegalArgumentException(message)
    illegal_state = "(java.lang.IllegalStateException) "
    if message.startswith(illegal_state):
        return RuntimeError(message.removeprefix(illegal_state))
    return error
