package io.apbm.ml;

import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.inference.Eligibility;
import io.apbm.ml.internal.inference.Inquiry;
import io.apbm.ml.internal.inference.Likelihood;
import io.apbm.ml.internal.inference.Maximum;
import io.apbm.ml.internal.inference.NoInference;
import io.apbm.ml.internal.inference.RowsCheck;
import io.apbm.ml.internal.input.FittedStages;
import io.apbm.ml.internal.input.InputColumns;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TrainingInput;
import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.model.internal.message.Message;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.apache.commons.math3.special.Erf;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * Wald standard errors, tests and intervals of an unpenalised fit, from the exact Hessian at the
 * maximum of the likelihood. A weight counts as that many copies of its row, and each trial as a
 * row. As in R, a term that cannot be estimated is set aside and the others are reported. A
 * multinomial model's terms are the log-odds of each class against a reference class.
 */
public final class Inference {
  /**
   * One estimate.
   *
   * @param index in the feature vector, or -1 for the intercept
   * @param name from the feature column's metadata, else "feature" and the index; or "intercept"
   * @param estimate at the exact maximum, which may differ from the model's in its last digits
   * @param standardError of the estimate
   */
  public record Term(int index, String name, double estimate, double standardError) {
    /** The estimate over its standard error. */
    public double z() {
      return estimate / standardError;
    }

    /** Two-sided. */
    public double pValue() {
      return Double.isNaN(z()) ? Double.NaN : Erf.erfc(Math.abs(z()) / Math.sqrt(2));
    }

    /** The factor on the odds for one more unit of the feature. */
    public double oddsRatio() {
      return Math.exp(estimate);
    }

    /**
     * The lower end of the confidence interval of the estimate, in log-odds, at a level such as
     * 0.95.
     */
    public double lower(double level) {
      return estimate - halfWidth(level);
    }

    /**
     * The upper end of the confidence interval of the estimate, in log-odds, at a level such as
     * 0.95.
     */
    public double upper(double level) {
      return estimate + halfWidth(level);
    }

    /** The lower end of the confidence interval of the odds ratio. */
    public double oddsRatioLower(double level) {
      return Math.exp(lower(level));
    }

    /** The upper end of the confidence interval of the odds ratio. */
    public double oddsRatioUpper(double level) {
      return Math.exp(upper(level));
    }

    private double halfWidth(double level) {
      if (!(level > 0 && level < 1)) {
        throw new IllegalArgumentException("The level is " + level + ". Give one between 0 and 1.");
      }
      return Math.sqrt(2) * Erf.erfInv(level) * standardError;
    }
  }

  /** Why a term has no figures. */
  public enum Reason {
    /** It is a combination of the terms before it, which take its effect. */
    ALIASED,
    /** It predicts some rows without error, alone or with others, and so has no finite estimate. */
    SEPARATES,
    /** Its coefficient is known: that of an offset, or one whose two bounds are equal. */
    FIXED
  }

  /**
   * A term without figures.
   *
   * @param label of the class whose log-odds it belongs to; 1 in a binomial model
   * @param index as of a {@link Term}
   * @param name as of a {@link Term}
   * @param reason why it has none
   * @param coefficient with which the terms predict as the model does: 0 if it is aliased, and of
   *     arbitrary size if it separates
   */
  public record Omission(int label, int index, String name, Reason reason, double coefficient) {}

  private final Map<Integer, List<Term>> terms = new TreeMap<>();
  private final List<Omission> omissions = new ArrayList<>();
  private final int referenceClass;
  private final @Nullable Maximum maximum;
  private final @Nullable Message whyInvalid;

  private final NamedModel named;

  Inference(NamedModel named, Message whyInvalid) {
    this.named = named;
    this.whyInvalid = whyInvalid;
    referenceClass = 0;
    maximum = null;
  }

