package io.apbm.ml;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.ml.internal.input.TextParams;
import io.apbm.ml.internal.problem.Bounds;
import io.apbm.optim.ProgressListener;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction1;

/**
 * MLlib's {@link LogisticRegression}, trained by the accelerated proximal bundle method. It
 * minimises the same objective and returns the stock model; {@link FitReport#of} tells how well.
 * Here {@code tol} is the relative gap to the optimal value, and {@code maxIter} counts outer
 * steps.
 */
public final class ApbmLogisticRegression extends LogisticRegression {
  private static final long serialVersionUID = 1L;

  private final Param<String> method =
      TextParams.of(
          uid(),
          "method",
          "auto (the bundle method in a curvature metric), or apbm, pbm or agd as in the paper",
          ParamValidators.inArray(new String[] {"auto", "apbm", "pbm", "agd"}));
  private final DoubleParam rho =
      new DoubleParam(
          uid(),
          "rho",
          "weight of the proximal term (> 0); for auto, its first value",
          ParamValidators.inRange(0, Double.POSITIVE_INFINITY, false, false));
  private final DoubleParam beta =
      new DoubleParam(
          uid(),
          "beta",
          "share of the promised decrease that a descent step must gain (between 0 and 1)",
          ParamValidators.inRange(0, 1, false, false));
  private final IntParam bundleSize =
      new IntParam(uid(), "bundleSize", "most cuts in the bundle (>= 2)", ParamValidators.gtEq(2));
  private final BooleanParam certify =
      new BooleanParam(uid(), "certify", "go on until the gap is proven to meet tol");
  private final BooleanParam failOnNonConvergence =
      new BooleanParam(
          uid(), "failOnNonConvergence", "throw, rather than warn, if the fit does not converge");
  private final LongParam seed =
      new LongParam(uid(), "seed", "seed of the rows drawn for curvature, or held out of a path");
  private final Param<String> checkpointDir =
      TextParams.of(
          uid(), "checkpointDir", "Hadoop folder in which the fit keeps its state; empty for none");

  private final DoubleArrayParam penaltyFactors =
      new DoubleArrayParam(
          this,
          "penaltyFactors",
          "multiplies each feature's share of the penalty (>= 0); 0 leaves it unpenalised",
          new FiniteAndNotNegative());
  private final IntParam offsetIndex =
      new IntParam(
          uid(),
          "offsetIndex",
          "index of the feature whose coefficient is held at 1, without a penalty; -1 for none",
          ParamValidators.gtEq(-1));
  private final BooleanParam balanceClasses =
      new BooleanParam(
          uid(), "balanceClasses", "weigh the rows so that every class has the same total");

  private final Param<String> trialsCol =
      TextParams.of(
          uid(),
          "trialsCol",
          "column of the number of trials, of which the label is the share that succeeded; empty for none");

  private @Nullable LogisticRegressionModel initialModel;
  private transient @Nullable List<ProgressListener> listeners;

  /** With the default params. */
  public ApbmLogisticRegression() {
    this(Identifiable$.MODULE$.randomUID("apbmlogreg"));
  }

  /** With this identifier, as Spark needs to load and copy an estimator. */
  public ApbmLogisticRegression(String uid) {
    super(uid);
    setDefault(method, "auto");
    setDefault(certify, false);
    setDefault(failOnNonConvergence, false);
    setDefault(seed, 0L);
    setDefault(checkpointDir, "");
    setDefault(offsetIndex, Bounds.NO_OFFSET);
    setDefault(balanceClasses, false);
    setDefault(trialsCol, "");
  }

  /** Loads what this class or MLlib's {@link LogisticRegression} saved. */
  public static ApbmLogisticRegression load(String path) {
    LogisticRegression loaded = LogisticRegression.read().load(path);
    if (loaded instanceof ApbmLogisticRegression ours) {
      return ours;
    }
    return loaded.copyValues(new ApbmLogisticRegression(loaded.uid()), ParamMap.empty());
  }

  /** Reads the rows once, and gives the stock model with its summary and its {@link FitReport}. */
  @Override
  public LogisticRegressionModel fit(Dataset<?> dataset) {
    // The inherited method would copy params to the model that StockModel has cleared.

    transformSchema(dataset.schema());
    return train(dataset);
  }

  @Override
  public LogisticRegressionModel train(Dataset<?> dataset) {
    return new Training(this).fit(dataset);
  }

