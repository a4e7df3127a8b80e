package io.apbm.optim.internal.metric;

/**
 * A symmetric matrix B on some coordinates, as coordinate descent needs it. Like the residual in
 * glmnet, its state is a linear function of the step s that is updated with each move. The state
 * lies in the caller's array, and starts as zeros. Positions count within {@link #coordinates}.
 */
public interface MetricBlock {
  int[] coordinates();

  double diagonal(int position);

  int stateSize();

  /** Whether a coordinate acts on only a few others. */
  default boolean isSparse() {
    return false;
  }

  /** One entry of {@code B s}. */
  double product(int position, double[] state, int offset);

  /** Adds the distance to one entry of s. */
  void move(int position, double distance, double[] state, int offset);

  /** {@code s' B s}. */
  double squaredLength(double[] state, int offset);
}
