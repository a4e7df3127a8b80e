package io.apbm.optim.internal.model;

import io.apbm.optim.internal.linalg.Arithmetic;
import io.apbm.optim.internal.linalg.ParallelLoops;
import io.apbm.optim.internal.linalg.Vec;
import io.apbm.optim.internal.metric.MetricBlock;
import io.apbm.optim.internal.metric.MetricTerms;
import io.apbm.optim.internal.metric.TriangleBlock;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Lowers a {@link Quadratic} one coordinate at a time, as glmnet and LIBLINEAR do. It works inside
 * the metric's centring, which changes only coordinates that have no penalty.
 */
final class CoordinateDescent {
  /** That of {@link ExtrapolatedSweeps}. */
  private static final double TOLERANCE = 0.02;

  /**
   * The same in a dense Hessian on a working set, whose flat directions show only after many
   * sweeps.
   */
  private static final double DENSE_SET_TOLERANCE = 0.01;

  /**
   * The same in a metric of blocks or a diagonal under secant pairs, which is itself only a rough
   * model.
   */
  private static final double SECANT_TOLERANCE = 0.2;

  // The coordinates outside the blocks are updated in at least this many batches.
  private static final int FEWEST_BATCHES = 128;
  private static final int SMALLEST_BATCH = 32;
  private static final int LARGEST_BATCH = 4096;

  /**
   * A coordinate that stays at a corner is passed over, for twice as many sweeps each time and at
   * most so many. This is LIBLINEAR's shrinking.
   */
  private static final int LONGEST_REST = 8;

  /**
   * In a sparse block a coordinate also rests if it gains less than this share of the mean. What
   * converges slowly there is small groups of columns that share their rows, and the sweeps then go
   * to those.
   */
  private static final double IDLE = 0.1;

  private final Quadratic quadratic;
  private final MetricTerms terms;

  // For each coordinate that may move, in the order of a sweep.
  private final int[] coordinates;
  private final int[] blockOf;
  private final int[] positions;
  private final double[] centre;
  private final double[] slopes;
  private final double[] diagonal;
  private final double[] curvatures;
  private final Penalty penalty;

  /** The coordinates of the blocks come first, and are so many. */
  private final int inBlocks;

  /** The low-rank vectors V on those coordinates: first the added, then the removed. */
  private final double[][] lowRank;

  private final double[] signs;

  /** The state is the point, the signed {@code V's}, and from these offsets each block's own. */
  private final int[] offsets;

  private final MetricBlock[] blocks;

  // For each coordinate of a block: the sweeps of its last rest, and how many of them are left.
  private final byte[] rests;
  private final byte[] restsLeft;

  // Twice the decrease that the present sweep has brought, and the least that keeps a coordinate
  // from resting.
  private double gains;
  private double leastGain;

