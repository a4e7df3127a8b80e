"""Times the routes into and out of a table's model: python src/test/python/bench_tables.py

Each figure is the median of warm runs that alternate with those of its peer, or with curves a
first run. The words pipeline, frames, curves and jobs each ask for one part.
"""

import functools
import os
import statistics
import subprocess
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


def race(title, ours, peer, warm_ups, runs=RUNS):
    seconds = ([], [])
    for _ in range(warm_ups + runs):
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


def bent_table(rows, numbers, texts):
    """Waves in two thirds of the numbers, half of which are skewed, and two pairs."""
    random = np.random.default_rng(0)
    draws = [(random.lognormal, random.normal)[at % 2](size=rows) for at in range(numbers)]
    codes = [random.integers(5 + 8 * at, size=rows) for at in range(texts)]
    score = sum(np.sin((1 + at % 3) * draws[at]) for at in range(2 * numbers // 3))
    score += draws[1] * draws[3] + draws[5] * (codes[0] - 2) + sum(map(np.cos, codes))
    chance = 1 / (1 + np.exp(1.5 * (score.mean() - score) / score.std()))
    columns = {f"n{at}": cells for at, cells in enumerate(draws)}
    columns |= {f"t{at}": "level " + pd.Series(cells).astype(str) for at, cells in enumerate(codes)}
    return pd.DataFrame({**columns, "label": (random.random(rows) < chance).astype(int)})


def whole_job_with_curves(folder, files):
    frame, stored = bent_table(2_000_000, 24, 6), tempfile.mkdtemp(dir=folder)
    for at, rows in enumerate(np.array_split(frame.index, files)):
        frame.loc[rows].to_parquet(os.path.join(stored, f"{at:03}.parquet"), index=False)
    # These make one partition of each file.
    sizes = [f"-c=spark.sql.files.{name}=1g" for name in ("maxPartitionBytes", "openCostInBytes")]
    linear = ["apbm", "train", "--master=local[2]", "--driver-memory=4g", *sizes]
    linear += ["--input", stored, "--output", os.path.join(folder, "model"), "--overwrite"]
    run = functools.partial(subprocess.run, check=True, capture_output=True)
    race(
        f"the whole job in {files} partitions, curves and pairs against lines",
        lambda: run([*linear, "--curves=auto", "--pairs=auto"]),
        lambda: run(linear),
        warm_ups=0,
        runs=1,
    )


def pipeline_of_many_curves(spark, folder):
    rows = in_parquet(spark, bent_table(10_000, 1000, 1), folder)
    fit = spark_apbm.train(rows, curves="auto", quiet=True)
    print(f"1,000 curves: {fit.report['passes']} passes in {fit.report['seconds']:.0f} s")
    race(
        "  transform against predict",
        lambda: fit.model.transform(rows).select("probability").collect(),
        lambda: fit.predict(rows).select("probability").collect(),
        warm_ups=0,
        runs=1,
    )


if __name__ == "__main__":
    builder = SparkSession.builder.master("local[2]").config("spark.driver.memory", "6g")
    builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false")
    session = spark_apbm.configure(builder).getOrCreate()
    with tempfile.TemporaryDirectory() as scratch:
        parts = sys.argv[1:] or ["pipeline", "frames", "curves", "jobs"]
        if "pipeline" in parts:
            transform_against_predict(session, scratch, 100, 0)
            transform_against_predict(session, scratch, 0, 30)
        if "frames" in parts:
            pandas_against_parquet(session, scratch, 30, 0)
            pandas_against_parquet(session, scratch, 20, 10)
        if "curves" in parts:
            pipeline_of_many_curves(session, scratch)
        if "jobs" in parts:
            whole_job_with_curves(scratch, 2)
            whole_job_with_curves(scratch, 200)
