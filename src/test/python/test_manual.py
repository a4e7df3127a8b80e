"""Runs the Python examples of the manual."""

import contextlib
import io
import re
import warnings

import onnxruntime
import pytest

import spark_apbm
from support import PROJECT

pytestmark = pytest.mark.classic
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
        ["docs/tutorial.md", "docs/tables.md"],
        ["README.md", "docs/python.md", "docs/curves.md"],
        ["docs/review.md", "docs/exports.md"],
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
