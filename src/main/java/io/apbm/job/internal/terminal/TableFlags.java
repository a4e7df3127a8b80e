package io.apbm.job.internal.terminal;

import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The table's options as flags. */
public final class TableFlags {
  private TableFlags() {}

  /** A mixin with a flag for each. */
  public static CommandSpec of(List<TableOption> options) {
    CommandSpec flags = CommandSpec.create();
    options.forEach(option -> flags.addOption(flagOf(option)));
    return flags;
  }

  private static OptionSpec flagOf(TableOption option) {
    OptionSpec.Builder flag =
        OptionSpec.builder(option.flag())
            .paramLabel(option.form().placeholder())
            .description(option.description().toString());
    return (switch (option.kind()) {
          case SWITCH -> flag.type(boolean.class).arity("0").initialValue(false);
          case BOOLEAN ->
              flag.type(Boolean.class).negatable(true).arity("0..1").fallbackValue("true");
          case TEXTS -> flag.type(List.class).auxiliaryTypes(String.class).arity("1");
          case PAIRS ->
              flag.type(List.class).auxiliaryTypes(String.class).arity("2").hideParamSyntax(true);
          default -> flag.type(String.class).arity("1");
        })
        .build();
  }

  /** What such a mixin holds once the arguments are parsed. */
  public static TableOptions read(CommandSpec flags) {
    TableOptions options = TableOptions.NONE;
    for (OptionSpec flag : flags.options()) {
      options =
          options.with(
              TableOption.named(flag.longestName(), List.of(TableOption.values())),
              flag.getValue());
    }
    return options;
  }
}
