package io.apbm.table.internal.batch;

import java.io.IOException;

/** Where a table comes from: a DataFrame, or the files that the command line names. */
public interface TableSource {
  /** What the reports call it. */
  String name();

  Table open(Opening opening) throws IOException;

  /** Whether having no rows to predict is normal, as for a batch of a filter, and not a mistake. */
  default boolean mayBeEmpty() {
    return false;
  }
}
