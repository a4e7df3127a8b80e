import json

import pytest
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import LogisticRegression, OneVsRest, OneVsRestModel
from pyspark.ml.evaluation import MulticlassClassificationEvaluator
from pyspark.ml.tuning import (
    CrossValidator,
    CrossValidatorModel,
    TrainValidationSplit,
    TrainValidationSplitModel,
)

from spark_apbm import ApbmLogisticRegression
from support import CONNECT, PROJECT


def saved_and_loaded(spark, stage, folder, java_package):
    """In a classic session the stage also goes through Java's reader and writer."""
    name = type(stage).__name__
    path = str(folder / name)
    stage.save(path)
    if not CONNECT:
        getattr(spark._jvm, f"{java_package}.{name}").load(path).save(path + "ByJava")
        path += "ByJava"
    return type(stage).load(path)


def predictions(model, rows):
    return [row.prediction for row in model.transform(rows).select("prediction").collect()]


def test_the_estimator_keeps_its_params(spark, tmp_path):
    estimator = ApbmLogisticRegression(regParam=0.1, bundleSize=3, seed=2**40, certify=True)
    loaded = saved_and_loaded(spark, estimator, tmp_path, "io.apbm.ml")
    assert type(loaded) is ApbmLogisticRegression
    assert loaded.uid == estimator.uid
    assert loaded.explainParams() == estimator.explainParams()


def test_it_loads_what_mllib_saved(spark, tmp_path):
    LogisticRegression(regParam=0.25).save(str(tmp_path / "stock"))
    loaded = ApbmLogisticRegression.load(str(tmp_path / "stock"))
    assert type(loaded) is ApbmLogisticRegression
    assert loaded.getRegParam() == 0.25


def test_pipeline(spark, four_rows, tmp_path):
    pipeline = Pipeline(stages=[ApbmLogisticRegression(seed=7)])
    loaded = saved_and_loaded(spark, pipeline, tmp_path, "org.apache.spark.ml")
    assert loaded.getStages()[0].getSeed() == 7
    model = saved_and_loaded(spark, loaded.fit(four_rows), tmp_path, "org.apache.spark.ml")
    assert type(model) is PipelineModel
    assert predictions(model, four_rows) == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("kind", "model_kind", "more"),
    [
        (CrossValidator, CrossValidatorModel, {"numFolds": 2}),
        pytest.param(TrainValidationSplit, TrainValidationSplitModel, {}, marks=pytest.mark.slow),
    ],
)
def test_tuning_in_parallel(spark, two_classes, tmp_path, kind, model_kind, more):
    estimator = ApbmLogisticRegression()
    tuner = kind(
        estimator=estimator,
        estimatorParamMaps=[{estimator.regParam: r, estimator.certify: True} for r in (100, 0.01)],
        evaluator=MulticlassClassificationEvaluator(metricName="logLoss"),
        parallelism=2,
        seed=1,
        **more,
    )
    loaded = saved_and_loaded(spark, tuner, tmp_path, "org.apache.spark.ml.tuning")
    fitted = loaded.fit(two_classes)
    model = saved_and_loaded(spark, fitted, tmp_path, "org.apache.spark.ml.tuning")
    assert type(model) is model_kind
    assert type(model.getEstimator()) is ApbmLogisticRegression
    assert model.bestModel.getRegParam() == 0.01
    assert model.bestModel.coefficients == fitted.bestModel.coefficients


@pytest.mark.slow
def test_one_vs_rest(spark, three_classes, tmp_path):
    package = "org.apache.spark.ml.classification"
    ours = OneVsRest(classifier=ApbmLogisticRegression(regParam=0.01), parallelism=2)
    fitted = saved_and_loaded(spark, ours, tmp_path, package).fit(three_classes)
    model = saved_and_loaded(spark, fitted, tmp_path, package)
    assert type(model) is OneVsRestModel
    assert type(model.getClassifier()) is ApbmLogisticRegression
    stock = OneVsRest(classifier=LogisticRegression(regParam=0.01, tol=1e-9)).fit(three_classes)
    for mine, theirs in zip(model.models, stock.models):
        assert mine.coefficients.values == pytest.approx(theirs.coefficients.values, abs=1e-4)


@pytest.mark.classic
def test_an_estimator_that_a_release_stored_loads(spark):
    folder = PROJECT / "src/test/resources/stored/v1/estimator"
    metadata = json.loads(next((folder / "metadata").glob("part-*")).read_text())
    loaded = ApbmLogisticRegression.load(str(folder))
    assert metadata["paramMap"]
    assert {name: loaded.getOrDefault(name) for name in metadata["paramMap"]} == metadata[
        "paramMap"
    ]
