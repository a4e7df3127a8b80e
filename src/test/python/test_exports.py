"""Every route of scoring gives what a closed form or ``predict`` gives."""

import functools
import json
import os

import duckdb
import numpy as np
import pandas as pd
import pytest
from pyspark.errors import IllegalArgumentException
from scipy.special import expit, softmax

import routes
import spark_apbm
from support import PROJECT

pytestmark = [pytest.mark.classic, pytest.mark.filterwarnings("ignore::spark_apbm.FitWarning")]

DRAWS = int(os.environ.get("APBM_TEST_TABLES", "4"))
SHARED = PROJECT.parent / "shared"


@pytest.fixture(scope="module")
def database():
    with routes.postgresql() as connection:
        yield connection


@pytest.fixture(
    params=[
        "predict",
        "jar",
        "spark",
        "duckdb",
        "onnx",
        pytest.param("postgresql", marks=pytest.mark.slow),
    ]
)
def route(request, spark):
    """Its ``name`` is that of the parameter."""
    scorers = {
        "predict": lambda fit, frame: fit.predict(frame).iloc[:, frame.shape[1] :],
        "jar": lambda fit, frame: routes.by_jar(fit, frame, spark),
        "spark": lambda fit, frame: routes.by_spark(fit, frame, spark),
        "duckdb": routes.by_duckdb,
        "onnx": lambda fit, frame: routes.by_onnx(fit, frame, "Europe/Berlin"),
        "postgresql": lambda fit, frame: routes.by_postgresql(
            fit, frame, request.getfixturevalue("database")
        ),
    }
    scorer = functools.partial(scorers[request.param])
    scorer.name = request.param
    return scorer


def number(name):
    return {"name": name, "decimal": "POINT"}


def line(name, slope, fill=0):
    return {"kind": "number", "input": number(name), "fill": fill}, [slope]


def curve(name, knots, values, steps=False):
    axis = {"of": "number", "input": number(name), "knots": {"at": knots, "steps": steps}}
    return {"kind": "curve", "axis": axis}, values


def category(name, reference, **levels):
    read = {"name": name, "reference": reference, "levels": list(levels), "numbersAreCodes": True}
    return {"kind": "category", "input": read}, list(levels.values())


C = curve("c", [10, 20], [0, 1, -2])


@pytest.fixture
def written(spark, tmp_path):
    """Loads a model's file that is written by hand, as docs/formats.md describes it."""

    def load(*effects, **more):
        file = {
            "formatVersion": 4,
            "label": "y",
            "classes": ["no", "yes"],
            "effects": [effect for effect, _ in effects],
            "coefficients": [{"values": values} for _, values in effects],
            "intercepts": [0],
            "thresholds": [0.5],
        }
        (tmp_path / "model.json").write_text(json.dumps(file | more))
        return spark_apbm.load(tmp_path / "model.json")

    return load


def log_odds(scored):
    return np.log(scored.probability_yes / scored.probability_no).tolist()


def test_curves_steps_and_lines_at_their_edges(route, written):
    """Each row moves one column from where it adds 0."""
    fit = written(
        C,
        curve("whole", [10, 20], [0, 1, -2]),
        line("large", 0.12345678901234567e-9),
        curve("time", [1_700_000_000, 1_700_000_060], [0, 1, 0]),
        curve("band", [0.0101, 0.0129], [0, 1, 2, 3], steps=True),
        category("id", "1", **{"16777216": 1, "16777217": 2}),
        line("coded", 1, fill=0.25),
        missing=["-9"],
    )
    cases = [
        *zip("ccccc", [-1e300, 10, 20, 1e300, np.nan], [0, 0, 1, 1, -2]),
        ("whole", 15, 0.5),
        ("large", 2_000_000_000, 0.24691357802469134),
        ("time", 1_700_000_030, 0.5),
        *zip(
            ["band"] * 4,
            [np.nextafter(0.0101, 0), 0.0101, np.nextafter(0.0129, 0), 0.0129],
            [0, 1, 1, 2],
        ),
        ("id", 16_777_216, 1),
        ("id", 16_777_217, 2),
        ("coded", -9, 0.25),
    ]
    rest = {"c": 0.0, "whole": 0, "large": 0, "time": 0, "band": 0.0, "id": 1, "coded": 0}
    rows = pd.DataFrame([rest | {column: cell} for column, cell, _ in cases])
    assert log_odds(route(fit, rows)) == pytest.approx([case[2] for case in cases], abs=1e-12)


def test_nan_in_a_database_is_missing(written):
    query = written(C).to_sql("rows", dialect="duckdb")
    scored = duckdb.sql(f"WITH rows AS (SELECT 'NaN'::DOUBLE AS c) {query}").df()
    assert log_odds(scored) == pytest.approx([-2])


