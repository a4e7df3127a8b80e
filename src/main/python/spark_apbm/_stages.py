"""Finds the logistic regression within a fitted model."""

from __future__ import annotations

from pyspark.ml import PipelineModel, Transformer
from pyspark.ml.classification import LogisticRegressionModel
from pyspark.ml.tuning import CrossValidatorModel, TrainValidationSplitModel


def split(model: Transformer) -> tuple[list[Transformer], LogisticRegressionModel]:
    """The stages before the last logistic regression, and that. Some may exist in Python only."""
    stages = _flat(model)
    for at, stage in reversed(list(enumerate(stages))):
        if isinstance(stage, LogisticRegressionModel):
            return stages[:at], stage
    raise TypeError(
        f"This {type(model).__name__} is not a LogisticRegressionModel, and holds none as a stage "
        "or as its bestModel."
    )


def _flat(model: Transformer) -> list[Transformer]:
    if isinstance(model, PipelineModel):
        return [inner for stage in model.stages for inner in _flat(stage)]
    if isinstance(model, (CrossValidatorModel, TrainValidationSplitModel)):
        return _flat(model.bestModel)
    return [model]
