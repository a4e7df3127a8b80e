package io.apbm.table.internal.encode;

import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.MissingValues;
import io.apbm.table.internal.batch.ScalarColumn;
import io.apbm.table.internal.batch.VectorColumn;
import io.apbm.table.internal.schema.Feature;
import io.apbm.table.internal.schema.StockPipeline;
import java.util.Arrays;

/**
 * One feature's terms for the rows of one batch. It does what {@link StockPipeline}'s stages do,
 * but looks at each word of the batch only once. The profile has refused every cell that has no
 * terms.
 */
interface Terms {
  /** It may add one entry without reserving it. */
  void addTo(Entries entries, int row);

  /** Something about a word: its text, {@link Feature#MISSING_LEVEL} if it is missing. */
  interface Lookup {
    int of(String word, boolean typed);
  }

  /** The lookup's answer for each row of a column that kept its spellings. */
  static int[] lookUp(Batch batch, int column, MissingValues missing, Lookup lookup) {
    ScalarColumn cells = batch.scalars(column);
    int[] words = new int[cells.wordCount()];
    for (int index = 0; index < words.length; index++) {
      String word = cells.word(index);
      words[index] =
          lookup.of(
              missing.covers(cells, index, word) ? Feature.MISSING_LEVEL : word,
              cells.isTyped(index));
    }
    int[] answers = new int[batch.rows()];
    for (int row = 0; row < answers.length; row++) {
      answers[row] = words[cells.code(row) - ScalarColumn.FIRST_WORD];
    }
    return answers;
  }

  /** One number. */
  record OfNumber(int offset, double[] values) implements Terms {
    @Override
    public void addTo(Entries entries, int row) {
      entries.add(offset, values[row]);
    }
  }

  /** A one for the row's category, unless its level is negative. */
  record OfCategory(int offset, int[] levels) implements Terms {
    @Override
    public void addTo(Entries entries, int row) {
      entries.add(offset + levels[row], levels[row] < 0 ? 0 : 1);
    }
  }

  /** For each bucket, how many of the row's columns fall in it. */
  record OfHashes(int offset, int[][] buckets, int[] sorted, int spare) implements Terms {
    @Override
    public void addTo(Entries entries, int row) {
      Arrays.setAll(sorted, column -> buckets[column][row]);
      Arrays.sort(sorted);
      entries.reserve(sorted.length + spare);
      for (int first = 0, end = 1; first < sorted.length; end++) {
        if (end == sorted.length || sorted[end] != sorted[first]) {
          entries.add(offset + sorted[first], end - first);
          first = end;
        }
      }
    }
  }

  /** The elements of a vector, as far as the model has them. */
  record OfVector(int offset, Feature.Vectorial feature, VectorColumn cells, int spare)
      implements Terms {
    @Override
    public void addTo(Entries entries, int row) {
      int count = cells.entries(row);
      entries.reserve(count + spare);
      for (int entry = 0; entry < count; entry++) {
        int index = cells.index(row, entry) - feature.firstIndex();
        entries.add(
            offset + index, index >= 0 && index < feature.size() ? cells.value(row, entry) : 0);
      }
    }
  }
}
