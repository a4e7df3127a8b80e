package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.cache.CachedTiles;
import io.apbm.rdd.internal.kernel.Layout;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Weighting;
import io.apbm.rdd.internal.statistics.Statistics;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Joins the plain gradient orders of several fits into one order with all their points. Their
 * coefficients then lie side by side, and one index and one vector instruction serve them all. Each
 * fit keeps its own rows, scaling and columns.
 */
final class JointGradients implements AutoCloseable {
  private final CachedTiles tiles;
  private final Layout layout;
  private @Nullable Shipped<Layout> shipped;

  /** For fits to subsets of the rows that have these statistics. */
  JointGradients(CachedTiles tiles, Statistics all, int[] classes) {
    this.tiles = tiles;
    int[] used = all.columns().keys();
    double[] none = {};
    layout =
        new Layout(
            all.features(),
            used,
            Layout.lookupOf(used, all.features()),
            new int[0],
            none,
            none,
            none,
            classes);
  }

  /** Whether it asks for the gradient on its training rows alone, of the values as they are. */
  boolean takes(PassOrder order) {
    Request request = order.request();
    return !request.curvature()
        && !request.weighting(0).subset().inside()
        && order.layout().unit().length == 0
        && Arrays.equals(order.layout().classes(), layout.classes());
  }

  PassOrder join(List<PassOrder> orders) {
    List<Weighting> weightings =
        orders.stream()
            .flatMap(
                order ->
                    Collections.nCopies(order.request().points(), order.request().weighting(0))
                        .stream())
            .toList();
    Request joint =
        Request.ofGradients(
            layout.active().length, orders.get(0).request().coefficientRows(), weightings);
    int margins = joint.margins();
    double[] table = new double[(joint.columns() + 1) * margins];
    int first = 0;
    for (PassOrder order : orders) {
      int[] rows = rowsOf(order);
      int width = order.request().margins();
      for (int column = 0; column <= rows.length; column++) {
        int row = column < rows.length ? rows[column] : joint.columns();
        for (int c = 0; c < width && row >= 0; c++) {
          table[row * margins + first + c] = order.coefficients()[column * width + c];
        }
      }
      first += width;
    }
    return new PassOrder(joint, layout, this::shipped, table, new int[0]);
  }

  /** The inverse of {@link #join}, for its answer. */
  List<PassOrder.Answer> split(PassOrder.Answer joint, List<PassOrder> orders) {
    List<PassOrder.Answer> answers = new ArrayList<>();
    int point = 0;
    for (PassOrder order : orders) {
      answers.add(
          new PassOrder.Answer(
              joint.sums().partFor(order.request(), point, rowsOf(order)),
              joint.bytes() / orders.size()));
      point += order.request().points();
    }
    return answers;
  }

  private int[] rowsOf(PassOrder order) {
    int[] rows = new int[order.layout().active().length];
    Arrays.setAll(rows, column -> layout.numberOf(order.layout().active()[column]));
    return rows;
  }

  private Shipped<Layout> shipped() {
    if (shipped == null) {
      shipped = Shipped.forManyJobs(tiles.context(), Layout.class, layout);
    }
    return shipped;
  }

  @Override
  public void close() {
    if (shipped != null && !tiles.context().isStopped()) {
      shipped.close();
    }
  }
}
