package io.apbm.ml;

import io.apbm.ml.internal.fit.LogisticProblem;
import io.apbm.ml.internal.fit.Search;
import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.inference.Eligibility;
import io.apbm.ml.internal.inference.Inquiry;
import io.apbm.ml.internal.inference.Maximum;
import io.apbm.ml.internal.inference.NoInference;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.message.Message;
import io.apbm.optim.ProgressListener;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.annotation.Private;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * Not public API: it is visible only because the layers above need it, and may change in any
 * release.
 *
 * <p>It turns the {@link Solution} of a problem, which a table poses as a value, into this
 * package's public results.
 */
@Private
public final class BlockTraining {
  /** The fit of a table, which its stock model leads back to. */
  public interface Owner {
    /** It was taken in training, since no dataset has the encoded rows. */
    Inference inference();
  }

  private BlockTraining() {}

  /** The path that a stage fits, with a listener. */
  public static CrossValidatedPath pathOf(CrossValidatedStage stage, ProgressListener listener) {
    return stage.path(List.of(listener));
  }

  /** How the fit went. */
  public static FitReport report(Solution fit) {
    return new FitReport(fit);
  }

  /** On the fit's own rows, unless there is a reason to skip it. */
  public static Inference infer(
      Solution fit,
      TrainingInput input,
      int referenceClass,
      @Nullable Message skipped,
      Inquiry inquiry) {
    Objective objective = fit.problem().objective();
    NamedModel named = NamedModel.of(fit.coefficients(), objective, input);
    if (skipped != null) {
      return new Inference(named, skipped);
    }
    try {
      Eligibility.check(objective, fit.problem().balancesClasses(), fit.coefficients());
      return Inference.of(
          fit.coefficients(), objective, Optional.of(fit), input, referenceClass, inquiry);
    } catch (NoInference refused) {
      return new Inference(named, refused.reason());
    }
  }

  /** {@link Inference#whyInvalid}, before it is put in words. */
  public static Optional<Message> whyInvalid(Inference inference) {
    return inference.reason();
  }

  /** Empty where the figures are not valid. */
  public static Optional<Maximum> maximumOf(Inference inference) {
    return inference.maximum();
  }

  /** Those of the estimator that would pose this problem, for the reports and the stock model. */
  public static Params paramsOf(
      LogisticProblem problem, ReadOptions read, double threshold, boolean weighted) {
    ElasticNet penalty = problem.penalty();
    Objective objective = problem.objective();
    Search search = problem.search();
    ApbmLogisticRegression params =
        new ApbmLogisticRegression()
            .setRegParam(penalty.strength())
            .setElasticNetParam(penalty.l1Share())
            .setStandardization(penalty.standardized())
            .setOffsetIndex(penalty.offset())
            .setFitIntercept(objective.fitIntercept())
            .setFamily(objective.family())
            .setBalanceClasses(problem.balancesClasses())
            .setMethod(search.method().name().toLowerCase(Locale.ROOT))
            .setMaxIter(search.maxIter())
            .setTol(search.tol())
            .setCertify(search.certify())
            .setSeed(search.seed())
            .setCheckpointDir(search.checkpointDir())
            .setAggregationDepth(read.aggregationDepth())
            .setMaxBlockSizeInMB(read.blockMegabytes());
    params.setThreshold(threshold);
    if (weighted) {
      params.setWeightCol("weight");
    }
    search.rho().ifPresent(params::setRho);
    search.beta().ifPresent(params::setBeta);
    search.bundleSize().ifPresent(params::setBundleSize);
    Optional.of(penalty.factors())
        .filter(all -> all.length > 0)
        .ifPresent(params::setPenaltyFactors);
    Optional.of(problem.thresholds())
        .filter(all -> all.length > 0)
        .ifPresent(params::setThresholds);
    Optional.ofNullable(objective.bounds().lower()).ifPresent(params::setLowerBoundsOnCoefficients);
    Optional.ofNullable(objective.bounds().upper()).ifPresent(params::setUpperBoundsOnCoefficients);
    Optional.ofNullable(objective.bounds().lowerIntercepts())
        .ifPresent(params::setLowerBoundsOnIntercepts);
    Optional.ofNullable(objective.bounds().upperIntercepts())
        .ifPresent(params::setUpperBoundsOnIntercepts);
    return params;
  }

  /** A table's model with this schema, and params from {@link #paramsOf}. */
  public static Model modelOf(Schema schema, Params params, Solution fit) {
    return modelOf(schema, StockModel.of((ApbmLogisticRegression) params, fit.outcome()));
  }

  /** The same from a stock model. */
  public static Model modelOf(Schema schema, LogisticRegressionModel stock) {
    Map<String, String> params = new TreeMap<>();
    for (Param<?> param : stock.params()) {
      if (stock.isSet(param)
          && !param.name().matches("thresholds?|(features|probability|.*[pP]rediction)Col")) {
        params.put(
            param.name(), stock.getParam(param.name()).jsonEncode(stock.getOrDefault(param)));
      }
    }
    // Spark cannot read back an infinite bound, and scoring never looks at it.
    params.values().removeIf(json -> json.contains("Infinity"));
    return Model.of(schema, Coefficients.classifierOf(stock), params);
  }

  /** The inverse, with no summary, and with these numbers over so many features. */
  public static LogisticRegressionModel stockOf(Model model, Classifier numbers, int features) {
    return StockModel.of(model, numbers, features);
  }

  /** The rows are asked for only if the summary is used. */
  public static void addSummary(
      LogisticRegressionModel model, Solution fit, Supplier<Dataset<?>> rows, Owner owner) {
    StockModel.addSummary(model, rows, new FitReport(fit, owner));
  }

  /** What {@link #addSummary} was given. */
  public static Optional<Owner> ownerOf(LogisticRegressionModel model) {
    return FitReport.find(model).flatMap(FitReport::owner);
  }
}
