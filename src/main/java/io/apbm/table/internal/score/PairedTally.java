package io.apbm.table.internal.score;

import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.quality.Placements;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.rdd.internal.aggregate.Tally;
import java.io.Serializable;
import java.util.List;
import org.apache.commons.lang3.tuple.Pair;
import org.jspecify.annotations.Nullable;

/** The differences between two models, row by row. A weight counts as so many rows. */
final class PairedTally implements Tally<Pair<Example, Example>, PairedTally> {
  /**
   * One of the models.
   *
   * @param classes its own number for each class of the first model
   * @param placements null unless there are two classes
   */
  record Contender(Classifier model, int[] classes, @Nullable Placements placements)
      implements Serializable {}

  /** The weighted sums of a difference and of its square. */
  private static final class Sums implements Serializable {
    double weight;
    double sum;
    double squares;

    void add(double difference, double rows) {
      weight += rows;
      sum += rows * difference;
      squares += rows * difference * difference;
    }

    void merge(Sums other) {
      weight += other.weight;
      sum += other.sum;
      squares += other.squares;
    }

    /** NaN with too few rows. */
    double varianceOfMean() {
      return weight <= 1
          ? Double.NaN
          : Math.max(0, squares - sum / weight * sum) / (weight - 1) / weight;
    }
  }

  private final transient List<Contender> contenders;
  private final transient List<Scorer> scorers;
  private final transient boolean hasTrials;
  private final Sums losses = new Sums();
  private final Sums hits = new Sums();
  private final Sums[] placements = {new Sums(), new Sums()};

  PairedTally(List<Contender> contenders, boolean hasTrials) {
    this.contenders = contenders;
    this.hasTrials = hasTrials;
    scorers = contenders.stream().map(own -> new Scorer(own.model())).toList();
  }

  /** One row, in the terms of each model. */
  @Override
  public void add(Pair<Example, Example> row) {
    double[] first = row.getLeft().logProbabilities(scorers.get(0));
    double[] second = row.getRight().logProbabilities(scorers.get(1));
    row.getLeft()
        .forEachOutcome(
            hasTrials,
            (label, weight) -> {
              int other = contenders.get(1).classes()[label];
              losses.add(second[other] - first[label], weight);
              hits.add(
                  (scorers.get(0).prediction() == label ? 1 : 0)
                      - (scorers.get(1).prediction() == other ? 1 : 0),
                  weight);
              Placements ofFirst = contenders.get(0).placements();
              Placements ofSecond = contenders.get(1).placements();
              if (ofFirst != null && ofSecond != null) {
                placements[label].add(
                    ofFirst.of(first, label) - ofSecond.of(second, other), weight);
              }
            });
  }

  @Override
  public void merge(PairedTally other) {
    losses.merge(other.losses);
    hits.merge(other.hits);
    placements[0].merge(other.placements[0]);
    placements[1].merge(other.placements[1]);
  }

  double varianceOfLogLoss() {
    return losses.varianceOfMean();
  }

  double varianceOfAccuracy() {
    return hits.varianceOfMean();
  }

  double varianceOfAuc() {
    return placements[0].varianceOfMean() + placements[1].varianceOfMean();
  }
}
