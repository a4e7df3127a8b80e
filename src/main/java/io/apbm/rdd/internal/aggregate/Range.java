package io.apbm.rdd.internal.aggregate;

/** One of the parts into which the tree splits a sum, so that each has a reducer of its own. */
public record Range(int index, int count) {
  public static final Range WHOLE = new Range(0, 1);

  /** The index of its first item, if there are so many in all. */
  public int first(int items) {
    return (int) (((long) items * index + count - 1) / count);
  }

  /** The item after its last. */
  public int end(int items) {
    return new Range(index + 1, count).first(items);
  }

  /** The index of the range to which an item falls. */
  static int indexOf(int item, int items, int count) {
    return (int) ((long) item * count / items);
  }
}
