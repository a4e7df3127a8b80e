package io.apbm.table.internal.profile;

import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.cell.ScalarColumn;
import io.apbm.table.internal.batch.Batch;
import io.apbm.table.internal.batch.ReadLog;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;

/**
 * Says what each row of a batch is for.
 *
 * @param label its column, or {@link #NO_LABEL}; a row without a value there is dropped
 * @param missing as the label has them
 * @param log of the whole read, by which the holdout knows a row's line
 * @param bad finds the rows to set aside
 */
public record RowUses(
    int label, Weights weights, MissingValues missing, Holdout holdout, ReadLog log, BadCells bad)
    implements Serializable {
  public static final int NO_LABEL = -1;

  /** What a row is for. */
  public enum Use {
    TRAINING,
    HELD_OUT,
    UNLABELLED,
    WEIGHTLESS,
    SET_ASIDE,
    FILTERED_OUT;

    boolean counts() {
      return this == TRAINING || this == HELD_OUT;
    }
  }

  public Use[] of(Batch batch) {
    ScalarColumn labels = label == NO_LABEL ? null : batch.scalars(label);
    boolean[] absent = new boolean[labels == null ? 0 : labels.wordCount()];
    for (int index = 0; labels != null && index < absent.length; index++) {
      absent[index] = missing.covers(labels, index, labels.word(index));
    }
    long[] keys = holdout.share() > 0 ? keys(batch) : null;
    double[] rowWeights = weightsOf(batch);
    int[] faults = bad.of(batch);
    Use[] uses = new Use[batch.rows()];
    for (int row = 0; row < uses.length; row++) {
      if (batch.lines()[row] == Batch.FILTERED_OUT || batch.lines()[row] == Batch.OTHER_SIDE) {
        uses[row] = Use.FILTERED_OUT;
      } else if (faults[row] != BadCells.SOUND) {
        uses[row] = Use.SET_ASIDE;
      } else if (labels != null && absent[labels.code(row) - ScalarColumn.FIRST_WORD]) {
        uses[row] = Use.UNLABELLED;
      } else if (rowWeights[row] == 0) {
        uses[row] = Use.WEIGHTLESS;
      } else {
        uses[row] = keys != null && holdout.takes(keys[row]) ? Use.HELD_OUT : Use.TRAINING;
      }
    }
    return uses;
  }

  public double[] weightsOf(Batch batch) {
    return weights.of(batch, missing);
  }

  /** What each row is dealt by: its line in its file, or else the key of its content. */
  public long[] keys(Batch batch) {
    if (batch.keys().length > 0) {
      return batch.keys();
    }
    long before = ((long) batch.piece().salt() << Integer.SIZE) + log.linesBefore(batch.piece());
    return Arrays.stream(batch.lines()).map(line -> before + line).toArray();
  }

  /** Of the rows and their sides of the holdout. Those of several batches add up, in any order. */
  public long fingerprint(Batch batch) {
    if (holdout.share() == 0) {
      return 0;
    }
    Use[] uses = of(batch);
    long[] hashes = RowContent.hashes(batch, Set.of());
    long sum = 0;
    for (int row = 0; row < uses.length; row++) {
      sum +=
          uses[row].counts() ? RowContent.stir(hashes[row], uses[row] == Use.HELD_OUT ? 1 : 0) : 0;
    }
    return sum;
  }
}
