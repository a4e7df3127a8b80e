package io.apbm.table.internal.batch;

import java.io.IOException;

/** Where a table comes from: a DataFrame, or the files that the command line names. */
public interface TableSource {
  /** What the reports call it. */
  String name();

  Table open(Opening opening) throws IOException;
}
