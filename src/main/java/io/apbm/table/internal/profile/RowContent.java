package io.apbm.table.internal.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.rdd.internal.cache.Copies;
import io.apbm.rdd.internal.data.SplitKeys;
import io.apbm.table.internal.batch.Batch;
import java.util.Arrays;
import java.util.Set;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/** Hashes what a row holds in the columns that were read, whichever rows share its batch. */
final class RowContent {
  private RowContent() {}

  /** Gives a key to each row that has no fixed order, and to each copy of a row its own. */
  static JavaRDD<Batch> keyed(JavaRDD<Batch> batches, Set<Integer> spelt, boolean needed) {
    return batches.mapPartitionsWithIndex(
        (partition, part) -> {
          SplitKeys keys = new SplitKeys(SplitKeys.Basis.CONTENT, 0, partition);
          return IteratorUtils.transformedIterator(
              part,
              batch -> {
                batch.remarks().partition = partition;
                long[] own =
                    needed && !batch.piece().isOrdered() ? hashes(batch, spelt) : new long[0];
                return batch.withKeys(Arrays.stream(own).map(at -> keys.keyOf(at, 0)).toArray());
              });
        },
        false);
  }

  /** Gives other keys to the rows of cached batches that copy one in an earlier partition. */
  static JavaRDD<Object[]> apart(JavaRDD<Object[]> packed, Set<Integer> spelt) {
    return Copies.apart(
        packed,
        run -> hashes(Batch.unpack(run), spelt),
        (run, rows, partition) -> {
          Batch batch = Batch.unpack(run);
          long[] keys = batch.keys().clone();
          Arrays.stream(rows)
              .filter(row -> row < keys.length)
              .forEach(row -> keys[row] = SplitKeys.apart(keys[row], partition));
          return batch.withKeys(keys).pack();
        });
  }

  /** Outside the spelt columns a number goes by its value, since its spelling may be lost. */
  static long[] hashes(Batch batch, Set<Integer> spelt) {
    long[] hashes = new long[batch.rows()];
    for (int column = 0; column < batch.columns().length; column++) {
      if (batch.columns()[column] instanceof ScalarColumn cells) {
        addScalars(cells, spelt.contains(column), hashes);
      } else if (batch.columns()[column] instanceof VectorColumn cells) {
        addVectors(cells, hashes);
      }
    }
    return hashes;
  }

  private static void addScalars(ScalarColumn cells, boolean spelt, long[] hashes) {
    long[] words = new long[cells.wordCount()];
    for (int index = 0; index < words.length; index++) {
      String word = cells.word(index);
      double number =
          cells.isTyped(index) ? cells.wordValues()[index] : DecimalMark.POINT.parsePlain(word);
      words[index] =
          spelt || Double.isNaN(number)
              ? MurmurHash3.hash128x64(word.getBytes(UTF_8))[0]
              : Double.doubleToLongBits(number);
    }
    for (int row = 0; row < hashes.length; row++) {
      int index = cells.code(row) - ScalarColumn.FIRST_WORD;
      long cell = index < 0 ? Double.doubleToLongBits(cells.numbers()[row]) : words[index];
      hashes[row] = stir(hashes[row], cell);
    }
  }

  private static void addVectors(VectorColumn cells, long[] hashes) {
    for (int row = 0; row < hashes.length; row++) {
      for (int entry = 0; entry < cells.entries(row); entry++) {
        long value = Double.doubleToLongBits(cells.value(row, entry));
        hashes[row] = stir(stir(hashes[row], cells.index(row, entry)), value);
      }
    }
  }

  static long stir(long hash, long word) {
    long mixed = (hash + word + 1) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xBF58476D1CE4E5B9L;
    return mixed ^ (mixed >>> 29);
  }
}
