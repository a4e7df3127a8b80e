package io.apbm.table.internal.export;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import io.apbm.model.internal.Classifier;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.Schema;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.Levels;
import io.apbm.model.internal.cell.MissingValues;
import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.message.FreeNames;
import io.apbm.table.internal.options.TableOptions;
import io.apbm.table.internal.score.AddedColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/** Builds a model's predictions from its effects' expressions, in the values of one target. */
final class Formula<V> {
  /** Below this the exponential is no double, and PostgreSQL would abort. */
  private static final double LEAST_EXPONENT = -700;

  /**
   * What is added to a row.
   *
   * @param predicted the place of the predicted class
   * @param probabilities of the predicted class, and then of each class
   * @param unseen the count of the row's levels that the model does not know
   */
  record Outputs<V>(V predicted, List<V> probabilities, V unseen) {}

  private final Model model;
  private final Target<V> target;

  // Each is worked out once for all effects and classes.
  private final Map<String, V> cells = new HashMap<>();
  private final Map<Axis, V> values = new HashMap<>();
  private final Map<Axis, Position<V>> positions = new HashMap<>();

  /** A node, and the share of the way to the next; null if the rows lie on nodes. */
  private record Position<V>(V node, @Nullable V share) {}

  private Formula(Model model, Target<V> target) {
    this.model = model;
    this.target = target;
  }

  static <V> Outputs<V> of(Model model, Target<V> target) {
    return new Formula<>(model, target).outputs();
  }

  /**
   * Of the outputs in their order, as {@code predict} names them beside the training table's
   * columns.
   */
  static List<String> names(Model model) {
    FreeNames free = new FreeNames(model.schema().columns());
    return ListUtils.union(
        new AddedColumns(model, TableOptions.NONE, free).names(),
        List.of(free.take("unseen_levels")));
  }

  private Outputs<V> outputs() {
    List<V> scores =
        new ArrayList<>(model.classifier().rows() == 1 ? List.of(target.literal(0)) : List.of());
    IntStream.range(0, model.classifier().rows())
        .forEach(row -> scores.add(target.shared("score", score(row))));
    V top = target.greatest(scores);
    V highest = scores.size() == 2 ? top : target.shared("highest", top);
    List<V> odds =
        scores.stream()
            .map(score -> target.operation(score, '-', highest))
            .map(
                gap ->
                    target.shared(
                        "odds",
                        target.where(
                            with(gap, '<', LEAST_EXPONENT), target.literal(0), target.exp(gap))))
            .toList();
    V total = target.shared("total", sum(odds));
    List<V> chances = odds.stream().map(own -> target.operation(own, '/', total)).toList();
    V predicted = target.shared("predicted", predicted(scores, chances));
    V ofPredicted =
        sum(
            IntStream.range(0, chances.size())
                .mapToObj(label -> onlyIf(with(predicted, '=', label), chances.get(label)))
                .toList());
    List<V> unseen =
        model.schema().inputs(Input.Categories.class).stream()
            .map(
                input ->
                    onlyIf(with(place(input), '=', input.levels().size() + 1), target.literal(1)))
            .toList();
    return new Outputs<>(
        predicted,
        ListUtils.union(List.of(ofPredicted), chances),
        unseen.isEmpty() ? with(predicted, '*', 0) : sum(unseen));
  }

  /** As {@link Scorer#prediction}: of classes that tie, the first. */
  private V predicted(List<V> scores, List<V> chances) {
    double[] thresholds = model.classifier().thresholds();
    if (model.classifier().rows() == 1) {
      return onlyIf(
          target.operation(target.literal(thresholds[0]), '<', chances.get(1)), target.literal(1));
    }
    List<V> merits =
        IntStream.range(0, scores.size())
            .mapToObj(
                label ->
                    thresholds.length == 0
                        ? scores.get(label)
                        : with(
                            scores.get(label), '-', Math.max(-1e300, Math.log(thresholds[label]))))
            .toList();
    V best = target.shared("best", target.greatest(merits));
    List<V> fromTheEnd =
        IntStream.range(0, merits.size())
            .mapToObj(
                label ->
                    onlyIf(
                        target.operation(merits.get(label), '=', best),
                        target.literal(merits.size() - 1 - label)))
            .toList();
    return target.operation(target.literal(merits.size() - 1), '-', target.greatest(fromTheEnd));
  }

  private V with(V value, char operator, double number) {
    return target.operation(value, operator, target.literal(number));
  }

  private V onlyIf(V condition, V value) {
    return target.where(condition, value, target.literal(0));
  }

  /** As a balanced tree, since a database limits the depth of an expression. */
  private V sum(List<V> terms) {
    int half = terms.size() / 2;
    return half == 0
        ? terms.get(0)
        : target.operation(
            sum(terms.subList(0, half)), '+', sum(terms.subList(half, terms.size())));
  }

  private V score(int row) {
    Classifier numbers = model.classifier();
    List<V> terms = new ArrayList<>(List.of(target.literal(numbers.intercepts()[row])));
    int first = 0;
    for (Effect effect : model.schema().effects()) {
      for (Expression run : effect.expressions()) {
        refuseIf(
            run instanceof Expression.Buckets,
            "{} cannot express the hashed '{}'. Train with --categorical in place of --hash, or score with the small jar.",
            target.name(),
            effect.inputs().stream().map(Input::name).toList());
        terms.add(weighed(run, numbers.coefficients(row, first, run.size())));
        first += run.size();
      }
    }
    return sum(terms);
  }