def test_extreme_scores_and_thresholds(route, written):
    rows = pd.DataFrame({"x": [800, -800, -40, np.log(0.3 / 0.7), np.log(0.1 / 0.9)]})
    scored = route(written(line("x", 1), thresholds=[0.2]), rows)
    assert scored.probability_yes.tolist() == pytest.approx(
        [1, 0, 4.248354255e-18, 0.3, 0.1], rel=1e-9, abs=0
    )
    assert scored.prediction.tolist() == ["yes", "no", "no", "yes", "no"]

    three = {"classes": ["a", "b", "c"], "intercepts": [0, 0, 0], "thresholds": [0.9, 0.1, 0.1]}
    fit = written((line("x", 0)[0], [800, 799, 0]), **three)
    scored = route(fit, pd.DataFrame({"x": [1.0]}))
    assert scored.filter(like="probability_").values[0] == pytest.approx(softmax([800, 799, 0]))
    assert scored.prediction.tolist() == ["b"]


def test_names_and_levels_stay_text_and_apart(route, written):
    levels = {"c:d": 1, "O'Neil": 2, "a\\b": 3, "'); DROP TABLE rows; --": 4, "${x} é\n?%s": 5}
    names = ["x", "x_2", "x:z", 'the "best" `one`', "probability", "score_3", "apbm_row"]
    classes = ["é" * 40 + "'1", "é" * 40 + "'2"]
    fit = written(
        *(line(name, 2**-at) for at, name in enumerate(names, 1)),
        category("it's", "a", **levels, **{"(missing)": 6}),
        classes=classes,
        columns=names,
    )
    rows = pd.DataFrame({"it's": [*levels, None, "", "a", "new"]} | dict.fromkeys(names, 1.0))
    scored = route(fit, rows)
    assert scored.columns.is_unique
    expected = expit(np.array([1, 2, 3, 4, 5, 6, 6, 0, 0]) + 1 - 2 ** -len(names))
    assert scored.filter(like="probability_é").iloc[:, 1].tolist() == pytest.approx(expected)
    assert set(scored.prediction) == {classes[1]}
    if "unseen_levels" in scored:
        assert scored.unseen_levels.tolist() == [0] * 8 + [1]


def test_very_small_and_large_numbers_are_levels_in_every_spelling(route, written):
    spelt = ["1.0E-4", "2.5E-5", "-3.0E-9", "1.23456785E7", "1.0E15", "1.5E22"]
    kind, values = category("rate", "0.0", **{level: at for at, level in enumerate(spelt, 1)})
    kind["input"]["numbersAreCodes"] = False
    rows = pd.DataFrame({"rate": list(map(float, spelt))})
    assert log_odds(route(written((kind, values)), rows)) == pytest.approx(values)


def test_a_duration_is_its_seconds(route, written, spark):
    fit = written(line("wait", 1e-5, fill=-1e5), types={"wait": "DURATION"})
    rows = pd.DataFrame({"wait": pd.to_timedelta(["2 days 00:00:01.5", "-1 hour", None])})
    expected = pytest.approx([1.728015, -0.036, -1])
    if route.name == "spark":
        spark.sql("SELECT 7 AS wait").createOrReplaceTempView("rows")
        with pytest.raises(Exception, match=r"must hold intervals|DATATYPE_MISMATCH"):
            spark.sql(fit.to_sql("rows")).collect()
        view = "SELECT make_dt_interval(0, 0, 0, s) AS wait FROM VALUES 172801.5, -3600, NULL t(s)"
        scored = spark.sql(f"WITH rows AS ({view}) {fit.to_sql('rows')}").drop("wait").toPandas()
        assert log_odds(scored) == expected
    else:
        given = rows.assign(wait=rows.wait.dt.total_seconds()) if route.name == "jar" else rows
        assert log_odds(route(fit, given)) == expected


@functools.cache
def trained_on_floats():
    """Its bands and its code have odds of about 1/9, 9 and 1."""
    cells = np.repeat(np.float32([0.1, 0.2, -999.9]), 300)
    rows = pd.DataFrame({"x": cells, "label": np.arange(900) % 10 < np.repeat([1, 9, 5], 300)})
    options = {"knots": {"x": 0.2}, "special_codes": {"x": -999.9}, "steps": "x", "curves": "x"}
    return spark_apbm.train(rows, quiet=True, **options)


def test_a_named_edge_or_code_is_the_same_as_a_float_and_a_double(route):
    named = np.array([0.1, 0.2, -999.9])
    rows = pd.DataFrame({"x": [*named, *named.astype(np.float32).astype(float)]})
    scored = route(trained_on_floats(), rows).probability_true
    assert scored.tolist() == pytest.approx([0.1, 0.9, 0.5] * 2, abs=0.02)


