package io.apbm.tools.internal.bench;

import io.apbm.job.internal.read.InputOptions;
import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.FolderOptions;
import io.apbm.job.internal.terminal.SparkCommand;
import io.apbm.job.internal.terminal.TableFlags;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.options.TableOption;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    description =
        "Time this against MLlib: on your file, on a table of cases, or else on the large workloads. Writes bench.tsv and plots.",
    footer = {
      "",
      "Examples:",
      "  apbm bench --input data/spambase.csv --label type --reg-param 1e-4 --output out/bench",
      "  apbm bench --cases cases.tsv --output out/cases",
      "  apbm bench --only dense --scale 0.1 --output out/dense"
    })
public final class BenchCommand extends SparkCommand {

  private enum Contender {
    APBM,
    MLLIB
  }

  private enum Kind {
    FIT,
    SOLO,
    OUTRUN,
    REGRET,
    ABLATION,
    PASS,
    PATH,
    FOLDS,
    ROWS,
    JOB
  }

  @Mixin private FolderOptions output = new FolderOptions();

  @Mixin private InputOptions input = new InputOptions();

  @Mixin
  private CommandSpec flags =
      TableFlags.of(
          List.of(
              TableOption.DECIMAL,
              TableOption.MISSING,
              TableOption.LABEL,
              TableOption.REG_PARAM,
              TableOption.ELASTIC_NET_PARAM,
              TableOption.STANDARDIZATION,
              TableOption.MAX_ITER));

  @Option(
      names = "--cases",
      paramLabel = "FILE",
      description =
          "A tab-separated table with the columns data, regParam, elasticNetParam, standardization and, if known, optimum.")
  private @Nullable String table;

  @Option(
      names = "--problems",
      paramLabel = "SEED",
      arity = "2",
      description =
          "Generated problems in place of a table: those from the first seed to the second.")
  private long @Nullable [] problems;

  @Option(
      names = "--patience",
      paramLabel = "X",
      description = "--measure outrun stops MLlib at this many times our seconds. Default: 2.")
  private double patience = 2;

  @Option(
      names = "--values",
      paramLabel = "N",
      description =
          "--measure path and folds take so many values, from 200 times regParam down to it. Default: the automatic ones.")
  private int values;

  @Option(
      names = "--data",
      paramLabel = "FOLDER",
      description =
          "Where the table's NAME.libsvm.gz files are (default: data beside it), or Fashion-MNIST's or the dictionary's (default: Debian's), or where --measure job keeps its files (default: nowhere).")
  private @Nullable String data;

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run just the cases whose name has a match.")
  private Pattern only = Pattern.compile("");

