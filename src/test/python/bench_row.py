"""Times the scoring of one row: python src/test/python/bench_row.py TABLE.csv LABEL

The small jar, alone in its JVM, takes each row's cells as text. Its peer is the stock pipeline's
``transform`` of one row. Both are warm, and each figure is a median.
"""

import statistics
import subprocess
import sys
import tempfile
import time

import pandas as pd
from pyspark.sql import SparkSession

import spark_apbm
from support import PROJECT

JAR = PROJECT / "target/spark-apbm-scorer.jar"
PROGRAM = PROJECT / "src/test/java/io/apbm/model/ScorerBenchmark.java"


def micros_of_the_jar(fit, table):
    with tempfile.TemporaryDirectory() as folder:
        fit.save(f"{folder}/fit")
        table.to_csv(f"{folder}/rows", sep="\t", index=False)
        command = ["java", "-cp", JAR, PROGRAM, f"{folder}/fit", f"{folder}/rows"]
        micros, mean = map(float, subprocess.check_output(command).split())
    assert abs(mean - fit.predict(table).filter(like="probability_").iloc[:, 1].mean()) < 1e-9
    return micros


def micros_of_transform(fit, table):
    row = SparkSession.getActiveSession().createDataFrame(table.head(1)).coalesce(1).cache()
    seconds = []
    for _ in range(30):
        began = time.perf_counter()
        fit.model.transform(row).select("probability").collect()
        seconds.append(time.perf_counter() - began)
    return 1e6 * statistics.median(seconds[15:])


if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1], dtype=str, keep_default_na=False)
    for title, options in [
        ("lines", {}),
        ("curves and pairs", {"curves": "auto", "pairs": "auto"}),
    ]:
        fit = spark_apbm.train(table, label=sys.argv[2], quiet=True, **options)
        ours, peer = micros_of_the_jar(fit, table), micros_of_transform(fit, table)
        print(f"{title}: {ours:.1f} microseconds against {peer:,.0f}, ratio {peer / ours:,.0f}")
