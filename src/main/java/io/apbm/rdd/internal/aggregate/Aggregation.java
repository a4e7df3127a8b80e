package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Iterator;

/**
 * A sum over partitions. Partial sums travel as an {@code Object[]} of primitive arrays and
 * strings, which Kryo takes without any registration.
 */
public interface Aggregation<T> extends Serializable {
  /** Adds up partial sums as they arrive. */
  interface Total {
    void add(Object[] partial);

    /** The sum so far, as a partial sum. */
    Object[] pack();
  }

  Object[] summarise(int partition, Iterator<T> items);

  Total newTotal();
}
