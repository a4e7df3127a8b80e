package io.apbm.table.internal.report;

import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.model.internal.message.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A line chart as inline SVG, which needs no fonts or graphics on the driver. */
final class Chart {
  /** An axis, and whether it counts in powers of ten. */
  record Axis(String title, boolean logarithmic) {
    double place(double value) {
      return logarithmic ? Math.log10(value) : value;
    }

    String label(double place) {
      return Text.number(logarithmic ? Math.pow(10, place) : place, 6);
    }
  }

  /** The band is the outline of an area around the line, or empty. */
  private record Series(String name, List<Point> points, List<Point> band, boolean guide) {}

  /** The range of an axis, widened to round ticks, and the pixels at which it starts and ends. */
  record Scale(double low, double step, int steps, int start, int end) {
    static Scale of(double[] values, Axis axis, int start, int end) {
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      boolean counts = range.getMax() > 1 && Arrays.stream(values).allMatch(x -> x == Math.rint(x));
      double least = axis.logarithmic() || counts ? 1 : LEAST_STEP * Math.abs(range.getMax());
      double span = range.getMax() - range.getMin();
      double rough = Math.max(least, (span > 1e-12 ? span : 1) / 6);
      double power = Math.pow(10, Math.floor(Math.log10(rough)));
      double step =
          power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
      double low = Math.floor(range.getMin() / step) * step;
      int steps = Math.max(1, (int) Math.ceil((range.getMax() - low) / step - 1e-9));
      return new Scale(low, step, steps, start, end);
    }

    double[] ticks() {
      return IntStream.rangeClosed(0, steps).mapToDouble(tick -> low + tick * step).toArray();
    }

    double pixel(double value) {
      return start + (end - start) * (value - low) / (step * steps);
    }
  }

  private static final int LEFT = 66;
  private static final int RIGHT = 446;
  private static final int TOP = 10;
  private static final int BOTTOM = 230;
  private static final int MOST_DOTS = 50;

  /** Relative to the values. Finer ticks would need more digits than a label has room for. */
  private static final double LEAST_STEP = 1e-3;

  private static final List<String> COLOURS =
      List.of(
          "#1668b8 #d9730d #1a8f5c #c2333c #7d55c7 #8a5a44 #c94f9d #6b7280 #8f8f12 #0e9aa7"
              .split(" "));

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

  Chart(String title, String horizontal, String vertical) {
    this(title, new Axis(horizontal, false), new Axis(vertical, false));
  }

  Chart line(String name, List<Point> points) {
    return add(name, points, List.of(), false);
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
      List<Point> ends = List.of(new Point(at, range.getMin()), new Point(at, range.getMax()));
      series.add(new Series(name, ends, List.of(), true));
    }
  }

  /** A dashed line to compare with. */
  Chart guide(String name, Point from, Point to) {
    return add(name, List.of(from, to), List.of(), true);
  }

  private Chart add(String name, List<Point> points, List<Point> band, boolean guide) {
    List<Point> placed = place(points);
    if (!placed.isEmpty()) {
      series.add(new Series(name, placed, place(band), guide));
    }
    return this;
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
    Scale across = Scale.of(drawn().mapToDouble(Point::x).toArray(), horizontal, LEFT, RIGHT);
    Scale up = Scale.of(drawn().mapToDouble(Point::y).toArray(), vertical, BOTTOM, TOP);
    page.markup("<figure><figcaption>%s</figcaption>\n", title);
    page.markup("<svg viewBox='0 0 470 272' role='img' aria-label='%s'>", title);
    drawAxes(page, across, up);
    series.forEach(line -> drawLine(page, line, across, up));
    page.markup("</svg><p class='legend'>");
    for (Series line : series) {
      String stroke = (line.guide() ? "dashed " : "solid ") + colourOf(line);
      page.markup("<span><i style='border-top:2px %s'></i>%s</span> ", stroke, line.name());
    }
    page.markup("</p></figure>\n");
  }

  private String colourOf(Series line) {
    List<String> colours = line.guide() ? GUIDE_COLOURS : COLOURS;
    List<Series> alike = series.stream().filter(other -> other.guide() == line.guide()).toList();
    return colours.get(alike.indexOf(line) % colours.size());
  }

  private void drawAxes(Html page, Scale across, Scale up) {
    String text = "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n";
    for (double tick : across.ticks()) {
      page.markup("<path class='grid' d='M%.1f %dV%d'/>", across.pixel(tick), TOP, BOTTOM);
      page.markup(text, across.pixel(tick), BOTTOM + 16.0, "middle", horizontal.label(tick));
    }
    for (double tick : up.ticks()) {
      page.markup("<path class='grid' d='M%d %.1fH%d'/>", LEFT, up.pixel(tick), RIGHT);
      page.markup(text, LEFT - 6.0, up.pixel(tick) + 4, "end", vertical.label(tick));
    }
    page.markup(text, (LEFT + RIGHT) / 2.0, BOTTOM + 36.0, "middle", horizontal.title());
    page.markup("<g transform='rotate(-90)'>");
    page.markup(text + "</g>", -(TOP + BOTTOM) / 2.0, 12.0, "middle", vertical.title());
  }

  private void drawLine(Html page, Series line, Scale across, Scale up) {
    Function<Point, String> pixels =
        at -> String.format(Locale.ROOT, "%.1f,%.1f", across.pixel(at.x()), up.pixel(at.y()));
    String colour = colourOf(line);
    if (!line.band().isEmpty()) {
      String band = line.band().stream().map(pixels).collect(Collectors.joining(" "));
      page.markup("<polygon class='band' fill='%s' points='%s'/>\n", colour, band);
    }
    String points = line.points().stream().map(pixels).collect(Collectors.joining(" "));
    String kind = line.guide() ? "guide" : "line";
    page.markup("<polyline class='%s' stroke='%s' points='%s'/>\n", kind, colour, points);
    if (!line.guide() && line.points().size() <= MOST_DOTS) {
      String dot = "<circle r='2.5' fill='%s' cx='%.1f' cy='%.1f'/>\n";
      line.points().forEach(at -> page.markup(dot, colour, across.pixel(at.x()), up.pixel(at.y())));
    }
  }
}
