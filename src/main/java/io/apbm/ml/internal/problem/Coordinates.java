package io.apbm.ml.internal.problem;

import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.model.Penalty;
import io.apbm.optim.internal.run.Problem;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.Design.Intercept;
import io.apbm.rdd.internal.logistic.ZeroSumMetric;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * MLlib's objective in the solver's scaled and centred coordinates. It converts a point of the
 * solver to a model, and back.
 */
public final class Coordinates {
  /** The vectors of the model's size that the driver holds at once, with room for the collector. */
  private static final int DRIVER_COPIES = 56;

  /** About the most coefficients that a dense block of the Hessian has. */
  private static final int WIDEST_BLOCK = 3000;

  private final Objective objective;
  private final Classes classes;
  private final int features;
  private final ColumnScales scaling;
  private final Design design;
  private final Penalty penalty;

  /** With a coordinate for every column that gets a coefficient. */
  public Coordinates(Statistics statistics, Classes classes, Objective objective) {
    this(statistics, classes, objective, false);
  }

  /** With one coordinate for each group of {@link DuplicateColumns}, if they are merged. */
  public Coordinates(
      Statistics statistics, Classes classes, Objective objective, boolean mergesDuplicates) {
    this.objective = objective;
    this.classes = classes;
    features = statistics.features();
    objective.check(classes, features);
    Intercept intercept =
        !objective.fitIntercept()
            ? Intercept.NONE
            : objective.bounds().limitIntercepts(classes.coefficientRows())
                ? Intercept.BOUNDED
                : Intercept.FREE;
    scaling =
        new ColumnScales(
            statistics,
            objective,
            classes.coefficientRows(),
            intercept == Intercept.FREE,
            mergesDuplicates);
    refuseOversize(scaling.active.length + 1L);
    double[] units = scaling.penaltyUnits;
    double[] ridge = new double[units.length];
    for (int j = 0; j < ridge.length; j++) {
      double weight = objective.penalty().l2(scaling.active[j]);
      ridge[j] = weight == 0 ? 0 : weight * units[j] * units[j] / scaling.duplicates.sizes()[j];
    }
    penalty =
        !objective.penalty().hasL1() && objective.bounds().isNone() ? Penalty.NONE : buildPenalty();
    design =
        new Design(
            scaling.columns,
            classes.fitted(),
            classes.coefficientRows(),
            intercept,
            ridge,
            penalty);
  }

  private void refuseOversize(long rowLength) {
    long heap = Runtime.getRuntime().maxMemory();
    long limit = Math.min(heap / (8 * DRIVER_COPIES), Integer.MAX_VALUE / 8);
    if (rowLength * classes.coefficientRows() > limit) {
      throw new IllegalArgumentException(
          ("The model needs %s coefficients (%s rows of %s), and the limit for a driver of %s MB is"
                  + " %s. Raise spark.driver.memory, or use fewer classes or columns.")
              .formatted(
                  rowLength * classes.coefficientRows(),
                  classes.coefficientRows(),
                  rowLength,
                  heap >> 20,
                  limit));
    }
  }

  /**
   * How many fits of this size the driver can hold at once, each with any dense Hessian; at least
   * one.
   */
  public int fitsInHeap() {
    double dimension = design.dimension();
    double dense =
        design.columnCount() > WIDEST_BLOCK ? 0 : Math.pow(Math.min(dimension, WIDEST_BLOCK), 2);
    return (int)
        Math.max(
            1,
            Runtime.getRuntime().maxMemory()
                / (Double.BYTES * (2 * DRIVER_COPIES * dimension + 6 * dense + 1)));
  }

  private Penalty buildPenalty() {
    Bounds bounds = objective.bounds();
    int columns = scaling.active.length;
    double[] l1 =
        new double[classes.coefficientRows() * (columns + (objective.fitIntercept() ? 1 : 0))];
    double[] lower = new double[l1.length];
    double[] upper = new double[l1.length];
    for (int k = 0, j = 0; k < classes.coefficientRows(); k++) {
      for (int column = 0; column < columns; column++, j++) {
        double weight = objective.penalty().l1(scaling.active[column]);
        l1[j] = weight == 0 ? 0 : weight * penaltyUnit(column);
        lower[j] = bounds.lowest(k, scaling.active[column]) * scaling.scales[column];
        upper[j] = bounds.highest(k, scaling.active[column]) * scaling.scales[column];
      }
      if (objective.fitIntercept()) {
        lower[j] = bounds.lowestIntercept(k);
        upper[j++] = bounds.highestIntercept(k);
      }
    }
    return new Penalty(l1, lower, upper);
  }

  public Design design() {
    return design;
  }

  public Penalty penalty() {
    return penalty;
  }

  public Classes classes() {
    return classes;
  }

  /** The relative rounding error of the objective. */
  public double noise() {
    return Problem.USUAL_NOISE * Math.max(4, Math.min(scaling.meanToSpread, 1e6));
  }

  /** What a coordinate is divided by to give this active column's coefficient. */
  public double scale(int column) {
    return scaling.scales[column];
  }

