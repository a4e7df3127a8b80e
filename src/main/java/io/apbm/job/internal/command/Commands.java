package io.apbm.job.internal.command;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.FlagFiles;
import io.apbm.job.internal.terminal.Secrets;
import io.apbm.tools.internal.bench.BenchCommand;
import io.apbm.tools.internal.paper.PaperCommand;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The command line as a whole. */
@Command(
    name = "apbm",
    subcommands = {
      TrainCommand.class,
      PredictCommand.class,
      EvaluateCommand.class,
      ExportCommand.class,
      BenchCommand.class,
      PaperCommand.class,
    },
    scope = CommandLine.ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Commands.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 110,
    description = "Logistic regression on Apache Spark, by the accelerated proximal bundle method.",
    footer = {
      "",
      "Example:",
      "  apbm train --input data/spambase.csv --label type --reg-param 1e-4 --output out/spam",
      "",
      "'apbm COMMAND --help' lists a command's flags. jobs/apbm passes spark-submit's own flags on,",
      "such as --master, --deploy-mode, --conf and --driver-memory.",
      "Exit codes: 0 done, 1 failed, 2 bad usage or input, 3 not converged (with --strict),",
      "4 a --require is not met. @FILE stands for the flags in that file."
    })
public final class Commands {
  private Commands() {}

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Commands.class.getPackage().getImplementationVersion();
      return new String[] {"spark-apbm " + Objects.toString(version, "(not packaged)")};
    }
  }

  public static int execute(PrintWriter out, PrintWriter err, String... args) {
    Secrets.hideFromSpark(args);
    CommandLine line =
        new CommandLine(new Commands())
            .setOut(out)
            .setErr(err)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setUsageHelpLongOptionsMaxWidth(30)
            .setParameterExceptionHandler(
                (mistake, given) -> explain(mistake, Secrets.in(given), err));
    if (args.length == 0) {
      line.usage(err);
      return Failures.BAD_USAGE;
    }
    try {
      return line.execute(FlagFiles.expand(line, args));
    } catch (ParameterException mistake) {
      return explain(mistake, Secrets.in(args), err);
    }
  }

  private static int explain(ParameterException mistake, Secrets secrets, PrintWriter err) {
    String help = "See '" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help'.";
    List<String> near =
        mistake instanceof UnmatchedArgumentException unknown
            ? unknown.getSuggestions()
            : List.of();
    String hint = near.isEmpty() ? help : "Did you mean " + String.join(" or ", near) + "? " + help;
    return Failures.print(
        err,
        secrets.hide(Objects.toString(mistake.getMessage())) + "\n" + hint,
        Failures.BAD_USAGE);
  }
}
