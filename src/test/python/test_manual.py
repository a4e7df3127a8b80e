"""Runs the Python examples of the manual, and its three nights."""

import contextlib
import io
import json
import re
import sys
import warnings

import onnxruntime
import pandas as pd
import pytest

import spark_apbm
from run_manual import script_of
from support import PROJECT, SPARK_HOME, run

onnxruntime.disable_telemetry_events()

EXAMPLE = re.compile(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.DOTALL)
PROGRESS = re.compile(r".*: \d+ s")


def printed_by(example, names):
    output = io.StringIO()
    with (
        contextlib.redirect_stdout(output),
        contextlib.redirect_stderr(output),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", spark_apbm.FitWarning)
        warnings.showwarning = lambda message, *where: print(f"FitWarning: {message}")
        exec(example, names)
    lines = output.getvalue().rstrip().splitlines()
    return [line.rstrip() for line in lines if not PROGRESS.fullmatch(line)]


@pytest.mark.parametrize(
    "pages",
    [
        pytest.param(["docs/tutorial.md"], marks=[pytest.mark.connect, pytest.mark.bare]),
        pytest.param(["docs/tutorial.md", "docs/tables.md"], marks=pytest.mark.classic),
        pytest.param(["docs/python.md", "docs/curves.md"], marks=pytest.mark.classic),
        pytest.param(["docs/review.md", "docs/exports.md"], marks=pytest.mark.classic),
    ],
    ids=str,
)
def test_the_examples_run_and_print_what_is_shown(spark, pages, tmp_path, monkeypatch):
    """A page may use the names that the page before it has defined."""
    monkeypatch.setenv("MLFLOW_TRACKING_URI", (tmp_path / "mlruns").as_uri())
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    names = {}
    for page in pages:
        examples = EXAMPLE.findall((PROJECT / page).read_text())
        assert examples
        for example, shown in examples:
            if "sc://" not in example:
                placed = example.replace('"out/', f'"{tmp_path}/')
                printed = printed_by(placed.replace('"data/', f'"{PROJECT}/data/'), names)
                assert not shown or printed == shown.splitlines()
                assert shown or "FitWarning: " not in "".join(printed)


@pytest.mark.classic
def test_three_nights_keep_the_good_model_and_all_scores(tmp_path):
    for name in ("jobs", "data"):
        (tmp_path / name).symlink_to(PROJECT / name)
    script = f"python3() {{ '{sys.executable}' \"$@\"; }}\n"
    script += script_of(PROJECT / "docs/scheduled-runs.md")
    printed = run(
        tmp_path, "bash", "-c", script, APBM_JAR=spark_apbm.jar_path(), SPARK_HOME=str(SPARK_HOME)
    )
    steps = [
        "starts from zero",
        "which has coefficients for 4 of the 5 terms",
        "By log loss, this model is",
        "exit code 4",
        "this model is worse than",
    ]
    assert re.search(".*".join(steps), printed, re.DOTALL), printed
    nights = tmp_path / "out/nights"
    kept = json.loads((nights / "model/report.json").read_text())["provenance"]
    assert kept["options"]["holdout-where"] == "day >= '2025-03-23'"
    assert kept["version"][0].isdigit()
    scores = pd.read_parquet(nights / "scores")
    assert scores.day.value_counts().to_dict() == {f"2025-03-{day}": 400 for day in (25, 26, 27)}
    assert scores.probability_yes.between(0, 1).all()
