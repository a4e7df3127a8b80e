package io.apbm.table.internal.profile;

import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.effect.Readings;
import io.apbm.rdd.internal.aggregate.Tally;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/** The values that some axes have in the training rows, without their special codes. */
public final class ScaleProfile implements Tally<Batch, ScaleProfile> {
  /** The bins of all axes, and the most for one. */
  private static final int ALL_BINS = 1 << 18;

  private static final int MOST_BINS = 1024;

  private final transient Request request;
  private final ValueHistogram[] histograms;

  private record Request(List<Axis.Scale> axes, Readings readings, RowUses uses, int fewestBins)
      implements Serializable {}

  private ScaleProfile(Request request) {
    this.request = request;
    int bins =
        Math.max(request.fewestBins(), Math.min(MOST_BINS, ALL_BINS / request.axes().size()));
    histograms =
        Stream.generate(() -> new ValueHistogram(bins))
            .limit(request.axes().size())
            .toArray(ValueHistogram[]::new);
  }

  /** One for each axis, in one job. */
  public static List<ValueHistogram> of(
      Scan scan, List<Axis.Scale> axes, Readings readings, int fewestBins) {
    Request request = new Request(axes, readings, scan.uses(), fewestBins);
    return axes.isEmpty()
        ? List.of()
        : List.of(
            Tally.of(scan.packed().map(Batch::unpack), () -> new ScaleProfile(request)).histograms);
  }

  @Override
  public void add(Batch batch) {
    RowUses.Use[] uses = request.uses().of(batch);
    double[] weights = request.uses().weightsOf(batch);
    Readings rows = request.readings().of(batch.columns());
    for (int at = 0; at < histograms.length; at++) {
      Knots knots = request.axes().get(at).knots();
      double[] values = request.axes().get(at).values(rows);
      for (int row = 0; row < uses.length; row++) {
        if (uses[row] == RowUses.Use.TRAINING && knots.position(values[row]) < knots.amounts()) {
          histograms[at].add(values[row], weights[row]);
        }
      }
    }
  }

  @Override
  public void merge(ScaleProfile other) {
    for (int at = 0; at < histograms.length; at++) {
      histograms[at].merge(other.histograms[at]);
    }
  }
}
