package io.apbm.table.internal.batch;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * What an input is opened for.
 *
 * @param expected column names that help to find the header
 * @param cells for a source that filters rows by their values
 * @param keepsEveryRow whether the rows will be written out again, in their order and with all
 *     their cells, though every one be empty
 * @param foldersKeepSpelling whether a folder such as code=007 gives text, and not the number 7
 * @param split null for all rows
 */
public record Opening(
    Collection<String> expected,
    CellFormat cells,
    boolean keepsEveryRow,
    boolean foldersKeepSpelling,
    @Nullable Split split) {
  /**
   * One side of the condition of {@code --holdout-where}. A row for which that is null is not held
   * out.
   */
  public record Split(String condition, boolean isHeldOut) {
    public static final String FLAG = "--holdout-where";
  }

  public static Opening forTraining(Collection<String> expected, CellFormat cells) {
    return new Opening(expected, cells, false, true, null);
  }

  public Opening with(@Nullable Split side) {
    return new Opening(expected, cells, keepsEveryRow, foldersKeepSpelling, side);
  }
}
