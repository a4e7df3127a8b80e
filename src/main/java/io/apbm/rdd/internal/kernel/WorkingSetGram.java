package io.apbm.rdd.internal.kernel;

import io.apbm.optim.internal.linalg.SparseTriangle;

/**
 * The Hessian's entries among the coordinates of a working set, over one partition. For the classes
 * k and l, a row of weight w adds {@code w (p_k [k = l] - p_k p_l) x_a x_b}. Only a row's likely
 * classes take part, which leaves a principal submatrix of its term, and so keeps the sum positive
 * semidefinite.
 */
interface WorkingSetGram {
  void add(Chunk chunk);

  /** As {@link WorkingSetRequest} lays them out. */
  double[] denseSums();

  SparseTriangle sparseSums();
}
