"""Calls into the jar, with short errors, and stops a call when Python is interrupted."""

from __future__ import annotations

import concurrent.futures
import os
import time
from collections.abc import Callable
from typing import Any, cast

from pyspark.errors import IllegalArgumentException
from pyspark.ml.util import JavaMLReadable, JavaMLReader, _jvm
from pyspark.ml.wrapper import JavaWrapper
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from spark_apbm._classpath import jar_path

_LEAST_JAVA = 17
_POLL_SECONDS = 0.2
_SECONDS_BETWEEN_REPORTS = 4

FOR_TABLES = "Use spark_apbm.train there, or a classic Spark session."


def has_session() -> bool:
    from pyspark import SparkContext

    return SparkContext._active_spark_context is not None


def has_jar() -> bool:
    """Whether a session is running, with the jar on its classpath."""
    from py4j.java_gateway import JavaClass

    return has_session() and isinstance(cast(Any, _jvm()).io.apbm.ml.FitReport, JavaClass)


def java_class(name: str) -> Any:
    """A class of the jar, by its name within ``io.apbm``."""
    from py4j.java_gateway import JavaClass

    if not has_session():
        raise RuntimeError(
            "There is no Spark session. Start one first: "
            "spark_apbm.configure(SparkSession.builder).getOrCreate()"
        )
    jvm: Any = _jvm()
    version = jvm.System.getProperty("java.specification.version")
    if float(version) < _LEAST_JAVA:
        raise RuntimeError(
            f"spark-apbm needs Java {_LEAST_JAVA} or later, and Spark runs on Java {version}. "
            "Set JAVA_HOME to a newer one."
        )
    found = getattr(jvm, f"io.apbm.{name}")
    if not isinstance(found, JavaClass):
        raise RuntimeError(
            "The spark-apbm jar is not on Spark's classpath. Call "
            "spark_apbm.configure(SparkSession.builder).getOrCreate(), "
            f"or start Spark with --jars {jar_path()}"
        )
    return found


def reader(name: str, python_class: type) -> JavaMLReader[Any]:
    """Of saved stages of a class of the jar."""
    if not is_remote():
        java_class(name)
    package, _, simple = f"io.apbm.{name}".rpartition(".")
    # PySpark's readers make the Java class's name from the Python class's.
    named_as_in_java = type(simple, (python_class,), {"__module__": package})
    return cast(JavaMLReader[Any], vars(JavaMLReadable)["read"].__func__(named_as_in_java))


def doubles(values: list[float]) -> Any:
    jvm: Any = _jvm()
    return JavaWrapper._new_java_array(values, jvm.double)


def located(path: str | os.PathLike[str]) -> str:
    """As the JVM must be given it, whose working folder does not follow Python's."""
    spark = SparkSession.builder.getOrCreate()._jsparkSession
    return str(java_class("python.internal.Request").located(os.fspath(path), os.getcwd(), spark))


def locate_folders(estimator: Any) -> Any:
    """Gives a Java estimator its folders as :func:`located` does."""
    for param in map(
        estimator.getParam, filter(estimator.hasParam, ("checkpointDir", "startFrom"))
    ):
        if estimator.isSet(param):
            estimator.set(param, located(estimator.getOrDefault(param)))
    return estimator


def require_classic(what: str, cure: str = "Use a classic Spark session.") -> None:
    if is_remote():
        raise NotImplementedError(
            f"{what} is not available through Spark Connect, which carries only MLlib's own "
            f"attributes and calls. {cure}"
        )


def require_dataframe(dataset: object) -> None:
    kind = type(dataset)
    if kind.__module__.partition(".")[0] == "pandas":
        raise TypeError(
            "This takes a Spark DataFrame, and was given one of pandas. Convert it with "
            "spark.createDataFrame, or give it to spark_apbm.train, which takes it as it is."
        )
    if not is_remote() and not isinstance(dataset, DataFrame):
        raise TypeError(f"The dataset must be a Spark DataFrame, not {kind.__name__}.")


def run(
    dataset: DataFrame, start: Callable[[Any], None], tell: Callable[[str], None] | None = None
) -> Any:
    """The result of the ``StoppableCall`` on a dataset that ``start`` sets going.

    ``tell`` gets its notes, and every few seconds its progress.
    """
    from py4j.protocol import Py4JJavaError

    require_dataframe(dataset)
    call = java_class("python.internal.StoppableCall")(dataset._jdf)
    # PySpark's handler of Ctrl-C calls the JVM, which fails on a thread that is waiting for it.
    with concurrent.futures.ThreadPoolExecutor(1) as waiter:
        try:
            start(call)
            ending = waiter.submit(getattr(call, "await"))
            if tell is not None:
                _follow(call, ending, tell)
            return ending.result()
        except IllegalArgumentException as mistake:
            # The frames of Py4J and of the waiting thread would only bury the message.
            raise mistake.with_traceback(None) from None
        except Py4JJavaError as error:
            thrown = error.java_exception
            if thrown.getClass().getName() != "java.lang.IllegalStateException":
                raise
            raise RuntimeError(thrown.getMessage()) from None
        finally:
            call.stop()


def _follow(call: Any, ending: concurrent.futures.Future[Any], tell: Callable[[str], None]) -> None:
    began = told = time.monotonic()
    running = True
    while running:
        running = not concurrent.futures.wait([ending], _POLL_SECONDS).done
        for line in call.takeLines():
            tell(line)
        if running and time.monotonic() - told > _SECONDS_BETWEEN_REPORTS:
            told = time.monotonic()
            tell(f"{call.status()}: {told - began:.0f} s")
