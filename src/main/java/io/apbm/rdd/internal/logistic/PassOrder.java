package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.LossPass;
import io.apbm.rdd.internal.kernel.Query;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * What one fit wants of a pass.
 *
 * @param shipped ships the layout, or gives it as it was shipped before
 * @param coefficients as in {@link Query}
 */
record PassOrder(
    Request request,
    Layout layout,
    Supplier<Shipped<Layout>> shipped,
    double[] coefficients,
    int[] workingSet) {
  /** The sums of an order, and the bytes that went either way for it. */
  record Answer(Sums sums, long bytes) {}

  /** Answers them in one job. */
  static List<Answer> run(List<PassOrder> orders, CachedTiles tiles, String description) {
    Query[] queries =
        orders.stream()
            .map(order -> Query.of(order.coefficients, order.workingSet))
            .toArray(Query[]::new);
    List<Request> requests = orders.stream().map(PassOrder::request).toList();
    try (Shipped<LossPass.Queries> asked =
        Shipped.forOneJob(tiles.context(), LossPass.Queries.class, new LossPass.Queries(queries))) {
      LossPass pass =
          new LossPass(requests, orders.stream().map(order -> order.shipped.get()).toList(), asked);
      List<Sums> sums =
          tiles
              .aggregate(
                  pass,
                  requests.stream().mapToLong(Request::resultBytes).sum(),
                  description,
                  () -> pass.newTotal(Range.WHOLE))
              .each();
      return IntStream.range(0, queries.length)
          .mapToObj(
              at ->
                  new Answer(
                      sums.get(at), Codec.bytesOf(Codec.pack(queries[at])) + sums.get(at).bytes()))
          .toList();
    }
  }
}
