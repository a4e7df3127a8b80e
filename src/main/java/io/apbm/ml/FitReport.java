package io.apbm.ml;

import io.apbm.ml.internal.fit.Outcome;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.input.FittedStages;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.Progress;
import io.apbm.optim.Termination;
import io.apbm.optim.internal.run.RunResult;
import io.apbm.plan.PassSummary;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.jspecify.annotations.Nullable;

/**
 * How a fit went. Like MLlib's training summary, it stays with a model and its copies in the JVM
 * that trained it, and is not saved with the model.
 */
public final class FitReport {

  private final Termination termination;
  private final boolean proven;
  private final String message;
  private final double objective;
  private final int iterations;
  private final List<Progress> history;
  private final Outcome.Rows rows;
  private final Outcome.Course course;
  private final boolean separable;
  private final List<String> warnings;
  private final Solution solution;

  /** The table's fit that it belongs to, if any. */
  private final BlockTraining.@Nullable Owner owner;

  FitReport(Solution solution) {
    this(solution, null);
  }

  FitReport(Solution solution, BlockTraining.@Nullable Owner owner) {
    this.solution = solution;
    this.owner = owner;
    Outcome outcome = solution.outcome();
    RunResult result = outcome.result();
    termination = Termination.valueOf(result.ending().name());
    proven = outcome.proven();
    message = result.message();
    objective = result.value();
    iterations = result.iterations();
    history = result.history().stream().map(Solution::progressOf).toList();
    rows = outcome.rows();
    course = outcome.course();
    separable = outcome.separable();
    warnings = outcome.warnings().stream().map(Message::inParams).toList();
  }

  /**
   * The report of a model.
   *
   * @throws IllegalArgumentException if {@link ApbmLogisticRegression} did not train it in this JVM
   */
  public static FitReport of(LogisticRegressionModel model) {
    return find(model)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This model has no fit report: it was loaded, or not trained by ApbmLogisticRegression."));
  }

  /** The report of the last logistic regression among the stages. */
  public static FitReport of(PipelineModel pipeline) {
    return of(FittedStages.of(pipeline).model());
  }

  /** The same for any model that holds one, such as a {@code CrossValidatorModel}. */
  public static FitReport of(Model<?> model) {
    return of(FittedStages.of(model).model());
  }

  static Optional<FitReport> find(LogisticRegressionModel model) {
    return Optional.ofNullable(
        model.hasSummary() ? DeferredSummary.reportOf(model.summary()) : null);
  }

  Solution solution() {
    return solution;
  }

  Optional<BlockTraining.Owner> owner() {
    return Optional.ofNullable(owner);
  }

  /** How the fit ended. */
  public Termination termination() {
    return termination;
  }

  /** Whether the gap met tol, by a proof or by an estimate. */
  public boolean converged() {
    return termination == Termination.CONVERGED;
  }

  /**
   * Whether the relative gap is proven to meet tol. A fit that has converged without this ended on
   * an estimate of its gap.
   */
  public boolean proven() {
    return proven;
  }

  /** Why the fit ended, with the measured gap and the tolerance. */
  public String message() {
    return message;
  }

  /** MLlib's objective at the model's coefficients. */
  public double objective() {
    return objective;
  }

  /** A proven upper bound on the objective less the optimal value; empty if none is known. */
  public OptionalDouble gapBound() {
    double bound = history.isEmpty() ? 0 : history.get(history.size() - 1).gapBound();
    return Double.isFinite(bound) ? OptionalDouble.of(bound) : OptionalDouble.empty();
  }

  /** The Spark jobs after the one that read the input, with those before a checkpoint. */
  public int passes() {
    return history.size();
  }

  /** The outer steps, which maxIter limits. */
  public int iterations() {
    return iterations;
  }

  /** One entry for each pass. */
  public List<Progress> history() {
    return history;
  }

  /** The rows with a positive weight. A row of trials counts once for each outcome that it has. */
  public long rows() {
    return rows.count();
  }

  /** The metric of the last step's proximal term, in words that may change between releases. */
  public String metric() {
    return course.metric();
  }

  /**
   * The plan that the fit began with and then each change of it, with their reasons, in words that
   * may change between releases. The paper's methods have none.
   */
  public List<String> plans() {
    return course.plans();
  }

  /** What each Spark job of the search measured and cost, without those before a checkpoint. */
  public List<PassSummary> passSummaries() {
    return course.passes();
  }

  /** Whether the fit found that some coefficients have no finite optimum. */
  public boolean separable() {
    return separable;
  }

  /** What to look into, each with its cure. They are also logged. */
  public List<String> warnings() {
    return warnings;
  }

  /** The whole fit by the clock, the read included. */
  public double seconds() {
    return solution.seconds();
  }

  @Override
  public String toString() {
    return String.format(
            Locale.ROOT,
            "%s%s after %d passes over %d rows, objective %.12g: %s. Metric: %s.",
            termination,
            !converged() ? "" : proven ? " (proven)" : " (estimated)",
            passes(),
            rows(),
            objective,
            message,
            metric())
        + (warnings.isEmpty() ? "" : "\n" + String.join("\n", warnings));
  }
}
