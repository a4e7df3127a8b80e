package io.apbm.optim.internal.metric;

import java.util.List;

/**
 * A metric written out as {@code T' (blockScale * blocks + diagonal) T + lowRank}.
 *
 * @param blocks on disjoint sets of coordinates
 * @param centring T
 */
public record MetricTerms(
    List<? extends MetricBlock> blocks,
    double blockScale,
    double[] diagonal,
    LowRank lowRank,
    Centring centring) {
  public static MetricTerms of(
      List<? extends MetricBlock> blocks, double blockScale, double[] diagonal) {
    return new MetricTerms(blocks, blockScale, diagonal, LowRank.NONE, Centring.NONE);
  }

  /** For terms that have no centring and no low-rank part yet. */
  public MetricTerms centredBy(Centring outer) {
    return new MetricTerms(blocks, blockScale, diagonal, lowRank, outer);
  }

  /** For terms that have no low-rank part yet. */
  MetricTerms with(LowRank update) {
    return new MetricTerms(blocks, blockScale, diagonal, update, centring);
  }
}
