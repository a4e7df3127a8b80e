package io.apbm.table.internal.encode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.ml.internal.input.Example;
import io.apbm.ml.internal.input.ReadOptions;
import io.apbm.model.internal.cell.Codes;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Entries;
import io.apbm.rdd.internal.aggregate.Serialized;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.rdd.internal.data.BlockBuilder;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.profile.RowUses;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vectors;

/**
 * Turns labelled rows into the blocks that a fit runs on.
 *
 * @param groupColumn by which rows share a fold, or -1
 */
public record ExampleEncoder(RowEncoder features, Labels labels, int groupColumn)
    implements Serializable {
  /** Packed blocks of the rows that have this use, as the estimator would build them. */
  public JavaRDD<Object[]> blocks(JavaRDD<Object[]> batches, RowUses.Use use, ReadOptions options) {
    // Every pass ships the blocks' lineage, which must not hold the names of all categories.
    byte[] bytes = Serialized.bytes(this);
    var shipped = JavaSparkContext.fromSparkContext(batches.context()).broadcast(bytes);
    int terms = features.effects().stream().mapToInt(Effect::size).sum();
    return batches
        .<List<Object[]>>mapPartitionsWithIndex(
            (partition, part) -> {
              BlockBuilder block = options.newBuilder(terms, partition);
              Packer packer = new Packer(Serialized.read(shipped.value()), block, terms);
              return IteratorUtils.transformedIterator(
                  part, batch -> packer.pack(Batch.unpack(batch), use, !part.hasNext()));
            },
            false)
        .flatMap(List::iterator);
  }

  /** The training rows of packed batches, one by one, with their values in this column, or -1. */
  public JavaRDD<Example> examples(JavaRDD<Object[]> batches, int group) {
    return batches.map(Batch::unpack).flatMap(batch -> examplesOf(batch, group));
  }

  /** The same of one batch. */
  public Iterator<Example> examplesOf(Batch batch, int group) {
    RowUses.Use[] uses = labels.uses().of(batch);
    IntFunction<Entries> rows = features.of(batch);
    double[] outcomes = labels.of(batch);
    double[] weights = labels.uses().weightsOf(batch);
    List<String> words = new ArrayList<>();
    ScalarColumn.Lookup numbering =
        (word, typed) -> {
          words.add(typed ? Codes.ofNumber(word) : word);
          return words.size() - 1;
        };
    int[] groups =
        group < 0
            ? null
            : batch.scalars(group).lookUp(labels.uses().missing().besides(null), numbering);
    return IntStream.range(0, uses.length)
        .filter(row -> uses[row] == RowUses.Use.TRAINING && !Double.isNaN(outcomes[row]))
        .mapToObj(
            row -> {
              Entries own = rows.apply(row);
              return new Example(
                  Arrays.copyOf(own.indices(), own.count()),
                  Arrays.copyOf(own.values(), own.count()),
                  outcomes[row],
                  weights[row],
                  groups == null ? "" : words.get(groups[row]));
            })
        .iterator();
  }

  /** Of each row's value in the group column, or else its own key. */
  private long[] groupHashes(Batch batch) {
    if (groupColumn < 0) {
      return labels.uses().keys(batch);
    }
    ScalarColumn.Lookup hash = (word, typed) -> MurmurHash3.hash32x86(word.getBytes(UTF_8));
    int[] hashes =
        batch.scalars(groupColumn).lookUp(labels.uses().missing().besides(List.of()), hash);
    return Arrays.stream(hashes).asLongStream().toArray();
  }

  private record Packer(ExampleEncoder encoder, BlockBuilder block, int terms) {

    List<Object[]> pack(Batch batch, RowUses.Use use, boolean isLast) {
      Labels labels = encoder.labels;
      RowUses.Use[] uses = labels.uses().of(batch);
      IntFunction<Entries> rows = encoder.features.of(batch);
      double[] outcomes = labels.of(batch);
      double[] weights = labels.uses().weightsOf(batch);
      long[] groups = encoder.groupHashes(batch);
      List<Object[]> sealed = new ArrayList<>();
      for (int row = 0; row < uses.length; row++) {
        // A label that is unknown here is one that the user chose to drop.
        if (uses[row] == use && !Double.isNaN(outcomes[row])) {
          int entries = write(rows.apply(row));
          if (!(labels.hasTrials()
              ? block.addTrials(outcomes[row], weights[row], groups[row], entries)
              : block.addRow((int) outcomes[row], weights[row], groups[row], entries))) {
            throw new InputChangedException();
          }
          if (block.isFull()) {
            sealed.add(block.seal().pack());
          }
        }
      }
      if (isLast && !block.isEmpty()) {
        sealed.add(block.seal().pack());
      }
      return sealed;
    }

    /** As the block's next row. It gives the entries that it has there. */
    private int write(Entries row) {
      int entries = staysSparse(row) ? row.count() : terms;
      int start = block.reserve(entries);
      if (entries == row.count()) {
        System.arraycopy(row.values(), 0, block.values(), start, entries);
        System.arraycopy(row.indices(), 0, block.indices(), start, entries);
      } else {
        Arrays.fill(block.values(), start, start + terms, 0);
        for (int entry = 0; entry < row.count(); entry++) {
          block.values()[start + row.indices()[entry]] = row.values()[entry];
        }
      }
      return entries;
    }

    /**
     * As MLlib's {@code compressed} decides, since a row's form enters the fingerprint that
     * checkpoints hold. Its versions differ at the boundary, so there it is asked.
     */
    private boolean staysSparse(Entries row) {
      int count = row.count();
      return 1.5 * (count + 1.0) < terms
          && (1.5 * (count + 2.0) < terms
              || Vectors.sparse(
                          terms,
                          Arrays.copyOf(row.indices(), count),
                          Arrays.copyOf(row.values(), count))
                      .compressed()
                  instanceof SparseVector);
    }
  }
}
