package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.ml.internal.input.Example;
import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.message.UsageException;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.CellFormat;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.encode.ExampleEncoder;
import io.apbm.table.internal.encode.Labels;
import io.apbm.table.internal.profile.ColumnSpec;
import io.apbm.table.internal.profile.Scan;
import io.apbm.table.internal.profile.Weights;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.rules.SchemaMatcher;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.tuple.Pair;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * The model of {@code --against}. It scores the cached rows of the first model's scan, so both see
 * the same.
 */
final class Rival {
  private final Assessment.Subject subject;
  private final SchemaMatcher matcher;
  private final Scan.Plan plan;

  /** Its own number for each class of the first model. */
  private final int[] classes;

  Rival(
      Assessment.Subject subject,
      List<String> firstClasses,
      Table table,
      CellFormat cells,
      int label)
      throws IOException {
    this.subject = subject;
    List<String> own = subject.model().schema().classes();
    classes = firstClasses.stream().mapToInt(name -> Levels.classOf(name, own)).toArray();
    refuseIf(
        classes.length != own.size() || ArrayUtils.contains(classes, Levels.UNKNOWN),
        "--against: that model has the classes '{}', and this one has '{}'.",
        own,
        firstClasses);
    matcher = new SchemaMatcher(table, subject.model(), cells);
    plan =
        UsageException.about(
            "--against",
            () -> matcher.plan(List.of(), label, profile -> Weights.NONE, StorageLevel.NONE()));
  }

  /** With any columns that only this model needs, and that the source leaves out. */
  Table table() {
    return matcher.table();
  }

  /** What the first model's scan must read for it. */
  List<ColumnSpec> specs() {
    return plan.specs().stream()
        .map(spec -> ColumnSpec.checking(spec.column(), spec.missing(), spec.spelt()))
        .toList();
  }

  /** The rows and the sums are the first model's. This one's warnings join their notes. */
  Comparison comparedWith(Classifier model, LabelledRows rows, SegmentTally ofFirst)
      throws IOException {
    Scan scan = rows.scan();
    ExampleEncoder first = rows.encoder();
    Scan own = scan.profiledBy(table(), plan);
    Labels labels = first.labels();
    Notes notes = new Notes(List.of());
    var second =
        new ExampleEncoder(
            UsageException.about("--against", () -> matcher.match(own, notes)).encoder(),
            labels,
            -1);
    rows.notes().include("--against: ", new Notes(List.of(), notes.warnings()));
    boolean hasTrials = labels.hasTrials();
    int[] places = classes;
    Classifier rival = subject.model().classifier();
    JavaRDD<Example> examples =
        second
            .examples(scan.packed(), -1)
            .map(
                row -> {
                  double outcome =
                      !hasTrials
                          ? places[(int) row.outcome()]
                          : places[1] == 1 ? row.outcome() : 1 - row.outcome();
                  return new Example(row.terms(), row.values(), outcome, row.weight(), "");
                });
    SegmentTally ofSecond = Tally.of(examples, () -> new SegmentTally(rival, hasTrials));
    var contenders =
        List.of(
            new PairedTally.Contender(
                model, IntStream.range(0, places.length).toArray(), ofFirst.placements()),
            new PairedTally.Contender(rival, places, ofSecond.placements()));
    JavaRDD<Pair<Example, Example>> pairs =
        scan.packed()
            .map(Batch::unpack)
            .flatMap(
                batch -> {
                  Iterator<Example> others = second.examplesOf(batch, -1);
                  return IteratorUtils.transformedIterator(
                      first.examplesOf(batch, -1), row -> Pair.of(row, others.next()));
                });
    PairedTally paired = Tally.of(pairs, () -> new PairedTally(contenders, hasTrials));
    return Comparison.of(subject.id(), ofFirst.figures(), ofSecond.figures(), paired);
  }
}
