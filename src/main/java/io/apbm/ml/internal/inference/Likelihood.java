package io.apbm.ml.internal.inference;

import io.apbm.ml.internal.problem.Classes;
import io.apbm.ml.internal.problem.Coefficients;
import io.apbm.ml.internal.problem.Coordinates;
import io.apbm.ml.internal.problem.NearDependence;
import io.apbm.ml.internal.problem.Objective;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.SemidefiniteFactor;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.model.Cut;
import io.apbm.rdd.internal.data.Shear;
import io.apbm.rdd.internal.logistic.Design;
import io.apbm.rdd.internal.logistic.Hessian;
import io.apbm.rdd.internal.logistic.LogisticOracle;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Climbs from a fitted model to the exact maximum of the likelihood, by Newton's method.
 *
 * <p>Aliased terms show in the Hessian of the null model, where all rows weigh alike. Separation
 * shows as the climb takes some rows' chance of error to 0: those rows then drop out, the others
 * have a finite maximum, and a term has an estimate if they alone determine it.
 */
public final class Likelihood {
  public static final String OTHER_ROWS =
      "These are not the model's training rows: their features or classes differ in number.";

  /** The driver holds a few square matrices of this side, and factors one. */
  private static final int MOST_TERMS = 4000;

  /** A model further than this from the maximum was not fitted to these rows, or not to the end. */
  private static final double FAR = 1e-3;

  /** A wrong class that is less likely than this counts as ruled out. */
  private static final double NEGLIGIBLE_CHANCE = 1e-10;

  /** A finite maximum takes about three steps. Separation divides that chance by e in each. */
  private static final int MOST_STEPS = 40;

  private static final double SETTLED_MARGIN = 1e-6;

  private final Statistics statistics;
  private final Coordinates coordinates;
  private final Design design;
  private final LogisticOracle oracle;

  /** What the rows have gone through. Estimates are of the columns before it. */
  private final Shear shear;

  /** The coefficient row of the reference class in a multinomial model, else -1. */
  private final int reference;

  /** For each place within a coefficient row. */
  private final Maximum.Status[] statuses;

  private Likelihood(
      Statistics statistics,
      Coordinates coordinates,
      LogisticOracle oracle,
      Shear shear,
      int reference,
      IntPredicate held) {
    this.statistics = statistics;
    this.coordinates = coordinates;
    this.oracle = oracle;
    this.shear = shear;
    this.reference = reference;
    design = coordinates.design();
    statuses = new Maximum.Status[design.rowLength()];
    Arrays.setAll(
        statuses,
        place ->
            place < design.columnCount() && held.test(coordinates.featureOf(place))
                ? Maximum.Status.HELD
                : Maximum.Status.ESTIMATED);
  }

  /**
   * The objective's penalty and bounds play no part.
   *
   * @param held the features whose coefficients stay as the model has them
   * @param referenceClass a label, or -1 for the lowest that has rows
   */
  public static Maximum maximise(
      LogisticOracle.Data rows,
      Classes classes,
      Objective objective,
      Coefficients model,
      IntPredicate held,
      int referenceClass,
      RowsCheck check,
      Inquiry inquiry)
      throws NoInference {
    return maximise(
        rows, Shear.NONE, classes, objective, model, held, referenceClass, check, inquiry);
  }

  private static Maximum maximise(
      LogisticOracle.Data rows,
      Shear shear,
      Classes classes,
      Objective objective,
      Coefficients model,
      IntPredicate held,
      int referenceClass,
      RowsCheck check,
      Inquiry inquiry)
      throws NoInference {
    Coordinates coordinates =
        new Coordinates(rows.statistics(), classes, objective.withPenalty(0, 0));
    if (!coordinates.fits(model)) {
      throw new IllegalArgumentException(OTHER_ROWS);
    }
    Design design = coordinates.design();
    if (design.dimension() > MOST_TERMS) {
      throw new NoInference(
          "The model has " + design.dimension() + " terms, and the limit is " + MOST_TERMS + ".");
    }
    try (LogisticOracle oracle = new LogisticOracle(rows, design)) {
      int reference = referenceRow(classes, referenceClass);
      Hessian atNull = oracle.measure(coordinates.nullModel()).hessian();
      Shear found =
          rows.tiles().shears() > 0
              ? Shear.NONE
              : NearDependence.find(
                      rows,
                      oracle,
                      atNull,
                      coordinates,
                      column -> !held.test(coordinates.featureOf(column)))
                  .droppingNone();
      if (found.isNone()) {
        Likelihood likelihood =
            new Likelihood(rows.statistics(), coordinates, oracle, shear, reference, held);
        return likelihood.climb(
            likelihood.withoutAliased(
                atNull, likelihood.againstReference(coordinates.toPoint(model))),
            check,
            inquiry);
      }
      try (LogisticOracle.Data.Sheared residuals = rows.sheared(found)) {
        return maximise(
            residuals.rows(),
            found,
            classes,
            objective,
            model.into(found),
            held,
            referenceClass,
            check,
            inquiry.on(found));
      }
    }
  }

