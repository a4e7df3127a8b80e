"""The package as pip left it, and Spark's own scripts, each in a process of its own."""

import json
import re
import sys
import zipfile
from pathlib import Path

import pytest
from pyspark.ml import Pipeline

import spark_apbm
from support import SLOPE, SPARK_HOME, run

pytestmark = pytest.mark.classic

FOUR_ROWS = "label,x\n0,1\n1,2\n0,3\n1,4\n"

WITHOUT_THE_JAR = """
import sys
from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession
import mlflow.spark

spark = SparkSession.builder.getOrCreate()
print("stock", PipelineModel.load("model").stages[0].coefficients[0])
rows = spark.sql("SELECT 2.5 AS x UNION ALL SELECT 3.5")
margins = [row.rawPrediction[1] for row in PipelineModel.load("table").transform(rows).collect()]
print("table", max(margins) - min(margins))
print("mlflow", mlflow.spark.load_model("mlflow", dfs_tmpdir="tmp").stages[0].coefficients[0])
assert "spark_apbm" not in sys.modules

import spark_apbm
try:
    spark_apbm.ApbmLogisticRegression()
except RuntimeError as error:
    print("error", error)
spark = spark_apbm.configure(SparkSession.builder).getOrCreate()
print("cured", spark_apbm.ApbmLogisticRegression().fit(spark.read.parquet("rows")).coefficients[0])
"""

NAMED_JARS = """
import spark_apbm
from pyspark.sql import SparkSession

for builder in (SparkSession.Builder(), SparkSession.Builder().config("spark.jars", "own.jar")):
    print(spark_apbm.configure(spark_apbm.configure(builder))._options["spark.jars"])
print(spark_apbm.configure(SparkSession.Builder().config(map={"spark.remote": "sc://x"}))._options)
"""


def test_the_wheel_holds_a_jar_of_its_own_version():
    assert "site-packages" in spark_apbm.jar_path()
    manifest = zipfile.ZipFile(spark_apbm.jar_path()).read("META-INF/MANIFEST.MF").decode()
    assert f"Implementation-Version: {spark_apbm.__version__}" in manifest.splitlines()


def test_the_jar_is_found_without_pyspark(tmp_path):
    program = """
import sys
sys.modules["pyspark"] = None
import spark_apbm
print(spark_apbm.jar_path())
try:
    spark_apbm.ApbmLogisticRegression
except ImportError as error:
    print(error)
"""
    path, error = run(tmp_path, sys.executable, "-c", program).splitlines()
    assert path == spark_apbm.jar_path()
    assert "pip install" in error


def test_help_needs_no_spark_and_a_missing_session_is_named(tmp_path):
    apbm = Path(sys.executable).with_name("apbm")
    for command in ("train", "predict", "evaluate", "bench", "paper"):
        # The launcher gives help from the jar alone.
        assert "--output" in run(tmp_path, apbm, command, "--help", SPARK_HOME=str(tmp_path))
    program = """
import spark_apbm
for stage in (spark_apbm.ApbmLogisticRegression, spark_apbm.TableLogisticRegression):
    try:
        stage()
    except RuntimeError as error:
        print(error)
"""
    assert run(tmp_path, sys.executable, "-c", program).count("There is no Spark session") == 2


def test_configure_keeps_other_jars_and_leaves_a_remote_server_alone(tmp_path):
    (tmp_path / "spark-defaults.conf").write_text(
        "spark.jars.ivy x\nspark.jars a.jar,\\\n  b.jar\n"
    )
    ours = Path(spark_apbm.jar_path()).as_uri()
    lines = run(tmp_path, sys.executable, "-c", NAMED_JARS, SPARK_CONF_DIR=str(tmp_path))
    assert lines.splitlines() == [
        f"a.jar,b.jar,{ours}",
        f"own.jar,{ours}",
        "{'spark.remote': 'sc://x'}",
    ]


def test_a_model_needs_no_jar_and_configure_brings_one_under_spark_submit(four_rows, tmp_path):
    import mlflow.spark

    model = Pipeline(stages=[spark_apbm.ApbmLogisticRegression()]).fit(four_rows)
    model.save(str(tmp_path / "model"))
    mlflow.spark.save_model(
        model, str(tmp_path / "mlflow"), dfs_tmpdir=str(tmp_path / "tmp"), pip_requirements=[]
    )
    table = four_rows.sparkSession.sql(
        "FROM VALUES (0, 1), (1, 2), (0, 3), (1, 4) t(label, x) SELECT *"
    )
    spark_apbm.train(table).model.save(str(tmp_path / "table"))
    four_rows.write.parquet(str(tmp_path / "rows"))
    (tmp_path / "program.py").write_text(WITHOUT_THE_JAR)
    submit = [SPARK_HOME / "bin/spark-submit", "--master=local[2]", "--conf=spark.ui.enabled=false"]
    output = run(tmp_path, *submit, "program.py", SPARK_HOME=str(SPARK_HOME))
    said = dict(re.findall(r"^(stock|table|mlflow|error|cured) (.*)$", output, re.MULTILINE))
    assert "configure" in said["error"]
    assert f"--jars {spark_apbm.jar_path()}" in said.pop("error")
    assert [float(slope) for slope in said.values()] == pytest.approx([SLOPE] * 4, abs=1e-6)


@pytest.mark.parametrize(
    "command",
    [
        [Path(sys.executable).with_name("apbm"), "-c", "spark.ui.enabled=false"],
        pytest.param(
            [SPARK_HOME / "bin/spark-submit", spark_apbm.jar_path()], marks=pytest.mark.slow
        ),
    ],
    ids=["launcher", "plain jar"],
)
def test_the_job_trains_through_a_real_spark_submit(command, tmp_path):
    (tmp_path / "rows.csv").write_text(FOUR_ROWS)
    run(tmp_path, *command, "train", "--input", "rows.csv", "--output", "out")
    report = json.loads((tmp_path / "out/report.json").read_text())
    slope = next(term["estimate"] for term in report["coefficients"] if term["term"] == "x")
    assert slope == pytest.approx(SLOPE, abs=1e-6)
