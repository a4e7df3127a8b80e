"""The params that the Java estimator has beyond MLlib's."""

from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters

from spark_apbm import _values

_Self = TypeVar("_Self", bound="ApbmParams")


def _to_factors(value: Any) -> list[float]:
    factors = _values.plain(value) if hasattr(value, "tolist") else value
    if isinstance(factors, dict):
        raise TypeError(
            "they go by position in the feature vector, so give a list in that order. "
            "spark_apbm.train takes them by name, in penalty_factor."
        )
    return TypeConverters.toListFloat(factors)


class ApbmParams(Params):
    """A test holds these equal to the Java class's, which checks their values."""

    method: Param[str] = Param(
        Params._dummy(),
        "method",
        "auto (the bundle method in a curvature metric), or apbm, pbm or agd as in the paper",
        TypeConverters.toString,
    )
    rho: Param[float] = Param(
        Params._dummy(),
        "rho",
        "weight of the proximal term (> 0); for auto, its first value",
        TypeConverters.toFloat,
    )
    beta: Param[float] = Param(
        Params._dummy(),
        "beta",
        "share of the promised decrease that a descent step must gain (between 0 and 1)",
        TypeConverters.toFloat,
    )
    bundleSize: Param[int] = Param(
        Params._dummy(), "bundleSize", "most cuts in the bundle (>= 2)", TypeConverters.toInt
    )
    certify: Param[bool] = Param(
        Params._dummy(),
        "certify",
        "go on until the gap is proven to meet tol",
        TypeConverters.toBoolean,
    )
    failOnNonConvergence: Param[bool] = Param(
        Params._dummy(),
        "failOnNonConvergence",
        "throw, rather than warn, if the fit does not converge",
        TypeConverters.toBoolean,
    )
    seed: Param[int] = Param(
        Params._dummy(),
        "seed",
        "seed of the rows drawn for curvature, or held out of a path",
        TypeConverters.toInt,
    )
    checkpointDir: Param[str] = Param(
        Params._dummy(),
        "checkpointDir",
        "Hadoop folder in which the fit keeps its state; empty for none",
        TypeConverters.toString,
    )
    penaltyFactors: Param[list[float]] = Param(
        Params._dummy(),
        "penaltyFactors",
        "multiplies each feature's share of the penalty (>= 0); 0 leaves it unpenalised",
        _to_factors,
    )
    offsetIndex: Param[int] = Param(
        Params._dummy(),
        "offsetIndex",
        "index of the feature whose coefficient is held at 1, without a penalty; -1 for none",
        TypeConverters.toInt,
    )
    balanceClasses: Param[bool] = Param(
        Params._dummy(),
        "balanceClasses",
        "weigh the rows so that every class has the same total",
        TypeConverters.toBoolean,
    )
    trialsCol: Param[str] = Param(
        Params._dummy(),
        "trialsCol",
        "column of the number of trials, of which the label is the share that succeeded; "
        "empty for none",
        TypeConverters.toString,
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._setDefault(
            method="auto",
            certify=False,
            failOnNonConvergence=False,
            seed=0,
            checkpointDir="",
            offsetIndex=-1,
            balanceClasses=False,
            trialsCol="",
        )

    def getMethod(self) -> str:
        """Gets the solver: auto, apbm, pbm or agd."""
        return self.getOrDefault(self.method)

    def setMethod(self: _Self, value: str) -> _Self:
        """Sets the solver: auto, apbm, pbm or agd."""
        return self._set(method=value)

    def getRho(self) -> float:
        """Gets the weight of the proximal term."""
        return self.getOrDefault(self.rho)

    def setRho(self: _Self, value: float) -> _Self:
        """Sets the weight of the proximal term."""
        return self._set(rho=value)

    def getBeta(self) -> float:
        """Gets the share of its promise that a descent step must gain."""
        return self.getOrDefault(self.beta)

    def setBeta(self: _Self, value: float) -> _Self:
        """Sets the share of its promise that a descent step must gain."""
        return self._set(beta=value)

    def getBundleSize(self) -> int:
        """Gets the most cuts in the bundle."""
        return self.getOrDefault(self.bundleSize)

    def setBundleSize(self: _Self, value: int) -> _Self:
        """Sets the most cuts in the bundle."""
        return self._set(bundleSize=value)

    def getCertify(self) -> bool:
        """Gets whether a fit goes on until its gap is proven."""
        return self.getOrDefault(self.certify)

    def setCertify(self: _Self, value: bool) -> _Self:
        """Sets whether a fit goes on until its gap is proven."""
        return self._set(certify=value)

    def getFailOnNonConvergence(self) -> bool:
        """Gets whether a fit that does not converge raises RuntimeError."""
        return self.getOrDefault(self.failOnNonConvergence)

    def setFailOnNonConvergence(self: _Self, value: bool) -> _Self:
        """Sets whether a fit that does not converge raises RuntimeError."""
        return self._set(failOnNonConvergence=value)

    def getSeed(self) -> int:
        """Gets the seed of the rows that are drawn or held out."""
        return self.getOrDefault(self.seed)

    def setSeed(self: _Self, value: int) -> _Self:
        """Sets the seed of the rows that are drawn or held out."""
        return self._set(seed=value)

    def getCheckpointDir(self) -> str:
        """Gets the folder from which a killed fit resumes."""
        return self.getOrDefault(self.checkpointDir)

    def setCheckpointDir(self: _Self, value: str) -> _Self:
        """Sets the folder from which a killed fit resumes."""
        return self._set(checkpointDir=value)

    def getPenaltyFactors(self) -> list[float]:
        """Gets the factor on each feature's share of the penalty."""
        return self.getOrDefault(self.penaltyFactors)

    def setPenaltyFactors(self: _Self, value: list[float]) -> _Self:
        """Sets the factor on each feature's share of the penalty."""
        return self._set(penaltyFactors=value)

    def getOffsetIndex(self) -> int:
        """Gets the index of the feature whose coefficient is held at 1."""
        return self.getOrDefault(self.offsetIndex)

    def setOffsetIndex(self: _Self, value: int) -> _Self:
        """Sets the index of the feature whose coefficient is held at 1."""
        return self._set(offsetIndex=value)

    def getBalanceClasses(self) -> bool:
        """Gets whether every class is weighted to the same total."""
        return self.getOrDefault(self.balanceClasses)

    def setBalanceClasses(self: _Self, value: bool) -> _Self:
        """Sets whether every class is weighted to the same total."""
        return self._set(balanceClasses=value)

    def getTrialsCol(self) -> str:
        """Gets the column of the number of trials."""
        return self.getOrDefault(self.trialsCol)

    def setTrialsCol(self: _Self, value: str) -> _Self:
        """Sets the column of the number of trials, of which the label is the successful share."""
        return self._set(trialsCol=value)
