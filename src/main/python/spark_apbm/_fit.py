"""From a DataFrame to an explained model in one call."""

from __future__ import annotations

import base64
import contextlib
import functools
import json
import os
import uuid
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pyspark.errors import IllegalArgumentException
from pyspark.ml import PipelineModel, Transformer
from pyspark.sql import DataFrame

from spark_apbm import _calls, _display, _frames, _jvm, _stages, _values
from spark_apbm._calls import Call
from spark_apbm._evaluation import Evaluation
from spark_apbm._table_estimator import as_unknown_keyword

if TYPE_CHECKING:
    import pandas

_Frame = TypeVar("_Frame")


def train(data: object, *, quiet: bool = False, **options: Any) -> Fit:
    """Fits a logistic regression to a table of Spark, pandas, Polars or Arrow, as its columns are.

    The options are the flags of ``apbm train``, such as ``label``, ``exclude``, ``reg_param``,
    ``folds``, ``holdout``, ``curves`` and ``pairs``. A list gives several values, and a dict gives
    them by column, as for ``penalty_factor`` and ``knots``. ``holdout_input`` takes a second table.
    Without a Spark session it starts one. Unless it is ``quiet``, it tells on standard error what
    it dropped or changed in reading, and how far a long fit has come.

    >>> fit = spark_apbm.train(table, label="Churn", folds=5)
    """
    rows = _spark_rows(data)
    with _second_table(options, rows) as views:
        call = Call("train", _given(options, data), rows, views, None if quiet else _calls.tell)
        try:
            return Fit(_calls.home().fit(call))
        except IllegalArgumentException as mistake:
            raise as_unknown_keyword(mistake) from None


def load(path: str | os.PathLike[str]) -> Fit:
    """Loads what ``Fit.save`` or ``apbm train`` wrote. Without a Spark session it starts one."""
    return Fit(_calls.home().fit(Call("load", {"path": os.fspath(path)}, _calls.no_rows())))


