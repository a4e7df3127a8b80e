"""Scores a pandas frame by each route that leaves Spark. Each gives the columns that it adds."""

import contextlib
import functools
import glob
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import duckdb
import numpy as np
import onnx
import onnxruntime
import pandas as pd
import psycopg
import pyarrow
import pytest

from support import PROJECT

onnxruntime.disable_telemetry_events()


def cells_of(frame):
    """Python's own values, with None for a missing one."""
    return frame.astype(object).where(frame.notna(), None)


def by_duckdb(fit, frame):
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as database:
        database.execute("SET TimeZone = 'Asia/Tokyo'")
        database.register("rows", pyarrow.Table.from_pandas(frame, preserve_index=False))
        return database.sql(fit.to_sql("rows", dialect="duckdb")).df().iloc[:, frame.shape[1] :]


def by_spark(fit, frame, spark):
    with tempfile.TemporaryDirectory() as folder:
        frame.to_parquet(f"{folder}/rows", index=False, coerce_timestamps="us")
        spark.read.parquet(f"{folder}/rows").createOrReplaceTempView("rows")
        scored = spark.sql(fit.to_sql("rows"))
        width = frame.shape[1]
        return pd.DataFrame(
            [row[width:] for row in scored.collect()], columns=scored.columns[width:]
        )


def by_onnx(fit, frame, zone="UTC"):
    graph = fit.to_onnx()
    onnx.checker.check_model(graph, full_check=True)
    session = onnxruntime.InferenceSession(graph, providers=["CPUExecutionProvider"])

    def tensor(cells, kind):
        if kind == "tensor(string)":
            return np.array(["(missing)" if pd.isna(x) else str(x) for x in cells], dtype=object)
        if cells.dtype.kind == "m":
            cells = cells.dt.total_seconds()
        if cells.dtype.kind == "M":
            clock = cells.dt.tz_convert(zone).dt.tz_localize(None) if cells.dt.tz else cells
            cells = (clock - pd.Timestamp(0)).dt.total_seconds()
        return np.array(cells_of(cells).tolist(), dtype=float)

    inputs = {each.name: tensor(frame[each.name], each.type) for each in session.get_inputs()}
    names = [each.name for each in session.get_outputs()]
    return pd.DataFrame(dict(zip(names, session.run(None, inputs))))


@functools.cache
def loader_of_scorers(spark):
    """In a class loader that has the JDK and the small jar alone."""
    java, array = spark._jvm.java, spark.sparkContext._gateway.new_array

    def array_of(kind, value):
        items = array(kind, 1)
        items[0] = value
        return items

    jar = java.io.File(str(PROJECT / "target" / "spark-apbm-scorer.jar")).toURI().toURL()
    parent = java.lang.ClassLoader.getPlatformClassLoader()
    kind = java.net.URLClassLoader(array_of(java.net.URL, jar), parent).loadClass(
        "io.apbm.model.TableScorer"
    )
    load = next(method for method in kind.getMethods() if method.getName() == "load")
    return lambda path: load.invoke(None, array_of(java.lang.Object, java.io.File(path).toPath()))


def by_jar(fit, frame, spark):
    with tempfile.TemporaryDirectory() as folder:
        fit.save(f"{folder}/fit")
        scorer = loader_of_scorers(spark)(f"{folder}/fit")
    rows = cells_of(frame).map(lambda x: x.isoformat() if isinstance(x, pd.Timestamp) else x)
    scores = scorer.score(cells_of(rows).to_dict("records"))
    return pd.DataFrame(
        {"prediction": score.prediction()}
        | {f"probability_{name}": chance for name, chance in score.probabilities().items()}
        for score in scores
    )


@contextlib.contextmanager
def postgresql():
    """A connection to a server of its own, which listens only on a socket in its folder."""
    initdb = shutil.which("initdb") or max(
        glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=""
    )
    if not initdb:
        pytest.skip("PostgreSQL's initdb was not found.")
    tools = Path(initdb).resolve().parent
    # The server refuses to run as root.
    user = "nobody" if os.getuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments):
            command = [tools / tool, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--username=test", "--auth=trust", "--encoding=UTF8", "--locale=C", "-N")
        run("pg_ctl", "-l", "log", "-o", f"-k {folder} -h '' -c TimeZone=Asia/Tokyo", "start")
        try:
            with psycopg.connect(
                host=folder, user="test", dbname="postgres", autocommit=True
            ) as db:
                yield db
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


def by_postgresql(fit, frame, database):
    def kind(cells):
        if cells.dtype.kind == "M":
            return "timestamptz" if cells.dt.tz else "timestamp"
        return {"f": "float8", "i": "integer", "b": "boolean", "m": "interval"}.get(
            cells.dtype.kind, "text"
        )

    # The server may store rows in another order.
    frame = frame.assign(place=range(len(frame)))
    columns = [f'"{name.replace(chr(34), 2 * chr(34))}" {kind(frame[name])}' for name in frame]
    database.execute(f"DROP TABLE IF EXISTS rows; CREATE TABLE rows ({', '.join(columns)})")
    with database.cursor().copy("COPY rows FROM STDIN") as copy:
        for row in cells_of(frame).itertuples(index=False):
            copy.write_row(row)
    found = database.execute(fit.to_sql("rows", dialect="postgresql") + "ORDER BY place")
    names = [column.name for column in found.description]
    return pd.DataFrame(found.fetchall(), columns=names).iloc[:, frame.shape[1] :]


def by_scorecard(card, row):
    """A row's points, as a person would find them who has only the card. It knows no times."""

    def shares(lines, level, value, cell):
        """Of each level of one column."""
        knots = lines[[level, value]].dropna().drop_duplicates()
        names = list(lines[level].unique())
        if pd.isna(cell):
            return {"(missing)": 1}
        if "(unseen)" in names:
            return {str(cell) if str(cell) in names else "(unseen)": 1}
        for name in names:
            if name.startswith("exactly ") and float(name[8:]) == cell:
                return {name: 1}
        if knots.empty:
            bands = [name for name in names if ", " in name]
            return {[name for name in bands if float(name[1:].split(",")[0]) <= cell][-1]: 1}
        hats = np.eye(len(knots))
        return {name: np.interp(cell, knots[value], hat) for name, hat in zip(knots[level], hats)}

    total = card.points[0]
    for effect, lines in card[1:].groupby("effect"):
        if "(per unit)" in set(lines.level):
            per_unit, missing = lines.points
            total += missing if pd.isna(row[effect]) else per_unit * row[effect]
            continue
        first, *second = effect.split(" x ")
        weights = lines.level.map(shares(lines, "level", "value", row[first]))
        if second:
            weights *= lines.level_2.map(shares(lines, "level_2", "value_2", row[second[0]]))
        total += (weights * lines.points).sum()
    return total
