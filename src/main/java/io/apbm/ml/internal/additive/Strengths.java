package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.additive.Basis.Family;
import io.apbm.optim.internal.linalg.Vec;

/**
 * MacKay's update of the ridges' strengths towards the maximum of the marginal likelihood, which
 * Wood and Fasiolo (2017) call Fellner-Schall. With f a group's degrees of freedom and b its
 * coefficients, it is {@code f / |b|^2}. Here a group with little evidence follows all groups of
 * its family.
 */
final class Strengths {
  /** A group is drawn to its family's strength as by so many more degrees of freedom. */
  private static final double OF_FAMILY = 2;

  /** And a family to the strength of 10, by half of one. */
  private static final double PRIOR_FREEDOM = 0.5;

  private static final double PRIOR_SQUARES = 0.05;

  private static final double WEAKEST = 1e-2;
  private static final double STRONGEST = 1e6;

  private Strengths() {}

  /** The mode is that of the posterior. */
  static void update(Summands summands, Posterior posterior, double[] mode) {
    int families = Family.values().length;
    // The last row has the sums over all summands.
    int count = summands.all.size();
    double[][] freedom = new double[count + 1][families];
    double[][] squares = new double[count + 1][families];
    for (int at = 0; at < count; at++) {
      for (int j = summands.firstCoordinate(at); j < summands.firstCoordinate(at + 1); j++) {
        int family = summands.all.get(at).family(j - summands.firstCoordinate(at)).ordinal();
        freedom[at][family] += posterior.freedom(j);
        squares[at][family] += mode[j] * mode[j];
      }
      Vec.addTo(freedom[count], 1, freedom[at]);
      Vec.addTo(squares[count], 1, squares[at]);
    }
    for (int family = 0; family < Family.INTERCEPT.ordinal(); family++) {
      double usual =
          (freedom[count][family] + PRIOR_FREEDOM) / (squares[count][family] + PRIOR_SQUARES);
      for (int at = 0; at < count; at++) {
        double strength =
            (freedom[at][family] + OF_FAMILY) / (squares[at][family] + OF_FAMILY / usual);
        summands.all.get(at).strengths()[family] = Vec.clamp(strength, WEAKEST, STRONGEST);
      }
    }
  }
}