  @Option(
      names = "--scale",
      paramLabel = "X",
      description = "Multiplies the rows of the large workloads. Default: 1.")
  private double scale = 1;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "The partitions of the cached input that both fit. Default: one for each core.")
  private @Nullable Integer partitions;

  @Option(
      names = "--measure",
      paramLabel = "KIND",
      description =
          "fit (the default), solo for our fit alone, outrun to stop MLlib early, regret for the chosen plan against forced ones, ablation, pass, path, folds, rows to save the data for other solvers, or job for whole processes on four generated files.")
  private Kind kind = Kind.FIT;

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "The runs behind a median. Default: 3, or fewer if they are long.")
  private @Nullable Integer repeats;

  @Option(
      names = "--first",
      paramLabel = "NAME",
      description =
          "Who warms the JVM up first, and so shapes its compiled code: apbm (the default) or mllib.")
  private Contender first = Contender.APBM;

  @Override
  protected int run() throws IOException {
    if (repeats().count() < 1
        || maxIter() < 1
        || !(scale > 0 && patience > 0)
        || (partitions != null && partitions < 1)) {
      throw new UsageException(
          "--repeats, --max-iter, --partitions, --patience and --scale must be above 0.");
    }
    if (values < 0 || values == 1) {
      throw new UsageException("--values must be 2 or more.");
    }
    if (kind == Kind.JOB) {
      return raceJobs();
    }
    Map<String, List<Case>> byData =
        cases().stream()
            .filter(fit -> only.matcher(fit.name()).find())
            .collect(Collectors.groupingBy(Case::data, LinkedHashMap::new, Collectors.toList()));
    if (byData.isEmpty()) {
      throw new UsageException("No case is left to run. Check --only and --cases.");
    }
    Output result = claim(output, List.of());
    if (repeats().count() > 1 || first == Contender.MLLIB) {
      benchRows().warmUp(first == Contender.MLLIB);
    }
    write(
        result,
        folder -> {
          List<Map<String, Object>> rows = new ArrayList<>();
          for (List<Case> sameData : byData.values()) {
            measure(sameData, folder, rows);
          }
          folder.child("bench.tsv").write(Measure.tsv(rows));
          sayMeans(rows);
        });
    say("Wrote the results to " + result + ".");
    return Failures.DONE;
  }

  private Repeats repeats() {
    return Repeats.of(repeats);
  }

  private int raceJobs() throws IOException {
    List<String> names = JobFiles.NAMES.stream().filter(name -> only.matcher(name).find()).toList();
    if (names.isEmpty()
        || input.isGiven()
        || table != null
        || partitions != null
        || !session().context().isLocal()) {
      throw new UsageException(
          "--measure job runs in local mode, without --input, --cases or --partitions, on those of "
              + Text.list(JobFiles.NAMES)
              + " that --only matches.");
    }
    Output result = claim(output, List.of());
    write(
        result,
        folder -> {
          Location scratch = folder.parent().child("scratch");
          JobRace race = new JobRace(session().context().master(), repeats(), scratch);
          List<Map<String, Object>> rows = new ArrayList<>();
          for (String name : names) {
            for (Map<String, Object> row :
                race.run(
                    JobFiles.in(
                        data == null ? scratch : locate(data), name, scale, session().sql()))) {
              rows.add(row);
              say(Measure.inWords(row));
            }
          }
          folder.child("bench.tsv").write(Measure.tsv(rows));
          sayMeans(
              rows.stream()
                  .filter(row -> String.valueOf(row.get("case")).startsWith("train"))
                  .toList());
        });
    say("Wrote the results to " + result + ".");
    return Failures.DONE;
  }

  private void sayMeans(List<Map<String, Object>> rows) {
    for (String figure : List.of("speedup", "regret")) {
      rows.stream()
          .filter(row -> row.containsKey(figure))
          .mapToDouble(row -> Math.log((Double) Objects.requireNonNull(row.get(figure))))
          .average()
          .ifPresent(
              mean ->
                  say("Geometric mean of the " + figure + "s: " + Measure.cell(Math.exp(mean))));
    }
  }

  private List<Case> cases() throws IOException {
    if (Stream.of(input.isGiven(), table != null, problems != null).filter(given -> given).count()
        > 1) {
      throw new UsageException("Give only one of --input, --cases and --problems.");
    }
    if (!input.isGiven()) {
      if (Stream.of(
              TableOption.REG_PARAM, TableOption.ELASTIC_NET_PARAM, TableOption.STANDARDIZATION)
          .anyMatch(options()::has)) {
        throw new UsageException(
            "--reg-param, --elastic-net-param and --standardization go with --input.");
      }
      if (problems != null) {
        return LongStream.rangeClosed(problems[0], problems[1])
            .mapToObj(seed -> RandomProblem.of(seed).toCase())
            .toList();
      }
      return table == null ? Workloads.CASES : Case.readTable(locate(table));
    }

    double[] regParams = options().numbers(TableOption.REG_PARAM);
    if (regParams.length == 0) {
      throw new UsageException(
          "bench takes numbers in --reg-param. --measure path or folds races the automatic values.");
    }
    String name = input.name().replaceFirst("/+$", "").replaceFirst(".*/", "");
    List<Case> cases = new ArrayList<>();
    for (double l1Share : options().numbers(TableOption.ELASTIC_NET_PARAM)) {
      Arrays.stream(regParams)
          .forEach(
              regParam ->
                  cases.add(
                      new Case(
                          name,
                          regParam,
                          l1Share,
                          options().isOn(TableOption.STANDARDIZATION),
                          Double.NaN)));
    }
    return cases;
  }

  private TableOptions options() {
    return TableFlags.read(flags);
  }

  private int maxIter() {
    return options().whole(TableOption.MAX_ITER);
  }

  private BenchRows benchRows() {
    return new BenchRows(
        session(), partitions == null ? session().context().defaultParallelism() : partitions);
  }

  private void measure(List<Case> sameData, Location folder, List<Map<String, Object>> results)
      throws IOException {
    int runs = repeats().count();
    Measure measure =
        switch (kind) {
          case FIT -> new Race(repeats(), maxIter());
          case SOLO -> new Solo(runs, maxIter());
          case OUTRUN -> new Outrun(runs, maxIter(), patience);
          case REGRET -> new Regret(runs, maxIter());
          case ABLATION -> new Ablations(maxIter());
          case PASS -> new PassCost(runs);
          case PATH -> new PathRace(runs, values);
          case FOLDS -> new FoldRace(runs, values);
          case ROWS -> new SavedRows();
          case JOB -> throw new IllegalStateException("A job has no cached rows.");
        };
    String name = sameData.get(0).data();
    Dataset<Row> rows =
        !input.isGiven() && table == null
            ? benchRows().ofWorkload(name, scale, data)
            : benchRows().ofInput(inputOf(name), TableFlags.read(flags));
    try {
      for (Case fit : sameData) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("case", fit.name());
        row.putAll(measure.run(fit, rows, folder));
        results.add(row);
        say(Measure.inWords(row));
      }
    } finally {
      rows.unpersist(true);
    }
  }

  private InputOptions inputOf(String name) {
    if (table == null) {
      return input;
    }
    Location folder = data == null ? locate(table).parent().child("data") : locate(data);
    return new InputOptions(folder.child(name + ".libsvm.gz").uri());
  }
}
