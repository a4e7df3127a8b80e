import logging
import pickle

import pytest
from pyspark.ml import Pipeline
from pyspark.ml.classification import LogisticRegression

from spark_apbm import (
    ApbmLogisticRegression,
    FitReport,
    Inference,
    RegularizationPath,
    TableLogisticRegression,
    train,
)
from support import SLOPE

pytestmark = pytest.mark.connect


def test_the_plugin_gives_mllibs_estimator_this_solver(four_rows, caplog):
    with caplog.at_level(logging.WARNING):
        LogisticRegression(maxIter=1).fit(four_rows)
    assert "maxIter" in caplog.text
    model = LogisticRegression().fit(four_rows)
    assert model.coefficients[0] == pytest.approx(SLOPE, abs=1e-6)


def test_under_the_plugin_mllibs_estimator_is_saved_as_itself(spark, tmp_path):
    Pipeline(stages=[LogisticRegression(regParam=0.5)]).save(str(tmp_path / "pipeline"))
    stage = Pipeline.load(str(tmp_path / "pipeline")).getStages()[0]
    assert (type(stage), stage.getRegParam()) == (LogisticRegression, 0.5)
    assert not any("apbm" in part.read_text() for part in tmp_path.rglob("part-*"))


def test_a_fit_needs_nothing_that_the_server_held(spark):
    rows = spark.sql("FROM VALUES (0, 1), (1, 2), (0, 3), (1, 4) t(label, x)")
    fit = pickle.loads(pickle.dumps(train(rows, tol=1e-12, quiet=True)))
    scored = fit.model.transform(spark.newSession().sql("SELECT 2.5 AS x")).first()
    assert list(scored.probability) == pytest.approx([0.5, 0.5])
    with pytest.raises(NotImplementedError, match="save the fit"):
        fit.model.save("nowhere")


def test_what_connect_cannot_carry_is_refused_by_name(four_rows):
    estimator = ApbmLogisticRegression()
    model = estimator.fit(four_rows)
    for call in (
        lambda: FitReport.of(model),
        lambda: Inference.of(model, four_rows),
        lambda: RegularizationPath(estimator),
        lambda: estimator.setInitialModel(model),
        TableLogisticRegression,
    ):
        with pytest.raises(NotImplementedError, match="not available through Spark Connect"):
            call()
