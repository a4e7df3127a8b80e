package io.apbm.ml.internal.additive;

import io.apbm.model.internal.effect.Axis;
import io.apbm.optim.internal.linalg.Arithmetic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The linear map from an effect's coordinates, each of which has a ridge, to its values at the
 * nodes. Its columns have the mean 0 over the rows, so that they do not repeat the intercept.
 *
 * @param matrix by node and coordinate; null where each node but the last is a coordinate
 * @param families of each coordinate
 */
record Basis(double @Nullable [][] matrix, int nodes, List<Family> families)
    implements Serializable {
  /**
   * Coordinates that share a strength within an effect, and a prior for that across the effects.
   */
  enum Family {
    RISE,
    SLOPE,
    LEVEL,
    SPIKE,
    PAIR,
    INTERCEPT
  }

  /** A category with more levels has only the diagonal of its Hessian. */
  private static final int MOST_DENSE_LEVELS = 200;

  /** The offset's. */
  static final Basis EMPTY = new Basis(new double[1][0], 1, List.of());

  static Basis ofOne(Family family) {
    return new Basis(new double[][] {{1}}, 1, List.of(family));
  }

  /** Of a column's own effect. The weights are the rows' at the nodes. */
  static Basis of(Axis axis, int spikes, double[] weights) {
    if (axis instanceof Axis.OfLevels && axis.nodes() - 1 > MOST_DENSE_LEVELS) {
      return new Basis(null, axis.nodes(), Collections.nCopies(axis.nodes() - 1, Family.LEVEL));
    }
    return new BasisBuilder(axis, spikes, weights).ofOwnEffect();
  }

  /** The product of two. A node without rows, such as that of an unseen level, gets 0. */
  static Basis ofPair(Basis first, Basis second) {
    double[][] matrix = new double[first.nodes * second.nodes][first.size() * second.size()];
    for (int node = 0; node < matrix.length; node++) {
      double[] down = first.row(node / second.nodes);
      double[] across = second.row(node % second.nodes);
      Arrays.setAll(matrix[node], at -> down[at / across.length] * across[at % across.length]);
    }
    return new Basis(
        matrix, matrix.length, Collections.nCopies(first.size() * second.size(), Family.PAIR));
  }

  int size() {
    return families.size();
  }

  boolean isDense() {
    return matrix != null && size() > 0;
  }

  double[] row(int node) {
    return Objects.requireNonNull(matrix)[node];
  }

  /** Of the coordinates that begin at this place. */
  double[] values(double[] point, int first) {
    double[] values = new double[nodes];
    if (matrix == null) {
      System.arraycopy(point, first, values, 0, size());
    } else {
      Arrays.setAll(values, node -> Arithmetic.BEST.dot(row(node), 0, point, first, size()));
    }
    return values;
  }

  /**
   * The transpose: the gradient by the coordinates, from that by the nodes which begin at this
   * place.
   */
  double[] gradient(double[] byNodes, int first) {
    if (matrix == null) {
      return Arrays.copyOfRange(byNodes, first, first + size());
    }
    double[] gradient = new double[size()];
    for (int node = 0; node < nodes; node++) {
      add(byNodes[first + node], row(node), gradient);
    }
    return gradient;
  }

  /** Of a matrix. */
  interface Entry {
    double at(int row, int column);
  }

  /**
   * {@code T' H U}, where U is the other basis and H is given by this one's node and the other's.
   */
  double[][] hessian(Entry byNodes, Basis other) {
    double[][] product = new double[size()][other.size()];
    for (int node = 0; node < nodes; node++) {
      double[] half = new double[other.size()];
      for (int theirs = 0; theirs < other.nodes; theirs++) {
        add(byNodes.at(node, theirs), other.row(theirs), half);
      }
      for (int at = 0; at < size(); at++) {
        add(row(node)[at], half, product[at]);
      }
    }
    return product;
  }

  private static void add(double factor, double[] row, double[] sum) {
    if (factor != 0) {
      Arithmetic.BEST.addScaled(factor, row, 0, sum, 0, row.length);
    }
  }
}
