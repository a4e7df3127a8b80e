package io.apbm.optim.internal.paper;

import io.apbm.optim.internal.model.BundleModel;
import io.apbm.optim.internal.model.Penalty;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/** One of the paper's methods with its fixed rho and beta. */
public record PaperSetting(PaperMethod method, double rho, double beta) {
  /** The theorem's c where nothing is chosen: steps ten times as long as AGD's. */
  private static final double DEFAULT_STRETCH = 10;

  /** Derives what is not chosen from a bound on the smoothness, so that the theorem holds. */
  public static PaperSetting of(
      PaperMethod method, double smoothness, OptionalDouble chosenRho, OptionalDouble chosenBeta) {
    double derived = smoothness / DEFAULT_STRETCH;
    if (method == PaperMethod.AGD) {
      derived = smoothness;
    } else if (method == PaperMethod.APBM && chosenBeta.isPresent()) {
      double smallest = AdmissibleRange.smallestRho(smoothness, chosenBeta.getAsDouble());
      derived = Double.isFinite(smallest) ? smallest : smoothness;
    }
    double rho = chosenRho.orElse(derived);
    // Without momentum every beta converges, and a high one only costs null steps.
    double beta = method == PaperMethod.APBM ? AdmissibleRange.smallestBeta(smoothness, rho) : 0.5;
    return new PaperSetting(method, rho, chosenBeta.orElse(beta));
  }

  public Algorithm algorithm(int bundleSize, Penalty penalty) {
    return switch (method) {
      case APBM -> Algorithm.apbm(BundleModel.ofSize(bundleSize, penalty), rho, beta);
      case PBM -> Algorithm.pbm(BundleModel.ofSize(bundleSize, penalty), RhoRule.fixed(rho), beta);
      case AGD -> Algorithm.agd(rho);
    };
  }

  /** A warning, if the paper guarantees nothing for this setting. */
  public Optional<String> outsideTheory(double smoothness) {
    boolean isAgd = rho >= smoothness && (method == PaperMethod.AGD || beta <= 0.5);
    if (method == PaperMethod.PBM
        || isAgd
        || (method == PaperMethod.APBM && AdmissibleRange.admits(smoothness, rho, beta))) {
      return Optional.empty();
    }
    String cure =
        method == PaperMethod.AGD
            ? "Raise rho to that bound."
            : String.format(
                Locale.ROOT,
                "Raise beta from %s to %.6f.",
                beta,
                Math.ceil(1e6 * AdmissibleRange.smallestBeta(smoothness, rho)) / 1e6);
    return Optional.of(
        String.format(
            Locale.ROOT,
            "With rho = %.6g and the smoothness bound %.6g, the setting is outside the theorem's"
                + " range, so convergence is not guaranteed. %s",
            rho,
            smoothness,
            cure));
  }
}
