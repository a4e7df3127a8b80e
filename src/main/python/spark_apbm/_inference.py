"""Standard errors, tests and intervals."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields

from pyspark.ml import Transformer
from pyspark.sql import DataFrame

from spark_apbm import _jvm, _stages
from spark_apbm._display import Table


@dataclass(frozen=True)
class Term:
    """One estimate, with its two-sided test and its confidence interval."""

    index: int
    """In the feature vector, or -1 for the intercept."""
    name: str
    estimate: float
    standard_error: float
    z: float
    p_value: float
    lower: float
    """Of the estimate, and so in log-odds."""
    upper: float
    """Of the estimate, and so in log-odds."""
    odds_ratio: float
    label: int = 1
    """Of the class whose log-odds it belongs to."""
    odds_ratio_lower: float = math.nan
    odds_ratio_upper: float = math.nan


@dataclass(frozen=True)
class Omission:
    """A term without figures."""

    label: int
    index: int
    name: str
    reason: str
    """ALIASED, SEPARATES, or FIXED for an offset."""
    coefficient: float
    """With which the terms predict as the model does."""


@dataclass(frozen=True, repr=False)
class Inference(Table):
    """Wald figures of an unpenalised fit, as R's ``glm`` gives them.

    ``to_pandas()`` has a row for each term. Where there are no figures, as with a penalty,
    it has the model's coefficients and a ``remark`` that says why.
    """

    terms: tuple[Term, ...]
    """For each class the intercept, then the features that are neither constant nor omitted."""
    why_invalid: str | None
    """Why there are no figures: a penalty, bounds or complete separation, for example."""
    deviance: float
    aic: float
    level: float
    """Of the terms' confidence intervals."""
    omissions: tuple[Omission, ...] = ()
    reference_class: int = 0
    """The label against which the log-odds are taken."""
    coefficients: tuple[Term, ...] = ()
    """The model's own, by name and without standard errors."""
    _text: str = ""
    null_deviance: float = float("nan")
    """Of the model that has only its intercepts and any offset."""
    bic: float = float("nan")

    @staticmethod
    def of(
        model: Transformer,
        training: DataFrame,
        level: float = 0.95,
        reference_class: int | None = None,
    ) -> Inference:
        """Takes a few passes over the rows on which the model was trained.

        It may lie within a pipeline or a tuner, whose own training rows are then given.
        The terms of a multinomial model are against the reference class, by default the lowest.
        """
        _jvm.require_classic("Inference")
        _jvm.require_dataframe(training)
        before, last = _stages.split(model)
        for stage in before:
            training = stage.transform(training)
        reference = -1 if reference_class is None else int(reference_class)
        found = _jvm.run(training, lambda call: call.startInference(last._to_java(), reference))
        text = _jvm.java_class("python.internal.ResultJson").inference(found, float(level))
        values = json.loads(text)
        for name in ("terms", "coefficients"):
            values[name] = tuple(Term(**term) for term in values[name])
        omissions = tuple(Omission(**term) for term in values.pop("omissions"))
        return Inference(omissions=omissions, _text=values.pop("text"), **values)

    def _caption(self) -> str:
        if self.why_invalid is not None:
            return self._text
        head = f"Deviance {self.deviance:.8g}, AIC {self.aic:.8g}, {100 * self.level:g}% intervals."
        head = f"{self._text} {head}"
        omitted = dict.fromkeys(f"{term.name} ({term.reason.lower()})" for term in self.omissions)
        return f"{head}\nWithout figures: {', '.join(omitted)}." if omitted else head

    def _columns(self) -> Sequence[str]:
        return [field.name for field in fields(Term)] + (["remark"] if self.why_invalid else [])

    def _rows(self) -> Sequence[Sequence[object]]:
        if self.why_invalid:
            return [(*astuple(term), self.why_invalid) for term in self.coefficients]
        return [astuple(term) for term in self.terms]
