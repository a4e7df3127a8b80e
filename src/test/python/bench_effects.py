"""Races curves and pairs against other models: python src/test/python/bench_effects.py TABLE...

A table is a CSV file with two classes in `y`, and 1 in `test` for the rows that only measure.
The peers need scikit-learn, interpret-core, and an Rscript that has mgcv.
"""

import argparse
import pathlib
import signal
import subprocess
import tempfile
import time

import numpy as np
import pandas as pd
from interpret.glassbox import ExplainableBoostingClassifier
from pyspark.ml import Pipeline
from pyspark.ml.classification import GBTClassifier
from pyspark.ml.feature import StringIndexer, VectorAssembler
from pyspark.sql import SparkSession
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import log_loss

import spark_apbm

PATIENCE = 300
CORES = 2

BAM = f"""
rows <- read.csv(commandArgs(TRUE)[1], stringsAsFactors = TRUE)
train <- rows[rows$test == 0, ]
term <- function(name) {{
  count <- length(unique(train[[name]]))
  if (count < 2) NULL
  else if (is.factor(train[[name]])) sprintf("s(%s, bs = 're')", name)
  else if (count < 5) name
  else sprintf("s(%s, bs = 'cs', k = %d)", name, min(10, count - 1))
}}
model <- reformulate(unlist(lapply(setdiff(names(rows), c("y", "test")), term)), "y")
began <- Sys.time()
fit <- mgcv::bam(model, binomial, train, discrete = TRUE, nthreads = {CORES},
                 drop.unused.levels = FALSE)
seconds <- as.numeric(Sys.time() - began, units = "secs")
cat(seconds, predict(fit, rows[rows$test == 1, ], type = "response"))
"""


def split(table):
    return [table[table.test == side].drop(columns="test") for side in (0, 1)]


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def give_up(*_):
    raise TimeoutError


def for_peers(table, fills):
    """A date as its weekday, day and hour, and the commonest 250 levels of a text."""
    columns = {}
    for name, cells in table.drop(columns=["y", "test"]).items():
        seen = table.test == 0
        if pd.api.types.is_numeric_dtype(cells):
            columns[name] = cells.astype(float).fillna(cells[seen].median() if fills else np.nan)
            if fills and cells.isna().any():
                columns[name, "missing"] = cells.isna().astype(float)
        elif cells.dropna().astype(str).str.match(r"\d{4}-\d\d-\d\d").all():
            times = pd.to_datetime(cells).dt
            for part in ("day_of_week", "day_of_year", "hour"):
                columns[name, part] = getattr(times, part).astype(float)
        else:
            levels = cells.astype(str).fillna("")
            kept = levels.where(levels.isin(levels[seen].value_counts().index[:250]), "other")
            columns[name] = ("level " + kept).astype("category")
    named = {f"x{at}": cells for at, cells in enumerate(columns.values())}
    return pd.DataFrame({**named, "y": table.y, "test": table.test})


def ours(table, **options):
    train, test = split(table)
    fit, seconds = timed(lambda: spark_apbm.train(train, label="y", quiet=True, **options))
    assert fit.report["proven"]
    return fit.evaluate(test).log_loss, seconds


def mllib_trees(table):
    """Of 100 trees, as many as are best on a seventh of the training rows."""
    spark = SparkSession.active()
    frame = for_peers(table, fills=True)
    texts = list(frame.select_dtypes("category"))
    numbers = [name for name in frame if name not in [*texts, "y", "test"]]
    train, test = map(spark.createDataFrame, split(frame.astype(dict.fromkeys(texts, str))))
    places = [f"{name}_place" for name in texts]
    stages = [
        StringIndexer(inputCols=texts, outputCols=places, handleInvalid="keep"),
        VectorAssembler(inputCols=numbers + places, outputCol="features"),
    ]

    def fit():
        encoder = Pipeline(stages=stages if texts else stages[1:]).fit(train)
        fitted, judged = encoder.transform(train).cache().randomSplit([6.0, 1.0], seed=0)
        model = GBTClassifier(labelCol="y", maxIter=100, maxBins=255, seed=0).fit(fitted)
        return encoder, model, np.argmin(model.evaluateEachIteration(judged))

    (encoder, model, best), seconds = timed(fit)
    # MLlib's logistic loss is twice the usual one.
    return model.evaluateEachIteration(encoder.transform(test))[best] / 2, seconds


def fit_and_measure(model, table):
    train, test = split(for_peers(table, fills=False))
    _, seconds = timed(lambda: model.fit(train.drop(columns="y"), train.y))
    return log_loss(test.y, model.predict_proba(test.drop(columns="y"))), seconds


def mgcv(table):
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        for_peers(table, fills=True).to_csv(file.name, index=False)
        printed = subprocess.check_output(["Rscript", "-", file.name], input=BAM, text=True)
    seconds, *chances = map(float, printed.split())
    return log_loss(split(table)[1].y, chances), seconds


CONTENDERS = {
    "linear": lambda table: ours(table, reg_param="auto"),
    "ours": lambda table: ours(table, curves="auto", pairs="auto"),
    "ebm": lambda table: fit_and_measure(
        ExplainableBoostingClassifier(interactions=10, outer_bags=4, n_jobs=CORES), table
    ),
    "bam": mgcv,
    "gbt": mllib_trees,
    "histogram": lambda table: fit_and_measure(
        HistGradientBoostingClassifier(
            learning_rate=0.04,
            max_leaf_nodes=15,
            max_iter=2000,
            early_stopping=True,
            random_state=0,
        ),
        table,
    ),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=pathlib.Path)
    parser.add_argument("--only", nargs="+", choices=CONTENDERS, default=list(CONTENDERS))
    asked = parser.parse_args()
    builder = SparkSession.builder.master(f"local[{CORES}]").config("spark.driver.memory", "6g")
    builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false")
    spark_apbm.configure(builder).getOrCreate().sparkContext.setLogLevel("ERROR")
    tables = {path.name.split(".")[0]: pd.read_csv(path) for path in asked.tables}
    for warmed in {"linear", "ours", "gbt"}.intersection(asked.only):
        CONTENDERS[warmed](min(tables.values(), key=len))
    signal.signal(signal.SIGALRM, give_up)
    print("table\tcontender\tlog loss\tseconds")
    for title, rows in tables.items():
        for contender in asked.only:
            signal.alarm(PATIENCE)
            try:
                figures = "{:.4f}\t{:.1f}".format(*CONTENDERS[contender](rows))
            except (TimeoutError, subprocess.CalledProcessError) as failure:
                figures = type(failure).__name__
            print(title, contender, figures, sep="\t", flush=True)
