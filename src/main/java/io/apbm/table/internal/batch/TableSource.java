package io.apbm.table.internal.batch;

import java.io.IOException;
import java.util.Map;

/** Where a table comes from: a DataFrame, or the files that the command line names. */
public interface TableSource {
  String SAME_ROWS =
      "Its rows are among the training rows too. To hold out a part of those, use --holdout-where.";

  /** What the reports call it. */
  String name();

  Table open(Opening opening) throws IOException;

  /** Another table, which is named and read as this one is. */
  TableSource beside(String name) throws IOException;

  /** How it is read and filtered, as far as the user has said. It holds no secret. */
  default Map<String, Object> settings() {
    return Map.of();
  }

  /** Whether having no rows to predict is normal, as for a batch of a filter, and not a mistake. */
  default boolean mayBeEmpty() {
    return false;
  }
}