  /** MLlib's checks, less its refusal of bounds beside an L1 term, and those of the trials. */
  @Override
  public StructType transformSchema(StructType schema) {
    String trials = getTrialsCol();
    if (!trials.isEmpty()
        && Arrays.stream(schema.fields())
            .noneMatch(
                field ->
                    field.name().equalsIgnoreCase(trials)
                        && field.dataType() instanceof NumericType)) {
      throw new IllegalArgumentException(
          "trialsCol is '"
              + trials
              + "', but that is no numeric column among "
              + Arrays.toString(schema.fieldNames())
              + ".");
    }
    if (!trials.isEmpty() && isDefined(weightCol()) && getWeightCol().equalsIgnoreCase(trials)) {
      throw new IllegalArgumentException(
          "Column '"
              + trials
              + "' is both trialsCol and weightCol, and would count twice. Unset weightCol.");
    }
    return usingBoundConstrainedOptimization() && getElasticNetParam() > 0
        ? copy(ParamMap.empty()).setElasticNetParam(0).transformSchema(schema)
        : super.transformSchema(schema);
  }

  /**
   * Declines to guess for a Spark Connect server, which then checks the fitted model. MLlib's guess
   * reads every row, and refuses more than 100 classes.
   */
  @Override
  public long estimateModelSize(Dataset<?> dataset) {
    throw new UnsupportedOperationException("The size of the model is known only after the fit.");
  }

  /** The copy shares the initial model and the listeners. */
  @Override
  public ApbmLogisticRegression copy(ParamMap extra) {
    ApbmLogisticRegression copy = copyValues(new ApbmLogisticRegression(uid()), extra);
    copy.initialModel = initialModel;
    copy.listeners = listeners;
    return copy;
  }

  /** Starts the fit from this model's coefficients. It is not saved with the estimator. */
  @Override
  public ApbmLogisticRegression setInitialModel(LogisticRegressionModel model) {
    initialModel = model;
    return this;
  }

  ReadOptions readOptions() {
    ReadOptions stock = ReadOptions.of(this);
    return stock.withColumns(stock.columns().withTrials(stock.columns().weight(), getTrialsCol()));
  }

  @Nullable LogisticRegressionModel initialModel() {
    return initialModel;
  }

  /** Adds a listener that hears of each pass on the driver. It is not saved with the estimator. */
  public ApbmLogisticRegression addListener(ProgressListener listener) {
    List<ProgressListener> more = new ArrayList<>(listeners());
    more.add(listener);
    listeners = List.copyOf(more);
    return this;
  }

  ApbmLogisticRegression withListeners(List<ProgressListener> others) {
    ApbmLogisticRegression copy = copy(ParamMap.empty());
    copy.listeners = others;
    return copy;
  }

  List<ProgressListener> listeners() {
    return listeners == null ? List.of() : listeners;
  }

  /** The solver: auto, or the paper's apbm, pbm or agd. The default is auto. */
  public Param<String> method() {
    return method;
  }

  /** The value of {@link #method()}. */
  public String getMethod() {
    return getOrDefault(method);
  }

  /** Sets {@link #method()}. */
  public ApbmLogisticRegression setMethod(String value) {
    set(method, value);
    return this;
  }

  /** The weight of the proximal term; for auto its first value. Unset, the method derives it. */
  public DoubleParam rho() {
    return rho;
  }

  /** The value of {@link #rho()}, which must be set. */
  public double getRho() {
    return (Double) getOrDefault(rho);
  }

  /** Sets {@link #rho()}. */
  public ApbmLogisticRegression setRho(double value) {
    set(rho, value);
    return this;
  }

  /** The share of its promised decrease that a step must gain. Unset, the method derives it. */
  public DoubleParam beta() {
    return beta;
  }

  /** The value of {@link #beta()}, which must be set. */
  public double getBeta() {
    return (Double) getOrDefault(beta);
  }

  /** Sets {@link #beta()}. */
  public ApbmLogisticRegression setBeta(double value) {
    set(beta, value);
    return this;
  }

  /** The most cuts in the bundle. Unset, it is 4 for auto and 2 for the paper's methods. */
  public IntParam bundleSize() {
    return bundleSize;
  }

  /** The value of {@link #bundleSize()}, which must be set. */
  public int getBundleSize() {
    return (Integer) getOrDefault(bundleSize);
  }

  /** Sets {@link #bundleSize()}. */
  public ApbmLogisticRegression setBundleSize(int value) {
    set(bundleSize, value);
    return this;
  }

  /** Whether a fit goes on until its gap is proven, whatever that costs. The default is false. */
  public BooleanParam certify() {
    return certify;
  }

  /** The value of {@link #certify()}. */
  public boolean getCertify() {
    return (Boolean) getOrDefault(certify);
  }

