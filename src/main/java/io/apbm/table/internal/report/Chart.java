package io.apbm.table.internal.report;

import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.message.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A line chart as inline SVG, which needs no fonts or graphics on the driver. */
final class Chart {
  /** An axis, and whether it counts in powers of ten. */
  record Axis(String title, boolean logarithmic) {
    double place(double value) {
      return logarithmic ? Math.log10(value) : value;
    }
  }

  /** The band is the outline of an area around the line, or empty. */
  private record Series(String name, List<Point> points, List<Point> band, boolean guide) {}

  /** The range of an axis, widened to round ticks. */
  private record Scale(double low, double step, int steps) {
    static Scale of(DoubleSummaryStatistics range, double leastStep) {
      double span = range.getMax() - range.getMin();
      double rough = Math.max(leastStep, (span > 1e-12 ? span : 1) / 6);
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
      double low = Math.floor(range.getMin() / step) * step;
      return new Scale(
          low, step, Math.max(1, (int) Math.ceil((range.getMax() - low) / step - 1e-9)));
    }

    double share(double value) {
      return (value - low) / (step * steps);
    }
  }

  private static final int LEFT = 66;
  private static final int RIGHT = 446;
  private static final int TOP = 10;
  private static final int BOTTOM = 230;
  private static final int MOST_DOTS = 50;

  /** Finer ticks would need more digits than a label has room for. */
  private static final double LEAST_RELATIVE_STEP = 1e-3;

  private static final List<String> COLOURS =
      List.of(
          "#1668b8", "#d9730d", "#1a8f5c", "#c2333c", "#7d55c7", "#8a5a44", "#c94f9d", "#6b7280",
          "#8f8f12", "#0e9aa7");

  private static final List<String> GUIDE_COLOURS = List.of("#8b93a1", "#d4a72c");

  private final String title;
  private final Axis horizontal;
  private final Axis vertical;
  private final List<Series> series = new ArrayList<>();

  Chart(String title, Axis horizontal, Axis vertical) {
    this.title = title;
    this.horizontal = horizontal;
    this.vertical = vertical;
  }

  void line(String name, List<Point> points) {
    add(name, points, List.of(), false);
  }

  void lineInBand(String name, List<Point> points, List<Point> lower, List<Point> upper) {
    List<Point> outline = new ArrayList<>(upper);
    Collections.reverse(outline);
    outline.addAll(lower);
    add(name, points, outline, false);
  }

  /** A dashed upright line over the height of the lines so far. */
  void mark(String name, double x) {
    DoubleSummaryStatistics range = drawn().mapToDouble(Point::y).summaryStatistics();
    double at = horizontal.place(x);
    if (range.getCount() > 0 && Double.isFinite(at)) {
      series.add(
          new Series(
              name,
              List.of(new Point(at, range.getMin()), new Point(at, range.getMax())),
              List.of(),
              true));
    }
  }

  /** A dashed line to compare with. */
  void guide(String name, Point from, Point to) {
    add(name, List.of(from, to), List.of(), true);
  }

  private void add(String name, List<Point> points, List<Point> band, boolean guide) {
    List<Point> placed = place(points);
    if (!placed.isEmpty()) {
      series.add(new Series(name, placed, place(band), guide));
    }
  }

  private List<Point> place(List<Point> points) {
    return points.stream()
        .map(point -> new Point(horizontal.place(point.x()), vertical.place(point.y())))
        .filter(point -> Double.isFinite(point.x()) && Double.isFinite(point.y()))
        .toList();
  }

  private Stream<Point> drawn() {
    return series.stream()
        .flatMap(line -> Stream.concat(line.points().stream(), line.band().stream()));
  }