def test_the_model_keeps_its_time_zone(route, written):
    read = {"name": "t", "zone": "Europe/Berlin", "order": "MONTH_FIRST"}
    days = {"of": "time", "input": read, "part": "WEEKDAY", "knots": {"at": [6], "steps": True}}
    hours = {"of": "time", "input": read, "part": "HOUR", "knots": {"at": [0, 24]}}
    fit = written(
        ({"kind": "curve", "axis": days}, [0, 1, -2]),
        ({"kind": "curve", "axis": hours}, [0, 0.24, 0]),
    )
    # Sunday at 23:30 in winter and in summer, a Monday before 1970, and no time.
    instants = ["2024-01-07T22:30:00.9Z", "2024-07-07T21:30:00.0Z", "1969-12-29T05:00:00.5Z", None]
    aware = pd.DataFrame({"t": pd.to_datetime(instants)})
    clock = aware.assign(t=aware.t.dt.tz_convert("Europe/Berlin").dt.tz_localize(None))
    for rows in (aware, clock):
        assert log_odds(route(fit, rows)) == pytest.approx([1.235, 1.235, 0.06, -2], abs=1e-9)


@pytest.mark.slow
def test_many_effects_and_levels_run_or_are_refused_by_name(route, written):
    names = [f"x{at}" for at in range(1200)]
    rows = pd.DataFrame([[15] * len(names)], columns=names)
    fit = written(*(curve(name, [10, 20], [0, 0.002, 0]) for name in names))
    assert log_odds(route(fit, rows)) == pytest.approx([1.2])
    for count in (5000, 100_000):
        fit = written(category("id", "none", **{f"u{at}": at / count for at in range(count)}))
        rows = pd.DataFrame({"id": [f"u{count // 2}", "new"]})
        if count > 5000 and route.name in ("spark", "duckdb", "postgresql"):
            with pytest.raises(IllegalArgumentException, match="'id' is over the limit of 5,000"):
                route(fit, rows)
        else:
            assert log_odds(route(fit, rows)) == pytest.approx([0.5, 0])


def test_what_a_target_cannot_express_is_refused_by_name(written):
    hashed = written(({"kind": "hash", "inputs": [{"name": "url"}], "size": 2}, [1, 2]))
    for export in (hashed.to_onnx, hashed.scorecard, lambda: hashed.to_sql("t")):
        with pytest.raises(IllegalArgumentException, match="'url'"):
            export()
    vector = written(
        ({"kind": "vector", "input": {"name": "v", "size": 2, "firstIndex": 0}}, [1, 2])
    )
    assert log_odds(routes.by_onnx(vector, pd.DataFrame({"v": [[3, -1]]}))) == pytest.approx([1])
    with pytest.raises(IllegalArgumentException, match="the vector 'v'"):
        vector.to_sql("t")
    for dialect, names in [("postgresql", ["n" * 63 + "1", "n" * 63 + "2"]), ("duckdb", "aA")]:
        with pytest.raises(IllegalArgumentException, match="cannot tell the columns"):
            written(*(line(name, 1) for name in names)).to_sql("t", dialect)
    with pytest.raises(IllegalArgumentException, match="not 'oracle'"):
        vector.to_sql("t", "oracle")


def test_a_scorecard_has_its_scale(written):
    card = written(C, intercepts=[-np.log(50)]).scorecard()
    points = [routes.by_scorecard(card, {"c": cell}) for cell in (10, 12, 18, np.nan)]
    assert points == pytest.approx(600 - 20 * np.array([0, 0.2, 0.8, -2]) / np.log(2))
    assert written(C, intercepts=[np.log(100)]).scorecard(odds_of="yes").points[0] == pytest.approx(
        620
    )
    steps = written(curve("x", [0.0101, 0.0129], [0, 1, 2, 3], steps=True)).scorecard()
    assert steps.level[1:4].tolist() == ["(-inf, 0.0101)", "[0.0101, 0.0129)", "[0.0129, inf)"]


