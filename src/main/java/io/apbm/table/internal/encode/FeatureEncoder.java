package io.apbm.table.internal.encode;

import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.rdd.internal.data.Block;
import io.apbm.rdd.internal.data.BlockBuilder;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.NumberColumn;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.Levels;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.ml.feature.HashingTF;

/** Turns the rows of a batch into the model's terms. */
public final class FeatureEncoder implements Serializable {
  private static final long serialVersionUID = 1;

  /** A feature, and where this input has each of its columns. */
  public record Placed(Feature feature, List<Integer> columns) implements Serializable {}

  private final List<Placed> sources;
  private final MissingValues missing;
  private final Map<String, Levels> levels = new HashMap<>();
  private final int termCount;

  public FeatureEncoder(List<Placed> sources, MissingValues missing) {
    this.sources = List.copyOf(sources);
    this.missing = missing;
    termCount =
        sources.stream().mapToInt(source -> source.feature().size()).reduce(0, Math::addExact);
  }

  public List<Placed> sources() {
    return sources;
  }

  int termCount() {
    return termCount;
  }

  MissingValues missing() {
    return missing;
  }

  /** The terms of all features. */
  Terms of(Batch batch) {
    if (!batch.remarks().fault.isEmpty()) {
      throw new InputChangedException();
    }
    Terms[] features = new Terms[sources.size()];
    int offset = 0;
    for (int at = 0; at < features.length; at++) {
      features[at] = termsOf(sources.get(at), offset, batch);
      offset += sources.get(at).feature().size();
    }
    return (entries, row) -> {
      entries.reserve(features.length);
      for (Terms feature : features) {
        feature.addTo(entries, row);
      }
    };
  }

  private Terms termsOf(Placed source, int offset, Batch batch) {
    int column = source.columns().get(0);
    if (source.feature() instanceof Feature.Numeric number) {
      return new Terms.OfNumber(
          offset, new NumberColumn(column, number.decimal()).of(batch, missing, number.fill()));
    }
    if (source.feature() instanceof Feature.Categorical category) {
      Levels known = levels.computeIfAbsent(category.name(), unused -> category.lookup());
      return new Terms.OfCategory(
          offset,
          Terms.lookUp(
              batch,
              column,
              missing,
              (word, typed) -> category.termOf(known.indexOf(word, typed))));
    }
    if (source.feature() instanceof Feature.Hashed hashed) {
      HashingTF hashing = hashed.hashing();
      int[][] buckets = new int[source.columns().size()][];
      Arrays.setAll(
          buckets,
          at ->
              Terms.lookUp(
                  batch,
                  source.columns().get(at),
                  missing,
                  (word, typed) ->
                      hashing.indexOf(
                          Feature.Hashed.prefix(at)
                              + hashed.spelling(hashed.columns().get(at), word, typed))));
      return new Terms.OfHashes(offset, buckets, new int[buckets.length], sources.size());
    }
    return new Terms.OfVector(
        offset, (Feature.Vectorial) source.feature(), batch.vectors(column), sources.size());
  }

  /**
   * Gives each batch of one partition as a block without labels, of the rows that are not filtered
   * out.
   */
  public Function<Batch, Block> toBlocks() {
    BlockBuilder builder =
        new BlockBuilder(termCount, Long.MAX_VALUE, new SplitKeys(SplitKeys.Basis.NONE, 0, 0));
    Entries entries = new Entries();
    return batch -> {
      Terms terms = of(batch);
      for (int row = 0; row < batch.rows(); row++) {
        if (batch.lines()[row] != Batch.FILTERED_OUT) {
          terms.addTo(entries, row);
          if (!builder.addRow(0, 1, 0, entries.writeTo(builder, termCount))) {
            throw new InputChangedException();
          }
        }
      }
      return builder.seal();
    };
  }
}
