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
 * @param heldOut the condition, in Spark SQL, of the rows to mark as held out
 */
public record Opening(
    Collection<String> expected,
    CellFormat cells,
    boolean keepsEveryRow,
    boolean foldersKeepSpelling,
    @Nullable String heldOut) {
  public static Opening forTraining(Collection<String> expected, CellFormat cells) {
    return new Opening(expected, cells, false, true, null);
  }

  public Opening holdingOut(String condition) {
    return new Opening(expected, cells, keepsEveryRow, foldersKeepSpelling, condition);
  }
}
