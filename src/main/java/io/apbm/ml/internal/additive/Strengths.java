package io.apbm.ml.internal.additive;

import io.apbm.ml.internal.additive.Basis.Family;
import io.apbm.optim.internal.linalg.Vec;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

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
  private static final Evidence PRIOR = new Evidence(0.5, 0.05);

  private static final Evidence NONE = new Evidence(0, 0);

  private static final double WEAKEST = 1e-2;
  private static final double STRONGEST = 1e6;

  /**
   * In one update. Too strong a ridge is soon mended, and too weak a one lets rare levels run off.
   */
  private static final double MOST_FALL = 2;

  /**
   * Above 1, the pull of the family fades faster than a curve's own evidence for being straight.
   */
  private static final double LETTING_GO = 1.5;

  private Strengths() {}

  /**
   * What the rows say of some coefficients: their degrees of freedom and the sum of their squares.
   */
  private record Evidence(double freedom, double squares) {
    Evidence plus(Evidence other) {
      return new Evidence(freedom + other.freedom, squares + other.squares);
    }

    double strength() {
      return freedom / squares;
    }
  }

  /** The mode is that of the posterior. */
  static void update(Summands summands, Posterior posterior, double[] mode) {
    List<Map<Family, Evidence>> groups = new ArrayList<>();
    Map<Family, Evidence> families = new EnumMap<>(Family.class);
    for (int at = 0; at < summands.all.size(); at++) {
      Map<Family, Evidence> own = new EnumMap<>(Family.class);
      int first = summands.firstCoordinate(at);
      for (int j = first; j < summands.firstCoordinate(at + 1); j++) {
        own.merge(
            summands.all.get(at).family(j - first),
            new Evidence(posterior.freedom(j), mode[j] * mode[j]),
            Evidence::plus);
      }
      own.forEach((family, evidence) -> families.merge(family, evidence, Evidence::plus));
      groups.add(own);
    }
    for (int at = 0; at < groups.size(); at++) {
      Summand summand = summands.all.get(at);
      double[] strengths = summand.strengths();
      for (int j = 0; j < strengths.length; j++) {
        Family family = summand.family(j);
        if (family != Family.INTERCEPT) {
          double usual = families.getOrDefault(family, NONE).plus(PRIOR).strength();
          double pull = pullOfFamily(family, strengths[j] / usual);
          double strength =
              groups
                  .get(at)
                  .getOrDefault(family, NONE)
                  .plus(new Evidence(pull, pull / usual))
                  .strength();
          strengths[j] =
              Vec.clamp(strength, Math.max(WEAKEST, strengths[j] / MOST_FALL), STRONGEST);
        }
      }
    }
  }

  /**
   * In degrees of freedom, on a group whose strength is so many times its family's. A curve that is
   * smoother than the others is let go, or one sharp bend anywhere would keep all from being lines.
   * Slopes and levels are held, so that their bands never close.
   */
  private static double pullOfFamily(Family family, double ratio) {
    return OF_FAMILY / (family == Family.RISE ? Math.pow(Math.max(1, ratio), LETTING_GO) : 1);
  }
}