  private Inference(NamedModel named, Maximum maximum) {
    this.named = named;
    for (Maximum.Estimate estimate : maximum.estimates()) {
      String name = named.termName(estimate.index());
      List<Term> ofClass = terms.computeIfAbsent(estimate.label(), unused -> new ArrayList<>());
      Reason reason =
          switch (estimate.status()) {
            case ESTIMATED -> null;
            case ALIASED -> Reason.ALIASED;
            case SEPARATES -> Reason.SEPARATES;
            case HELD -> Reason.FIXED;
          };
      if (reason == null) {
        ofClass.add(new Term(estimate.index(), name, estimate.value(), estimate.standardError()));
      } else {
        omissions.add(
            new Omission(
                estimate.label(),
                estimate.index(),
                name,
                reason,
                reason == Reason.ALIASED ? 0 : estimate.value()));
      }
    }
    boolean separated =
        terms().isEmpty() && omissions.stream().anyMatch(term -> term.reason() == Reason.SEPARATES);
    whyInvalid =
        separated
            ? Message.of("The classes are separable, so no term has a finite estimate.")
            : null;
    referenceClass = maximum.referenceClass();
    this.maximum = separated ? null : maximum;
  }

  /**
   * Reads the rows on which the model was trained, and takes a few passes over them. Other rows get
   * no figures. The reference class is the lowest label.
   */
  public static Inference of(LogisticRegressionModel model, Dataset<?> trainingRows) {
    return of(model, trainingRows, -1);
  }

  /** The same against the class with this label, or against the lowest if it is negative. */
  public static Inference of(
      LogisticRegressionModel model, Dataset<?> trainingRows, int referenceClass) {
    Optional<FitReport> report = FitReport.find(model);
    Optional<BlockTraining.Owner> table = report.flatMap(FitReport::owner);
    if (table.isPresent()) {
      return table.get().inference().against(referenceClass);
    }
    Optional<Solution> fit = report.map(FitReport::solution);
    Objective objective =
        fit.map(solved -> solved.problem().objective())
            .orElseGet(() -> Eligibility.objectiveOf(model));
    try {
      // Before the rows are opened, which may lack a label where no figures are due.
      Eligibility.check(
          objective,
          fit.filter(solved -> solved.problem().balancesClasses()).isPresent(),
          Coefficients.of(model));
      if (model.numClasses() < 2) {
        throw new NoInference("Every row has the same label.");
      }
    } catch (NoInference refused) {
      return new Inference(NamedModel.of(model, trainingRows), refused.reason());
    }
    String label = model.getLabelCol();
    if (!label.contains(".")
        && Arrays.stream(trainingRows.columns()).noneMatch(label::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "The rows have no label column '"
              + label
              + "'. Give the model's training rows. A model of a table has its standard errors in the fit that was saved with it.");
    }
    try (TrainingInput input = TrainingInput.of(trainingRows, readOptionsOf(model))) {
      return of(Coefficients.of(model), objective, fit, input, referenceClass, Inquiry.PLAIN);
    }
  }

  /**
   * The same for a model that holds a logistic regression, such as a {@code PipelineModel} or a
   * {@code CrossValidatorModel}. The rows are those that the whole was fitted to.
   */
  public static Inference of(Model<?> model, Dataset<?> trainingRows) {
    return of(model, trainingRows, -1);
  }

  /** The same against the class with this label, or against the lowest if it is negative. */
  public static Inference of(Model<?> model, Dataset<?> trainingRows, int referenceClass) {
    FittedStages stages = FittedStages.of(model);
    return of(stages.model(), stages.prepared(trainingRows), referenceClass);
  }

  /** The figures of a table's model were taken in its training, and so against one class. */
  private Inference against(int label) {
    if (label >= 0 && label != referenceClass && whyInvalid == null) {
      throw new IllegalArgumentException(
          "A model of a table gets its reference class in training. Set referenceClass there.");
    }
    return this;
  }

  /** A loaded model has its trials for weights. With labels of 0 and 1 the two are the same. */
  private static ReadOptions readOptionsOf(LogisticRegressionModel model) {
    ReadOptions stock = ReadOptions.of(model);
    InputColumns named = stock.columns();
    return stock.withColumns(
        FitReport.find(model)
            .map(report -> report.solution().columns())
            .map(
                fitted ->
                    fitted.hasTrials() ? named.withTrials(fitted.weight(), fitted.trials()) : named)
            .orElse(model.numClasses() == 2 ? named.withTrials("", named.weight()) : named));
  }

