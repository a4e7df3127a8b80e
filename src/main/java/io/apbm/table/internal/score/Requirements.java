package io.apbm.table.internal.score;

import static io.apbm.model.internal.message.UsageException.refuseIf;

import com.fasterxml.jackson.databind.JsonNode;
import io.apbm.model.internal.cell.DecimalMark;
import io.apbm.model.internal.message.Text;
import io.apbm.model.internal.message.UsageException;
import io.apbm.table.internal.rules.Notes;
import io.apbm.table.internal.screen.Stability;
import io.apbm.table.internal.store.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.collections4.ListUtils;

/** The figures that a run must reach, so that a scheduler can trust its exit code. */
public final class Requirements {
  private static final List<String> OF_QUALITY =
      List.of(
          "rows",
          "logLoss",
          "accuracy",
          "auc",
          "gini",
          "ks",
          "precision",
          "recall",
          "f1",
          "averagePrecision");
  private static final String STABILITY = "stability";
  private static final String STABLE = "stable";
  private static final String BETTER = "better";
  private static final String NOT_WORSE = "notWorse";
  private static final List<String> OF_THE_FIT = List.of("converged", "proven");

  public static final List<String> IN_TRAINING = ListUtils.union(OF_QUALITY, OF_THE_FIT);
  public static final List<String> IN_EVALUATION =
      ListUtils.union(OF_QUALITY, List.of(STABILITY, STABLE, BETTER, NOT_WORSE));
  public static final List<String> IN_PREDICTION = List.of("rows", STABILITY, STABLE);

  private static final Pattern FORM =
      Pattern.compile("(?s)\\s*([\\w-]+)(?::(.+?))?\\s*(?:([<>]=?)([^<>]*))?");

  /** A verdict such as "proven" is a figure of 1 or 0, and has no comparison. */
  private record Requirement(String text, String figure, String comparison, double limit) {
    boolean isMetBy(double value) {
      return switch (comparison) {
        case "<" -> value < limit;
        case "<=" -> value <= limit;
        case ">" -> value > limit;
        default -> value >= limit;
      };
    }
  }

  private final List<Requirement> all;

  /** Refuses any that names none of these figures. */
  public Requirements(List<String> given, List<String> known) {
    all = given.stream().map(text -> parse(text, known)).toList();
  }

  private static Requirement parse(String text, List<String> known) {
    Matcher parts = FORM.matcher(text);
    String name = parts.matches() ? parts.group(1).replaceAll("[-_]", "") : "";
    String figure =
        known.stream()
            .filter(name::equalsIgnoreCase)
            .findFirst()
            .filter(found -> parts.group(2) == null || found.equals(STABILITY))
            .orElseThrow(
                () ->
                    UsageException.of(
                        "--require takes one of '{}', as in 'rows>=1000'; not '{}'.", known, text));
    if (List.of(STABLE, BETTER, NOT_WORSE).contains(figure) || OF_THE_FIT.contains(figure)) {
      refuseIf(parts.group(3) != null, "--require {} takes no number.", figure);
      return new Requirement(figure, figure, "", 1);
    }
    double limit =
        parts.group(3) == null ? Double.NaN : DecimalMark.POINT.parsePlain(parts.group(4).strip());
    refuseIf(
        Double.isNaN(limit),
        "--require needs >= or <= and a number after {}, and quotes around all for the shell; not '{}'.",
        figure,
        text);
    return new Requirement(
        text.strip(),
        parts.group(2) == null ? figure : figure + ":" + parts.group(2).strip(),
        parts.group(3),
        limit);
  }

  /** Whether any is about the model of {@code --against}. */
  public boolean compares() {
    return all.stream().anyMatch(own -> List.of(BETTER, NOT_WORSE).contains(own.figure()));
  }

  /** By a training's report: on the held-out rows, if it has any. */
  public Verdict onTraining(JsonNode report) {
    Map<String, Double> figures = figuresIn(report);
    figures.putAll(figuresIn(report.path(report.has("holdout") ? "holdout" : "training")));
    return on(figures);
  }

  public Verdict on(Assessment assessment) {
    Map<String, Double> figures = figuresIn(Json.tree(assessment.figures()));
    Comparison both = assessment.comparison();
    figures.put(BETTER, both != null && both.better() ? 1.0 : 0);
    figures.put(
        NOT_WORSE, both != null && both.logLoss().interval() != null && !both.worse() ? 1.0 : 0);
    return on(figures, assessment.stability(), assessment.notes());
  }

  public Verdict on(Predictions predictions) {
    return on(
        new HashMap<>(Map.of("rows", (double) predictions.count())),
        predictions.stability(),
        predictions.notes());
  }

  private static Map<String, Double> figuresIn(JsonNode report) {
    return IN_TRAINING.stream()
        .filter(report::has)
        .collect(Collectors.toMap(name -> name, name -> report.get(name).asDouble(Double.NaN)));
  }

  /** Without a column's name, the index is the largest of all. */
  private Verdict on(Map<String, Double> figures, List<Stability> indices, Notes notes) {
    figures.put(STABLE, notes.warnings().isEmpty() ? 1.0 : 0);
    for (Stability own : indices) {
      figures.put(STABILITY + ":" + own.name(), own.index());
      figures.merge(STABILITY, own.index(), Math::max);
    }
    return on(figures);
  }

  /** A figure that is not known meets nothing. */
  private Verdict on(Map<String, Double> figures) {
    List<String> unmet = new ArrayList<>();
    for (Requirement own : all) {
      double value = figures.getOrDefault(own.figure(), Double.NaN);
      if (!own.isMetBy(value)) {
        String found =
            own.comparison().isEmpty()
                ? ""
                : Double.isNaN(value)
                    ? ": there is no such figure for this model and these rows"
                    : ": it is " + Text.number(value, 10);
        unmet.add("The requirement " + Text.quote(own.text()) + " is not met" + found + ".");
      }
    }
    return new Verdict(unmet);
  }

  /** With a sentence for each requirement that is not met. */
  public record Verdict(List<String> unmet) {
    /** Throws unless all are met. The sentence says what follows from that. */
    public void enforce(String consequence) {
      if (!unmet.isEmpty()) {
        throw new UnmetRequirements((String.join(" ", unmet) + " " + consequence).strip());
      }
    }
  }
}
