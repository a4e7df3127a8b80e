package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.SparseTriangle;
import io.apbm.rdd.internal.aggregate.PackedRows;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.data.Tile;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** A pass within one partition. Each row is fetched once, for all points and all derivatives. */
final class Sweep {
  private final Request request;
  private final Layout layout;
  private final double[] coefficients;
  private final ColumnMap columns;
  private final Chunk chunk;
  private final SparseKernel sparse;
  private final @Nullable HeadCurvature head;
  private final RowSelector selector;
  private final @Nullable WorkingSetRows workingSetRows;
  private final @Nullable WorkingSetGram workingSet;
  private @Nullable DenseKernel dense;
  private final double[] losses;

  /** What rounding has cut from the losses, as in Kahan's summation. */
  private final double[] carries;

  // The sums of the intercept, whose column is all ones.
  private final double[] residuals;
  private final double[] curvatureTotals;

  private double weight;

  /** For each row of the chunk, 1 if the problem has its class, and else 0. */
  private final double[] known;

  Sweep(Request request, Layout layout, Query query, int partition) {
    this.request = request;
    this.layout = layout;
    coefficients = query.coefficients();
    columns = new ColumnMap(layout);
    chunk = new Chunk(request);
    known = new double[chunk.capacity];
    sparse = new SparseKernel(request, layout, columns, coefficients);
    selector = new RowSelector(request, partition);
    head = request.gramCount() > 0 ? new HeadCurvature(request, layout, columns, selector) : null;
    workingSetRows =
        request.workingSet().size() > 0
            ? new WorkingSetRows(request, columns, query.workingSet())
            : null;
    workingSet =
        workingSetRows == null
            ? null
            : request.workingSet().dense()
                ? new DenseSetGram(request, workingSetRows, selector)
                : new SparseSetGram(request, workingSetRows);
    losses = new double[request.points()];
    carries = new double[request.points()];
    residuals = new double[request.margins()];
    curvatureTotals = new double[request.weightings().size() * request.coefficientRows()];
  }

  void add(Tile cached) {

    // Only an input that changed has vectors of another size, and the fingerprint then says so.
    if (cached.rows() == 0 || cached.features() != layout.features()) {
      return;
    }
    columns.enter(cached);
    Tile tile = columns.inUnits(cached);
    Kernel kernel = tile.isDense() ? dense() : sparse;
    int step = Math.min(chunk.capacity, kernel.enter(tile));
    if (head != null) {
      head.enter(tile);
    }
    if (workingSetRows != null) {
      workingSetRows.enter(tile);
    }
    chunk.tile = tile;
    for (chunk.first = 0; chunk.first < tile.rows(); chunk.first += step) {
      chunk.rows = Math.min(step, tile.rows() - chunk.first);
      addChunk(kernel);
    }
    kernel.leave();
  }

  private Kernel dense() {
    if (dense == null) {
      dense = new DenseKernel(request, layout, columns, coefficients);
    }
    return dense;
  }

  private void addChunk(Kernel kernel) {
    boolean shared = request.weightings().size() > 1;
    readLabels();
    if (shared) {
      Arrays.fill(chunk.weights, 1);
    } else {
      weight += weigh(0);
    }
    kernel.margins(chunk);
    for (int c = 0; c < request.margins(); c++) {
      double intercept = coefficients[request.columns() * request.margins() + c];
      for (int i = 0; i < chunk.rows; i++) {
        chunk.margins[c * chunk.capacity + i] += intercept;
      }
    }
    for (int point = 0; point < losses.length; point++) {
      if (shared) {
        weight += weigh(point);
      }
      double loss =
          request.coefficientRows() == 1
              ? LogLoss.binomial(chunk, point)
              : LogLoss.multinomial(chunk, point, request.coefficientRows());
      double term = loss + carries[point];
      double sum = losses[point] + term;
      carries[point] = term - (sum - losses[point]);
      losses[point] = sum;
      if (shared || point == losses.length - 1) {
        addOverRows(
            chunk.curvatures,
            request.coefficientRows(),
            curvatureTotals,
            shared ? point * request.coefficientRows() : 0);
      }
    }
    if (request.negligibleChance() > 0) {
      LogLoss.dropNegligible(chunk, request.coefficientRows(), request.negligibleChance());
    }
    if (shared) {
      // The kernels pass over a row without weight, and another point may count it.
      Arrays.fill(chunk.weights, 1);
    }
    kernel.addGradients(chunk);
    addOverRows(chunk.margins, residuals.length, residuals, 0);
    if (request.curvature()) {
      kernel.addCurvatures(chunk);
    }
    if (head != null) {
      head.add(chunk);
    }
    if (workingSet != null) {
      workingSet.add(chunk);
    }
  }

  private void readLabels() {
    int[] labels = chunk.tile.tags().labels();
    for (int i = 0; i < chunk.rows; i++) {
      int number = layout.classOf(labels[chunk.first + i]);
      chunk.classes[i] = Math.max(0, number);
      known[i] = number < 0 ? 0 : 1;
    }
  }

  /** Sets the weights of the chunk's rows at this point, and gives their sum. */
  private double weigh(int point) {
    Weighting weighting = request.weighting(point);
    double[] weights = chunk.weights;
    chunk.tile.tags().weigh(chunk.first, chunk.rows, weighting.subset(), weights);
    double total = weighting.total();
    for (int i = 0; i < chunk.rows; i++) {
      weights[i] = known[i] * weights[i] / total;
    }
    return Arithmetic.BEST.dot(weights, 0, known, 0, chunk.rows);
  }

  private void addOverRows(double[] terms, int count, double[] sums, int first) {
    for (int c = 0; c < count; c++) {
      sums[first + c] += Arithmetic.BEST.dot(terms, c * chunk.capacity, known, 0, chunk.rows);
    }
  }

  PartialSums finish() {
    List<Kernel> kernels = dense == null ? List.of(sparse) : List.of(sparse, dense);
    boolean single = request.roundsCurvature();
    ColumnSums gradients = new ColumnSums(columns, request.columns(), residuals, false);
    kernels.forEach(kernel -> kernel.addGradientsTo(gradients));
    PackedRows curvatures = PackedRows.EMPTY;
    if (request.curvature()) {
      double[] ofIntercept = ArrayUtils.addAll(curvatureTotals, curvatureTotals);
      ColumnSums sums = new ColumnSums(columns, request.columns(), ofIntercept, single);
      kernels.forEach(kernel -> kernel.addCurvaturesTo(sums));
      curvatures = sums.toPackedRows();
    }
    double[] grams =
        weight == 0
            ? new double[0]
            : head != null
                ? head.triangles()
                : workingSet != null ? workingSet.denseSums() : new double[0];
    return new PartialSums(
        new Scalars(weight, losses, curvatureTotals, selector.importances()),
        gradients.toPackedRows(),
        curvatures,
        PackedRows.ofRun(1, 0, grams, single),
        TriangleRows.of(
            workingSet == null ? SparseTriangle.zero(0) : workingSet.sparseSums(),
            Range.WHOLE,
            single));
  }
}
