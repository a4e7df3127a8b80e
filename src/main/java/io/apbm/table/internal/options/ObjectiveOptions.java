package io.apbm.table.internal.options;

import io.apbm.ml.internal.fit.Search;
import io.apbm.table.internal.batch.DecimalMark;
import io.apbm.table.internal.message.Text;
import io.apbm.table.internal.message.UsageException;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;

/** The options of the penalty and the limit on steps, with their defaults. */
public record ObjectiveOptions(TableOptions options) {
  private static final String AUTO = "auto";

  /** Whether any option of the penalty was given. */
  public boolean hasPenalty() {
    return Stream.of(
            TableOption.REG_PARAM, TableOption.ELASTIC_NET_PARAM, TableOption.STANDARDIZATION)
        .anyMatch(options::has);
  }

  /** Empty for 'auto'. */
  public double[] regParams(boolean autoByDefault) {
    return autoByDefault && !options.has(TableOption.REG_PARAM)
        ? new double[0]
        : grid(TableOption.REG_PARAM);
  }

  public double[] l1Shares() {
    return grid(TableOption.ELASTIC_NET_PARAM);
  }

  public boolean standardization() {
    return Objects.requireNonNullElse(options.truth(TableOption.STANDARDIZATION), true);
  }

  public int maxIter() {
    return Objects.requireNonNullElse(options.integer(TableOption.MAX_ITER), Search.STEPS_IF_UNSET);
  }

  double[] grid(TableOption option) {
    String list = Objects.requireNonNullElse(options.text(option), "0");
    boolean isStrength = option == TableOption.REG_PARAM;
    if (isStrength && list.equalsIgnoreCase(AUTO)) {
      return new double[0];
    }
    double most = isStrength ? Double.MAX_VALUE : 1;
    double[] values =
        Arrays.stream(list.split(",", -1))
            .mapToDouble(word -> DecimalMark.POINT.parsePlain(word.strip()))
            .toArray();
    // 0,01 is a decimal comma, and not a list of 0 and 1.
    if (list.matches("0,0\\d+")
        || !Arrays.stream(values).allMatch(value -> value >= 0 && value <= most)) {
      String range =
          isStrength
              ? "0 or more, such as 0.01, or a list of such numbers, or auto"
              : "from 0 to 1, such as 0.5";
      throw new UsageException(
          option.flag() + " must be " + range + "; not " + Text.quote(list) + ".");
    }
    return values;
  }

  /** The value of an option for a list that {@link #grid} gave. */
  static Object valueOf(double[] grid) {
    return grid.length == 0 ? AUTO : grid;
  }
}
