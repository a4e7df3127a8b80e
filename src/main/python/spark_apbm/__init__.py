"""Logistic regression for PySpark that reaches the true optimum, and proves how good the fit is.

>>> fit = spark_apbm.train(table, label="Churn")
>>> fit.coefficients

Or in place of MLlib's ``LogisticRegression``:

>>> spark = spark_apbm.configure(SparkSession.builder).getOrCreate()
>>> model = spark_apbm.ApbmLogisticRegression(regParam=1e-4).fit(training)
>>> print(spark_apbm.FitReport.of(model))
"""

import importlib
import sys
from importlib import metadata
from typing import TYPE_CHECKING, Any

from spark_apbm._classpath import configure, jar_path
from spark_apbm._warnings import FitWarning

if TYPE_CHECKING:
    from spark_apbm._estimator import ApbmLogisticRegression
    from spark_apbm._evaluation import Evaluation
    from spark_apbm._fit import Fit, load, train
    from spark_apbm._folds import (
        CrossValidatedPath,
        CrossValidatedPoint,
        CrossValidatedStage,
        CrossValidation,
    )
    from spark_apbm._inference import Inference, Omission, Term
    from spark_apbm._path import FittedPath, PathPoint, RegularizationPath
    from spark_apbm._report import FitReport, PassSummary, Progress
    from spark_apbm._table_estimator import TableLogisticRegression

__all__ = [
    "ApbmLogisticRegression",
    "CrossValidatedPath",
    "CrossValidatedPoint",
    "CrossValidatedStage",
    "CrossValidation",
    "Evaluation",
    "Fit",
    "FitReport",
    "FitWarning",
    "FittedPath",
    "Inference",
    "Omission",
    "PassSummary",
    "PathPoint",
    "Progress",
    "RegularizationPath",
    "TableLogisticRegression",
    "Term",
    "configure",
    "jar_path",
    "load",
    "train",
]

# Imported on first use, so that the command and jar_path() work without PySpark.
_MODULES = {
    "ApbmLogisticRegression": "_estimator",
    "CrossValidatedPath": "_folds",
    "CrossValidatedPoint": "_folds",
    "CrossValidatedStage": "_folds",
    "CrossValidation": "_folds",
    "Evaluation": "_evaluation",
    "Fit": "_fit",
    "FitReport": "_report",
    "FittedPath": "_path",
    "Inference": "_inference",
    "Omission": "_inference",
    "PassSummary": "_report",
    "PathPoint": "_path",
    "Progress": "_report",
    "RegularizationPath": "_path",
    "TableLogisticRegression": "_table_estimator",
    "Term": "_inference",
    "load": "_fit",
    "train": "_fit",
}

# To load a saved stage, PySpark imports the name of its Java package.
sys.modules.setdefault("io.apbm.ml", sys.modules[__name__])
sys.modules.setdefault("io.apbm.table", sys.modules[__name__])


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return metadata.version("spark-apbm")
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError(
            f"{name} needs PySpark and NumPy, and {missing.name} was not found. "
            "Run under spark-submit, or: pip install 'pyspark[ml]' pandas",
            name=missing.name,
        ) from None


def __dir__() -> list[str]:
    return list(__all__)