  private static int referenceRow(Classes classes, int label) {
    if (!classes.multinomial() && label > 0) {
      throw new IllegalArgumentException(
          "A binomial model is of class 1 against class 0, so its reference class is 0.");
    }
    if (classes.multinomial() && label >= 0 && Arrays.binarySearch(classes.present(), label) < 0) {
      throw new IllegalArgumentException(
          "No row has the label " + label + ", so it cannot be the reference class.");
    }
    return classes.multinomial()
        ? Arrays.binarySearch(classes.fitted(), label < 0 ? classes.present()[0] : label)
        : -1;
  }

  private double[] againstReference(double[] x) {
    int size = design.rowLength();
    return reference < 0
        ? x
        : IntStream.range(0, x.length)
            .mapToDouble(j -> x[j] - x[reference * size + j % size])
            .toArray();
  }

  private IntStream freeRows() {
    return IntStream.range(0, design.coefficientRows())
        .filter(coefficientRow -> coefficientRow != reference);
  }

  /** The coordinates of a coefficient row in the order of a table, with the intercept first. */
  private IntStream coordinatesOf(int coefficientRow) {
    int size = design.rowLength();
    return IntStream.range(0, size)
        .map(
            at ->
                coefficientRow * size + (design.hasIntercept() ? Math.floorMod(at - 1, size) : at));
  }

  private boolean isFree(int j) {
    return statuses[j % design.rowLength()] == Maximum.Status.ESTIMATED;
  }

  /** Marks the aliased terms, and gives the same model with their effects moved to the others. */
  private double[] withoutAliased(Hessian ofNullModel, double[] model) {
    int size = design.rowLength();
    int first = freeRows().findFirst().orElse(0);
    Information atNull =
        new Information(
            ofNullModel, coordinatesOf(first).filter(this::isFree).toArray(), statistics.rows());
    double[] x = model.clone();
    for (SemidefiniteFactor.Dependent aliased : atNull.flatDirections()) {
      int place = aliased.coordinate() % size;
      statuses[place] = Maximum.Status.ALIASED;
      for (int j = 0; j < x.length; j++) {
        x[j] -= model[j - j % size + place] * aliased.nullVector()[first * size + j % size];
      }
    }
    return x;
  }

  private Maximum climb(double[] start, RowsCheck check, Inquiry inquiry) throws NoInference {
    int[] free = freeRows().flatMap(this::coordinatesOf).filter(this::isFree).toArray();
    // Far less than the lightest row promises while it is not yet ruled out.
    double negligibleGain =
        1e-3 * NEGLIGIBLE_CHANCE * statistics.totals().lightest() / statistics.totals().weight();
    Cut from = null;
    double[] x = start;
    for (int pass = 0; pass < MOST_STEPS; pass++) {
      LogisticOracle.Measurement here = oracle.measure(x, NEGLIGIBLE_CHANCE);
      if (from != null && here.cut().value() > from.value() * (1 + FAR * FAR) + NEGLIGIBLE_CHANCE) {
        x = Vec.plus(from.point(), 0.25, Vec.minus(x, from.point()));
        continue;
      }
      Information information = new Information(here.hessian(), free, statistics.rows());
      double[] step = information.newtonStep(here.cut().slope());
      double promised = -Vec.dot(step, here.cut().slope());
      if (from == null && promised > FAR * here.cut().value() && promised > 1e-8) {
        throw new NoInference(
            "The model is not the optimum for these rows. Use its training rows, do not balance the classes, and let its fit converge.");
      }
      if (from == null) {
        check.require(here.cut().value(), promised, free.length);
      }
      from = here.cut();
      x = Vec.plus(x, 1, step);
      if (coordinates.reach(from.point(), x) < SETTLED_MARGIN || promised < negligibleGain) {
        Covariance.Sandwich sandwich =
            inquiry.rows() == null
                ? null
                : Covariance.Sandwich.of(
                    new RowScores(coordinates, statistics.features(), x),
                    inquiry.rows(),
                    inquiry.clustered(),
                    free.length);
        return maximum(
            x,
            from.value(),
            new Covariance(information, statistics.totals().weight(), sandwich),
            inquiry);
      }
    }
    throw new NoInference(
        "The estimates do not settle: the classes are all but separable, or some columns all but collinear.");
  }

