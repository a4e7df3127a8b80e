package io.apbm.table.internal.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.rdd.internal.data.BlockBuilder;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.Iterators;
import io.apbm.table.internal.batch.NumberColumn;
import io.apbm.table.internal.profile.RowUses;
import io.apbm.table.internal.schema.Levels;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * Turns labelled rows into the blocks that a fit runs on.
 *
 * @param classes finds a label among the model's classes and their other spellings
 * @param classOf the class of each of those
 * @param groupColumn by which rows share a fold, or -1
 */
public record ExampleEncoder(
    FeatureEncoder features, RowUses uses, Levels classes, int[] classOf, int groupColumn)
    implements Serializable {

  /**
   * Takes a row whose entries are ready, and empties them. Its outcome is a class, or a share of
   * trials.
   */
  private interface Sink {
    void add(Entries entries, double outcome, double weight, long groupHash);
  }

  private boolean hasTrials() {
    return uses.weights().shares() != null;
  }

  /** Packed blocks of a partition's rows that have this use, as the estimator would build them. */
  public Iterator<Object[]> blocks(
      int partition, Iterator<Object[]> batches, RowUses.Use use, ReadOptions options) {
    BlockSink sink =
        new BlockSink(
            features.termCount(), hasTrials(), options.newBuilder(features.termCount(), partition));
    return Iterators.flatten(
        Iterators.map(
            batches,
            batch -> {
              encode(Batch.unpack(batch), use, sink);
              return sink.takeBlocks(!batches.hasNext());
            }));
  }

  /** The same rows as a label, a vector and a weight; with trials, once for each outcome. */
  public Iterator<Row> rows(Iterator<Object[]> batches, RowUses.Use use) {
    return Iterators.flatten(
        Iterators.map(
            batches,
            batch -> {
              List<Row> rows = new ArrayList<>();
              encode(
                  Batch.unpack(batch),
                  use,
                  (entries, outcome, weight, groupHash) -> {
                    Vector terms = entries.take(features.termCount());
                    if (hasTrials()) {
                      rows.add(RowFactory.create(1.0, terms, outcome * weight));
                      rows.add(RowFactory.create(0.0, terms, (1 - outcome) * weight));
                    } else {
                      rows.add(RowFactory.create(outcome, terms, weight));
                    }
                  });
              return rows.iterator();
            }));
  }

  private void encode(Batch batch, RowUses.Use use, Sink sink) {
    RowUses.Use[] rowUses = uses.of(batch);
    Terms terms = features.of(batch);
    double[] outcomes = outcomesOf(batch);
    double[] weights = uses.weightsOf(batch);
    long[] groups = groupHashes(batch);
    Entries entries = new Entries();
    for (int row = 0; row < rowUses.length; row++) {
      // A label that is unknown here is one that the user chose to drop.
      if (rowUses[row] == use && !Double.isNaN(outcomes[row])) {
        terms.addTo(entries, row);
        sink.add(entries, outcomes[row], weights[row], groups[row]);
      }
    }
  }

  /** NaN for a label that is none of the classes. */
  public double[] outcomesOf(Batch batch) {
    NumberColumn shares = uses.weights().shares();
    if (shares != null) {
      return shares.of(batch, features.missing(), Double.NaN);
    }
    return Arrays.stream(Terms.lookUp(batch, uses.label(), features.missing(), classes::indexOf))
        .mapToDouble(found -> found == Levels.UNKNOWN ? Double.NaN : classOf[found])
        .toArray();
  }

  /** Of each row's value in the group column, or else its own key. */
  private long[] groupHashes(Batch batch) {
    if (groupColumn < 0) {
      return uses.keys(batch);
    }
    return Arrays.stream(
            Terms.lookUp(
                batch,
                groupColumn,
                features.missing(),
                (word, typed) -> MurmurHash3.hash32x86(word.getBytes(UTF_8))))
        .asLongStream()
        .toArray();
  }

  private static final class BlockSink implements Sink {
    private final int termCount;
    private final boolean hasTrials;
    private final BlockBuilder builder;
    private final List<Object[]> sealed = new ArrayList<>();

    private boolean isOpen;

    BlockSink(int termCount, boolean hasTrials, BlockBuilder builder) {
      this.hasTrials = hasTrials;
      this.termCount = termCount;
      this.builder = builder;
    }

    @Override
    public void add(Entries entries, double outcome, double weight, long groupHash) {
      int written = entries.writeTo(builder, termCount);
      boolean finite =
          hasTrials
              ? builder.addTrials(outcome, weight, groupHash, written)
              : builder.addRow((int) outcome, weight, groupHash, written);
      if (!finite) {
        throw new InputChangedException();
      }
      isOpen = !builder.isFull();
      if (!isOpen) {
        sealed.add(builder.seal().pack());
      }
    }

    Iterator<Object[]> takeBlocks(boolean isLast) {
      if (isLast && isOpen) {
        sealed.add(builder.seal().pack());
      }
      List<Object[]> blocks = List.copyOf(sealed);
      sealed.clear();
      return blocks.iterator();
    }
  }
}
