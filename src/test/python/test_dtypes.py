"""A declared type is believed, in every library and every role.

The rows are three groups of 20 with 4, 10 and 16 events, whose scores are 0.2, 0.5 and 0.8.
"""

import copy
import datetime
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml.linalg import DenseVector, SparseVector
from pyspark.sql import DataFrame

import spark_apbm

pytestmark = [pytest.mark.classic, pytest.mark.filterwarnings("error::FutureWarning")]

Y = [int(row < events) for events in (4, 10, 16) for row in range(20)]
SCORES = pytest.approx(np.repeat([0.2, 0.5, 0.8], 20), abs=1e-5)
DAYS = [datetime.timedelta(days) for days in (10, 20, 30)]
DATES = [datetime.date(2024, 1, day) for day in (1, 2, 3)]
EXACT = [Decimal("1.125"), Decimal("2.125"), Decimal("3.125")]
WORDS = ["Bern", "Lima", "Oslo"]


def groups(cells):
    return [cell for cell in cells for _ in range(20)]


def in_pandas(dtype):
    return lambda spark, x, y: pd.DataFrame({"x": pd.Series(x, dtype=dtype), "y": y})


def in_arrow(kind):
    return lambda spark, x, y: pa.table({"x": pa.array(x, kind), "y": y})


def in_polars(dtype):
    return lambda spark, x, y: pl.DataFrame({"x": pl.Series(x, dtype=dtype), "y": y})


def in_spark(kind):
    def literal(cell):
        if isinstance(cell, list):
            return f"array({', '.join(map(literal, cell))})"
        return f"INTERVAL {cell.days} DAYS" if isinstance(cell, datetime.timedelta) else f"'{cell}'"

    def build(spark, x, y):
        rows = ", ".join(f"({literal(cell)}, {label})" for cell, label in zip(x, y))
        return spark.sql(f"SELECT CAST(x AS {kind}) AS x, y FROM VALUES {rows} t(x, y)")

    return build


# Each with its three cells and what a feature of it is. Those marked first run in every build.
DTYPES = {
    "*pandas uint8": (in_pandas("uint8"), [1, 2, 3], "number"),
    "pandas Int32": (in_pandas("Int32"), [1, 2, 3], "number"),
    "pandas uint64": (in_pandas("uint64"), [1, 2, 3], "number"),
    "pandas float16": (in_pandas("float16"), [1.5, 2.5, 3.5], "number"),
    "pandas float32": (in_pandas("float32"), [1.1, 2.1, 3.1], "number"),
    "pandas Float64": (in_pandas("Float64"), [1.125, 2.125, 3.125], "number"),
    "pandas sparse": (in_pandas(pd.SparseDtype(float, 1.0)), [1, 2, 3], "number"),
    "pandas objects": (in_pandas(object), [1, 2.0, np.float32(3)], "number"),
    "*pandas Decimal": (in_pandas(object), EXACT, "number"),
    "pandas timedelta": (in_pandas("timedelta64[ns]"), DAYS, "number"),
    "pandas arrow int": (in_pandas("int16[pyarrow]"), [1, 2, 3], "number"),
    "pandas string": (in_pandas("string"), WORDS, "category"),
    "*pandas codes": (in_pandas("category"), [20, 30, 10], "category"),
    "pandas levels": (in_pandas("category"), ["NA", "Aa", "aa"], "category"),
    "pandas bool objects": (in_pandas(object), [False, False, True], "flag"),
    "pandas boolean": (in_pandas("boolean"), [False, False, True], "flag"),
    "pandas datetime": (in_pandas("datetime64[ns]"), DATES, "unused"),
    "pandas words": (in_pandas(object), [["a"], ["b", "c"], []], "unused"),
    "pandas sets": (in_pandas(object), [{1}, {2}, {3}], "unused"),
    "pandas lists": (in_pandas(object), [[0], (1.0,), np.array([2])], "vector"),
    "*pandas vectors": (
        in_pandas(object),
        [SparseVector(2, {}), DenseVector([0, 1]), SparseVector(2, {1: 2})],
        "vector",
    ),
    "arrow uint16": (in_arrow(pa.uint16()), [1, 2, 3], "number"),
    "arrow float": (in_arrow(pa.float32()), [1.1, 2.1, 3.1], "number"),
    "arrow decimal": (in_arrow(pa.decimal128(9, 3)), EXACT, "number"),
    "*arrow duration": (in_arrow(pa.duration("s")), DAYS, "number"),
    "arrow string": (in_arrow(pa.large_string()), WORDS, "category"),
    "arrow dictionary": (in_arrow(pa.dictionary(pa.int8(), pa.int64())), [20, 30, 10], "category"),
    "*arrow bool": (in_arrow(pa.bool_()), [False, False, True], "flag"),
    "arrow date": (in_arrow(pa.date32()), DATES, "unused"),
    "arrow list": (in_arrow(pa.list_(pa.float32(), 1)), [[0], [1], [2]], "vector"),
    "polars int": (in_polars(pl.UInt32), [1, 2, 3], "number"),
    "polars decimal": (in_polars(pl.Decimal(9, 3)), EXACT, "number"),
    "polars duration": (in_polars(pl.Duration), DAYS, "number"),
    "polars string": (in_polars(pl.String), WORDS, "category"),
    "*polars enum": (in_polars(pl.Enum(["aa", "NA", "Aa"])), ["NA", "Aa", "aa"], "category"),
    "polars bool": (in_polars(pl.Boolean), [False, False, True], "flag"),
    "polars list": (in_polars(pl.List(pl.Int64)), [[0], [1], [2]], "vector"),
    "spark tinyint": (in_spark("TINYINT"), [1, 2, 3], "number"),
    "*spark float": (in_spark("FLOAT"), [1.1, 2.1, 3.1], "number"),
    "spark decimal": (in_spark("DECIMAL(9, 3)"), EXACT, "number"),
    "spark interval": (in_spark("INTERVAL DAY"), DAYS, "number"),
    "spark string": (in_spark("STRING"), WORDS, "category"),
    "spark boolean": (in_spark("BOOLEAN"), [False, False, True], "flag"),
    "spark date": (in_spark("DATE"), DATES, "unused"),
    "spark array": (in_spark("ARRAY<INT>"), [[0], [1], [2]], "vector"),
}


