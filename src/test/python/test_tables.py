import html.parser
import json
import math

import numpy as np
import pandas as pd
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline
from pyspark.ml.evaluation import MulticlassClassificationEvaluator
from pyspark.ml.tuning import CrossValidator

import spark_apbm
from support import OBJECTIVE, PROJECT, SLOPE

pytestmark = [pytest.mark.bare, pytest.mark.filterwarnings("error::FutureWarning")]

HOSTILE = '<script>alert("x")</script>\'><img src=x>.`${a}`'


def cities(column="city"):
    """The odds are 1/3 in Oslo, the commoner city, and 5/3 in Rome."""
    left = [True] * 12 + [False] * 51 + [True] * 25
    frame = pd.DataFrame({column: ["Oslo"] * 48 + ["Rome"] * 40, "left": left})
    return frame.set_index(frame.index[::-1] + 100)


@pytest.mark.classic
def test_a_stage_warns_of_labels_that_an_evaluator_would_misread(spark):
    rows = spark.sql("FROM VALUES (0, 1), (1, 2), (0, 3), (1, 4) t(y, x) SELECT *, y + 1 AS z")
    stage = spark_apbm.TableLogisticRegression(labelCol="y", features=["x"])
    stage.fit(rows)
    spark_apbm.train(rows, label="z", features=["x"])
    for params in ({"labelCol": "z"}, {"positiveLabel": "0"}):
        with pytest.warns(spark_apbm.FitWarning, match="A tuner would then choose wrongly"):
            stage.copy().setParams(**params).fit(rows)


def test_a_pandas_frame_gets_its_closed_form_and_its_index_back(spark, tmp_path, capsys):
    fit = spark_apbm.train(cities(), label="left")
    assert "Read 88 rows, 1 term" in capsys.readouterr().err
    rome = fit.coefficients.iloc[1]
    error = math.sqrt(1 / 12 + 1 / 36 + 1 / 25 + 1 / 15)
    assert (rome.term, rome.reference, rome.event) == ("city = Rome", "Oslo", "true")
    assert (rome.odds_ratio, rome.std_error) == pytest.approx((5, error))
    assert rome.odds_ratio_lower == pytest.approx(5 / math.exp(1.959964 * error))
    assert fit.evaluate(cities()).confusion == [[36, 15], [12, 25]]
    fit.save(tmp_path / "fit")
    loaded = spark_apbm.load(tmp_path / "fit")
    pd.testing.assert_frame_equal(loaded.coefficients, fit.coefficients)
    scored = loaded.predict(cities().iloc[[0, -1]])
    assert scored.probability_true.to_dict() == pytest.approx({187: 0.25, 100: 0.625})
    assert scored.prediction.tolist() == [False, True]
    assert list(loaded.predict(cities().head(0)).columns) == list(scored.columns)
    with pytest.raises(IllegalArgumentException, match="Add `overwrite`"):
        fit.save(tmp_path / "fit")


def test_a_second_frame_is_held_out_and_two_fits_are_compared(spark):
    later = cities().iloc[::2]
    fit = spark_apbm.train(cities(), label="left", holdout_input=later, tol=1e-12, quiet=True)
    loss = -np.log([0.25] * 6 + [0.75] * 18 + [0.375] * 8 + [0.625] * 12).mean()
    assert fit.report["holdout"]["logLoss"] == pytest.approx(loss)
    assert not [view for view in spark.catalog.listTables() if view.name.startswith("holdout")]
    cached = spark.sql("FROM VALUES ('Oslo', true), ('Rome', false) t(city, left)").cache()
    spark_apbm.train(cities(), label="left", holdout_input=cached, quiet=True)
    assert cached.storageLevel.useMemory
    with pytest.raises(IllegalArgumentException, match="among the training rows too"):
        spark_apbm.train(cached, label="left", holdout_input=cached, quiet=True)
    with pytest.raises(TypeError, match="not a Fit"):
        spark_apbm.train(cities(), label="left", start_from=fit)
    flat = spark_apbm.train(cities(), label="left", reg_param=1e9, quiet=True)
    figures = fit.evaluate(later, against=flat)
    level = -np.log([37 / 88] * 18 + [51 / 88] * 26).mean()
    row = figures.comparison.set_index("figure").loc["log_loss"]
    assert (row.model, row.against) == pytest.approx((loss, level))
    assert row.lower < row.difference < row.upper
    assert figures.provenance["model"] == fit.report["provenance"]["model"]
    assert figures.warnings.empty


def test_a_bad_row_has_no_prediction_in_any_frame_or_in_a_stream(spark, tmp_path):
    fit = spark_apbm.train(pd.DataFrame({"label": [0, 1, 0, 1], "x": [1, 2, 3, 4]}), quiet=True)
    local = fit.predict(pd.DataFrame({"x": ["1", "many", "4"]}), max_bad_share=0.5)
    assert local.prediction.tolist() == [0, None, 1]
    assert local.problem.notna().tolist() == [False, True, False]

    rows = spark.sql("FROM VALUES ('1'), ('many'), ('4') t(x)").coalesce(1)
    with pytest.raises(IllegalArgumentException, match="row 2, column 'x'"):
        fit.predict(rows)
    batch = fit.predict(rows, max_bad_share=0.5).collect()
    assert [row.prediction for row in batch] == [0, None, 1]
    rows.write.parquet(str(tmp_path / "rows"))
    stream = spark.readStream.schema(rows.schema).parquet(str(tmp_path / "rows"))
    writer = fit.predict(stream, max_bad_share=0.5).writeStream.format("memory")
    writer.queryName("streamed").trigger(availableNow=True).start().awaitTermination()
    assert spark.table("streamed").collect() == batch


