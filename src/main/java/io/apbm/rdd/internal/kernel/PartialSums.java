package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.aggregate.PackedRows;
import java.util.List;
import java.util.stream.IntStream;

/** The {@link Sums} of some partitions, or one range of them, as they travel. */
public record PartialSums(
    Scalars scalars,
    PackedRows gradients,
    PackedRows curvatures,
    PackedRows grams,
    TriangleRows triangle) {

  /** The scalars go with the first range. */
  List<PartialSums> split(Request request, int ranges) {
    List<PackedRows> gradientParts = gradients.split(request.columns() + 1, ranges);
    List<PackedRows> curvatureParts = curvatures.split(request.columns() + 1, ranges);
    List<PackedRows> gramParts = grams.split(request.gramLength(), ranges);
    List<TriangleRows> triangleParts = triangle.split(ranges);
    return IntStream.range(0, ranges)
        .mapToObj(
            range ->
                new PartialSums(
                    range == 0 ? scalars : Scalars.NONE,
                    gradientParts.get(range),
                    curvatureParts.get(range),
                    gramParts.get(range),
                    triangleParts.get(range)))
        .toList();
  }
}
