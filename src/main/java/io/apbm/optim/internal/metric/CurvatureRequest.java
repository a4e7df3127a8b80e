package io.apbm.optim.internal.metric;

/** Which curvature a pass should measure, at its last point. */
public sealed interface CurvatureRequest {
  CurvatureRequest NONE = Fixed.NONE;

  /** The blocks and the diagonal that the fit's plan names. */
  CurvatureRequest PLANNED = Fixed.PLANNED;

  /** The whole Hessian from all rows, for a proof. */
  CurvatureRequest EXACT = Fixed.EXACT;

  /** The requests that name no coordinates. */
  enum Fixed implements CurvatureRequest {
    NONE,
    PLANNED,
    EXACT
  }

  /**
   * A {@link WorkingSetHessian}: the Hessian on as long a prefix of these coordinates as the oracle
   * can afford, and the diagonal on the rest.
   *
   * @param lasting whether it will serve many steps, and so is worth a larger sample of the rows
   */
  record OnWorkingSet(int[] coordinates, boolean lasting) implements CurvatureRequest {}
}
