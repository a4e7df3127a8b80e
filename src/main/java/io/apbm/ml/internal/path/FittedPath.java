package io.apbm.ml.internal.path;

import io.apbm.ml.internal.fit.Solution;
import io.apbm.ml.internal.problem.ElasticNet;
import io.apbm.model.internal.message.Message;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The fits of a path, and the one that is kept.
 *
 * @param points for each L1 share in turn, from the strongest penalty to the weakest
 * @param kept the chosen penalty's fit to all rows
 * @param warnings what makes the losses doubtful
 */
public record FittedPath(List<Entry> points, Entry chosen, Solution kept, List<Message> warnings) {
  /**
   * One penalty.
   *
   * @param losses on each fold or on the holdout; empty if no rows were held out
   * @param aucs empty unless the folds choose by them
   */
  public record Entry(Solution fit, double[] losses, double[] aucs) {
    public ElasticNet penalty() {
      return fit.problem().penalty();
    }

    public double loss() {
      return StatUtils.mean(losses);
    }

    public double lossError() {
      return standardErrorOf(losses);
    }

    /** The mean of what the path chooses by. */
    public double score() {
      return StatUtils.mean(aucs.length == 0 ? losses : aucs);
    }

    public double scoreError() {
      return standardErrorOf(aucs.length == 0 ? losses : aucs);
    }

    private double cost() {
      return aucs.length == 0 ? score() : -score();
    }

    private static double standardErrorOf(double[] values) {
      return values.length < 2 ? Double.NaN : Math.sqrt(StatUtils.variance(values) / values.length);
    }
  }

  /** Of the least mean loss, or of the highest mean AUC if the path chooses by that. */
  public static Entry best(List<Entry> points) {
    return Collections.min(points, Comparator.comparingDouble(Entry::cost));
  }

  /**
   * At the best point's L1 share, the strongest penalty that is within one standard error of it.
   */
  public static Entry oneStandardError(List<Entry> points) {
    Entry best = best(points);
    return points.stream()
        .filter(point -> point.penalty().l1Share() == best.penalty().l1Share())
        .filter(point -> point.cost() <= best.cost() + best.scoreError())
        .findFirst()
        .orElse(best);
  }

  public boolean hasFolds() {
    return chosen.losses().length > 1;
  }

  public boolean choosesByAuc() {
    return chosen.aucs().length > 0;
  }

  /** The points of one L1 share. */
  public List<Entry> at(double l1Share) {
    return points.stream().filter(point -> point.penalty().l1Share() == l1Share).toList();
  }

  public double[] l1Shares() {
    return points.stream().mapToDouble(point -> point.penalty().l1Share()).distinct().toArray();
  }
}
