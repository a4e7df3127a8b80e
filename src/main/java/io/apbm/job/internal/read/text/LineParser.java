package io.apbm.job.internal.read.text;

import io.apbm.table.internal.batch.BatchBuilder;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;

/** Turns the lines of one piece into rows. */
interface LineParser {
  /**
   * Adds the row that starts at the present line, if one does.
   *
   * @throws RowFault if it is malformed
   */
  void parse(Lines lines, BatchBuilder batch);

  /** Makes the parser for a file, on the executor that reads it. */
  interface Factory extends Serializable {
    LineParser of(TextFile file, Configuration hadoop);
  }
}
