"""From a DataFrame to an explained model in one call."""

from __future__ import annotations

import functools
import json
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pyspark.ml import PipelineModel, Transformer
from pyspark.sql import DataFrame, SparkSession

from spark_apbm import _display, _frames, _jvm, _stages, _values, _warnings
from spark_apbm._classpath import configure
from spark_apbm._evaluation import Evaluation
from spark_apbm._table_estimator import set_options

if TYPE_CHECKING:
    import pandas

_Frame = TypeVar("_Frame")


def train(data: object, *, quiet: bool = False, **options: Any) -> Fit:
    """Fits a logistic regression to a table of Spark, pandas, Polars or Arrow, as its columns are.

    The options are the flags of ``apbm train``, such as ``label``, ``exclude``, ``reg_param``,
    ``folds``, ``holdout``, ``curves`` and ``pairs``. A list gives several values, and a dict gives
    them by column, as for ``penalty_factor`` and ``knots``.
    Without a Spark session it starts one. Unless it is ``quiet``, it tells on standard error what
    it dropped or changed in reading, and how far a long fit has come.

    >>> fit = spark_apbm.train(table, label="Churn", folds=5)
    """
    rows = _spark_rows(data)
    estimator = _jvm.java_class("table.TableLogisticRegression")()
    set_options(estimator, _named(options, data), "KEYWORDS")
    _jvm.locate_folders(estimator)
    trained = _jvm.run(
        rows, lambda call: call.startTable(estimator, "KEYWORDS"), None if quiet else _tell
    )
    _warnings.warn(trained.reports().warnings())
    return Fit(trained)


def load(path: str | os.PathLike[str]) -> Fit:
    """Loads what ``Fit.save`` or ``apbm train`` wrote. Without a Spark session it starts one."""
    spark = _session()._jsparkSession
    return Fit(_jvm.java_class("python.internal.TableCalls").load(_jvm.located(path), spark))


