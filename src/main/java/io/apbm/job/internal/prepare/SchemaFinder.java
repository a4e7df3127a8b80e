package io.apbm.job.internal.prepare;

import io.apbm.job.internal.read.ReadOptions;
import io.apbm.job.internal.read.Table;
import io.apbm.job.internal.support.Text;
import io.apbm.job.internal.support.UsageException;
import java.util.ArrayList;
import java.util.List;

/** Reads a training table once, and settles what each column is. */
final class SchemaFinder {
  record Findings(
      Schema schema,
      ExampleEncoder encoder,
      long trainingRows,
      long heldOutRows,
      boolean weighted,
      List<ColumnReading> columns,
      List<String> notices) {}

  private SchemaFinder() {}

  static Findings find(Table table, ReadOptions read, ColumnOptions options, Holdout holdout) {
    Roles roles = Roles.of(table, options);
    MissingValues missing = new MissingValues(read.missing());
    TableProfile profile =
        TableProfile.of(table, specs(table, roles), roles.label(), missing, holdout);
    if (holdout.share() > 0 && profile.heldOut == 0) {
      throw new UsageException(
          "None of the " + Text.count(profile.rows, "row") + " was held out. Raise --holdout.");
    }
    List<String> notices = profile.notices(table);
    String label = table.names().get(roles.label());
    List<String> classes =
        LabelRules.classes(
            label,
            profile.column(roles.label()),
            options.positiveLabel,
            roles.categorical().contains(roles.label()),
            notices);
    NumberRules numbers = NumberRules.of(table, read, profile);
    FeatureRules rules = new FeatureRules(table, roles, numbers, notices);

    List<RowEncoder.Source> sources = new ArrayList<>();
    List<ColumnReading> readings = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      if (roles.candidates().contains(column)) {
        FeatureRules.Verdict verdict = rules.judge(column, profile);
        readings.add(verdict.reading());
        if (verdict.feature() != null) {
          sources.add(new RowEncoder.Source(verdict.feature(), column));
        }
      } else {
        readings.add(otherReading(table.names().get(column), column, roles, classes));
      }
    }
    if (sources.isEmpty()) {
      throw new UsageException(
          ("No column is left to learn from (read as "
                  + table.layout()
                  + "). "
                  + String.join(" ", notices))
              .strip());
    }
    List<Feature> features = sources.stream().map(RowEncoder.Source::feature).toList();
    ExampleEncoder.Weights weights =
        ExampleEncoder.Weights.of(roles.weight(), table.names(), profile, numbers);
    return new Findings(
        new Schema(table.names(), label, classes, features, read.missing()),
        new ExampleEncoder(
            new RowEncoder(sources, missing), roles.label(), classes, weights, missing, holdout),
        profile.rows - profile.heldOut,
        profile.heldOut,
        roles.weight() != Roles.NONE,
        readings,
        notices);
  }

  private static List<ColumnProfile.Spec> specs(Table table, Roles roles) {
    List<ColumnProfile.Spec> specs = new ArrayList<>();
    for (int column = 0; column < table.names().size(); column++) {
      boolean isLabel = column == roles.label();
      if (isLabel || column == roles.weight()) {
        requirePlain(table, column);
      } else if (!roles.candidates().contains(column)
          || !FeatureRules.canRead(table.types().get(column))) {
        continue;
      }
      specs.add(
          new ColumnProfile.Spec(column, isLabel || roles.categorical().contains(column), null));
    }
    return specs;
  }

  static void requirePlain(Table table, int column) {
    if (!FeatureRules.isPlain(table.types().get(column))) {
      throw new UsageException(
          Text.quote(table.names().get(column))
              + " has the type "
              + table.types().get(column).simpleString()
              + ", where a number, a text or a boolean is needed.");
    }
  }

  private static ColumnReading otherReading(
      String name, int column, Roles roles, List<String> classes) {
    if (column == roles.label()) {
      return new ColumnReading(name, "label", 0, "classes " + Text.list(classes));
    }
    return column == roles.weight()
        ? new ColumnReading(name, "weight", 0, "the weight of each row")
        : new ColumnReading(name, "unused", 0, "not among the features");
  }
}
