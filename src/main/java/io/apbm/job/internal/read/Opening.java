package io.apbm.job.internal.read;

import java.util.Collection;

/**
 * What an input is opened for.
 *
 * @param expected column names that help to find the header
 * @param keepsEveryRow whether the rows will be written out again, in their order and with all
 *     their cells, though every one be empty
 * @param foldersKeepSpelling whether a folder such as code=007 gives text, and not the number 7
 */
public record Opening(
    Collection<String> expected, boolean keepsEveryRow, boolean foldersKeepSpelling) {
  public static Opening forTraining(Collection<String> expected) {
    return new Opening(expected, false, true);
  }
}
