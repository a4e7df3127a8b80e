package io.apbm.table.internal.export;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.TermNames;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Knots;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import io.apbm.table.internal.store.Csv;
import io.apbm.table.internal.store.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A binomial model as points that add up to a row's score.
 *
 * @param baseScore of a row whose odds are the base odds
 * @param doubling the points that double the odds
 * @param oddsOf the class whose odds rise with the points; null for the one that is not positive
 */
public record Scorecard(
    Model model, double baseScore, double baseOdds, double doubling, @Nullable String oddsOf) {
  public static final double USUAL_SCORE = 600;
  public static final double USUAL_ODDS = 50;
  public static final double USUAL_DOUBLING = 20;

  private static final List<String> COLUMNS =
      List.of("effect", "level", "value", "level_2", "value_2", "points", "rule");

  /** A line of the card on one axis. The value is null unless rows are placed by it. */
  private record Entry(String level, @Nullable Double value, int node) {}

  public Scorecard {
    refuseIf(
        model.classifier().rows() > 1, "A scorecard needs a binomial model, which has one score.");
    refuseIf(
        !(Double.isFinite(baseScore + baseOdds + doubling) && baseOdds > 0 && doubling > 0),
        "A scorecard needs a finite base score, and base odds and points to double them above 0.");
    List<String> classes = model.schema().classes();
    refuseIf(
        oddsOf != null && Levels.classOf(oddsOf, classes) == Levels.UNKNOWN,
        "The odds of a scorecard must be of one of '{}'.",
        classes);
  }

  public static StructType columns() {
    StructType type = new StructType();
    for (String name : COLUMNS) {
      type =
          type.add(
              name, name.matches("value.*|points") ? DataTypes.DoubleType : DataTypes.StringType);
    }
    return type;
  }

  private int label() {
    return oddsOf == null ? 0 : Levels.classOf(oddsOf, model.schema().classes());
  }

  private double points(double logOdds) {
    return (2 * label() - 1) * logOdds * doubling / Math.log(2) + 0.0;
  }

  /** The base, and then the effects in the model's order. */
  public List<Row> rows() {
    double base =
        baseScore
            - doubling * Math.log(baseOdds) / Math.log(2)
            + points(model.classifier().intercepts()[0]);
    String scale =
        "Add the points of each effect. A total of %s means odds of %s to 1 for %s, and %s more double them."
            .formatted(
                Text.exact(baseScore),
                Text.exact(baseOdds),
                Text.quote(model.schema().classes().get(label())),
                Text.exact(doubling));
    String gaps =
        model.schema().missing().isEmpty()
            ? ""
            : " These count as missing: " + String.join(", ", model.schema().missing()) + ".";
    String units =
        model.schema().types().containsValue(Schema.Type.DURATION)
            ? " Durations are in seconds."
            : "";
    List<Row> rows =
        new ArrayList<>(
            List.of(
                RowFactory.create("(base)", null, null, null, null, base, scale + gaps + units)));
    new TermNames(model.schema())
        .effects()
        .forEach(
            (first, effect) -> {
              IntToDoubleFunction points =
                  term ->
                      term < effect.size()
                          ? points(model.classifier().coefficient(0, first + term))
                          : 0;
              rows.addAll(
                  effect.axes().isEmpty()
                      ? ofLine(effect, points.applyAsDouble(0))
                      : ofNodes(effect, points));
            });
    return rows;
  }

  private static List<Row> ofLine(Effect effect, double perUnit) {
    refuseIf(
        Double.isNaN(effect.fill()),
        "A scorecard cannot list '{}', which has neither levels nor knots.",
        effect.inputs().stream().map(Input::name).toList());
    return List.of(
        RowFactory.create(
            effect.name(), "(per unit)", null, null, null, perUnit, "multiply by the value"),
        RowFactory.create(
            effect.name(),
            Input.MISSING_LEVEL,
            null,
            null,
            null,
            perUnit * effect.fill(),
            "as is"));
  }

  private static List<Row> ofNodes(Effect effect, IntToDoubleFunction points) {
    List<Axis> axes = effect.axes();
    boolean isPair = axes.size() == 2;
    String rule =
        axes.stream()
            .map(axis -> (isPair ? axis.name() + ": " : "") + ruleOf(axis))
            .collect(Collectors.joining("; "));
    List<Entry> across = isPair ? entriesOf(axes.get(1)) : List.of(new Entry("", null, 0));
    int width = isPair ? axes.get(1).nodes() : 1;
    return entriesOf(axes.get(0)).stream()
        .flatMap(
            one ->
                across.stream()
                    .map(
                        other ->
                            RowFactory.create(
                                effect.name(),
                                one.level(),
                                one.value(),
                                isPair ? other.level() : null,
                                other.value(),
                                points.applyAsDouble(one.node() * width + other.node()),
                                rule)))
        .toList();
  }

  private static String ruleOf(Axis axis) {
    if (axis instanceof Axis.OfTime time) {
      String cycle =
          time.wraps()
              ? "interpolate, with "
                  + Text.exact(time.part().period())
                  + " added below the first value"
              : time.interpolates() ? "interpolate, flat beyond the ends" : "look up";
      return cycle + ", on the clock of " + time.input().zone() + time.part().meaning();
    }
    return axis.interpolates() ? "interpolate between values, flat beyond the ends" : "look up";
  }

  private static List<Entry> entriesOf(Axis axis) {
    if (axis instanceof Axis.Scale scale) {
      Knots knots = scale.knots();
      return IntStream.range(0, axis.nodes())
          .mapToObj(
              node ->
                  new Entry(
                      axis.label(node),
                      !knots.steps() && node < knots.amounts() ? knots.at()[node] : null,
                      node))
          .toList();
    }
    Input.Categories input = ((Axis.OfLevels) axis).input();
    int[] nodes = ((Axis.OfLevels) axis).nodesOfPlaces();
    // Every level is listed, so that the card needs no rule for those that share a node.
    Axis all = new Axis.OfLevels(input, input.levels());
    List<Entry> entries = new ArrayList<>();
    Arrays.stream(EffectView.inOrder(all, IntStream.range(0, nodes.length)))
        .forEach(place -> entries.add(new Entry(input.levelAt(place), null, nodes[place])));
    int unseen = nodes[input.placeOf(Levels.UNKNOWN)];
    entries.removeIf(entry -> entry.level().equals(Input.AVERAGE_LEVEL) && entry.node() == unseen);
    if (!input.all().contains(Input.MISSING_LEVEL)) {
      entries.add(new Entry(Input.MISSING_LEVEL, null, unseen));
    }
    entries.add(new Entry("(unseen)", null, unseen));
    return entries;
  }

  public void writeCsv(Location file) throws IOException {
    Stream<List<String>> cells =
        rows().stream()
            .map(
                row ->
                    IntStream.range(0, row.size())
                        .mapToObj(row::get)
                        .map(
                            cell ->
                                cell instanceof String text
                                    ? Csv.asText(text)
                                    : Objects.toString(cell, ""))
                        .toList());
    Csv.write(Stream.concat(Stream.of(COLUMNS), cells), file);
  }
}
