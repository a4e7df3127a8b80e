package io.apbm.table.internal.train;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.batch.Opening;
import io.apbm.table.internal.batch.Table;
import io.apbm.table.internal.batch.TableSource;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.rules.SchemaMatcher;
import io.apbm.table.internal.rules.TableFacts;
import io.apbm.table.internal.score.LabelledRows;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The held-out rows that the options give. They are read as {@code evaluate} reads rows, and so
 * have no say in what a column is.
 */
final class GivenHoldout {
  private GivenHoldout() {}

  /** Null unless a condition parts the input. */
  static Opening.@Nullable Split split(TableOptions options, boolean isHeldOut) {
    return options.has(TableOption.HOLDOUT_WHERE)
        ? new Opening.Split(options.text(TableOption.HOLDOUT_WHERE), isHeldOut)
        : null;
  }

  /** Their notes join those of the facts. */
  static LabelledRows read(
      TableSource source, Table training, TableFacts facts, TableOptions options)
      throws IOException {
    Opening.Split split = split(options, true);
    String weight =
        options.has(TableOption.WEIGHT)
            ? training
                .names()
                .get(training.column(TableOption.WEIGHT.flag(), options.text(TableOption.WEIGHT)))
            : null;
    Schema schema = facts.schema();
    Model unfitted =
        Model.of(
            schema,
            new Classifier(new int[0], new double[0], new double[1], new double[0]),
            Map.of());
    LabelledRows rows =
        UsageException.about(
            split == null ? TableOption.HOLDOUT_INPUT.flag() : Opening.Split.FLAG,
            () -> {
              TableSource own =
                  split == null ? source.beside(options.text(TableOption.HOLDOUT_INPUT)) : source;
              Table table =
                  own.open(Opening.forTraining(schema.columns(), options.cellFormat()).with(split));
              SchemaMatcher matcher = new SchemaMatcher(table, unfitted, options.cellFormat());
              return LabelledRows.of(
                  schema,
                  matcher,
                  matcher.table().as(split),
                  List.of(),
                  TableOptions.NONE.with(TableOption.WEIGHT, weight),
                  false);
            });
    facts.notes().include("In the held-out rows: ", rows.notes());
    return rows;
  }
}