  /** What the penalty multiplies this active column's coordinate by, before it takes any square. */
  public double penaltyUnit(int column) {
    return scaling.penaltyUnits[column];
  }

  /** The user's factor on this active column's share of the penalty. */
  public double penaltyFactor(int column) {
    return objective.penalty().factor(scaling.active[column]);
  }

  /** Whether any regParam above 0 would bear on this active column. */
  public boolean isPenalised(int column) {
    return penaltyFactor(column) > 0 && penaltyUnit(column) > 0;
  }

  public boolean isConstant(int column) {
    return scaling.columns.spreads()[column] == 0;
  }

  /** Whether a penalty factor of 0 leaves some column that varies free to grow. */
  public boolean hasUnpenalisedColumn() {
    return IntStream.range(0, design.columnCount())
        .anyMatch(
            column ->
                penaltyFactor(column) == 0
                    && !isConstant(column)
                    && scaling.active[column] != objective.bounds().offset());
  }

  /** Whether neither a penalty nor a pair of bounds holds this coordinate. */
  public boolean isLoose(int j) {
    int column = j % design.rowLength();
    boolean penalised =
        !objective.penalty().isNone() && column < design.columnCount() && isPenalised(column);
    return !penalised && Double.isInfinite(penalty.upper(j) - penalty.lower(j));
  }

  /** Whether no class has a penalty or a bound on this active column. */
  public boolean isFree(int column) {
    return (objective.penalty().isNone() || !isPenalised(column))
        && !objective.bounds().limit(scaling.active[column], classes.modelRows());
  }

  /** The index in the feature vector of a coordinate's column, or -1 for an intercept. */
  public int featureOf(int j) {
    int column = j % design.rowLength();
    return column < design.columnCount() ? scaling.active[column] : -1;
  }

  /** What one unit of this active column's coordinate takes from the model's intercept. */
  public double interceptShift(int column) {
    return design.intercept() == Intercept.FREE
        ? scaling.means[column] / scaling.scales[column]
        : 0;
  }

  /** The most that any one coordinate of a step moves the margin of any row. */
  public double reach(double[] from, double[] to) {
    int size = design.rowLength();
    return ParallelLoops.reduce(
        size,
        0,
        Math::max,
        (first, end) -> {
          double most = 0;
          for (int row = 0; row < to.length; row += size) {
            for (int column = first; column < end; column++) {
              double reach = design.reach(column) * Math.abs(to[row + column] - from[row + column]);
              most = reach > most ? reach : most;
            }
          }
          return most;
        });
  }

  /** Whether the optimum is known to sum to zero over the classes. */
  public boolean sumsToZero() {
    return classes.multinomial() && penalty.isNone();
  }

  /** No coefficients, and the intercepts that match the classes' shares. It may break a bound. */
  public double[] nullModel() {
    double[] x = new double[design.dimension()];
    boolean finite = Arrays.stream(classes.shares()).allMatch(share -> share > 0);
    for (int k = 0; k < design.coefficientRows() && design.hasIntercept() && finite; k++) {
      double reference = classes.multinomial() ? 1 : classes.shares()[0];
      x[(k + 1) * design.rowLength() - 1] = Math.log(classes.shareOf(k)) - Math.log(reference);
    }
    return classes.multinomial() && design.intercept() == Intercept.FREE
        ? ZeroSumMetric.centre(x, design.coefficientRows())
        : x;
  }

  /** Whether the coefficients have the shape of this problem's model. */
  public boolean fits(Coefficients model) {
    return model.matrix().numRows() == classes.modelRows() && model.matrix().numCols() == features;
  }

  public double[] toPoint(Coefficients model) {
    double[] x = new double[design.dimension()];
    DuplicateColumns duplicates = scaling.duplicates;
    for (int k = 0; k < design.coefficientRows(); k++) {
      int first = k * design.rowLength();
      double intercept = model.intercepts().apply(classes.modelRowOf(k));
      for (int i = 0; i < duplicates.columns().length; i++) {
        int column = duplicates.groupOf()[i];
        double part =
            model.matrix().apply(classes.modelRowOf(k), duplicates.columns()[i])
                * duplicates.ratios()[i]
                * scaling.scales[column];
        x[first + column] += part;
        intercept += part * interceptShift(column);
      }
      if (design.hasIntercept()) {
        x[first + design.columnCount()] = intercept;
      }
    }

    return withoutCommonShift(x);
  }

  /**
   * Subtracts the mean over the classes, if the optimum is known to sum to zero. The solver's steps
   * keep that sum, so the start must have it right.
   */
  public double[] withoutCommonShift(double[] x) {
    return sumsToZero() ? ZeroSumMetric.centre(x, design.coefficientRows()) : x;
  }

  public Coefficients toModel(double[] point) {
    return new ModelBuilder(this, objective, features, scaling).build(point);
  }

  /** The groups of columns that share a coordinate. */
  public DuplicateColumns duplicates() {
    return scaling.duplicates;
  }
}