  private static RowsCheck checkOf(Optional<Solution> fit, Statistics rows) {
    return fit.map(Solution::outcome)
        .map(
            end ->
                RowsCheck.againstTheFit(
                    rows, end.rows().fingerprint(), end.rows().weight(), end.result().value()))
        .orElse(RowsCheck.byScore(rows));
  }

  /** Of a model that is eligible. */
  static Inference of(
      Coefficients model,
      Objective objective,
      Optional<Solution> fit,
      TrainingInput input,
      int referenceClass,
      Inquiry inquiry) {
    NamedModel named = NamedModel.of(model, objective, input);
    try {
      LogisticOracle.Data rows = input.rows(Subset.ALL);
      Classes classes =
          Classes.of(
              rows.statistics(), input.declaredClasses(), objective, input.columns().label());
      if (rows.statistics().features() != model.matrix().numCols()) {
        throw new IllegalArgumentException(Likelihood.OTHER_ROWS);
      }
      IntPredicate fixed = index -> objective.bounds().limit(index, 1);
      return new Inference(
          named,
          Likelihood.maximise(
              rows,
              classes,
              objective,
              model,
              fixed,
              referenceClass,
              checkOf(fit, rows.statistics()),
              inquiry));
    } catch (NoInference refused) {
      return new Inference(named, refused.reason());
    }
  }

  /** Why there are no figures: a penalty, bounds or complete separation, for example. */
  public Optional<String> whyInvalid() {
    return reason().map(Message::inParams);
  }

  Optional<Message> reason() {
    return Optional.ofNullable(whyInvalid);
  }

  /**
   * The intercept, then each feature in order, but for the {@link #omissions} and for constant
   * features, which have no coefficient. A multinomial model has these for each of its {@link
   * #classes} in turn. Empty where the figures are not valid.
   */
  public List<Term> terms() {
    return terms.values().stream().flatMap(List::stream).toList();
  }

  /** The terms of one class's log-odds against the reference class. */
  public List<Term> terms(int label) {
    return List.copyOf(terms.getOrDefault(label, List.of()));
  }

  /**
   * The model's own coefficients by label, which is 1 in a binomial model. They have names even
   * where the figures are not valid, as with a penalty, and their standard errors are NaN. Of more
   * than 10,000, those of zero are left out.
   */
  public Map<Integer, List<Term>> coefficients() {
    return named.coefficients();
  }

  /** The labels that have terms, ascending: 1 in a binomial model, else all but the reference. */
  public List<Integer> classes() {
    return List.copyOf(terms.keySet());
  }

  /** The label against which the log-odds are taken. */
  public int referenceClass() {
    return referenceClass;
  }

  /** The terms that are aliased, separate the classes or are fixed. */
  public List<Omission> omissions() {
    return List.copyOf(omissions);
  }

  /** Minus twice the log-likelihood; NaN where the figures are not valid. */
  public double deviance() {
    return maximum == null ? Double.NaN : maximum.deviance();
  }

  /** The same of the model that has only its intercepts and any offset. */
  public double nullDeviance() {
    return maximum == null ? Double.NaN : maximum.nullDeviance();
  }

  /** The deviance plus twice the number of terms that are neither aliased nor fixed. */
  public double aic() {
    return maximum == null ? Double.NaN : deviance() + 2.0 * maximum.parameters();
  }

  /** As {@link #aic}, with the logarithm of the rows' total weight in place of 2. */
  public double bic() {
    return maximum == null
        ? Double.NaN
        : deviance() + Math.log(maximum.weight()) * maximum.parameters();
  }

  Optional<Maximum> maximum() {
    return Optional.ofNullable(maximum);
  }

  /**
   * Names the event whose odds the terms are of, and says why there are no figures if there are
   * none.
   */
  @Override
  public String toString() {
    String against = " against class " + named.classes().apply(referenceClass) + ".";
    String meaning =
        named.isBinomial()
            ? "Log-odds of class " + named.classes().apply(1) + against
            : whyInvalid == null ? "Log-odds of each class" + against : "Scores of each class.";
    return whyInvalid == null
        ? meaning
        : "No standard errors. " + whyInvalid.inParams() + " " + meaning;
  }
}
