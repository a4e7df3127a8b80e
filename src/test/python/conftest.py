"""The tests run on the installed wheel.

APBM_TEST_CONNECT runs them through a Connect server: "plugin" through one that has the jar and its
plugin, and "bare" those so marked through one that has no setting.
"""

import os
import sys
from pathlib import Path

import pytest
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

import spark_apbm
from support import CONNECT, connect_server, random_rows

os.environ.update(
    SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable, MLFLOW_DISABLE_TELEMETRY="true"
)


def suits(item):
    marks = {mark.name for mark in item.iter_markers()}
    if not CONNECT:
        return "connect" not in marks
    return "classic" not in marks and (CONNECT == "bare") == ("bare" in marks)


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not suits(item)])
    items[:] = filter(suits, items)


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    builder = (
        SparkSession.builder.master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.warehouse.dir", str(tmp_path_factory.mktemp("warehouse")))
        # Not the quick JVM: without the optimising compiler, a fit of curves takes minutes.
        .config("spark.driver.extraJavaOptions", "-XX:+UseSerialGC")
    )
    if not CONNECT:
        session = spark_apbm.configure(builder).getOrCreate()
        yield session
        session.stop()
        return
    plugin = "--conf=spark.connect.ml.backend.classes=io.apbm.connect.ApbmBackendPlugin"
    flags = [] if CONNECT == "bare" else ["--jars", spark_apbm.jar_path(), plugin]
    with connect_server(tmp_path_factory.mktemp("server"), *flags) as address:
        os.environ["SPARK_REMOTE"] = address
        session = spark_apbm.configure(SparkSession.builder).getOrCreate()
        yield session
        session.stop()


def stored(spark, folder, rows):
    """Through a file, so that no Python worker runs in every pass."""
    spark.createDataFrame(rows, ["label", "features"]).coalesce(1).write.parquet(str(folder / "t"))
    return spark.read.parquet(str(folder / "t"))


@pytest.fixture(scope="session")
def four_rows(spark, tmp_path_factory):
    rows = [(float(x % 2 == 0), Vectors.dense(x)) for x in (1, 2, 3, 4)]
    return stored(spark, tmp_path_factory.mktemp("four"), rows)


@pytest.fixture(scope="session")
def two_classes(spark, tmp_path_factory):
    return stored(spark, tmp_path_factory.mktemp("two"), random_rows(2))


@pytest.fixture(scope="session")
def three_classes(spark, tmp_path_factory):
    return stored(spark, tmp_path_factory.mktemp("three"), random_rows(3))


@pytest.fixture(scope="session")
def visits(spark):
    """The rows whose outside figures figures.py prints, with any more columns as features."""
    file = Path(__file__).parents[1] / "resources" / "reference" / "visits.csv"
    table = spark.read.csv(str(file), header=True, inferSchema=True).withColumnRenamed(
        "ill", "label"
    )

    def with_features(*more):
        columns = ["age", "dose", "score", "smoker", *more]
        return VectorAssembler(inputCols=columns, outputCol="features").transform(table)

    return with_features