  private Maximum maximum(double[] x, double loss, Covariance covariance, Inquiry inquiry) {
    List<Maximum.Estimate> estimates = estimates(x, covariance);
    int[] places = freeRows().flatMap(this::coordinatesOf).toArray();
    List<Maximum.GroupTest> tests = new ArrayList<>();
    inquiry
        .groups()
        .forEach(
            (name, range) -> {
              List<double[]> forms =
                  IntStream.range(0, places.length)
                      .filter(
                          at ->
                              estimates.get(at).status() == Maximum.Status.ESTIMATED
                                  && estimates.get(at).index() >= range[0]
                                  && estimates.get(at).index() < range[1])
                      .mapToObj(at -> coefficientForm(places[at]))
                      .toList();
              if (!forms.isEmpty()) {
                tests.add(covariance.test(name, forms, x));
              }
            });
    double weight = covariance.weight();
    return new Maximum(
        estimates,
        reference < 0 ? 0 : design.classes()[reference],
        2 * weight * loss,
        2 * weight * nullLoss(x),
        weight,
        tests,
        covariance.sandwich() == null ? 0 : covariance.sandwich().meat().units());
  }

  /**
   * With the held coefficients of this model. Only then does it take passes, to fit the intercept
   * beside them.
   */
  private double nullLoss(double[] model) {
    IntPredicate isHeld =
        j -> statuses[j % design.rowLength()] == Maximum.Status.HELD && model[j] != 0;
    if (IntStream.range(0, model.length).noneMatch(isHeld)) {
      return design.hasIntercept()
          ? coordinates.classes().entropy()
          : Math.log(coordinates.classes().fitted().length);
    }
    double[] x = coordinates.nullModel();
    IntStream.range(0, x.length).filter(isHeld).forEach(j -> x[j] = model[j]);
    int[] intercept = design.hasIntercept() ? new int[] {design.columnCount()} : new int[0];
    double least = Double.POSITIVE_INFINITY;
    double[] step = new double[x.length];
    for (int pass = 0; pass < MOST_STEPS; pass++) {
      LogisticOracle.Measurement here = oracle.measure(x);
      if (here.cut().value() > least) {
        step = Vec.scaled(0.5, step);
        Vec.addTo(x, -1, step);
        continue;
      }
      least = here.cut().value();
      step =
          new Information(here.hessian(), intercept, statistics.rows())
              .newtonStep(here.cut().slope());
      if (-Vec.dot(step, here.cut().slope()) < 1e-12 * least) {
        break;
      }
      Vec.addTo(x, 1, step);
    }
    return least;
  }

  private List<Maximum.Estimate> estimates(double[] x, Covariance covariance) {
    List<double[]> separating =
        covariance.information().flatDirections().stream()
            .map(flat -> Information.withoutRounding(flat.nullVector()))
            .toList();
    List<Maximum.Estimate> estimates = new ArrayList<>();
    for (int j : freeRows().flatMap(this::coordinatesOf).toArray()) {
      double[] form = coefficientForm(j);
      int[] support = Indices.where(form.length, k -> form[k] != 0);
      boolean separates =
          separating.stream().anyMatch(direction -> Information.changes(form, support, direction));
      int place = j % design.rowLength();
      double scale = place < design.columnCount() ? coordinates.scale(place) : 1;
      estimates.add(
          new Maximum.Estimate(
              reference < 0 ? 1 : design.classes()[j / design.rowLength()],
              coordinates.featureOf(j),
              separates && isFree(j) ? Maximum.Status.SEPARATES : statuses[place],
              Vec.dot(form, x) / scale,
              Math.sqrt(covariance.variance(form)) / scale));
    }
    return estimates;
  }

  /** The linear form of a scaled coefficient, or of an intercept as it is without centring. */
  private double[] coefficientForm(int j) {
    double[] form = new double[design.dimension()];
    form[j] = 1;
    for (int column = 0; coordinates.featureOf(j) < 0 && column < design.columnCount(); column++) {
      form[j - design.columnCount() + column] = -coordinates.interceptShift(column);
    }
    int place = j % design.rowLength();
    double scale = place < design.columnCount() ? coordinates.scale(place) : 1;
    for (int i = 0; i < shear.replaced().length; i++) {
      int column = Arrays.binarySearch(design.columns().active(), shear.replaced()[i]);
      if (column >= 0) {
        form[j - place + column] +=
            shear.weight(i, coordinates.featureOf(j)) * scale / coordinates.scale(column);
      }
    }
    return form;
  }
}