  CoordinateDescent(Quadratic quadratic, int[] movable) {
    this.quadratic = quadratic;
    terms = quadratic.metric().terms(quadratic.centre().length);
    blocks = terms.blocks().toArray(new MetricBlock[0]);
    int size = movable.length;
    coordinates = new int[size];
    blockOf = new int[size];
    positions = new int[size];
    inBlocks = arrange(movable);
    rests = new byte[inBlocks];
    restsLeft = new byte[inBlocks];
    centre = Vec.pick(quadratic.centre(), coordinates);
    slopes =
        Vec.scaled(
            1 / quadratic.rho(),
            terms.centring().invertTransposedAt(quadratic.slope(), coordinates));
    diagonal = Vec.pick(terms.diagonal(), coordinates);
    penalty = quadratic.penalty().restrictedTo(coordinates).scaled(1 / quadratic.rho());

    lowRank =
        terms.lowRank().vectors().stream()
            .map(vector -> terms.centring().invertTransposedAt(vector, coordinates))
            .toArray(double[][]::new);
    signs = terms.lowRank().signs();
    curvatures = new double[size];
    ParallelLoops.forEach(
        size,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            curvatures[i] = curvature(i);
          }
        });
    offsets = new int[blocks.length + 1];
    offsets[0] = size + signs.length;
    for (int b = 0; b < blocks.length; b++) {
      offsets[b + 1] = offsets[b] + blocks[b].stateSize();
    }
  }

  /** The metric's diagonal entry, kept positive where the low-rank terms cancel it. */
  private double curvature(int i) {
    double base =
        diagonal[i]
            + (blockOf[i] < 0 ? 0 : terms.blockScale() * blocks[blockOf[i]].diagonal(positions[i]));
    double squares = 0;
    for (int k = 0; k < signs.length; k++) {
      squares += signs[k] * lowRank[k][i] * lowRank[k][i];
    }
    return Math.max(base + squares, 1e-14 * base);
  }

  /**
   * Puts the blocks' coordinates first, and gives their number. Those of a dense block are
   * shuffled, since correlated neighbours converge slowly in their own order. A sparse block keeps
   * its order, so that its short rows stream from memory.
   */
  private int arrange(int[] movable) {
    boolean[] waiting = new boolean[quadratic.centre().length];
    for (int j : movable) {
      waiting[j] = true;
    }
    SplittableRandom random = new SplittableRandom(0);
    int count = 0;
    for (int b = 0; b < blocks.length; b++) {
      int[] own = blocks[b].coordinates();
      for (int position = 0; position < own.length; position++) {
        if (waiting[own[position]]) {
          waiting[own[position]] = false;
          int place = blocks[b].isSparse() ? count : random.nextInt(count + 1);
          put(count++, coordinates[place], blockOf[place], positions[place]);
          put(place, own[position], b, position);
        }
      }
    }
    int shuffled = count;
    for (int j : movable) {
      if (waiting[j]) {
        put(count++, j, -1, 0);
      }
    }
    return shuffled;
  }

  private void put(int place, int coordinate, int block, int position) {
    coordinates[place] = coordinate;
    blockOf[place] = block;
    positions[place] = position;
  }

  /** Whether coordinates act on each other. If not, one sweep is exact. */
  boolean isCoupled() {
    return blocks.length > 0 || signs.length > 0;
  }

  /** A point no higher than the start, which may differ from the centre only where it may move. */
  Move from(double[] start) {
    double[] origin = quadratic.centre();
    double[] step = terms.centring().apply(Vec.minus(start, origin));
    double[] state = new double[offsets[blocks.length]];
    for (int i = 0; i < coordinates.length; i++) {
      int j = coordinates[i];
      state[i] = penalty.isCorner(i, start[j]) ? start[j] : centre[i] + step[j];
      propagate(i, step[j], state);
    }
    Arrays.fill(rests, (byte) 0);
    Arrays.fill(restsLeft, (byte) 0);
    gains = 0;
    double[] best =
        new ExtrapolatedSweeps(this::sweep, this::value, tolerance()).from(state, isCoupled());
    for (int i = 0; i < coordinates.length; i++) {
      step[coordinates[i]] = best[i] - centre[i];
    }
    double[] uncentred = terms.centring().invertInPlace(step);
    double[] x = start.clone();
    for (int i = 0; i < coordinates.length; i++) {
      x[coordinates[i]] = best[i];
    }
    for (int pivot : terms.centring().pivots()) {
      x[pivot] = origin[pivot] + uncentred[pivot];
    }
    return new Move(x, quadratic.rho() * squaredLength(best));
  }

  private double tolerance() {
    if (blocks.length == 0 || !(blocks[0] instanceof TriangleBlock)) {
      return signs.length > 0 ? SECANT_TOLERANCE : TOLERANCE;
    }
    return blocks[0].isSparse() ? TOLERANCE : DENSE_SET_TOLERANCE;
  }

  private void sweep(double[] state) {
    int size = coordinates.length;
    leastGain = blocks.length > 0 && blocks[0].isSparse() ? IDLE * gains / size : 0;
    gains = 0;
    int batch = Math.min(LARGEST_BATCH, (size - inBlocks) / FEWEST_BATCHES);
    int batched = signs.length > 0 && batch >= SMALLEST_BATCH ? inBlocks : size;
    moveInTurn(0, batched, state);
    double[] next = new double[batch];
    double[] moves = new double[batch];
    for (int from = batched; from < size; from += batch) {
      int to = Math.min(size, from + batch);
      if (!moveTogether(from, to, state, next, moves)) {
        moveInTurn(from, to, state);
      }
    }
  }

  /**
   * A Jacobi update of a batch of coordinates outside the blocks, which vector instructions do many
   * times faster than one update after another. Only the low-rank vectors V couple them, and weakly
   * in a small batch. If the joint move would overshoot, it moves none and returns false.
   */
  private boolean moveTogether(int from, int to, double[] state, double[] next, double[] moves) {
    int size = coordinates.length;
    int count = to - from;
    System.arraycopy(slopes, from, moves, 0, count);
    for (int k = 0; k < signs.length; k++) {
      Arithmetic.BEST.addScaled(state[size + k], lowRank[k], from, moves, 0, count);
    }
    // The move's squared length in the metric, and as if the coordinates did not act on each other.
    double together = 0;
    double apart = 0;
    for (int i = from; i < to; i++) {
      double slope = moves[i - from] + diagonal[i] * (state[i] - centre[i]);
      next[i - from] = penalty.minimiseParabola(i, state[i], slope, curvatures[i]);
      double move = next[i - from] - state[i];
      moves[i - from] = move;
      together += diagonal[i] * move * move;
      apart += curvatures[i] * move * move;
    }
    double[] projections = new double[signs.length];
    for (int k = 0; k < signs.length; k++) {
      projections[k] = Arithmetic.BEST.dot(lowRank[k], from, moves, 0, count);
      together += signs[k] * projections[k] * projections[k];
    }
    // The value falls by at least apart - together / 2.
    if (!(together <= 1.5 * apart)) {
      return false;
    }
    System.arraycopy(next, 0, state, from, count);
    for (int k = 0; k < signs.length; k++) {
      state[size + k] += signs[k] * projections[k];
    }
    return true;
  }

  private void moveInTurn(int from, int to, double[] state) {
    int size = coordinates.length;
    int rank = signs.length;
    for (int i = from; i < to; i++) {
      if (i < inBlocks && restsLeft[i] > 0) {
        restsLeft[i]--;
        continue;
      }
      double slope = slopes[i] + product(i, state);
      for (int k = 0; k < rank; k++) {
        slope += lowRank[k][i] * state[size + k];
      }

      double next = penalty.minimiseParabola(i, state[i], slope, curvatures[i]);
      if (i < inBlocks) {
        double gain = curvatures[i] * (next - state[i]) * (next - state[i]);
        gains += gain;
        boolean stays = gain < leastGain || (next == state[i] && penalty.isCorner(i, next));
        rests[i] = (byte) (stays ? Math.min(LONGEST_REST, 2 * rests[i] + 1) : 0);
        restsLeft[i] = rests[i];
      }
      if (next != state[i]) {
        propagate(i, next - state[i], state);
        state[i] = next;
      }
    }
  }

  /** One entry of {@code H s}, without the low-rank terms. */
  private double product(int i, double[] state) {
    double own = diagonal[i] * (state[i] - centre[i]);
    int b = blockOf[i];
    return b < 0
        ? own
        : own + terms.blockScale() * blocks[b].product(positions[i], state, offsets[b]);
  }

  /** Brings all of the state but the point itself up to date with a move. */
  private void propagate(int i, double distance, double[] state) {
    if (distance == 0) {
      return;
    }
    int rank = signs.length;
    for (int k = 0; k < rank; k++) {
      state[coordinates.length + k] += signs[k] * lowRank[k][i] * distance;
    }

    if (blockOf[i] >= 0) {
      blocks[blockOf[i]].move(positions[i], distance, state, offsets[blockOf[i]]);
    }
  }

  /** The quadratic over rho, less its value at the centre. */
  private double value(double[] state) {
    double rise =
        ParallelLoops.sum(
            coordinates.length,
            (from, to) -> {
              double part = 0;
              for (int i = from; i < to; i++) {
                part += (state[i] - centre[i]) * slopes[i];
              }
              return part;
            });
    // Rounding can make the length negative, and the descent would follow that without end.
    return penalty.change(centre, state) + rise + Math.abs(squaredLength(state)) / 2;
  }

  /** {@code s' H s}, which the state gives without a product. */
  private double squaredLength(double[] state) {
    double sum =
        ParallelLoops.sum(
            coordinates.length,
            (from, to) -> {
              double part = 0;
              for (int i = from; i < to; i++) {
                double step = state[i] - centre[i];
                part += diagonal[i] * step * step;
              }
              return part;
            });
    for (int b = 0; b < blocks.length; b++) {
      sum += terms.blockScale() * blocks[b].squaredLength(state, offsets[b]);
    }
    for (int k = 0; k < signs.length; k++) {
      sum += signs[k] * state[coordinates.length + k] * state[coordinates.length + k];
    }
    return sum;
  }
}