class Fit:
    """A model of a table, with all that ``apbm train`` reports. A notebook shows its report."""

    def __init__(self, trained: Any) -> None:
        self._trained = trained

    @staticmethod
    def of(model: Transformer) -> Fit:
        """The fit behind a model of ``TableLogisticRegression``, also in a pipeline or a tuner."""
        _jvm.require_classic("A fit", _jvm.FOR_TABLES)
        stage = _stages.split(model)[1]._java_obj
        return Fit(_jvm.java_class("python.internal.TableCalls").behind(stage))

    @functools.cached_property
    def model(self) -> PipelineModel:
        """Spark's own stages, which score the raw columns without this package or its jar."""
        _session()
        return PipelineModel._from_java(self._trained.pipeline())

    @property
    def coefficients(self) -> pandas.DataFrame:
        """A row for each term. A figure that a term lacks is NaN, and its ``remark`` says why.

        ``estimate`` is in log-odds of ``event`` against ``versus``, and for a category against its
        ``reference`` level. ``odds_ratio_lower`` and ``odds_ratio_upper`` are at 95%.
        """
        return _frames.from_json(self._trained.coefficients())

    @property
    def effects(self) -> pandas.DataFrame:
        """A row for each knot, step or level of each effect, and one for the intercept.

        ``log_odds`` is what it adds against the average row, from ``lower`` to ``upper`` at 95%.
        A pair's second column is in ``level_2`` and ``value_2``.
        """
        return _frames.from_json(self._trained.effects("EFFECTS"))

    @property
    def importance(self) -> pandas.DataFrame:
        """The effects and then the columns, by their mean absolute contribution to the log-odds."""
        return _frames.from_json(self._trained.effects("IMPORTANCE"))

    @property
    def column_tests(self) -> pandas.DataFrame:
        """Wald's test of each whole column. Only an unpenalised linear model has rows here."""
        return _frames.from_json(self._trained.effects("COLUMN_TESTS"))

    @property
    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        return cast(dict[str, Any], json.loads(self._trained.reports().json().toString()))

    def evaluate(self, data: object, **options: Any) -> Evaluation:
        """Measures the model on labelled rows. The options are the flags of ``apbm evaluate``."""
        figures = self._score(data, lambda call: call.startEvaluation, options)
        return Evaluation._from_json(figures)

    def predict(self, data: _Frame, **options: Any) -> _Frame:
        """The rows with ``prediction``, its ``probability`` and that of each class.

        They are a frame of the same library, in pandas with the same index. The options are
        ``missing`` and ``decimal``; ``contributions=True`` for what each effect adds to the
        log-odds; and ``reasons=3``, perhaps with ``reasons_for``, for the strongest columns.
        """
        if _frames.library_of(data) is None:
            scored = self._score(data, lambda call: call.startPrediction, options)
            return cast(_Frame, DataFrame(scored, _spark_rows(data).sparkSession))
        with _frames.scratch_file() as path:
            layout = self._score(data, lambda call: call.startPredictionInto, options, path)
            return cast(_Frame, _frames.with_predictions(data, layout, path))

    def _score(
        self, data: Any, starter: Callable[[Any], Any], options: dict[str, Any], *more: str
    ) -> Any:
        given = _values.plain(_named(options, data))
        scored = _jvm.run(
            _spark_rows(data), lambda call: starter(call)(self._trained, given, *more)
        )
        for notice in scored.notices():
            _tell(f"Note: {notice}")
        _warnings.warn(scored.warnings())
        return scored.result()

    def to_sql(self, table: str, dialect: str = "spark") -> str:
        """One SELECT that scores a table or view, in "spark", "postgresql" or "duckdb"."""
        return str(self._trained.sql(table, dialect))

    def to_onnx(self) -> bytes:
        """The content of an ONNX file, with an input for each column."""
        return bytes(self._trained.onnx())

    def scorecard(
        self,
        base_score: float = 600,
        base_odds: float = 50,
        doubling: float = 20,
        odds_of: object = None,
    ) -> pandas.DataFrame:
        """The model as points for each level, step and knot.

        A total of ``base_score`` means odds of ``base_odds`` to 1, and ``doubling`` more points
        double them. They are the odds of the class that is not positive, or else of ``odds_of``.
        """
        scale = map(float, (base_score, base_odds, doubling))
        label = None if odds_of is None else str(odds_of)
        return _frames.from_json(self._trained.scorecard(*scale, label))

    def without(self, *effects: str) -> Fit:
        """The model without these effects or columns. It is not refitted, and has no reports."""
        return Fit(self._trained.without(list(effects)))

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Writes the folder that ``apbm train`` writes. Overwriting replaces only such files."""
        spark = _session()._jsparkSession
        _warnings.warn(self._trained.save(_jvm.located(path), overwrite, spark))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._trained.state(),)

    def __deepcopy__(self, memo: Any) -> Fit:
        return Fit(self._trained)

    def __repr__(self) -> str:
        return str(self._trained.reports().text())

    def _repr_html_(self) -> str | None:
        page = self._trained.reports().html()
        return _display.framed(page, "The report of the fit") if page else None


def _restore(state: str) -> Fit:
    _session()
    return Fit(_jvm.java_class("python.internal.TableCalls").restore(state))


def _named(value: Any, data: Any) -> Any:
    """With each tuple that is the name of a pandas column as that column's name in Spark."""
    if isinstance(value, tuple) and _frames.library_of(data) == "pandas" and value in list(data):
        return str(value)
    if isinstance(value, dict):
        return {_named(key, data): _named(item, data) for key, item in value.items()}
    return [_named(item, data) for item in value] if isinstance(value, (list, tuple)) else value


def _session() -> SparkSession:
    """The running session or a new one, with the jar."""
    _jvm.require_classic("Training on a table", _jvm.FOR_TABLES)
    builder = SparkSession.builder
    if not _jvm.has_session():
        # Spark's own progress bar would write over the notes.
        builder.config("spark.ui.showConsoleProgress", "false")
    return (builder if _jvm.has_jar() else configure(builder)).getOrCreate()


def _spark_rows(data: Any) -> DataFrame:
    rows = data.to_spark() if hasattr(type(data), "to_spark") else data
    if not isinstance(rows, DataFrame) and _frames.library_of(rows) is None:
        _jvm.require_classic("Training on a table", _jvm.FOR_TABLES)
        raise TypeError(
            f"The data must be a DataFrame of Spark, pandas or Polars, or an Arrow table, "
            f"not {type(data).__name__}."
        )
    spark = _session()
    return rows if isinstance(rows, DataFrame) else _frames.to_spark(rows, spark)


def _tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
