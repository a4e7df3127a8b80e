"""How a fit went."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields
from typing import Any

from pyspark.ml import Transformer

from spark_apbm import _jvm, _stages
from spark_apbm._display import Table


@dataclass(frozen=True)
class Progress:
    """Where a fit stands after one pass over the rows."""

    pass_number: int
    """Counted from 1."""
    iteration: int
    """The outer step that the pass belongs to, or 0 at the starting point."""
    value: float
    """The lowest objective so far."""
    gap_bound: float
    """A proven upper bound on the value less the optimal value; infinite if none is known."""
    null_steps: int
    """The trial points refused before this pass."""
    rho: float
    """The weight of the proximal term that gave the trial point, or 0 at a centre."""
    seconds: float
    """Since the first pass began."""


@dataclass(frozen=True)
class PassSummary:
    """What one pass over the rows measured, and what it cost."""

    kind: str
    """The curvature that it brought: GRADIENT for none, CURVATURE, WORKING_SET or EXACT_HESSIAN."""
    points: int
    seconds: float
    bytes: int
    """Of the numbers that the driver sent, counted once, and received."""


@dataclass(frozen=True, repr=False)
class FitReport(Table):
    """How a fit ended, and how good it is. ``to_pandas()`` has a row for each pass."""

    termination: str
    """CONVERGED, MAX_ITERATIONS, STALLED or NO_MINIMUM."""
    converged: bool
    proven: bool
    """Whether the gap is proven to meet tol. If not, a fit that converged ended on an estimate."""
    message: str
    """Why the fit ended, with the measured gap and the tolerance."""
    objective: float
    """MLlib's objective at the model's coefficients."""
    gap_bound: float | None
    """A proven upper bound on the objective less the optimal value, if one is known."""
    passes: int
    iterations: int
    rows: int
    seconds: float
    metric: str
    """The curvature that was chosen, in words that may change between releases."""
    separable: bool
    """Whether the fit found that some coefficients have no finite optimum."""
    warnings: tuple[str, ...]
    history: tuple[Progress, ...]
    _text: str
    plans: tuple[str, ...] = ()
    """The plan that the fit began with and then each change of it, with their reasons."""
    pass_summaries: tuple[PassSummary, ...] = ()

    @staticmethod
    def of(model: Transformer) -> FitReport:
        """The report of a model trained in this session, also within a pipeline or a tuner."""
        _jvm.require_classic("The fit report")
        return from_java(_jvm.java_class("ml.FitReport").of(_stages.split(model)[1]._java_obj))

    def __str__(self) -> str:
        return self._text

    def _caption(self) -> str:
        return self._text

    def _columns(self) -> Sequence[str]:
        return [field.name for field in fields(Progress)]

    def _rows(self) -> Sequence[Sequence[object]]:
        return [astuple(progress) for progress in self.history]


def from_java(report: Any) -> FitReport:
    values = json.loads(_jvm.java_class("python.internal.ResultJson").report(report))
    history = tuple(Progress(each.pop("pass"), **each) for each in values.pop("history"))
    return FitReport(
        warnings=tuple(values.pop("warnings")),
        history=history,
        _text=values.pop("text"),
        plans=tuple(values.pop("plans")),
        pass_summaries=tuple(PassSummary(**each) for each in values.pop("pass_summaries")),
        **values,
    )