class Fit:
    """A model of a table, with all that ``apbm train`` reports. A notebook shows its report."""

    def __init__(self, home: _calls.InJvm | _calls.InClient) -> None:
        self._home = home

    def _result(self, call: str, **arguments: Any) -> str:
        return self._home.result(Call(call, arguments))

    @staticmethod
    def of(model: Transformer) -> Fit:
        """The fit behind a model of ``TableLogisticRegression``, also in a pipeline or a tuner."""
        _jvm.require_classic("The fit behind a model", _jvm.FOR_TABLES)
        stage = _stages.split(model)[1]._java_obj
        return Fit(_calls.InJvm(_jvm.java_class("python.internal.TableCalls").behind(stage)))

    @functools.cached_property
    def model(self) -> PipelineModel:
        """Spark's own stages, which score the raw columns without this package or its jar.

        Under Spark Connect it is a ``Transformer`` that applies those stages on the server.
        """
        return cast(PipelineModel, self._home.model())

    @property
    def coefficients(self) -> pandas.DataFrame:
        """A row for each term. A figure that a term lacks is NaN, and its ``remark`` says why.

        ``estimate`` is in log-odds of ``event`` against ``versus``, and for a category against its
        ``reference`` level. ``odds_ratio_lower`` and ``odds_ratio_upper`` are at 95%.
        """
        return _frames.from_json(self._result("coefficients"))

    @property
    def effects(self) -> pandas.DataFrame:
        """A row for each knot, step or level of each effect, and one for the intercept.

        ``log_odds`` is what it adds against the average row, from ``lower`` to ``upper`` at 95%.
        A pair's second column is in ``level_2`` and ``value_2``.
        """
        return _frames.from_json(self._result("effects", table="EFFECTS"))

    @property
    def importance(self) -> pandas.DataFrame:
        """The effects and then the columns, by their mean absolute contribution to the log-odds."""
        return _frames.from_json(self._result("effects", table="IMPORTANCE"))

    @property
    def column_tests(self) -> pandas.DataFrame:
        """Wald's test of each whole column. Only an unpenalised linear model has rows here."""
        return _frames.from_json(self._result("effects", table="COLUMN_TESTS"))

    @property
    def report(self) -> dict[str, Any]:
        """The content of report.json."""
        return cast(dict[str, Any], json.loads(self._result("report")))

    def evaluate(self, data: object, **options: Any) -> Evaluation:
        """Measures the model on labelled rows. The options are the flags of ``apbm evaluate``.

        ``against`` takes another fit, or the path of one, and compares the two on these rows.
        """
        other = options.pop("against") if isinstance(options.get("against"), Fit) else None
        arguments = {**_given(options, data), "against": other and other._home.state()}
        figures = self._home.result(Call("evaluate", arguments, _spark_rows(data)))
        return Evaluation._from_json(figures)

    def predict(self, data: _Frame, **options: Any) -> _Frame:
        """The rows with ``prediction``, its ``probability`` and that of each class.

        They are a frame of the same library, in pandas with the same index. The options are
        ``missing`` and ``decimal``; ``contributions=True`` for what each effect adds to the
        log-odds; and ``reasons=3``, perhaps with ``reasons_for``, for the strongest columns.
        ``max_bad_share`` leaves rows with a bad cell unscored. The rows may be a stream.
        """
        arguments, rows = _given(options, data), _spark_rows(data)
        if _frames.library_of(data) is None:
            return cast(_Frame, self._home.predict(arguments, rows))
        return cast(_Frame, _frames.with_columns(data, self._home.scores(arguments, rows)))

    def to_sql(self, table: str, dialect: str = "spark") -> str:
        """One SELECT that scores a table or view, in "spark", "postgresql" or "duckdb"."""
        return self._result("sql", table=table, dialect=dialect)

    def to_onnx(self) -> bytes:
        """The content of an ONNX file, with an input for each column."""
        return base64.b64decode(self._result("onnx"))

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
        card = self._result(
            "scorecard",
            base_score=float(base_score),
            base_odds=float(base_odds),
            doubling=float(doubling),
            odds_of=None if odds_of is None else str(odds_of),
        )
        return _frames.from_json(card)

    def without(self, *effects: str) -> Fit:
        """The model without these effects or columns. It is not refitted, and has no reports."""
        return Fit(self._home.fit(Call("without", {"effects": effects})))

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> None:
        """Writes the folder that ``apbm train`` writes. Overwriting replaces only such files.

        The path is Spark's, so under Spark Connect a local one is on the server.
        """
        arguments = {"path": os.fspath(path), "overwrite": bool(overwrite)}
        self._home.result(Call("save", arguments, _calls.no_rows()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._home.state(),)

    def __deepcopy__(self, memo: Any) -> Fit:
        return Fit(self._home)

    def __repr__(self) -> str:
        return self._result("text")

    def _repr_html_(self) -> str | None:
        page = self._result("html")
        return _display.framed(page, "The report of the fit") if page else None


def _restore(state: str) -> Fit:
    return Fit(_calls.home(state))


def _given(options: dict[str, Any], data: Any) -> dict[str, Any]:
    return {"options": _values.plain(_named(options, data))}


@contextlib.contextmanager
def _second_table(options: dict[str, Any], beside: DataFrame) -> Iterator[list[str]]:
    """Puts the name of a temporary view in the place of a frame in ``holdout_input``."""
    table = options.get("holdout_input")
    if table is None or isinstance(table, str):
        yield []
        return
    view = options["holdout_input"] = f"holdout_input_{uuid.uuid4().hex[:8]}"
    # Dropping a view of the frame itself would drop the frame from the cache too.
    _spark_rows(table).where("true").createTempView(view)
    try:
        yield [view] if _frames.library_of(table) else []
    finally:
        beside.sparkSession.catalog.dropTempView(view)


def _named(value: Any, data: Any) -> Any:
    """With each tuple that is the name of a pandas column as that column's name in Spark."""
    if isinstance(value, tuple) and _frames.library_of(data) == "pandas" and value in list(data):
        return str(value)
    if isinstance(value, dict):
        return {_named(key, data): _named(item, data) for key, item in value.items()}
    return [_named(item, data) for item in value] if isinstance(value, (list, tuple)) else value


def _spark_rows(data: Any) -> DataFrame:
    rows = data.to_spark() if hasattr(type(data), "to_spark") else data
    is_local = _frames.library_of(rows) is not None
    if not is_local and not hasattr(type(rows), "sparkSession"):
        raise TypeError(
            f"The data must be a DataFrame of Spark, pandas or Polars, or an Arrow table, "
            f"not {type(data).__name__}."
        )
    spark = _calls.session()
    return _frames.to_spark(rows, spark) if is_local else cast(DataFrame, rows)
