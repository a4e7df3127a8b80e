package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.quality.Evaluation;
import io.apbm.ml.internal.quality.EvaluationTally;
import io.apbm.ml.internal.quality.Placements;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Scorer;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Axis;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.rdd.internal.data.Subset;
import io.apbm.table.internal.review.EffectView;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The sums behind the figures of all rows, and of each segment. */
final class SegmentTally implements Tally<Example, SegmentTally> {
  private static final int MOST_SEGMENTS = 200;

  /** Kept apart in one segment, so that all of them stay within some megabytes. */
  private static final int SCORES_OF_A_SEGMENT = 4096;

  private static final class Sums implements Serializable {
    final EvaluationTally figures;
    long rows;

    Sums(Classifier model, int scores) {
      figures = new EvaluationTally(model, Subset.ALL, scores);
    }

    void merge(Sums other) {
      figures.merge(other.figures);
      rows += other.rows;
    }
  }

  private final transient Classifier model;
  private final transient Scorer scorer;
  private final transient boolean hasTrials;
  private final Sums all;
  private final TreeMap<String, Sums> segments = new TreeMap<>();

  SegmentTally(Classifier model, boolean hasTrials) {
    this.model = model;
    this.hasTrials = hasTrials;
    scorer = new Scorer(model);
    all = new Sums(model, EvaluationTally.SCORES);
  }

  @Override
  public void add(Example row) {
    double[] logs = row.logProbabilities(scorer);
    addTo(all, logs, row);
    if (!row.group().isEmpty()) {
      addTo(segment(row.group()), logs, row);
    }
  }

  private void addTo(Sums sums, double[] logs, Example row) {
    sums.rows++;
    row.forEachOutcome(
        hasTrials, (label, weight) -> sums.figures.add(logs, scorer.prediction(), label, weight));
  }

  private Sums segment(String name) {
    Sums sums = segments.computeIfAbsent(name, unused -> new Sums(model, SCORES_OF_A_SEGMENT));
    refuseIf(
        segments.size() > MOST_SEGMENTS,
        "--by is over the limit of {} segments. Group its values first.",
        MOST_SEGMENTS);
    return sums;
  }

  @Override
  public void merge(SegmentTally other) {
    all.merge(other.all);
    other.segments.forEach((name, sums) -> segment(name).merge(sums));
  }

  Evaluation figures() {
    return all.figures.result(all.rows);
  }

  @Nullable Placements placements() {
    return all.figures.placements();
  }

  /** In their natural order. */
  List<Assessment.Segment> segments() {
    List<String> names = List.copyOf(segments.keySet());
    Axis axis = new Axis.OfLevels(new Input.Categories("", "", names, true, false), names);
    return Arrays.stream(EffectView.inOrder(axis, IntStream.range(0, names.size())))
        .mapToObj(names::get)
        .map(name -> new Assessment.Segment(name, segment(name).figures.result(segment(name).rows)))
        .toList();
  }
}