@pytest.fixture(
    params=[pytest.param(name, marks=[] if name[0] == "*" else pytest.mark.slow) for name in DTYPES]
)
def dtype(request, spark):
    build, cells, role = DTYPES[request.param]
    return (lambda x, y: build(spark, x, y)), cells, role


def train(rows, **options):
    return spark_apbm.train(rows, **{"label": "y", "tol": 1e-14, "quiet": True, **options})


def cells_of(frame, name):
    if isinstance(frame, DataFrame):
        return [row[name] for row in frame.select(name).collect()]
    return frame[name].to_pylist() if isinstance(frame, pa.Table) else frame[name].to_list()


def scores(fit, rows):
    return cells_of(fit.predict(rows), "probability_1")


def with_z(frame):
    """With a feature that tells the groups apart."""
    if isinstance(frame, DataFrame):
        return frame.coalesce(1).selectExpr("*", "floor(monotonically_increasing_id() / 20) AS z")
    z = groups([0, 1, 2])
    if isinstance(frame, pa.Table):
        return frame.append_column("z", [z])
    return (
        frame.assign(z=z) if isinstance(frame, pd.DataFrame) else frame.with_columns(z=pl.Series(z))
    )


def test_as_a_feature_and_at_scoring(dtype):
    build, cells, role = dtype
    rows = build(groups(cells), Y)
    if role == "unused":
        assert train(with_z(rows)).report["notices"][0].startswith("Left out 'x'")
        return
    fit = train(rows)
    assert fit.report["columns"][0]["role"] == role.replace("flag", "category")
    expected = pytest.approx(groups([0.35, 0.35, 0.8]), abs=1e-5) if role == "flag" else SCORES
    assert scores(fit, rows) == expected
    as_objects = pd.DataFrame({"x": pd.Series(cells_of(rows, "x"), dtype=object)})
    assert scores(fit, as_objects) == expected


def test_as_the_label(dtype):
    build, cells, role = dtype
    rows = with_z(build([cells[2 * y] for y in Y], Y))
    options = {"label": "x", "features": "z"}
    if role == "vector" or (role == "unused" and (cells != DATES or isinstance(rows, DataFrame))):
        with pytest.raises(IllegalArgumentException, match="'x' has the type"):
            train(rows, **options)
        return
    fit = train(rows, **options)
    assert fit.evaluate(rows).accuracy == pytest.approx(0.7)
    if cells not in (DAYS, DATES):
        pairs = zip(cells_of(fit.predict(rows), "prediction"), cells_of(rows, "x"))
        assert sum(predicted == label for predicted, label in pairs) == 42


def test_as_the_weight(dtype):
    build, cells, role = dtype
    rows = with_z(build([cells[2 * y] if role != "flag" else True for y in Y], Y))
    if role not in ("number", "flag") and cells != [20, 30, 10]:
        with pytest.raises(IllegalArgumentException, match=r"the weight is|'x' has the type"):
            train(rows, weight="x")
        return
    ratio = 1 if role == "flag" else float(cells[2] / cells[0])
    odds = ratio * np.repeat([0.25, 1, 4], 20)
    assert scores(train(rows, weight="x"), rows) == pytest.approx(odds / (1 + odds), abs=1e-5)


def test_excluded(dtype):
    build, cells, _ = dtype
    rows = with_z(build(groups(cells), Y))
    assert scores(train(rows, exclude="x"), rows) == SCORES


def frame(cells, **more):
    return pd.DataFrame({"x": groups(cells), "y": Y, **more})


