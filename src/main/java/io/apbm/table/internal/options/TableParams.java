package io.apbm.table.internal.options;

import io.apbm.ml.internal.input.TextParams;
import io.apbm.model.internal.message.UsageException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.jspecify.annotations.Nullable;

/** The training options as the params of an MLlib stage, each with the type of its kind. */
public final class TableParams {
  private TableParams() {}

  /** In the order of their names, as MLlib lists params. */
  public static Param<?>[] declare(Params stage) {
    return TableOption.TRAINING.stream()
        .flatMap(option -> declare(stage, option))
        .sorted(Comparator.comparing(Param::name))
        .toArray(Param<?>[]::new);
  }

  private static Stream<Param<?>> declare(Params stage, TableOption option) {
    String name = option.param();
    String doc = Spelling.PARAMS.of(option.description());
    String auto = option == TableOption.REG_PARAM ? " Empty for 'auto'." : "";
    String ofGrid = "Values to choose " + name + " from." + auto;
    return switch (option.kind()) {
      case TEXT, COLUMN -> Stream.of(TextParams.of(stage.uid(), name, doc));
      case TEXTS, PAIRS -> Stream.of(new StringArrayParam(stage, name, doc));
      case INTEGER -> Stream.of(new IntParam(stage, name, doc));
      case LONG -> Stream.of(new LongParam(stage, name, doc));
      case NUMBER -> Stream.of(new DoubleParam(stage, name, doc));
      case NUMBERS -> Stream.of(new DoubleArrayParam(stage, name, doc));
      case SWITCH, BOOLEAN -> Stream.of(new BooleanParam(stage, name, doc));
      case GRID ->
          Stream.of(
              new DoubleParam(stage, name, doc),
              new DoubleArrayParam(stage, option.gridParam(), ofGrid));
    };
  }

  /** The value is as {@link TableOptions#with} takes it. Null unsets the option. */
  public static void set(Params stage, String name, @Nullable Object value) {
    TableOption option = TableOption.named(name, TableOption.TRAINING);
    Object typed = value == null ? null : TableOptions.NONE.with(option, value).value(option);
    String param = option.param();
    stage.clear(stage.getParam(param));
    if (option.kind() == OptionForm.Kind.GRID) {
      stage.clear(stage.getParam(option.gridParam()));
      if (typed instanceof double[] grid) {
        param = grid.length == 1 ? param : option.gridParam();
        typed = grid.length == 1 ? (Object) grid[0] : grid;
      }
    }
    if (typed != null) {
      stage.set(stage.getParam(param), typed);
    }
  }

  public static TableOptions optionsOf(Params stage) {
    TableOptions options = TableOptions.NONE;
    for (TableOption option : TableOption.TRAINING) {
      options = options.with(option, valueOf(stage, option.param()));
      if (option.kind() == OptionForm.Kind.GRID
          && valueOf(stage, option.gridParam()) instanceof double[] grid) {
        UsageException.refuseIf(
            options.has(option), "Set {} or {}, not both.", option.param(), option.gridParam());
        options = options.with(option, grid);
      }
    }
    return options;
  }

  private static @Nullable Object valueOf(Params stage, String name) {
    Param<Object> param = stage.getParam(name);
    return stage.isSet(param) ? stage.getOrDefault(param) : null;
  }
}