  /** Draws nothing if there is nothing but guides. */
  void drawOn(Html page) {
    if (series.stream().allMatch(Series::guide)) {
      return;
    }
    Scale across = scale(Point::x, horizontal);
    Scale up = scale(Point::y, vertical);
    page.markup("<figure>");
    page.element("figcaption", title);
    page.markup(
        String.format(
            Locale.ROOT,
            "<svg viewBox='0 0 470 272' role='img' aria-label='%s'>",
            Html.escape(title)));
    drawAxes(page, across, up);
    StringBuilder legend = new StringBuilder();
    int guides = 0;
    for (int index = 0; index < series.size(); index++) {
      Series line = series.get(index);
      String colour =
          line.guide()
              ? GUIDE_COLOURS.get(guides++ % GUIDE_COLOURS.size())
              : COLOURS.get(index % COLOURS.size());
      drawLine(page, line, colour, across, up);
      legend.append(
          String.format(
              Locale.ROOT,
              "<span><i style='border-top:2px %s %s'></i>%s</span> ",
              line.guide() ? "dashed" : "solid",
              colour,
              Html.escape(line.name())));
    }
    page.markup("</svg><p class='legend'>" + legend + "</p></figure>");
  }

  private Scale scale(ToDoubleFunction<Point> coordinate, Axis axis) {
    double[] values = drawn().mapToDouble(coordinate).toArray();
    boolean counts = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    boolean wholeSteps = axis.logarithmic() || (counts && range.getMax() > 1);
    return Scale.of(range, wholeSteps ? 1 : LEAST_RELATIVE_STEP * Math.abs(range.getMax()));
  }

  private void drawAxes(Html page, Scale across, Scale up) {
    for (int tick = 0; tick <= across.steps(); tick++) {
      double value = across.low() + tick * across.step();
      double at = x(across, value);
      page.markup(
          String.format(Locale.ROOT, "<path class='grid' d='M%.1f %dV%d'/>", at, TOP, BOTTOM));
      page.markup(text(at, BOTTOM + 16, "middle", label(horizontal, value)));
    }
    for (int tick = 0; tick <= up.steps(); tick++) {
      double value = up.low() + tick * up.step();
      double at = y(up, value);
      page.markup(
          String.format(Locale.ROOT, "<path class='grid' d='M%d %.1fH%d'/>", LEFT, at, RIGHT));
      page.markup(text(LEFT - 6, at + 4, "end", label(vertical, value)));
    }
    page.markup(text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", horizontal.title()));
    page.markup(
        "<g transform='rotate(-90)'>"
            + text(-(TOP + BOTTOM) / 2.0, 12, "middle", vertical.title())
            + "</g>");
  }

  private static void drawLine(Html page, Series line, String colour, Scale across, Scale up) {
    if (!line.band().isEmpty()) {
      page.markup(
          "<polygon class='band' fill='"
              + colour
              + "' points='"
              + outline(line.band(), across, up)
              + "'/>");
    }
    page.markup(
        String.format(
            Locale.ROOT,
            "<polyline class='%s' stroke='%s' points='%s'/>",
            line.guide() ? "guide" : "line",
            colour,
            outline(line.points(), across, up)));
    if (!line.guide() && line.points().size() <= MOST_DOTS) {
      for (Point point : line.points()) {
        page.markup(
            String.format(
                Locale.ROOT,
                "<circle r='2.5' fill='%s' cx='%.1f' cy='%.1f'/>",
                colour,
                x(across, point.x()),
                y(up, point.y())));
      }
    }
  }

  private static String outline(List<Point> points, Scale across, Scale up) {
    return points.stream()
        .map(
            point ->
                String.format(Locale.ROOT, "%.1f,%.1f", x(across, point.x()), y(up, point.y())))
        .collect(Collectors.joining(" "));
  }

  private static double x(Scale scale, double value) {
    return LEFT + (RIGHT - LEFT) * scale.share(value);
  }

  private static double y(Scale scale, double value) {
    return BOTTOM - (BOTTOM - TOP) * scale.share(value);
  }

  private static String label(Axis axis, double value) {
    return Text.number(axis.logarithmic() ? Math.pow(10, value) : value, 6);
  }

  private static String text(double x, double y, String anchor, String words) {
    return String.format(
        Locale.ROOT,
        "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>",
        x,
        y,
        anchor,
        Html.escape(words));
  }
}