def test_the_exports_arrive_whole(spark):
    fit = spark_apbm.train(cities("städte 😀"), label="left", tol=1e-12, quiet=True)
    spark.sql("SELECT 'Rome' AS `städte 😀`").createOrReplaceTempView("towns")
    assert spark.sql(fit.to_sql("towns")).first().probability_true == pytest.approx(0.625)
    assert "städte 😀".encode() in fit.to_onnx()
    points = fit.scorecard(doubling=20).set_index("level").points
    assert points["Oslo"] - points["Rome"] == pytest.approx(20 * math.log2(5), abs=1)


def test_each_kind_of_pandas_column_arrives_with_its_gaps(spark):
    frame = pd.DataFrame(
        {
            "label": [0, 1, 0, 1, 1, 0],
            7: pd.array([1, None, 3, 4, 5, 7], dtype="Int64"),
            "float": np.array([0.5, np.nan, 1, 2, 3, 1], dtype="float32"),
            "mixed": [1, "2.5", None, np.nan, 4.0, 2],
            "code": pd.Categorical([1, 1, 1, 2, 2, None]),
            "flag": pd.array([True, False, None, True, True, False], dtype="boolean"),
            "day": pd.to_datetime(["2020-01-0" + day for day in "123456"]),
            "vector": [np.array([at, 1.5]) for at in range(6)],
        }
    )
    factors = pd.Series({"float": np.float64(2)})
    fit = spark_apbm.train(frame, reg_param=np.float32(1), penalty_factor=factors, quiet=True)
    assert [(each["role"], each["missing"]) for each in fit.report["columns"][1:]] == [
        ("number", 1),
        ("number", 1),
        ("number", 2),
        ("category", 1),
        ("category", 1),
        ("unused", 0),
        ("vector", 0),
    ]
    assert fit.report["params"]["penaltyFactors"][:3] == [1, 2, 1]
    assert fit.coefficients.std_error.isna().all()
    assert "Fit with `reg_param=0`" in fit.coefficients.remark[0]


class Tags(html.parser.HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.text = {}, ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.text += data


def test_a_hostile_column_name_stays_text_in_the_notebook(spark):
    fit = spark_apbm.train(cities(HOSTILE), label="left", quiet=True)
    outer = Tags(fit._repr_html_())
    assert list(outer.tags) == ["iframe"]
    assert outer.tags["iframe"]["sandbox"] is None
    report = Tags(outer.tags["iframe"]["srcdoc"])
    assert not {"script", "img"} & set(report.tags)
    assert f"{HOSTILE} = Rome" in report.text


@pytest.mark.classic
def test_the_estimator_is_saved_and_tuned_in_a_pipeline(spark, tmp_path):
    rows = spark.sql(
        "SELECT * FROM VALUES (0, 1), (1, 2), (0, 3), (1, 4) AS t(y, x), range(2) AS u(half)"
    ).selectExpr("CAST(y AS DOUBLE) AS y", "x", "CAST(half AS INT) AS half")
    estimator = spark_apbm.TableLogisticRegression(labelCol="y", features="x", no_inference=True)
    Pipeline(stages=[estimator]).save(str(tmp_path / "pipeline"))
    pipeline = Pipeline.load(str(tmp_path / "pipeline"))
    stage = pipeline.getStages()[0]
    assert stage.explainParams() == estimator.explainParams()
    tuned = CrossValidator(
        estimator=pipeline,
        estimatorParamMaps=[{stage.regParam: 0}],
        evaluator=MulticlassClassificationEvaluator(labelCol="y", metricName="logLoss"),
        numFolds=2,
        foldCol="half",
    ).fit(rows)
    assert tuned.avgMetrics == pytest.approx([OBJECTIVE])
    assert spark_apbm.FitReport.of(tuned).rows == 8
    assert spark_apbm.Fit.of(tuned).coefficients.estimate[1] == pytest.approx(SLOPE, abs=1e-6)


@pytest.mark.classic
def test_the_estimator_logs_what_it_drops(spark, caplog):
    rows = spark.sql("SELECT * FROM VALUES (0, 1), (1, 2), (0, 3), (1, 4), (NULL, 5) t(label, x)")
    spark_apbm.TableLogisticRegression().fit(rows)
    assert "Dropped 1 row with no label" in caplog.text


def test_it_loads_what_a_release_of_the_command_stored(spark):
    folder = PROJECT / "src/test/resources/stored/v2/job"
    label = json.loads((folder / "apbm-schema.json").read_text())["label"]
    fit = spark_apbm.load(folder)
    assert f"'{label}'" in repr(fit)
    assert (fit.report, fit._repr_html_()) == ({}, None)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"regparm": 1}, TypeError, "Did you mean `reg_param`"),
        ({"label": "churn"}, IllegalArgumentException, "`label`: there is no column 'churn'"),
        ({"label": "left", "weight": "city"}, IllegalArgumentException, "the weight is 'Oslo'"),
        ({"label": cities().left}, IllegalArgumentException, "the name of one column"),
        ({"features": []}, IllegalArgumentException, "names no column"),
        ({"elastic_net_param": [0, 1]}, IllegalArgumentException, "such as `folds=5`"),
        ({"label": "left", "max_iter": 0, "strict": True}, RuntimeError, "Raise `max_iter`"),
    ],
)
def test_a_mistake_is_one_line_in_the_words_of_keywords(spark, options, error, words):
    with pytest.raises(error, match=words) as raised:
        spark_apbm.train(cities(), quiet=True, **options)
    assert "\n" not in str(raised.value).strip()
