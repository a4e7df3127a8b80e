package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.data.Block;
import java.util.Iterator;

/**
 * One pass over the blocks: the logistic loss and its derivatives at some points.
 *
 * @param query a packed {@link Query}
 */
public record LossPass(Request request, Shipped<Object[]> layout, Shipped<Object[]> query)
    implements Aggregation<Object[]> {
  @Override
  public Object[] summarise(int partition, Iterator<Object[]> blocks) {
    Sweep sweep =
        new Sweep(
            request,
            Layout.unpack(layout.value()),
            Query.unpack(Shipped.arraysOf(query)),
            partition);
    blocks.forEachRemaining(block -> sweep.add(Block.unpack(block)));
    return sweep.finish();
  }

  @Override
  public Sums newTotal() {
    return new Sums(request);
  }
}
