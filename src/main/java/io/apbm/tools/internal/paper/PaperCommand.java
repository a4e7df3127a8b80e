package io.apbm.tools.internal.paper;

import io.apbm.job.internal.terminal.Failures;
import io.apbm.job.internal.terminal.FolderOptions;
import io.apbm.job.internal.terminal.SparkCommand;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Theorem;
import io.apbm.optim.internal.paper.PaperMethod;
import io.apbm.optim.internal.paper.PaperSetting;
import io.apbm.table.internal.store.Location;
import io.apbm.table.internal.store.Output;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "paper",
    description =
        "Run the paper's two experiments, and write their figures as CSV files and plots.",
    footer = {"", "Example:", "  apbm paper --output out/paper"})
public final class PaperCommand extends SparkCommand {
  /** The step at which the paper quotes its logistic figure. */
  private static final int QUOTED_STEP = 20;

  @Mixin private FolderOptions output = new FolderOptions();

  @Override
  protected int run() throws IOException {
    Output result = claim(output, List.of());
    LogisticRecipe recipe = new LogisticRecipe();
    write(
        result,
        folder -> {
          for (Experiment experiment : List.of(Experiment.worstCase(), recipe.experiment())) {
            List<Curve> curves = experiment.run();
            table(folder, experiment.name(), experiment.title(), curves);
            plot(folder, experiment, curves, "iterations", Curve.Point::iteration);
            plot(folder, experiment, curves, "evaluations", Curve.Point::evaluations);
          }
          Curve onSpark = recipe.onSpark(session().sql(), QUOTED_STEP);
          table(folder, "logistic-spark", "The same through the Spark oracle", List.of(onSpark));
        });
    say("Wrote the figures and plots to " + result + ".");
    return Failures.DONE;
  }

  private void table(Location folder, String name, String title, List<Curve> curves)
      throws IOException {
    say(title);
    StringBuilder csv = new StringBuilder("method,rho,beta,iteration,evaluations,gap\n");
    for (Curve curve : curves) {
      PaperSetting setting = curve.setting();
      String method = setting.method().name().toLowerCase(Locale.ROOT);
      String beta = setting.method() == PaperMethod.AGD ? "" : String.valueOf(setting.beta());
      for (Curve.Point point : curve.points()) {
        csv.append(
            "%s,%s,%s,%s,%s,%s\n"
                .formatted(
                    method,
                    setting.rho(),
                    beta,
                    point.iteration(),
                    point.evaluations(),
                    point.gap()));
      }
      Curve.Point last = curve.last();
      say(
          String.format(
              Locale.ROOT,
              "  %-20s gap %.6e after %d iterations and %d evaluations",
              label(setting),
              last.gap(),
              last.iteration(),
              last.evaluations()));
    }
    folder.child(name + ".csv").write(csv.toString());
  }

  private void plot(
      Location folder,
      Experiment experiment,
      List<Curve> curves,
      String axis,
      ToDoubleFunction<Curve.Point> position)
      throws IOException {
    Location file = folder.child(experiment.name() + "-" + axis + ".png");
    LogPlot.Drawing drawing =
        plot -> {
          for (Curve curve : curves) {
            List<Curve.Point> points = curve.points().subList(1, curve.points().size());
            PaperSetting setting = curve.setting();
            double[] x = points.stream().mapToDouble(position).toArray();
            plot.line(label(setting), x, points.stream().mapToDouble(Curve.Point::gap).toArray());
            if (setting.method() == PaperMethod.APBM
                && setting.outsideTheory(experiment.smoothness()).isEmpty()) {
              double[] bound =
                  points.stream()
                      .mapToDouble(
                          p ->
                              Theorem.gapBound(setting.rho(), experiment.distance(), p.iteration()))
                      .toArray();
              plot.dashed("Theorem 1, rho = " + Text.number(setting.rho(), 3), x, bound);
            }
          }
        };
    if (!LogPlot.write(file, experiment.title(), axis, true, "f(x) - f*", drawing)) {
      note("No " + file.name() + ": this Java has no fonts. Install fontconfig and a font.");
    }
  }

  private static String label(PaperSetting setting) {
    return setting.method() == PaperMethod.AGD
        ? "AGD"
        : "%s(%s, %s)"
            .formatted(
                setting.method(), Text.number(setting.rho(), 3), Text.number(setting.beta(), 3));
  }
}
