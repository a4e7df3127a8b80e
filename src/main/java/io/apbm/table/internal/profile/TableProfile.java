package io.apbm.table.internal.profile;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.Message;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ReadLog;
import io.apbm.table.internal.batch.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataType;
import org.jspecify.annotations.Nullable;

/** The profiles of the columns in use, and the counts of rows. */
public final class TableProfile implements Tally<Batch, TableProfile> {

  private static final int MOST_LABELS = 2000;

  private final HashMap<Integer, ColumnProfile> columns = new HashMap<>();
  private final HashMap<Integer, VectorProfile> vectors = new HashMap<>();
  private final ReadLog log = new ReadLog();
  private final Occurrences unlabelled = new Occurrences();
  private final Occurrences weightless = new Occurrences();
  private final Occurrences setAside = new Occurrences();
  private final TreeSet<String> weightlessLabels = new TreeSet<>();
  private final transient RowUses rowUses;
  private final transient Counter counter;
  private double[][] counts = {};
  private final HashMap<Integer, Long> fingerprints = new HashMap<>();
  private long rows;
  private long heldOut;
  private long filteredOut;

  TableProfile(
      List<ColumnSpec> specs,
      List<DataType> types,
      Set<Integer> spelt,
      RowUses rowUses,
      Counter counter) {
    for (ColumnSpec spec : specs) {
      if (Table.isVector(types.get(spec.column()))) {
        vectors.putIfAbsent(spec.column(), new VectorProfile(spec));
      } else {
        columns.putIfAbsent(spec.column(), new ColumnProfile(spec, spelt.contains(spec.column())));
      }
    }
    this.rowUses = rowUses;
    this.counter = counter;
  }

  @Override
  public void add(Batch batch) {
    log.add(batch);
    RowUses.Use[] uses = rowUses.of(batch);
    for (int row = 0; row < uses.length; row++) {
      rows += uses[row].counts() ? 1 : 0;
      heldOut += uses[row] == RowUses.Use.HELD_OUT ? 1 : 0;
      filteredOut += batch.lines()[row] == Batch.FILTERED_OUT ? 1 : 0;
      if (uses[row] == RowUses.Use.UNLABELLED) {
        unlabelled.add(batch, row);
      } else if (uses[row] == RowUses.Use.SET_ASIDE) {
        if (setAside.add(batch, row)) {
          setAside.describe(
              BadCells.reasonOf(rowUses.bad().inputs().get(rowUses.bad().of(batch)[row]).input()));
        }
      } else if (uses[row] == RowUses.Use.WEIGHTLESS) {
        weightless.add(batch, row);
        if (weightlessLabels.size() < MOST_LABELS) {
          weightlessLabels.add(batch.scalars(rowUses.label()).text(row));
        }
      }
    }
    fingerprints.merge(batch.remarks().partition, rowUses.fingerprint(batch), Long::sum);
    double[] weights = rowUses.weightsOf(batch);
    columns.values().forEach(column -> column.add(batch, uses, weights, rowUses.label()));
    vectors.values().forEach(column -> column.add(batch, uses, weights));
    Arrays.setAll(weights, row -> uses[row].counts() ? weights[row] : 0);
    addCounts(counter.of(batch, weights));
  }

  private void addCounts(double[][] more) {
    for (int at = 0; at < Math.min(counts.length, more.length); at++) {
      Vec.addTo(counts[at], 1, more[at]);
    }
    counts = counts.length == 0 ? more : counts;
  }

  /** Those of the {@link Counter}. */
  public double[][] counts() {
    return counts;
  }

  @Override
  public void merge(TableProfile later) {
    columns.forEach((index, column) -> column.merge(later.column(index)));
    vectors.forEach((index, column) -> column.merge(later.vector(index)));
    log.merge(later.log);
    addCounts(later.counts);
    unlabelled.merge(later.unlabelled);
    weightless.merge(later.weightless);
    setAside.merge(later.setAside);
    int room = MOST_LABELS - weightlessLabels.size();
    later.weightlessLabels.stream().limit(room).forEach(weightlessLabels::add);
    fingerprints.putAll(later.fingerprints);
    rows += later.rows;
    heldOut += later.heldOut;
    filteredOut += later.filteredOut;
  }

  public ColumnProfile column(int index) {
    return Objects.requireNonNull(columns.get(index));
  }

  List<Integer> columnsWhere(BiPredicate<Integer, ColumnProfile> test) {
    return columns.keySet().stream().filter(at -> test.test(at, column(at))).toList();
  }

  public VectorProfile vector(int index) {
    return Objects.requireNonNull(vectors.get(index));
  }

  public ReadLog log() {
    return log;
  }

  /** Those that are used, held out or not. */
  public long rows() {
    return rows;
  }

  public long heldOut() {
    return heldOut;
  }

  /** The rows that have a bad cell, with the reason of the first. */
  public Occurrences setAside() {
    return setAside;
  }

  /** The sum of {@link RowUses#fingerprint} in each partition. */
  Map<Integer, Long> fingerprints() {
    return fingerprints;
  }

  /** The labels of the rows that weigh 0. */
  public Set<String> weightlessLabels() {
    return weightlessLabels;
  }

  public void requireRows(Table table, int label) {
    if (rows + setAside.count() == 0) {
      refuseIf(weightless.count() > 0, "Every row has the weight 0. Check --weight or --trials.");
      String name = label == RowUses.NO_LABEL ? "" : table.names().get(label);
      refuseIf(unlabelled.count() > 0, "No row has a value in the label column '{}'.", name);
      if (table.split() != null) {
        throw UsageException.of(
            table.split().isHeldOut()
                ? "No row meets the condition."
                : "Every row meets --holdout-where, so none is left to train on.");
      }
      refuseIf(filteredOut > 0, "No row meets the condition of --where.");
      throw UsageException.of("The input has no rows of data (read as {}).", table.layout());
    }
  }

  /** The mark that the file's number columns agree on, if any of them shows one. */
  public @Nullable DecimalMark shownMark() {
    List<ColumnProfile> numeric =
        columns.values().stream().filter(column -> column.words.count() == 0).toList();
    boolean point = numeric.stream().anyMatch(column -> column.withComma.rejected.count() > 0);
    boolean comma = numeric.stream().anyMatch(column -> column.withPoint.rejected.count() > 0);
    return point == comma ? null : point ? DecimalMark.POINT : DecimalMark.COMMA;
  }

  public List<Message> notices(Table table) {
    List<Message> notices = new ArrayList<>();
    Stream.concat(table.notices().stream(), log.notices().stream())
        .forEach(text -> notices.add(Message.of("{}", text)));
    if (filteredOut > 0) {
      notices.add(Message.of("--where left out {}.", Text.count(filteredOut, "row")));
    }
    unlabelled.note(log, "Dropped {} with no label (first: {}).", notices);
    weightless.note(log, "Left out {} of weight 0 (first: {}).", notices);
    return notices;
  }
}
