package io.apbm.table.internal.screen;

import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Bins;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Vec;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * How far a column or the score has moved since training.
 *
 * @param kind "score" or "column"
 * @param index the population stability index
 * @param moved whether that is large, and more than chance
 * @param bins those that hold any rows, then or now
 */
public record Stability(String name, String kind, double index, boolean moved, List<Share> bins) {
  /** The customary sign of a major shift. */
  private static final double LARGE = 0.25;

  /** Rarely enough for hundreds of columns that are scored every day. */
  private static final double CHANCE = 1e-5;

  /** A bin's share of the rows in training and now, and its part of the index. */
  public record Share(String bin, double training, double now, double index) {}

  /** From the weight of so many rows in each bin. */
  public static Stability ofColumn(Input input, Bins bins, double[] counts, long rows) {
    return of(
        input.name(),
        "column",
        bins,
        counts,
        rows,
        band -> between(bins.edges(), band, edge -> edge));
  }

  public static Stability ofScore(List<String> classes, Bins bins, double[] counts, long rows) {
    IntFunction<String> ofClasses =
        band ->
            Text.list(
                IntStream.range(0, classes.size())
                    .filter(label -> bins.binOf(label) == band)
                    .mapToObj(classes::get)
                    .toList());
    return of(
        "(score)",
        "score",
        bins,
        counts,
        rows,
        classes.size() > 2
            ? ofClasses
            : band ->
                "a probability "
                    + between(bins.edges(), band, logOdds -> 1 / (1 + Math.exp(-logOdds))));
  }

  private static Stability of(
      String name, String kind, Bins bins, double[] counts, long rows, IntFunction<String> bands) {
    double[] now = Bins.sharesOf(counts);
    // Training expects its rarest levels to give way to others. It is no change if they come again.
    double repeated =
        Vec.clamp(bins.shares()[bins.unseen()] - now[bins.unseen()], 0, now[bins.others()]);
    now[bins.unseen()] += repeated;
    now[bins.others()] -= repeated;
    double[] parts = bins.indexParts(now);
    double index = Arrays.stream(parts).sum();
    int[] used = Indices.where(now.length, bin -> now[bin] + bins.shares()[bin] > 1e-12);
    boolean isOutside = bins.edges().length > 0 && now[0] + now[bins.others()] > 0.5;
    boolean moved = index >= LARGE && (isOutside || chanceOf(bins, now, used, rows) < CHANCE);
    return new Stability(
        name,
        kind,
        index,
        moved,
        Arrays.stream(used)
            .mapToObj(
                bin -> new Share(label(bins, bin, bands), bins.shares()[bin], now[bin], parts[bin]))
            .toList());
  }

  /** The G-test that both samples come from one population. */
  private static double chanceOf(Bins bins, double[] now, int[] used, long rows) {
    double halfStatistic = 0;
    for (int bin : used) {
      double then = bins.shares()[bin];
      double pooled =
          (then * (double) bins.rows() + now[bin] * (double) rows) / (double) (bins.rows() + rows);
      halfStatistic += then > 0 ? (double) bins.rows() * then * Math.log(then / pooled) : 0;
      halfStatistic += now[bin] > 0 ? (double) rows * now[bin] * Math.log(now[bin] / pooled) : 0;
    }
    return Gamma.regularizedGammaQ((used.length - 1) / 2.0, Math.max(0, halfStatistic));
  }

  private static String label(Bins bins, int bin, IntFunction<String> bands) {
    if (bin > bins.others()) {
      return bin == bins.missing() ? "missing" : "unseen or very rare";
    }
    return bins.edges().length > 0
        ? bands.apply(bin)
        : bin < bins.levels().size()
            ? Text.quote(bins.levels().get(bin))
            : bins.levels().isEmpty() ? "known" : "other levels";
  }

  private static String between(double[] edges, int band, DoubleUnaryOperator shown) {
    long distinct =
        Arrays.stream(edges).map(shown).mapToObj(edge -> Text.number(edge, 4)).distinct().count();
    IntFunction<String> edge =
        at -> Text.number(shown.applyAsDouble(edges[at]), distinct == edges.length ? 4 : 10);
    return band == 0
        ? "below " + edge.apply(0)
        : "from "
            + edge.apply(band - 1)
            + (band == edges.length ? " on" : " to " + edge.apply(band));
  }

  /** The index, and the bin that has grown most. */
  public String change() {
    Share largest =
        bins.stream()
            .filter(bin -> bin.now() >= bin.training())
            .max(Comparator.comparingDouble(Share::index))
            .orElseThrow();
    return String.format(
        Locale.ROOT,
        "its stability index is %.2f, and the bin \"%s\" has %.0f%% of the rows, against %.0f%%.",
        index,
        largest.bin(),
        100 * largest.now(),
        100 * largest.training());
  }
}
