"""Where a fit lives: in the JVM of a classic session, or under Spark Connect in this process."""

from __future__ import annotations

import dataclasses
import datetime
import decimal
import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from pyspark.ml import PipelineModel, Transformer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from spark_apbm import _connect, _frames, _jvm, _warnings
from spark_apbm._classpath import configure


@dataclasses.dataclass(frozen=True)
class Call:
    """A request to the jar's ``TableCalls``. ``views`` are those that hold local frames."""

    name: str
    arguments: dict[str, Any] = dataclasses.field(default_factory=dict)
    rows: DataFrame | None = None
    views: Sequence[str] = ()
    tell: Callable[[str], None] | None = None

    def text(self, **more: str) -> str:
        return json.dumps({"call": self.name, **self.arguments, **more}, default=_as_text)


def _as_text(value: object) -> str:
    if isinstance(value, (decimal.Decimal, datetime.date, datetime.tzinfo)):
        return str(value)
    raise TypeError(
        f"An option takes texts, numbers, paths, and lists or dicts of those; "
        f"not a {type(value).__name__}."
    )


class InJvm:
    def __init__(self, calls: Any) -> None:
        self._calls = calls

    def _reply(self, call: Call) -> Any:
        text = call.text(working_folder=os.getcwd())
        if call.rows is None:
            reply = self._calls.answer(text)
        else:
            reply = _jvm.run(call.rows, lambda run: run.startRequest(self._calls, text), call.tell)
        _pass_on(reply.notices(), reply.warnings())
        return reply

    def result(self, call: Call) -> str:
        return str(self._reply(call).result())

    def fit(self, call: Call) -> InJvm:
        return InJvm(self._reply(call).fit())

    def state(self) -> str:
        return str(self._calls.state())

    def model(self) -> Transformer:
        session()
        return PipelineModel._from_java(self._calls.trained().pipeline())

    def predict(self, arguments: dict[str, Any], rows: DataFrame) -> DataFrame:
        return DataFrame(self._reply(Call("predict", arguments, rows)).rows(), rows.sparkSession)

    def scores(self, arguments: dict[str, Any], rows: DataFrame) -> dict[str, Any]:
        with _frames.scratch_file() as path:
            call = Call("scores", {**arguments, "file": path}, rows)
            return _frames.scores_in(self.result(call), path)


class InClient:
    """Each request carries the fit's state, so the server keeps nothing."""

    def __init__(self, state: str) -> None:
        self._state = state

    def _reply(self, call: Call) -> dict[str, Any]:
        envelope = {"request": call.text(), "state": self._state or None, "views": call.views}
        reply = _connect.ask(envelope, no_rows() if call.rows is None else call.rows)
        if call.tell is not None:
            for line in reply["lines"]:
                call.tell(line)
        _pass_on(reply["notices"], reply["warnings"])
        return reply

    def result(self, call: Call) -> str:
        return str(self._reply(call)["result"])

    def fit(self, call: Call) -> InClient:
        return InClient(self._reply(call)["state"])

    def state(self) -> str:
        return self._state

    def model(self) -> Transformer:
        return _connect.Scoring(self.result(Call("stock")))

    def predict(self, arguments: dict[str, Any], rows: DataFrame) -> DataFrame:
        return _connect.Scoring(self.result(Call("check", arguments, rows))).transform(rows)

    def scores(self, arguments: dict[str, Any], rows: DataFrame) -> dict[str, Any]:
        return _frames.scores_in(self.result(Call("scores", arguments, rows)))


def home(state: str = "") -> InJvm | InClient:
    """Of a fit with this state, or of none yet, in the running session."""
    session()
    if is_remote():
        return InClient(state)
    calls = _jvm.java_class("python.internal.TableCalls")
    return InJvm(calls.restored(state) if state else calls())


def session() -> SparkSession:
    """The running session or a new one. A classic one has the jar."""
    builder = SparkSession.builder
    if is_remote() or "SPARK_REMOTE" in os.environ:
        return SparkSession.getActiveSession() or builder.getOrCreate()
    if not _jvm.has_session():
        # Spark's own progress bar would write over the notes.
        builder.config("spark.ui.showConsoleProgress", "false")
    return (builder if _jvm.has_jar() else configure(builder)).getOrCreate()


def no_rows() -> DataFrame:
    """For a call that needs just a session."""
    return session().range(0)


def tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _pass_on(notices: Iterable[str], warnings: Iterable[str]) -> None:
    for notice in notices:
        tell(f"Note: {notice}")
    _warnings.warn(warnings)
