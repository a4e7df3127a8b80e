package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.Cells;
import io.apbm.job.internal.read.DecimalMark;
import io.apbm.job.internal.read.IndexedValues;
import io.apbm.job.internal.read.SourceRow;
import io.apbm.job.internal.support.Text;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Turns a row into the model's feature vector. It does what {@link StockPipeline}'s stages do, but
 * knows the row's line, and costs no query planning however many columns there are.
 */
public final class RowEncoder implements Serializable {
  private static final long serialVersionUID = 1;

  /** A feature, and where this file has it. */
  record Source(Feature feature, int column) implements Serializable {}

  private final Source[] sources;
  private final Levels[] levels;
  private final MissingValues missing;
  private final int size;

  RowEncoder(List<Source> sources, MissingValues missing) {
    this.sources = sources.toArray(Source[]::new);
    this.missing = missing;
    levels = new Levels[sources.size()];
    for (int at = 0; at < levels.length; at++) {
      if (sources.get(at).feature() instanceof Feature.Categorical categorical) {
        levels[at] = levels(categorical);
      }
    }
    size = sources.stream().mapToInt(source -> source.feature().size()).reduce(0, Math::addExact);
  }

  /** The levels that have a term, and after them the reference. */
  static Levels levels(Feature.Categorical feature) {
    List<String> names = new ArrayList<>(feature.levels());
    names.add(feature.reference());
    return new Levels(names);
  }

  public Vector encode(SourceRow row) {
    Entries entries = new Entries(sources.length);
    int offset = 0;
    for (int at = 0; at < sources.length; at++) {
      Feature feature = sources[at].feature();
      Object cell = row.cells()[sources[at].column()];
      if (feature instanceof Feature.Numeric numeric) {
        double value = number(cell, numeric.decimal(), missing);
        entries.add(offset, Double.isNaN(value) ? numeric.fill() : value);
      } else if (feature instanceof Feature.Vectorial vectorial) {
        addVector(vectorial, cell, offset, entries, row);
      } else {
        int level =
            levels[at].indexOf(missing.covers(cell) ? Feature.MISSING_LEVEL : Cells.text(cell));
        if (level != Levels.UNKNOWN && level < feature.size()) {
          entries.add(offset + level, 1);
        }
      }
      offset += feature.size();
    }
    return entries.toVector(size);
  }

  /** The cell's number, or NaN if it is missing. The profile has refused any other word. */
  static double number(@Nullable Object cell, DecimalMark mark, MissingValues missing) {
    if (missing.covers(cell)) {
      return Double.NaN;
    }
    return cell instanceof Number typed ? typed.doubleValue() : mark.parse(Cells.text(cell));
  }

  private static void addVector(
      Feature.Vectorial feature,
      @Nullable Object cell,
      int offset,
      Entries entries,
      SourceRow row) {
    if (cell instanceof IndexedValues indexed) {
      for (int at = 0; at < indexed.indices().length; at++) {
        int index = indexed.indices()[at] - feature.firstIndex();
        if (index < 0) {
          throw row.error("there is an index 0, but the model's training file counted from 1.");
        }
        if (index < feature.size()) {
          entries.add(offset + index, indexed.values()[at]);
        }
      }
      return;
    }
    Vector vector = cell == null ? Vectors.zeros(0) : VectorCells.read(cell);
    if (vector.size() != feature.size()) {
      throw row.error(
          Text.quote(feature.name())
              + " has "
              + Text.count(vector.size(), "value")
              + " and not "
              + feature.size()
              + ". Give every row a vector of that size.");
    }
    SparseVector sparse = vector.toSparse();
    for (int at = 0; at < sparse.indices().length; at++) {
      if (!Double.isFinite(sparse.values()[at])) {
        throw row.error(
            Text.quote(feature.name())
                + " holds "
                + sparse.values()[at]
                + ". Fill it in, or drop the row.");
      }
      entries.add(offset + sparse.indices()[at], sparse.values()[at]);
    }
  }

  /** A sparse vector in the making. */
  private static final class Entries {
    private int[] indices;
    private double[] values;
    private int count;

    Entries(int capacity) {
      indices = new int[capacity];
      values = new double[capacity];
    }

    void add(int index, double value) {
      if (value == 0) {
        return;
      }
      if (count == indices.length) {
        indices = Arrays.copyOf(indices, 2 * count + 16);
        values = Arrays.copyOf(values, indices.length);
      }
      indices[count] = index;
      values[count++] = value;
    }

    Vector toVector(int size) {
      double[] kept = Arrays.copyOf(values, count);
      return count == size
          ? Vectors.dense(kept)
          : Vectors.sparse(size, Arrays.copyOf(indices, count), kept).compressed();
    }
  }
}