def random_table(random, rows, classes, later):
    def with_gaps(cells):
        return pd.Series(cells).mask(random.random(rows) < 0.1)

    words = ["a", "B", "it's", 'say "b"', "é", *[f"w{at}" for at in range(20)], *["new"] * later]
    frame = pd.DataFrame(
        {
            "amount": with_gaps(random.lognormal(0, 1 + later, rows) * (random.random(rows) < 0.7)),
            "months": random.choice([-9, *range(30)], rows),
            "word": with_gaps(
                random.choice(words, rows, p=softmax(-np.arange(len(words)) % 25 / 6))
            ),
            "code": with_gaps(random.choice([1, 2, 7.5, *[9] * later], rows)),
            "flag": random.random(rows) < 0.4,
            "exposure": random.normal(size=rows),
            "when": with_gaps(
                pd.to_datetime(random.integers(1.6e9, 1.7e9, rows), unit="s", utc=True)
            ),
        }
    )
    score = frame.flag * np.sin(frame.months / 5) + frame.amount.fillna(2).clip(0, 3)
    return frame.assign(y=pd.qcut(score + random.logistic(size=rows), classes, labels=False))


@functools.cache
def drawn(seed):
    """A fit and new rows. The seeds take turns at lines or curves, and at two or three classes."""
    random = np.random.default_rng(seed)
    classes = 2 + seed // 2 % 2
    options = {"categorical": ["code"], "min_count": random.choice([1, 8]), "missing": ["29", "w3"]}
    if classes == 2:
        options |= {"offset": "exposure", "threshold": random.uniform(0.3, 0.7)}
    if seed % 2:
        pairs = ["amount:months", "word:flag", "code:amount", "when:flag"]
        options |= {"curves": ["amount"], "pairs": pairs, "time_zone": "Europe/Berlin"}
        options |= {"special_codes": {"months": -9}, "steps": ["months"][: random.integers(2)]}
    else:
        options |= {"reg_param": 0.01}
    fit = spark_apbm.train(random_table(random, 400, classes, 0), label="y", quiet=True, **options)
    return fit, random_table(random, 80, classes, 1).drop(columns="y")


def assert_agrees(route, fit, rows):
    expected, scored = fit.predict(rows), route(fit, rows)
    assert scored.prediction.astype(str).tolist() == expected.prediction.astype(str).tolist()
    chances = scored.filter(like="probability")
    np.testing.assert_allclose(chances, expected[chances.columns], rtol=0, atol=1e-9)


@pytest.mark.parametrize("seed", range(DRAWS))
def test_all_routes_agree_on_random_tables(route, seed):
    fit, rows = drawn(seed)
    assert_agrees(route, fit, rows)
    if route.name != "spark":
        assert_agrees(route, fit, rows[7:8])


@functools.cache
def public(name):
    """With gaps, unseen levels and quotes in the names."""
    if name == "penguins":
        frame = pd.read_csv(PROJECT / "data" / "penguins.csv").drop(
            columns=["Comments", "Date Egg"], errors="ignore"
        )
        frame, options = frame.rename(columns={"Species": "y"}), {"reg_param": 0.01}
    elif not SHARED.exists():
        pytest.skip("The public tables are not here.")
    else:
        frame = pd.read_csv(SHARED / "tables" / f"{name}.csv.gz", na_values=[" "]).drop(
            columns="test"
        )
        options = {"curves": "auto", "pairs": "auto"} if name == "credit" else {}
    frame = frame.rename(columns=lambda column: column if column == "y" else f'it\'s "{column}"')
    fit = spark_apbm.train(frame, label="y", quiet=True, **options)
    random = np.random.default_rng(0)
    rows = frame.drop(columns="y").sample(300, random_state=0)
    rows.loc[random.random(300) < 0.1, rows.select_dtypes(exclude="number").columns] = "never seen"
    return fit, rows.mask(random.random(rows.shape) < 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["telco", "credit", "penguins"])
def test_all_routes_agree_on_public_tables(route, name):
    assert_agrees(route, *public(name))


@pytest.mark.parametrize("seed", range(min(4, DRAWS)))
def test_contributions_and_the_scorecard_add_up_to_the_score(spark, seed):
    fit, rows = drawn(seed)
    scored = fit.predict(rows, contributions=True)
    chances = scored.filter(like="probability_").to_numpy()
    parts = scored.filter(like="contribution_").to_numpy()
    if chances.shape[1] == 3:
        scores = parts.reshape(len(rows), 3, -1).sum(axis=2)
        np.testing.assert_allclose(softmax(scores, axis=1), chances, atol=1e-12)
        return
    np.testing.assert_allclose(expit(parts.sum(axis=1)), chances[:, 1], atol=1e-12)
    fit = fit.without("when") if seed % 2 else fit
    kept = scored.filter(regex="^contribution_(?!.*when)").sum(axis=1)
    rows = rows.replace(
        {"months": {29: np.nan}, "word": {"w3": None}, "flag": {True: "true", False: "false"}}
    )
    card = fit.scorecard(500, 2, 10)
    points = [routes.by_scorecard(card, row) for row in rows.to_dict("records")]
    assert points == pytest.approx((490 - 10 * kept / np.log(2)).tolist())