  /** The sum of a run of terms, each times its coefficient. */
  private V weighed(Expression run, double[] coefficients) {
    if (run instanceof Expression.Indicators levels) {
      return ofLevels(
          levels.input(), place -> place < coefficients.length ? coefficients[place] : 0);
    }
    if (run instanceof Expression.Elements vector) {
      return target.dot(vector.input(), coefficients);
    }
    if (run instanceof Expression.Lookup lookup) {
      return lookup.axes().size() == 1
          ? along(lookup.axes().get(0), node -> coefficients[node])
          : across(lookup.axes(), coefficients);
    }
    return with(valueOf(run), '*', coefficients[0]);
  }

  private V ofLevels(Input.Categories input, IntToDoubleFunction atPlace) {
    IntStream places =
        IntStream.concat(
            IntStream.rangeClosed(0, input.levels().size()),
            IntStream.of(input.placeOf(Levels.UNKNOWN)));
    return target.pick(places.mapToDouble(atPlace).toArray(), place(input));
  }

  /** The function that has these values at the nodes of an axis. */
  private V along(Axis axis, IntToDoubleFunction atNode) {
    if (axis instanceof Axis.OfLevels levels) {
      int[] nodes = levels.nodesOfPlaces();
      return ofLevels(levels.input(), place -> atNode.applyAsDouble(nodes[place]));
    }
    Axis.Scale scale = (Axis.Scale) axis;
    List<Target.Piece> pieces =
        scale.knots().pieces().stream()
            .map(
                piece -> {
                  double base = atNode.applyAsDouble((int) piece.base());
                  double rise =
                      piece.slope() == 0 ? 0 : atNode.applyAsDouble((int) piece.base() + 1) - base;
                  return new Target.Piece(
                      piece.start(), base, piece.origin(), rise * (piece.slope() / 2));
                })
            .toList();
    V value =
        values.computeIfAbsent(axis, unused -> target.shared("value", valueOf(scale.value())));
    return target.piecewise(value, pieces, atNode.applyAsDouble(scale.knots().missing()));
  }

  /** Interpolates in a table over two axes. */
  private V across(List<Axis> axes, double[] coefficients) {
    int width = axes.get(1).nodes();
    Position<V> down = position(axes.get(0));
    Position<V> right = position(axes.get(1));
    // A neighbour beyond the last node has no share, but is still looked up.
    double[] table = Arrays.copyOf(coefficients, coefficients.length + width + 1);
    V corner = target.operation(with(down.node(), '*', width), '+', right.node());
    return between(
        down,
        below ->
            between(
                right, beside -> target.pick(table, with(corner, '+', below * width + beside))));
  }

  private V between(Position<V> position, IntFunction<V> atNeighbour) {
    V share = position.share();
    return share == null
        ? atNeighbour.apply(0)
        : target.operation(
            target.operation(
                atNeighbour.apply(0), '*', target.operation(target.literal(1), '-', share)),
            '+',
            target.operation(atNeighbour.apply(1), '*', share));
  }

  private Position<V> position(Axis axis) {
    return positions.computeIfAbsent(
        axis,
        unused -> {
          V position = target.shared("position", along(axis, node -> node));
          V node = axis.interpolates() ? target.floor(position) : position;
          return new Position<>(
              node, axis.interpolates() ? target.operation(position, '-', node) : null);
        });
  }

  private V place(Input.Categories input) {
    return cells.computeIfAbsent(
        input.name(),
        unused ->
            target.shared(
                "level", target.place(input, LevelTable.of(input, model.schema().missing()))));
  }

  private V number(Input.Numbers input) {
    V number =
        target.shared(
            "number",
            target.number(input, model.schema().types().get(input.name()) == Schema.Type.DURATION));
    V known = number;
    for (double code : MissingValues.of(model.schema().missing()).numbers()) {
      known =
          Double.isFinite(code)
              ? target.where(with(number, '=', code), target.literal(Double.NaN), known)
              : known;
    }
    return target.shared("number", known);
  }

  private V valueOf(Expression term) {
    if (term instanceof Expression.Value value) {
      return cells.computeIfAbsent(value.input().name(), unused -> number(value.input()));
    }
    if (term instanceof Expression.Clock time) {
      V seconds =
          cells.computeIfAbsent(
              time.input().name(),
              unused -> target.shared("seconds", target.seconds(time.input())));
      V value = with(with(seconds, '/', time.unit()), '+', time.shift());
      return time.period() == 0
          ? value
          : target.operation(
              value,
              '-',
              with(
                  target.floor(with(with(value, '-', time.origin()), '/', time.period())),
                  '*',
                  time.period()));
    }
    if (term instanceof Expression.Operation both) {
      return target.operation(valueOf(both.left()), both.operator(), valueOf(both.right()));
    }
    if (term instanceof Expression.Case choice) {
      return target.where(
          valueOf(choice.condition()), valueOf(choice.then()), valueOf(choice.otherwise()));
    }
    if (term instanceof Expression.OrElse first) {
      return target.orElse(valueOf(first.value()), valueOf(first.fallback()));
    }
    return target.literal(((Expression.Literal) term).value());
  }
}
