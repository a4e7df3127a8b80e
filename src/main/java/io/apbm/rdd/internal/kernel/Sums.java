package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;
import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.TableSum;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The result of a pass over some partitions, laid out as its {@link Request} says. */
public final class Sums implements Aggregation.Total<PartialSums> {
  /** Each reducer may keep this multiple of an equal share of the sparse Hessian's entries. */
  private static final double UNEVENNESS = 1.25;

  private final Request request;
  private final Range range;
  private final TableSum gradients;
  private final TableSum curvatures;
  private final TableSum grams;
  private final Map<Range, SparseTriangle> triangles =
      new TreeMap<>(Comparator.comparingInt(Range::index));
  private Scalars scalars = Scalars.NONE;
  private long bytes;

  Sums(Request request, Range range) {
    this.request = request;
    this.range = range;
    boolean single = request.roundsCurvature();
    gradients = new TableSum(request.columns() + 1, request.margins(), false, range);
    curvatures = new TableSum(request.columns() + 1, request.curvatureWidth(), single, range);
    grams = new TableSum(request.gramLength(), 1, single, range);
  }

  /**
   * One fit's part of a pass that had the points of several.
   *
   * @param part what that fit asked for
   * @param firstPoint where its points stand among those of this pass
   * @param rows for each of its columns, the number in this pass; negative for one that is zero
   *     throughout
   */
  public Sums partFor(Request part, int firstPoint, int[] rows) {
    Sums sums = new Sums(part, Range.WHOLE);
    int classes = part.coefficientRows();
    int end = firstPoint + part.points();
    int width = part.margins();
    double[] all = gradients();
    double[] own = sums.gradients();
    for (int column = 0; column <= rows.length; column++) {
      int row = column < rows.length ? rows[column] : request.columns();
      for (int c = 0; c < width && row >= 0; c++) {
        own[column * width + c] = all[row * request.margins() + firstPoint * classes + c];
      }
    }
    sums.scalars =
        new Scalars(
            1,
            Arrays.copyOfRange(scalars.losses(), firstPoint, end),
            Arrays.copyOfRange(scalars.curvatures(), (end - 1) * classes, end * classes),
            new double[0]);
    sums.bytes = bytes * part.points() / request.points();
    return sums;
  }

  /** The size of the numbers that were added. */
  public long bytes() {
    return bytes;
  }

  public Scalars scalars() {
    return scalars;
  }

  /** For each active column, and last for the intercept, one for each margin. */
  public double[] gradients() {
    return gradients.values();
  }

  /** Likewise, as {@link Request#curvatureWidth} says. */
  public double[] curvatures() {
    return curvatures.values();
  }

  /** Upper triangles, row by row, or what {@link WorkingSetRequest} says. */
  public double[] grams() {
    return grams.values();
  }

  /** The sparse curvature, on the prefix of the working set that fits. */
  public SparseTriangle triangle() {
    return SparseTriangle.interleave(List.copyOf(triangles.values()), request.workingSet().cap());
  }

  @Override
  public void add(PartialSums partial) {
    bytes += Codec.bytesOf(Codec.pack(partial));
    scalars = scalars.plus(partial.scalars());
    gradients.add(partial.gradients());
    curvatures.add(partial.curvatures());
    grams.add(partial.grams());
    Range rows = partial.triangle().range();
    double share =
        UNEVENNESS * request.workingSet().cap() / rows.count() + request.workingSet().size();
    int cap = (int) Math.min(request.workingSet().cap(), share);
    triangles.merge(
        rows,
        partial.triangle().rows(),
        (sum, more) -> sum.plus(more, rows.index(), rows.count(), cap));
  }

  @Override
  public PartialSums toPartial() {
    SparseTriangle rows = triangles.getOrDefault(range, SparseTriangle.zero(0));
    return new PartialSums(
        scalars,
        gradients.toPackedRows(),
        curvatures.toPackedRows(),
        grams.toPackedRows(),
        TriangleRows.of(rows, range, request.roundsCurvature()));
  }
}
