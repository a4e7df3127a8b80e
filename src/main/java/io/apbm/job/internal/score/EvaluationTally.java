package io.apbm.job.internal.score;

import io.apbm.job.internal.support.Tally;
import io.apbm.job.internal.support.UsageException;
import java.util.Arrays;
import java.util.OptionalDouble;

/** The sums behind an {@link Evaluation}. */
final class EvaluationTally implements Tally<EvaluationTally.Scored, EvaluationTally> {
  private static final long serialVersionUID = 1;

  /** Scores kept apart over all classes: a few megabytes a task. */
  private static final int SCORES = 1 << 16;

  private static final int LEAST_SCORES_PER_CLASS = 512;
  private static final int MOST_CURVES = 10;

  record Scored(int label, double weight, int predicted, double[] logProbabilities) {}

  private final double[][] confusion;

  /** For two classes the positive one's; otherwise each class's against the rest. */
  private final ScoreHistogram[] ranked;

  private final ScoreHistogram likeliest = new ScoreHistogram(LEAST_SCORES_PER_CLASS);
  private long rows;
  private double loss;

  EvaluationTally(int classes) {
    confusion = new double[classes][classes];
    ranked = new ScoreHistogram[classes == 2 ? 1 : classes];
    int capacity = Math.max(LEAST_SCORES_PER_CLASS, SCORES / ranked.length);
    Arrays.setAll(ranked, index -> new ScoreHistogram(capacity));
  }

  @Override
  public void add(Scored row) {
    rows++;
    if (row.weight() == 0) {
      return;
    }
    double[] logs = row.logProbabilities();
    loss -= row.weight() * logs[row.label()];
    confusion[row.label()][row.predicted()] += row.weight();
    if (ranked.length == 1) {
      ranked[0].add(logs[1], row.label() == 1, row.weight());
      return;
    }
    int top = 0;
    for (int index = 0; index < logs.length; index++) {
      ranked[index].add(logs[index], row.label() == index, row.weight());
      top = logs[index] > logs[top] ? index : top;
    }
    likeliest.add(logs[top], row.label() == top, row.weight());
  }

  @Override
  public void merge(EvaluationTally other) {
    rows += other.rows;
    loss += other.loss;
    for (int actual = 0; actual < confusion.length; actual++) {
      for (int predicted = 0; predicted < confusion.length; predicted++) {
        confusion[actual][predicted] += other.confusion[actual][predicted];
      }
    }
    for (int index = 0; index < ranked.length; index++) {
      ranked[index].merge(other.ranked[index]);
    }
    likeliest.merge(other.likeliest);
  }

  Evaluation result() {
    double weight = Arrays.stream(confusion).flatMapToDouble(Arrays::stream).sum();
    if (weight == 0) {
      throw new UsageException("Every row to judge the model by has the weight 0. Check --weight.");
    }
    double right = 0;
    for (int index = 0; index < confusion.length; index++) {
      right += confusion[index][index];
    }
    OptionalDouble auc =
        Arrays.stream(ranked).mapToDouble(ScoreHistogram::auc).filter(Double::isFinite).average();
    return new Evaluation(
        rows,
        loss / weight,
        right / weight,
        auc.isPresent() ? auc.getAsDouble() : null,
        confusion,
        Arrays.stream(ranked).limit(MOST_CURVES).map(ScoreHistogram::roc).toList(),
        (ranked.length == 1 ? ranked[0] : likeliest).calibration());
  }
}
