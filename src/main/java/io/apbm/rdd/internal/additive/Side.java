package io.apbm.rdd.internal.additive;

import java.io.Serializable;

/**
 * How an effect reads one column of rows that hold positions: a node, plus the share of the way to
 * the next. Positions count from 1 there, so that the rows are dense.
 *
 * @param interpolates whether a row may lie between two nodes
 * @param starts where each of the column's nodes lies among this side's fewer ones; empty if they
 *     are the same
 * @param spans how far the way to the column's next node leads among them
 */
public record Side(int column, int nodes, boolean interpolates, double[] starts, double[] spans)
    implements Serializable {
  public static Side of(int column, int nodes, boolean interpolates) {
    return new Side(column, nodes, interpolates, new double[0], new double[0]);
  }

  /** Of a cell of its column. */
  public double position(double cell) {
    double own = cell - 1;
    if (starts.length == 0) {
      return own;
    }
    int node = (int) own;
    return starts[node] + spans[node] * (own - node);
  }

  int entries() {
    return interpolates ? 2 : 1;
  }
}