@pytest.mark.parametrize("cells", [EXACT, [1.125, 2.125, 3.125], [1.125, "2.125", 3.125]])
def test_a_number_is_not_guessed_at_beside_decimal_commas(spark, cells):
    rows = frame(cells, comma=["0,5", "1,5"] * 30)
    fit = train(rows)
    assert fit.coefficients.estimate[1] == pytest.approx(1.386294)
    assert scores(fit, rows.iloc[0].to_frame().T) == pytest.approx([0.2])


def test_odd_objects_keep_their_meaning(spark):
    commas = ["0,5", "1,5"] * 30
    nested = frame([{"k": 1.125}, {"k": "2.125"}, {"k": 3.125}], comma=commas)
    assert train(nested).coefficients.estimate[2] == pytest.approx(1.386294)
    for rows in (
        frame([{"k": 1.125}, {"k": pd.NA}, {"k": 3.125}], comma=commas),
        frame([["0"], ["1"], ["2"]], lone=[np.array(1)] * 60),
        frame([(5, 2), (9, 2), (1, 2)]).astype({"x": "category"}),
    ):
        assert scores(train(rows), rows) == SCORES
    halves = [pa.array(half) for half in np.split(np.array(groups(["b", None, "a"])), 2)]
    coded = pa.chunked_array([half.dictionary_encode(null_encoding="encode") for half in halves])
    rows = pa.table({"x": coded, "y": Y})
    assert scores(train(rows), rows) == SCORES


def test_a_struct_that_is_null_keeps_its_fields(spark):
    rows = pa.table({"x": groups([{"k": 1.0}, None, {"k": 3.0}]), "y": Y})
    for each in (rows, pl.from_arrow(rows)):
        assert scores(train(each), each[20:21]) == pytest.approx([0.5], abs=1e-5)


def test_a_level_is_the_same_whatever_else_its_column_holds(spark):
    ages = pd.Series(groups([20, 50, 80]))
    fit = train(pd.DataFrame({"x": pd.cut(ages, [0, 30, 60, 90]), "y": Y}))
    later = pd.DataFrame({"x": pd.cut(pd.concat([ages, pd.Series([np.nan])]), [0, 30, 60, 90])})
    assert scores(fit, later)[:60] == SCORES
    assert scores(fit, later.astype({"x": "interval[float64]"}))[:60] == SCORES
    codes = frame([0.1, 0.2, 0.3])
    assert scores(train(codes, categorical="x"), codes.astype({"x": "float32"})) == SCORES


def test_gaps_and_structs_arrive_from_every_library_in_several_chunks(spark, monkeypatch):
    monkeypatch.setattr("spark_apbm._frames._BYTES_IN_A_PARTITION", 500)
    cells = {
        "y": Y,
        "user": [{"city": city, "tags": ["a"]} for city in groups(["Bern", None, "Oslo"])],
        "count": groups([1, None, 3]),
        "flag": groups([True, None, False]),
        "word": groups(["é", None, "b"]),
        "none": [None] * 60,
    }
    for rows in (pd.DataFrame(cells), pa.table(cells), pl.DataFrame(cells)):
        fit = train(rows, no_inference=True)
        gaps = {each["name"]: each["missing"] for each in fit.report["columns"]}
        assert [gaps[name] for name in ("user.city", "count", "flag", "word")] == [20] * 4
        assert scores(fit, rows) == SCORES
        assert scores(train(rows, features="user.city"), rows[20:21]) == pytest.approx([0.5], 1e-4)
        assert len(train(rows, features="count,word").predict(rows[:0])) == 0


def test_names_that_are_numbers_tuples_or_taken(spark):
    numbered = pd.DataFrame({0: groups([1, 2, 3]), 2: 1, 3: Y})
    with pytest.raises(IllegalArgumentException, match="there is no column '1'"):
        train(numbered, label=3, exclude=[1])
    nested = pd.DataFrame({("a", "x"): groups([1, 2, 3]), ("a", "z"): range(60), ("b", "y"): Y})
    fit = train(nested, label=("b", "y"), exclude=[("a", "z")])
    assert fit.predict(nested)["probability_1"].tolist() == SCORES
    assert "whole numbers of '('a', 'x')' as amounts" in fit.report["notices"][0]
    taken = pd.DataFrame({"probability": groups([1, 2, 3]), "y": np.array(Y) + 1})
    assert train(taken).predict(taken)["probability_2"].tolist() == SCORES


def test_a_fit_is_copied_pickled_and_saved_where_python_works(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = frame([1, 2, 3])
    fit = train(rows, checkpoint_dir="steps")
    fit.save("m")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m", "steps"]
    for other in (spark_apbm.load("m"), copy.deepcopy(fit), pickle.loads(pickle.dumps(fit))):
        pd.testing.assert_frame_equal(other.coefficients, fit.coefficients)
        assert other.report == fit.report
        assert scores(other, rows) == SCORES
