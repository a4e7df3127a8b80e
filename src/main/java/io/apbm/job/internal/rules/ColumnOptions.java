package io.apbm.job.internal.rules;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that give the columns their roles. */
public final class ColumnOptions {
  @Mixin LabelOption label = new LabelOption();

  @Option(
      names = "--positive-label",
      paramLabel = "VALUE",
      description = "Which of two classes is the positive one. Default: the last in sorted order.")
  @Nullable String positiveLabel;

  @Option(
      names = "--features",
      paramLabel = "COLUMN,...",
      description = "Use just these columns. Default: all but ids, dates and free text.")
  List<String> features = new ArrayList<>();

  @Option(names = "--exclude", paramLabel = "COLUMN,...", description = "Leave these columns out.")
  List<String> exclude = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "COLUMN,...",
      description = "Read these columns as categories, whatever they hold.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = "--numeric",
      paramLabel = "COLUMN,...",
      description = "Read these columns as numbers, even with leading zeros.")
  List<String> numeric = new ArrayList<>();

  @Option(
      names = "--min-count",
      paramLabel = "N",
      description = "Pool a column's categories that have fewer training rows. Default: 1.")
  int minCount = 1;

  @Option(
      names = "--hash",
      paramLabel = "COLUMN,...",
      description =
          "Read these columns as categories that share --hash-size terms, however many they are.")
  List<String> hashed = new ArrayList<>();

  @Option(names = "--hash-size", paramLabel = "N", description = "Default: 262144.")
  int hashSize = 1 << 18;

  @Option(names = "--weight", paramLabel = "COLUMN", description = "A column of row weights.")
  @Nullable String weight;

  @Option(
      names = "--trials",
      paramLabel = "COLUMN",
      description =
          "For grouped data: the number of trials in each row. The label is then the share that succeeded.")
  @Nullable String trials;

  @Option(
      names = "--offset",
      paramLabel = "COLUMN",
      description =
          "A column that is added to the log-odds as it is: its coefficient is held at 1.")
  @Nullable String offset;

  @Option(
      names = "--unpenalized",
      paramLabel = "COLUMN,...",
      description = "Leave these columns or terms out of the penalty.")
  List<String> unpenalised = new ArrayList<>();

  @Option(
      names = "--penalty-factor",
      paramLabel = "COLUMN=X",
      description = "Multiply the penalty of this column or term. May be repeated. Default: 1.")
  List<String> penaltyFactors = new ArrayList<>();

  @Option(
      names = "--fold-column",
      paramLabel = "COLUMN",
      description =
          "Cross-validate, and keep the rows that agree in this column, such as a customer's id, in one fold.")
  @Nullable String foldColumn;

  /** For picocli. */
  public ColumnOptions() {}

  /** Predicts this column from all others. */
  public ColumnOptions(LabelOption label) {
    this.label = label;
  }

  public Optional<String> foldColumn() {
    return Optional.ofNullable(foldColumn);
  }

  /** The names that the user expects the header to hold. */
  public List<String> mentioned() {
    return Stream.of(List.of(label.column), features, exclude, categorical, numeric, hashed)
        .flatMap(List::stream)
        .flatMap(names -> Stream.concat(Stream.of(names), Stream.of(names.split(",", -1))))
        .filter(name -> !name.isBlank())
        .toList();
  }
}
