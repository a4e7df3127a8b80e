package io.apbm.ml.internal.quality;

import io.apbm.model.internal.Classifier;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Subset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * How well a model does on some rows, by their weights.
 *
 * @param auc with more than two classes the mean of each against the rest; null if the rows hold
 *     one
 * @param precision of the positive class at the model's threshold; with more classes their mean
 * @param recall likewise
 * @param f1 likewise
 * @param averagePrecision the area under the precision-recall curve, likewise; null without
 *     positive rows
 * @param bestF1 null with more classes, or if no threshold finds a positive row
 * @param precisionRecall the curves that go with those of {@code roc}
 * @param confusion the weight of each true class (rows) by predicted class (columns)
 * @param roc one curve for the positive class, or one for each of the first classes
 * @param calibration of the positive class, or with more classes of the likeliest one
 * @param ks the largest gap between the true and the false positive rate, as {@code auc} is
 *     averaged
 * @param gini twice the AUC, less 1
 * @param aucInterval at 95%; null with more classes, or under two rows of one
 * @param lift the likeliest tenth first; empty with more classes, or without positive rows
 */
public record Evaluation(
    long rows,
    double logLoss,
    double accuracy,
    @Nullable Double auc,
    double precision,
    double recall,
    double f1,
    @Nullable Double averagePrecision,
    @Nullable Threshold bestF1,
    double[][] confusion,
    List<List<Point>> roc,
    List<List<Point>> precisionRecall,
    List<Point> calibration,
    @Nullable Double ks,
    @Nullable Double gini,
    @Nullable Interval aucInterval,
    List<Decile> lift) {

  /** The least move along a curve that earns a point in a picture of it. */
  private static final double VISIBLE_STEP = 0.005;

  /** A point of a curve. */
  public record Point(double x, double y) {}

  /** The figures if the positive class were predicted above this probability. */
  public record Threshold(double threshold, double precision, double recall, double f1) {}

  /** A confidence interval. */
  public record Interval(double lower, double upper) {
    private static final double NORMAL_95 = 1.959963984540054;

    /** At 95%, for an estimate that is normal. */
    public static Interval around(double estimate, double variance) {
      double half = NORMAL_95 * Math.sqrt(variance);
      return new Interval(estimate - half, estimate + half);
    }
  }

  /**
   * A tenth of the rows.
   *
   * @param lift its event rate over that of all rows
   * @param captured the share of all events that are in it or a likelier one
   */
  public record Decile(
      int decile,
      double rows,
      double meanProbability,
      double eventRate,
      double lift,
      double captured) {}

  /** The weight of all rows. */
  public double weight() {
    return Arrays.stream(confusion).flatMapToDouble(Arrays::stream).sum();
  }

  /** A few hundred of a curve's points, with its ends. */
  public static List<Point> thinned(List<Point> curve) {
    List<Point> kept = new ArrayList<>();
    for (int at = 0; at < curve.size(); at++) {
      Point point = curve.get(at);
      Point last = at == 0 || at == curve.size() - 1 ? null : kept.get(kept.size() - 1);
      if (last == null
          || Math.abs(point.x() - last.x()) + Math.abs(point.y() - last.y()) >= VISIBLE_STEP) {
        kept.add(point);
      }
    }
    return kept;
  }

  /** Of packed blocks. */
  public static Evaluation of(Classifier model, JavaRDD<Object[]> blocks, long rows) {
    return tally(model, blocks, Subset.ALL).result(rows);
  }

  /** The figures, the scores, and another tally of the same rows. */
  public record With<T>(Evaluation figures, EvaluationTally.Scores scores, T other) {}

  /** In one job. */
  public static <T extends Tally<Object[], T>> With<T> with(
      Classifier model, JavaRDD<Object[]> blocks, long rows, Tally.Factory<T> other) {
    Tally.Both<Object[], EvaluationTally, T> both =
        Tally.of(
            blocks, () -> new Tally.Both<>(new EvaluationTally(model, Subset.ALL), other.get()));
    return new With<>(both.first().result(rows), both.first().scores(), both.second());
  }

  /** The AUC on a subset of packed blocks; NaN if its rows are of one class. */
  public static double aucOf(Classifier model, JavaRDD<Object[]> blocks, Subset subset) {
    return Objects.requireNonNullElse(tally(model, blocks, subset).auc(), Double.NaN);
  }

  private static EvaluationTally tally(Classifier model, JavaRDD<Object[]> blocks, Subset subset) {

    return Tally.of(blocks, () -> new EvaluationTally(model, subset));
  }
}
