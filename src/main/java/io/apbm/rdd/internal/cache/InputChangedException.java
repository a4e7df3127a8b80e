package io.apbm.rdd.internal.cache;

/** Rows that Spark had to read again came back as other rows, or on other sides of a split. */
public final class InputChangedException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  public InputChangedException() {
    super(
        "The input changed during the run: a part that Spark had to read again came back with"
            + " other rows. Make the input repeatable (no rand() or unordered limit,"
            + " no files being rewritten), or write it to storage first.");
  }
}
