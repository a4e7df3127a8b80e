package io.apbm.rdd.internal.logistic;

import io.apbm.optim.internal.linalg.DenseTriangle;
import io.apbm.optim.internal.linalg.Indices;
import io.apbm.optim.internal.linalg.Triangle;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.CurvatureRequest;
import io.apbm.optim.internal.metric.TriangleBlock;
import io.apbm.optim.internal.metric.WorkingSetHessian;
import io.apbm.plan.internal.WorkingSetPlan;
import io.apbm.rdd.internal.kernel.Request;
import io.apbm.rdd.internal.kernel.Sums;
import io.apbm.rdd.internal.kernel.WorkingSetRequest;
import java.util.Arrays;

/** The members of a working set that one pass measures, and the Hessian that its sums give. */
final class WorkingSetCurvature {
  /** The share of a diagonal entry that is added, so that collinear columns stay solvable. */
  private static final double ROUNDING = 1e-9;

  /**
   * The factor on the diagonal outside the block, which allows for the correlations that were not
   * measured.
   */
  private static final double CAUTION = 2;

  private final Design design;
  private final WorkingSetPlan plan;
  private final boolean lasting;

  /** The intercepts, and then as many of the wanted coordinates as the plan affords. */
  private final int[] members;

  WorkingSetCurvature(Design design, WorkingSetPlan plan, CurvatureRequest.OnWorkingSet wanted) {
    lasting = wanted.lasting();
    this.design = design;
    this.plan = plan;
    int[] intercepts = design.intercepts();
    int[] chosen = Arrays.copyOf(intercepts, intercepts.length + wanted.coordinates().length);
    int count = intercepts.length;
    double rowEntries = 0;
    for (int j : wanted.coordinates()) {
      int column = j % design.rowLength();
      if (column < design.columnCount()) {
        rowEntries += design.columns().densities()[column];
        if (rowEntries > plan.rowEntries() || count >= plan.mostMembers()) {
          break;
        }
        chosen[count++] = j;
      }
    }
    if (plan.dense()) {
      Arrays.sort(chosen, intercepts.length, count);
    } else {
      // Common columns first: their rows of the triangle are then short, and their numbers stay in
      // the cache.
      int[] byDensity =
          Indices.descending(
              Arrays.copyOfRange(chosen, intercepts.length, count),
              j -> design.columns().densities()[j % design.rowLength()]);
      System.arraycopy(byDensity, 0, chosen, intercepts.length, byDensity.length);
    }
    members = Arrays.copyOf(chosen, count);
  }

  int size() {
    return members.length;
  }

  double sampleRate(double rows) {
    return plan.sampleRate(members.length, rows, lasting);
  }

  /** The kernels give every coefficient row a place for an intercept. */
  int[] membersForKernels() {
    int size = design.rowLength();
    return Arrays.stream(members)
        .map(j -> j / size * (design.columnCount() + 1) + j % size)
        .toArray();
  }

  /** Given each coefficient row's mean curvature. */
  WorkingSetRequest request(double[] meanCurvatures) {
    return new WorkingSetRequest(
        members.length,
        plan.dense(),
        plan.cap(),
        Vec.scaled(plan.negligible(lasting), meanCurvatures));
  }

  /** Of the loss plus the ridge. */
  WorkingSetHessian hessian(Request request, Sums sums) {
    ColumnCurvature alone = new ColumnCurvature(design, request, sums);
    Triangle triangle =
        plan.dense()
            ? new DenseTriangle(members.length, sums.grams(), members.length)
            : sums.triangle();
    int[] inside = Arrays.copyOf(members, triangle.rows());
    int size = design.rowLength();
    TriangleBlock block =
        new TriangleBlock(
            triangle,
            inside,
            TriangleBlock.Columns.of(
                triangle,
                Arrays.stream(inside).map(j -> j / size).toArray(),
                Vec.pick(alone.means, inside),
                Arrays.copyOf(sums.grams(), inside.length),
                Arrays.stream(inside).mapToDouble(j -> design.factor(j % size)).toArray()));
    double[] ridge = design.fullRidge();
    double[] diagonal = Vec.plus(ridge, CAUTION, alone.variances);
    for (int a = 0; a < inside.length; a++) {
      // The block leaves some rows out, so the diagonal adds the rest of the column's exact
      // curvature.
      diagonal[inside[a]] =
          ridge[inside[a]] + Math.max(0, alone.variances[inside[a]] - block.diagonal(a));
    }
    // Only the entries that it has are rounded, so their mean number in a row counts as its side.
    double rounding =
        ROUNDING + request.roundingOf(1 + 2 * triangle.entries() / Math.max(1, inside.length));
    Arrays.setAll(diagonal, j -> diagonal[j] + rounding * alone.squares[j] + 1e-150);
    return new WorkingSetHessian(block, diagonal, alone.centring(), alone.variances);
  }
}
