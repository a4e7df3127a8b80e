package io.apbm.table.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.model.internal.Model;
import io.apbm.model.internal.effect.Axis;
import io.apbm.table.internal.review.EffectView;
import io.apbm.table.internal.review.Review;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.text.CaseUtils;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** A model's effects as the tables that report.json holds, and as data frames of those. */
public enum EffectTable {
  EFFECTS(
      "effect STRING, level STRING, value DOUBLE, level_2 STRING, value_2 DOUBLE, event STRING, log_odds DOUBLE, lower DOUBLE, upper DOUBLE, rows DOUBLE, event_rate DOUBLE"),
  IMPORTANCE("name STRING, kind STRING, importance DOUBLE, degrees_of_freedom DOUBLE"),
  COLUMN_TESTS("column STRING, chi_squared DOUBLE, degrees_of_freedom DOUBLE, p_value DOUBLE");

  /** Of one category. The coefficients have the others. */
  private static final int MOST_LEVELS = 1000;

  private final String columns;

  EffectTable(String columns) {
    this.columns = columns;
  }

  public StructType columns() {
    return StructType.fromDDL(columns);
  }

  String key() {
    return CaseUtils.toCamelCase(name(), false, '_');
  }

  /** Without Spark's parser, which takes a second to start. */
  private List<String> names() {
    return Stream.of(columns.split(", "))
        .map(column -> StringUtils.substringBefore(column, " "))
        .toList();
  }

  /** From the model's report, or where that lacks them, as far as the model alone shows. */
  public List<Row> rows(JsonNode report, Model model) {
    JsonNode stored =
        report.has(key()) || this == COLUMN_TESTS
            ? report.path(key())
            : toJson(Review.of(model), model.schema().classes());
    List<Row> rows = new ArrayList<>();
    stored.forEach(
        row ->
            rows.add(
                RowFactory.create(
                    names().stream()
                        .map(row::path)
                        .map(cell -> cell.isNumber() ? (Object) cell.asDouble() : cell.textValue())
                        .toArray())));
    return rows;
  }

  static void addTo(ObjectNode report, Review review, List<String> classes) {
    Stream.of(EFFECTS, IMPORTANCE)
        .forEach(table -> report.set(table.key(), table.toJson(review, classes)));
  }

  private ArrayNode toJson(Review review, List<String> classes) {
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    List<String> names = names();
    (this == EFFECTS ? effects(review, classes) : importance(review))
        .forEach(
            cells -> {
              ObjectNode row = rows.addObject();
              for (int at = 0; at < cells.size(); at++) {
                if (cells.get(at) instanceof String text) {
                  row.put(names.get(at), text);
                } else if (cells.get(at) instanceof Double number && Double.isFinite(number)) {
                  row.put(names.get(at), number);
                }
              }
            });
    return rows;
  }

  /** NaN stands for any cell that is empty. */
  private static List<List<Object>> effects(Review review, List<String> classes) {
    List<List<Object>> rows = new ArrayList<>();
    List<String> events =
        classes.subList(classes.size() - review.intercepts().length, classes.size());
    for (int row = 0; row < events.size(); row++) {
      rows.add(
          List.of(
              "(intercept)",
              Double.NaN,
              Double.NaN,
              Double.NaN,
              Double.NaN,
              events.get(row),
              review.intercepts()[row]));
    }
    for (EffectView view : review.effects()) {
      int[] nodes = view.nodes(MOST_LEVELS);
      for (int row = 0; row < events.size(); row++) {
        for (int node : nodes) {
          List<Object> cells = new ArrayList<>(List.of(view.effect().name()));
          IntStream.range(0, 2).forEach(axis -> cells.addAll(placeOn(view, axis, node)));
          Collections.addAll(
              cells,
              events.get(row),
              view.values()[row][node],
              view.lower(row, node),
              view.upper(row, node),
              view.rows(node),
              view.eventRate(row, node));
          rows.add(cells);
        }
      }
    }
    return rows;
  }

  private static List<Object> placeOn(EffectView view, int axis, int node) {
    if (axis >= view.axes().size()) {
      return List.of(Double.NaN, Double.NaN);
    }
    Axis own = view.axes().get(axis);
    int on = view.nodeOn(axis, node);
    return List.of(
        own.label(on),
        own instanceof Axis.Scale scale && scale.hasOrder()
            ? scale.knots().valueAt(on)
            : Double.NaN);
  }

  private static List<List<Object>> importance(Review review) {
    List<List<Object>> rows = new ArrayList<>();
    review
        .effects()
        .forEach(
            view ->
                rows.add(
                    List.of(view.effect().name(), "effect", view.importance(), view.freedom())));
    review.columns().forEach((name, importance) -> rows.add(List.of(name, "column", importance)));
    return rows;
  }
}
