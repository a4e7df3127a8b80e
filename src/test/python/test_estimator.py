import inspect

import pandas as pd
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml.classification import LogisticRegression, LogisticRegressionModel
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.linalg import Matrices
from pyspark.sql.functions import col

from spark_apbm import ApbmLogisticRegression, FitReport, FitWarning
from support import INTERCEPT, OBJECTIVE, SLOPE


def test_it_gives_the_stock_model_and_summary_at_the_optimum(four_rows):
    estimator = ApbmLogisticRegression(predictionCol="guess")
    model = estimator.fit(four_rows)
    assert isinstance(estimator, LogisticRegression)
    assert type(model) is LogisticRegressionModel
    assert model.uid == estimator.uid
    assert model.coefficients[0] == pytest.approx(SLOPE, abs=1e-6)
    assert model.intercept == pytest.approx(INTERCEPT, abs=1e-6)
    assert model.summary.objectiveHistory[-1] == pytest.approx(OBJECTIVE, abs=1e-9)
    assert model.summary.areaUnderROC == 0.75
    assert model.getPredictionCol() == "guess"
    assert [row.guess for row in model.transform(four_rows).collect()] == [0, 0, 1, 1]


@pytest.mark.classic
def test_its_params_are_those_of_the_java_class(spark):
    estimator = ApbmLogisticRegression()
    java = spark._jvm.io.apbm.ml.ApbmLogisticRegression()
    names = {param.name() for param in java.params()}
    assert {param.name for param in estimator.params} == names
    assert set(inspect.signature(ApbmLogisticRegression).parameters) == names
    for param in estimator.params:
        twin = java.getParam(param.name)
        assert not estimator.isSet(param)
        assert estimator.hasDefault(param) == java.hasDefault(twin)
        if java.hasDefault(twin):
            assert estimator.getOrDefault(param) == java.getOrDefault(twin)
        if not hasattr(LogisticRegression, param.name):
            assert param.doc == twin.doc()
        for verb in ("get", "set"):
            assert getattr(estimator, verb + param.name[0].upper() + param.name[1:]).__name__


def test_setters_chain_and_copies_are_apart(spark):
    estimator = ApbmLogisticRegression(rho=2).setRegParam(0.5).setMethod("pbm").setSeed(2**40)
    copy = estimator.copy({estimator.certify: True}).setParams(rho=None, bundleSize=3)
    assert (estimator.getRho(), estimator.getCertify()) == (2.0, False)
    assert (copy.getRegParam(), copy.getMethod(), copy.getSeed()) == (0.5, "pbm", 2**40)
    assert (copy.isSet("rho"), copy.getCertify(), copy.getBundleSize()) == (False, True, 3)
    with pytest.raises(TypeError, match="lambda_"):
        ApbmLogisticRegression(lambda_=1)


@pytest.mark.parametrize("reg_param", [0.0, 0.01])
def test_a_model_with_bounds_beside_an_l1_term_scores(four_rows, reg_param):
    bound = Matrices.dense(1, 1, [0.5])
    model = ApbmLogisticRegression(
        regParam=reg_param, elasticNetParam=1.0, upperBoundsOnCoefficients=bound
    ).fit(four_rows)
    assert model.coefficients[0] == pytest.approx(0.5)
    assert model.isSet("upperBoundsOnCoefficients") == (reg_param == 0)
    assert model.transform(four_rows).count() == 4


def test_running_out_of_steps_is_a_warning_at_the_callers_line(two_classes):
    with pytest.warns(FitWarning, match="maxIter") as caught:
        ApbmLogisticRegression(maxIter=1).fit(two_classes)
    assert [each.filename for each in caught if each.category is FitWarning] == [__file__]


def test_running_out_of_steps_is_a_short_error_on_request(two_classes):
    with pytest.raises(RuntimeError, match="maxIter") as error:
        ApbmLogisticRegression(maxIter=1, failOnNonConvergence=True).fit(two_classes)
    assert "\n" not in str(error.value)


def test_bad_labels_are_a_short_error(four_rows):
    with pytest.raises(IllegalArgumentException, match=r"label.*-1") as error:
        ApbmLogisticRegression().fit(four_rows.withColumn("label", 2 * col("label") - 1))
    assert "\n" not in str(error.value).strip()


@pytest.mark.classic
def test_a_bad_param_or_dataset_is_named(four_rows):
    with pytest.raises(IllegalArgumentException, match="method given invalid value newton"):
        ApbmLogisticRegression(method="newton").fit(four_rows)
    with pytest.raises(TypeError, match="not list"):
        ApbmLogisticRegression().fit([1, 2])
    with pytest.raises(TypeError, match=r"pandas.*spark_apbm\.train"):
        ApbmLogisticRegression().fit(pd.DataFrame({"label": [0, 1]}))


def test_penalty_factors_may_be_a_series_by_position_and_not_by_name(spark):
    assert ApbmLogisticRegression(penaltyFactors=pd.Series([0, 2])).getPenaltyFactors() == [0, 2]
    with pytest.raises(TypeError, match="by position"):
        ApbmLogisticRegression(penaltyFactors=pd.Series({"age": 1.0}))


@pytest.mark.classic
def test_an_initial_model_saves_passes(two_classes):
    cold = ApbmLogisticRegression().fit(two_classes)
    warm = ApbmLogisticRegression().setInitialModel(cold).copy().fit(two_classes)
    assert FitReport.of(warm).passes < FitReport.of(cold).passes


def test_factors_an_offset_and_balanced_classes_are_those_of_glum_and_scikit_learn(visits):
    estimator = ApbmLogisticRegression(
        regParam=0.05, elasticNetParam=0.5, penaltyFactors=[0, 2, 1, 0.5, 1], offsetIndex=4
    )
    assert list(estimator.fit(visits("base")).coefficients) == pytest.approx(
        [0.0503185, 0.1458953, 0.1111094, 0.4297979, 1], abs=1e-5
    )
    balanced = ApbmLogisticRegression(regParam=0.02, standardization=False).setBalanceClasses(True)
    assert balanced.fit(visits()).coefficients[3] == pytest.approx(0.4748363, abs=1e-5)


def test_shares_with_their_trials_give_the_fit_of_glm(spark):
    doses = "(0, 0.3, 10), (1, 0.4, 10), (2, 0.4, 10), (3, 0.6, 20), (4, 0.6, 10)"
    table = spark.sql(f"SELECT * FROM VALUES {doses} AS t(dose, label, n)")
    rows = VectorAssembler(inputCols=["dose"], outputCol="features").transform(table)
    model = ApbmLogisticRegression(trialsCol="n").fit(rows)
    assert [model.intercept, *model.coefficients] == pytest.approx([-0.833804, 0.35116], abs=1e-5)
