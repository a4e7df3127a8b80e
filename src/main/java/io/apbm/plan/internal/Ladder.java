package io.apbm.plan.internal;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The plans that one fit may take.
 *
 * @param richer the plans that it may rise to, given the latest point, or none before the first
 *     pass
 * @param goal the relative gap that a fit must reach before a proof can close
 */
public record Ladder(
    Offer plainest, Function<Optional<double[]>, List<Offer>> richer, double goal) {
  /** The fit never rises from this plan, but may fall back from it. */
  public static Ladder of(Plan only) {
    return new Ladder(new Offer(only, new Price(1, 0, 1, 0)), point -> List.of(), 1);
  }
}
