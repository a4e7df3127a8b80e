package io.apbm.ml.internal.quality;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.Subset;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The sums behind an {@link Evaluation}. */
public final class EvaluationTally implements Tally<Object[], EvaluationTally> {
  private static final long serialVersionUID = 1;

  /** Scores kept apart over all classes: a few megabytes a task. */
  public static final int SCORES = 1 << 16;

  private static final int LEAST_SCORES_PER_CLASS = 512;
  private static final int MOST_CURVES = 10;

  private final transient Classifier model;
  private transient @Nullable Scorer scorer;

  private final transient Subset subset;
  private final double[][] confusion;

  /** For two classes the positive one's; otherwise each class's against the rest. */
  private final ScoreHistogram[] ranked;

  private final ScoreHistogram likeliest = new ScoreHistogram(LEAST_SCORES_PER_CLASS);

  private double loss;

  EvaluationTally(Classifier model, Subset subset) {
    this(model, subset, SCORES);
  }

  /** It keeps so many scores apart. */
  public EvaluationTally(Classifier model, Subset subset, int scores) {
    int classes = Math.max(2, model.rows());
    this.subset = subset;
    this.model = model;
    confusion = new double[classes][classes];
    ranked = new ScoreHistogram[classes == 2 ? 1 : classes];
    int capacity = Math.max(LEAST_SCORES_PER_CLASS, scores / ranked.length);
    Arrays.setAll(ranked, index -> new ScoreHistogram(capacity));
  }

  @Override
  public void add(Object[] packed) {
    Block block = Block.unpack(packed);
    scorer = scorer == null ? new Scorer(model) : scorer;
    for (int row = 0; row < block.rows(); row++) {
      double weight = block.tags().weight(row, subset);
      if (weight > 0) {
        add(score(block, row, scorer), scorer.prediction(), block.label(row), weight);
      }
    }
  }

  /** The log-probabilities of a block's row. */
  public static double[] score(Block block, int row, Scorer scorer) {
    for (int start = block.start(row), entry = start, end = block.start(row + 1);
        entry < end;
        entry++) {
      scorer.add(block.column(entry, start), block.value(entry));
    }
    return scorer.logProbabilities();
  }

  /** One row, as a {@link Scorer} has scored it. */
  public void add(double[] logs, int predicted, int label, double weight) {
    loss -= weight * logs[label];
    confusion[label][predicted] += weight;
    if (ranked.length == 1) {
      ranked[0].add(logOdds(logs, 1), label == 1, weight);
      return;
    }
    int top = 0;
    for (int index = 0; index < logs.length; index++) {
      ranked[index].add(logOdds(logs, index), label == index, weight);
      top = logs[index] > logs[top] ? index : top;
    }
    likeliest.add(logOdds(logs, top), label == top, weight);
  }

  @Override
  public void merge(EvaluationTally other) {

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

  public Evaluation result(long rows) {
    double weight = Arrays.stream(confusion).flatMapToDouble(Arrays::stream).sum();
    if (weight == 0) {
      throw new IllegalArgumentException("Every row to judge the model by has the weight 0.");
    }
    double right = 0;
    for (int index = 0; index < confusion.length; index++) {
      right += confusion[index][index];
    }
    List<Ranking> rankings = Arrays.stream(ranked).map(ScoreHistogram::ranking).toList();
    Retrieval retrieval = Retrieval.of(confusion);
    Double auc = mean(rankings, Ranking::auc);
    return new Evaluation(
        rows,
        loss / weight,
        right / weight,
        auc,
        retrieval.precision(),
        retrieval.recall(),
        retrieval.f1(),
        mean(rankings, Ranking::averagePrecision),
        ranked.length == 1 ? rankings.get(0).bestF1() : null,
        confusion,
        rankings.stream().limit(MOST_CURVES).map(Ranking::roc).toList(),
        rankings.stream().limit(MOST_CURVES).map(Ranking::precisionRecall).toList(),
        (ranked.length == 1 ? rankings.get(0) : likeliest.ranking()).calibration(),
        mean(rankings, Ranking::ks),
        auc == null ? null : 2 * auc - 1,
        ranked.length == 1 ? rankings.get(0).aucInterval() : null,
        ranked.length == 1 ? rankings.get(0).lift() : List.of());
  }

  /**
   * The rows by their {@link Scorer#binnedScore}.
   *
   * @param ranges rising: the least score of each, and its weight
   * @param areSingle whether each range has that score alone
   */
  public record Scores(List<Evaluation.Point> ranges, boolean areSingle) {}

  Scores scores() {
    IntFunction<Evaluation.Point> ofClass =
        label ->
            new Evaluation.Point(
                label, Arrays.stream(confusion).mapToDouble(row -> row[label]).sum());
    return ranked.length == 1
        ? ranked[0].scores()
        : new Scores(IntStream.range(0, confusion.length).mapToObj(ofClass).toList(), true);
  }

  /** Null unless there are two classes. */
  public @Nullable Placements placements() {
    return ranked.length == 1 ? ranked[0].placements() : null;
  }

  @Nullable Double auc() {
    return mean(Arrays.stream(ranked).map(ScoreHistogram::ranking).toList(), Ranking::auc);
  }

  /** Over the classes that have the figure; null if none has. */
  private static @Nullable Double mean(List<Ranking> rankings, ToDoubleFunction<Ranking> figure) {
    OptionalDouble mean = rankings.stream().mapToDouble(figure).filter(Double::isFinite).average();
    return mean.isPresent() ? mean.getAsDouble() : null;
  }

  /** Of a class against all others. It tells rows apart whose probabilities all round to 0 or 1. */
  private static double logOdds(double[] logProbabilities, int label) {
    double own = logProbabilities[label];
    if (logProbabilities.length == 2) {
      return own - logProbabilities[1 - label];
    }
    if (own < -1) {
      return own - Math.log1p(-Math.exp(own));
    }
    double highest = Double.NEGATIVE_INFINITY;
    for (int other = 0; other < logProbabilities.length; other++) {
      highest = other == label ? highest : Math.max(highest, logProbabilities[other]);
    }
    double sum = 0;
    for (int other = 0; other < logProbabilities.length; other++) {
      sum +=
          other == label
              ? 0
              : logProbabilities[other] == highest
                  ? 1
                  : Math.exp(logProbabilities[other] - highest);
    }
    return own - highest - Math.log(sum);
  }
}
