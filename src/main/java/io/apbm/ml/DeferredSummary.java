package io.apbm.ml;

import io.apbm.optim.Progress;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.function.Function;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.jspecify.annotations.Nullable;

/**
 * Stands for MLlib's training summary, and builds it on first use: its constructor plans three
 * queries, which is a third of a small fit. It also carries the {@link FitReport}, since a stock
 * model hands its summary on to its copies. A proxy fits the traits of every Spark version.
 */
final class DeferredSummary implements InvocationHandler, Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] objectiveHistory;

  // A model is sent to the executors whenever it scores, and these must stay behind.
  private final transient @Nullable FitReport report;
  private final transient @Nullable Function<double[], LogisticRegressionTrainingSummary> build;
  private transient @Nullable LogisticRegressionTrainingSummary built;

  private DeferredSummary(
      FitReport report, Function<double[], LogisticRegressionTrainingSummary> build) {
    this.report = report;
    this.build = build;
    objectiveHistory = new double[report.iterations() + 1];
    for (Progress pass : report.history()) {
      objectiveHistory[Math.min(pass.iteration(), report.iterations())] = pass.value();
    }
  }

  /** The function builds the stock summary from the objective at the start and after each step. */
  static LogisticRegressionTrainingSummary of(
      FitReport report,
      boolean binary,
      Function<double[], LogisticRegressionTrainingSummary> build) {
    Class<?> type =
        binary
            ? BinaryLogisticRegressionTrainingSummary.class
            : LogisticRegressionTrainingSummary.class;
    return (LogisticRegressionTrainingSummary)
        Proxy.newProxyInstance(
            type.getClassLoader(), new Class<?>[] {type}, new DeferredSummary(report, build));
  }

  static @Nullable FitReport reportOf(Object summary) {
    return Proxy.isProxyClass(summary.getClass())
            && Proxy.getInvocationHandler(summary) instanceof DeferredSummary deferred
        ? deferred.report
        : null;
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    try {
      return switch (method.getName()) {
        case "objectiveHistory" -> objectiveHistory;
        case "totalIterations" -> objectiveHistory.length - 1;
        case "equals" -> proxy == arguments[0];
        case "hashCode" -> System.identityHashCode(proxy);
        case "toString" -> "LogisticRegressionTrainingSummary";
        default -> method.invoke(stock(), arguments);
      };
    } catch (InvocationTargetException thrown) {
      throw thrown.getTargetException();
    }
  }

  private synchronized LogisticRegressionTrainingSummary stock() {
    if (built == null) {
      if (build == null) {
        throw new IllegalStateException("A deserialized summary has only its objective history.");
      }
      built = build.apply(objectiveHistory);
    }
    return built;
  }
}
