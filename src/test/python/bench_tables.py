"""Times the routes into and out of a table's model: python src/test/python/bench_tables.py

Each figure is the median of warm runs that alternate with those of its peer.
"""

import functools
import statistics
import sys
import tempfile
import time

import numpy as np
import pandas as pd
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import OneHotEncoder, StringIndexer, VectorAssembler
from pyspark.sql import SparkSession

import spark_apbm

RUNS = 5


def table(rows, numbers, texts):
    random = np.random.default_rng(0)
    levels = np.array([f"level {at}" for at in range(20)], dtype=object)
    columns = {f"n{at}": random.normal(size=rows) for at in range(numbers)}
    columns |= {f"t{at}": random.choice(levels, rows) for at in range(texts)}
    score = sum(cells if name[0] == "n" else cells < "level 2" for name, cells in columns.items())
    chance = 1 / (1 + np.exp((score.mean() - score) / score.std()))
    return pd.DataFrame({**columns, "label": (random.random(rows) < chance).astype(int)})


def race(title, ours, peer, warm_ups):
    seconds = ([], [])
    for _ in range(warm_ups + RUNS):
        for work, times in zip((ours, peer), seconds):
            began = time.perf_counter()
            work()
            times.append(time.perf_counter() - began)
    first, second = (statistics.median(times[warm_ups:]) for times in seconds)
    print(f"{title}: {first:.2f} s against {second:.2f} s, ratio {first / second:.2f}", flush=True)


def in_parquet(spark, frame, folder):
    path = tempfile.mktemp(".parquet", dir=folder)
    frame.to_parquet(path, row_group_size=100_000)
    return spark.read.parquet(path)


def pandas_against_parquet(spark, folder, numbers, texts):
    frame = table(1_000_000, numbers, texts)
    stored = in_parquet(spark, frame, folder)
    train = functools.partial(spark_apbm.train, quiet=True)
    fit, shape = train(stored), f"{numbers} numbers and {texts} texts, pandas against Parquet"
    race(f"train, {shape}", lambda: train(frame), lambda: train(stored), 1)
    added = ["prediction", "probability", "probability_0", "probability_1"]
    race(
        f"predict, {shape}",
        lambda: fit.predict(frame),
        lambda: fit.predict(stored).select(added).toArrow(),
        1,
    )


def bare_pipeline(rows):
    texts = [name for name, kind in rows.dtypes if kind == "string"]
    numbers = [name for name, kind in rows.dtypes if kind == "double"]
    places, terms = [f"{name}_place" for name in texts], [f"{name}_terms" for name in texts]
    encoding = [
        StringIndexer(inputCols=texts, outputCols=places),
        OneHotEncoder(inputCols=places, outputCols=terms),
    ]
    assembler = VectorAssembler(inputCols=numbers + terms, outputCol="features")
    stages = [*(encoding if texts else []), assembler, LogisticRegression(maxIter=1)]
    return Pipeline(stages=stages).fit(rows)


def transform_against_predict(spark, folder, numbers, texts):
    rows = in_parquet(spark, table(5000, numbers, texts), folder)
    fit = spark_apbm.train(rows, reg_param=0.01, quiet=True)
    race(
        f"transform against predict, {numbers} numbers and {texts} texts",
        lambda: fit.model.transform(rows).select("prediction", "probability").collect(),
        lambda: fit.predict(rows).select("prediction", "probability").collect(),
        5,
    )
    bare = bare_pipeline(rows)
    race(
        "  MLlib's stages alone, which clean no cell, against predict",
        lambda: bare.transform(rows).select("prediction", "probability").collect(),
        lambda: fit.predict(rows).select("prediction", "probability").collect(),
        5,
    )


if __name__ == "__main__":
    builder = SparkSession.builder.master("local[2]").config("spark.driver.memory", "6g")
    builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false")
    session = spark_apbm.configure(builder).getOrCreate()
    with tempfile.TemporaryDirectory() as scratch:
        if "frames" not in sys.argv:
            transform_against_predict(session, scratch, 100, 0)
            transform_against_predict(session, scratch, 0, 30)
        if "pipeline" not in sys.argv:
            pandas_against_parquet(session, scratch, 30, 0)
            pandas_against_parquet(session, scratch, 20, 10)
