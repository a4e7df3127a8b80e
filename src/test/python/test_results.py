import math

import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import VectorAssembler

from spark_apbm import (
    ApbmLogisticRegression,
    CrossValidatedPath,
    FitReport,
    FitWarning,
    Inference,
    RegularizationPath,
)
from support import OBJECTIVE

pytestmark = pytest.mark.classic


def test_the_report(four_rows):
    report = FitReport.of(Pipeline(stages=[ApbmLogisticRegression()]).fit(four_rows))
    assert (report.termination, report.converged, report.proven) == ("CONVERGED", True, True)
    assert (report.rows, report.warnings, report.separable) == (4, (), False)
    assert report.objective == pytest.approx(OBJECTIVE, abs=1e-9)
    assert 0 <= report.gap_bound <= 1e-6
    table = report.to_pandas()
    assert list(table.pass_number) == list(range(1, report.passes + 1))
    assert table.value[0] == pytest.approx(math.log(2))
    assert report.plans[0].startswith("exact Hessian")
    assert [each.points > 0 for each in report.pass_summaries] == [True] * report.passes
    assert str(report).startswith("CONVERGED (proven)")
    assert report._repr_html_().count("<tr>") == report.passes + 1


def test_a_long_report_shows_its_ends(four_rows):
    with pytest.warns(FitWarning):
        model = ApbmLogisticRegression(method="agd", rho=1e6, maxIter=61).fit(four_rows)
    report = FitReport.of(model)
    assert len(report.to_pandas()) == report.passes > 60
    assert report._repr_html_().count("<tr>") == 62
    assert repr(report).splitlines()[-1].split()[0] == str(report.passes)


def test_other_models_have_no_report(four_rows):
    with pytest.raises(IllegalArgumentException, match="no fit report"):
        FitReport.of(LogisticRegression(maxIter=1).fit(four_rows))
    with pytest.raises(TypeError, match="bestModel"):
        FitReport.of(ApbmLogisticRegression())


def test_inference_on_a_two_by_two_table(spark):
    counts = "(0, 0, 30), (1, 0, 10), (0, 1, 5), (1, 1, 20)"
    table = spark.sql(f"SELECT * FROM VALUES {counts} AS t(label, `<dose>`, n)")
    assembler = VectorAssembler(inputCols=["<dose>"], outputCol="features")
    model = Pipeline(stages=[assembler, ApbmLogisticRegression(weightCol="n")]).fit(table)
    inference = Inference.of(model, table, level=0.9)
    dose = inference.terms[1]
    error = math.sqrt(1 / 30 + 1 / 10 + 1 / 5 + 1 / 20)
    assert (inference.why_invalid, dose.index, dose.name) == (None, 0, "<dose>")
    assert (dose.odds_ratio, dose.standard_error) == pytest.approx((12, error))
    assert dose.upper == pytest.approx(math.log(12) + 1.6448536 * error)
    assert dose.odds_ratio_upper == pytest.approx(12 * math.exp(1.6448536 * error))
    assert "Log-odds of class 1 against class 0" in repr(inference)
    assert list(inference.to_pandas().name) == ["intercept", "<dose>"]
    assert "&lt;dose&gt;" in inference._repr_html_()


def test_inference_says_why_it_has_no_figures(four_rows):
    inference = Inference.of(
        ApbmLogisticRegression(regParam=9, elasticNetParam=1).fit(four_rows), four_rows
    )
    assert inference.terms == ()
    assert math.isnan(inference.deviance)
    assert inference.why_invalid in repr(inference)
    table = inference.to_pandas()
    assert dict(zip(table.name, table.estimate)) == pytest.approx({"intercept": 0, "feature 0": 0})
    assert list(table.remark) == [inference.why_invalid] * 2


def test_a_path_chooses_by_the_held_out_loss(two_classes):
    estimator = ApbmLogisticRegression(elasticNetParam=0.5)
    path = RegularizationPath(estimator, reg_params=[0.01, 10], holdout=0.3).fit(two_classes)
    assert list(path.to_pandas().reg_param) == [10, 0.01]
    assert path.points[0].model.coefficients.numNonzeros() == 0
    assert path.points[1].held_out_loss < path.points[0].held_out_loss
    assert path.best_reg_param == path.best_model.getRegParam() == 0.01
    stock = LogisticRegression(regParam=0.01, elasticNetParam=0.5, tol=1e-9).fit(two_classes)
    assert FitReport.of(path.best_model).objective == pytest.approx(
        stock.summary.objectiveHistory[-1], rel=1e-6
    )
    assert len(RegularizationPath(estimator, size=2).fit(two_classes).points) == 2
    with pytest.raises(IllegalArgumentException, match="held-out share"):
        RegularizationPath(estimator, holdout=1).fit(two_classes)


def test_folds_given_by_a_column_have_the_losses_of_glum(visits):
    path = CrossValidatedPath(
        ApbmLogisticRegression(), fold_col="fold", reg_params=[0.01, 0.1], elastic_net_params=[0, 1]
    )
    result = path.fit(visits())
    table = result.to_pandas()
    assert list(table.mean_loss) == pytest.approx(
        [0.5368167, 0.526829, 0.5874615, 0.528513], abs=1e-6
    )
    assert result.best.standard_error == pytest.approx(0.01376997, abs=1e-6)
    assert (result.best_model.getRegParam(), result.one_standard_error.reg_param) == (0.01, 0.1)


def test_a_path_that_chooses_by_auc_is_saved_and_fitted_as_a_stage(visits, tmp_path):
    """The least loss is at the other value."""
    path = CrossValidatedPath(
        ApbmLogisticRegression(),
        fold_col="fold",
        reg_params=[0.1, 0.001],
        elastic_net_params=0,
        measure="auc",
    )
    Pipeline(stages=[path.as_stage()]).save(str(tmp_path / "pipeline"))
    assert Pipeline.load(str(tmp_path / "pipeline")).fit(visits()).stages[0].getRegParam() == 0.1
    short = CrossValidatedPath(ApbmLogisticRegression(), folds=2, size=1, measure="auc").fit(
        visits()
    )
    assert [(len(each.fold_losses), len(each.fold_aucs)) for each in short.points] == [(2, 2)]


def test_inference_with_an_offset_and_with_three_classes_is_that_of_statsmodels(visits):
    rows = visits("base")
    inference = Inference.of(ApbmLogisticRegression(offsetIndex=4).fit(rows), rows)
    assert inference.terms[1].standard_error == pytest.approx(0.0110747623)
    assert "base (fixed)" in repr(inference)
    rows = visits()
    graded = Inference.of(
        ApbmLogisticRegression(labelCol="grade").fit(rows), rows, reference_class=2
    )
    assert (graded.terms[7].label, graded.terms[7].estimate) == pytest.approx((1, -0.349183718))
