"""Puts the jar where Spark finds it."""

from __future__ import annotations

import os
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_Builder = TypeVar("_Builder", bound="SparkSession.Builder")


def jar_path() -> str:
    """The jar that came with this package, as for ``spark-submit --jars``."""
    return str(Path(__file__).resolve().with_name("spark-apbm.jar"))


def configure(builder: _Builder) -> _Builder:
    """Adds the jar to ``spark.jars`` of a session's builder, and returns the builder.

    Jars that are already named stay. A JVM that is already running, as in a notebook or under
    spark-submit, gets the jar too. A remote Spark Connect server gets it at the first fit.
    """
    # PySpark 4 warns of pandas 3 as a session starts, though no frame is being converted.
    warnings.filterwarnings("ignore", ".* support pandas", FutureWarning, r"pyspark\.")
    options: dict[str, Any] = builder._options
    if str(options.get("spark.remote", os.environ.get("SPARK_REMOTE"))).startswith("sc://"):
        return builder
    import pyspark

    # The client-only package has no SparkContext.
    context = getattr(pyspark, "SparkContext", None)
    jvm = None if context is None else context._jvm
    if context is not None and jvm is not None:
        _add_to_driver(jvm)
        if context._active_spark_context is not None:
            context._active_spark_context._jsc.addJar(Path(jar_path()).as_uri())
            return builder
    named = options.get("spark.jars") or (
        _default_jars() if jvm is None else jvm.System.getProperty("spark.jars", "")
    )
    jars = [jar for jar in named.split(",") if jar.strip()] + [Path(jar_path()).as_uri()]
    builder.config("spark.jars", ",".join(dict.fromkeys(jars)))
    return builder


def _add_to_driver(jvm: Any) -> None:
    """Py4J finds classes through the loader that spark-submit made for ``--jars``."""
    loader = jvm.Thread.currentThread().getContextClassLoader()
    if jvm.py4j.reflection.TypeUtil.isInstanceOf(
        "org.apache.spark.util.MutableURLClassLoader", loader
    ):
        loader.addURL(jvm.java.io.File(jar_path()).toURI().toURL())


def _default_jars() -> str:
    """Those that a new JVM would have, which setting ``spark.jars`` would otherwise drop."""
    from pyspark.find_spark_home import _find_spark_home

    submitted = re.findall(r"--jars[\s=]+(\S+)", os.environ.get("PYSPARK_SUBMIT_ARGS", ""))
    if submitted:
        return str(submitted[-1]).strip("'\"")
    folder = os.environ.get("SPARK_CONF_DIR") or Path(_find_spark_home(), "conf")
    defaults = Path(folder, "spark-defaults.conf")
    text = defaults.read_text(encoding="utf-8").replace("\\\n", "") if defaults.is_file() else ""
    lines = re.findall(r"^\s*spark\.jars[ \t=:]+(.*)$", text, re.MULTILINE)
    return re.sub(r"\s*,\s*", ",", lines[-1].strip()) if lines else ""