  /** Sets {@link #certify()}. */
  public ApbmLogisticRegression setCertify(boolean value) {
    set(certify, value);
    return this;
  }

  /** Whether a fit that does not converge throws, and not only warns. The default is false. */
  public BooleanParam failOnNonConvergence() {
    return failOnNonConvergence;
  }

  /** The value of {@link #failOnNonConvergence()}. */
  public boolean getFailOnNonConvergence() {
    return (Boolean) getOrDefault(failOnNonConvergence);
  }

  /** Sets {@link #failOnNonConvergence()}. */
  public ApbmLogisticRegression setFailOnNonConvergence(boolean value) {
    set(failOnNonConvergence, value);
    return this;
  }

  /** Fixes the rows drawn for curvature, and those that a path holds out. The default is 0. */
  public LongParam seed() {
    return seed;
  }

  /** The value of {@link #seed()}. */
  public long getSeed() {
    return (Long) getOrDefault(seed);
  }

  /** Sets {@link #seed()}. */
  public ApbmLogisticRegression setSeed(long value) {
    set(seed, value);
    return this;
  }

  /** A Hadoop folder from which a killed fit resumes. The default is empty, for none. */
  public Param<String> checkpointDir() {
    return checkpointDir;
  }

  /** The value of {@link #checkpointDir()}. */
  public String getCheckpointDir() {
    return getOrDefault(checkpointDir);
  }

  /** Sets {@link #checkpointDir()}. */
  public ApbmLogisticRegression setCheckpointDir(String value) {
    set(checkpointDir, value);
    return this;
  }

  /**
   * For each feature, what its share of the penalty is multiplied by; 0 leaves it unpenalised. They
   * are used as given, and not rescaled. Unset, all are 1.
   */
  public DoubleArrayParam penaltyFactors() {
    return penaltyFactors;
  }

  /** The value of {@link #penaltyFactors()}, which must be set. */
  public double[] getPenaltyFactors() {
    return getOrDefault(penaltyFactors).clone();
  }

  /** Sets {@link #penaltyFactors()}. */
  public ApbmLogisticRegression setPenaltyFactors(double... value) {
    set(penaltyFactors, value.clone());
    return this;
  }

  /**
   * The index of a feature whose coefficient is held at 1, whatever its penalty factor and bounds,
   * so that it is added to the log-odds as it is. The default is -1, for none.
   */
  public IntParam offsetIndex() {
    return offsetIndex;
  }

  /** The value of {@link #offsetIndex()}. */
  public int getOffsetIndex() {
    return (Integer) getOrDefault(offsetIndex);
  }

  /** Sets {@link #offsetIndex()}. */
  public ApbmLogisticRegression setOffsetIndex(int value) {
    set(offsetIndex, value);
    return this;
  }

  /**
   * Whether the weights are scaled so that every class has the same total. The default is false.
   */
  public BooleanParam balanceClasses() {
    return balanceClasses;
  }

  /** The value of {@link #balanceClasses()}. */
  public boolean getBalanceClasses() {
    return (Boolean) getOrDefault(balanceClasses);
  }

  /** Sets {@link #balanceClasses()}. */
  public ApbmLogisticRegression setBalanceClasses(boolean value) {
    set(balanceClasses, value);
    return this;
  }

  /**
   * The column that gives each row's number of trials. The label is then the share of them that
   * succeeded, from 0 to 1, and a weight counts the whole row. The default is empty, for none.
   */
  public Param<String> trialsCol() {
    return trialsCol;
  }

  /** The value of {@link #trialsCol()}. */
  public String getTrialsCol() {
    return getOrDefault(trialsCol);
  }

  /** Sets {@link #trialsCol()}. */
  public ApbmLogisticRegression setTrialsCol(String value) {
    set(trialsCol, value);
    return this;
  }

  // MLlib's setters, so that a chain of them keeps this type.

  @Override
  public ApbmLogisticRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setThresholds(double[] value) {
    super.setThresholds(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setLowerBoundsOnCoefficients(Matrix value) {
    super.setLowerBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setUpperBoundsOnCoefficients(Matrix value) {
    super.setUpperBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setLowerBoundsOnIntercepts(Vector value) {
    super.setLowerBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setUpperBoundsOnIntercepts(Vector value) {
    super.setUpperBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public ApbmLogisticRegression setProbabilityCol(String value) {
    super.setProbabilityCol(value);
    return this;
  }

  private static final class FiniteAndNotNegative extends AbstractFunction1<double[], Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    @Override
    public Object apply(double[] values) {
      return values.length > 0
          && Arrays.stream(values).allMatch(value -> value >= 0 && Double.isFinite(value));
    }
  }
}
