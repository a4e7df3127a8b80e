package io.apbm.table.internal.report;

import io.apbm.model.internal.effect.Axis;
import io.apbm.model.internal.message.Text;
import io.apbm.table.internal.review.EffectView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.StringUtils;

/**
 * One effect on one row of coefficients as inline SVG: a curve, a list of levels, or a heat map of
 * a pair.
 */
record EffectPlot(EffectView view, int row, String title, Html page) {
  static final String TEXT = "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n";

  private static final int MOST_LEVELS = 30;
  private static final double LINE_HEIGHT = 17;
  private static final String UP = "#c2333c";
  private static final String DOWN = "#1668b8";

  /** The least range of log-odds that a plot spans, so that no effect looks larger than it is. */
  private static final double LEAST_SPAN = 0.25;

  void draw() {
    if (view.axes().size() == 2) {
      heatMap();
    } else if (view.axes().get(0) instanceof Axis.Scale scale) {
      curve(scale);
    } else {
      levels();
    }
  }

  private void open(double height) {
    String freedom =
        Double.isNaN(view.freedom())
            ? ""
            : String.format(Locale.ROOT, ", %.1f degrees of freedom", view.freedom());
    page.markup(
        "<figure><figcaption>%s <small>importance %s%s</small></figcaption>\n",
        title, Text.number(view.importance(), 2), freedom);
    page.markup("<svg viewBox='0 0 470 %.0f' role='img' aria-label='%s'>", height, title);
  }

  private void close(String remark) {
    page.markup("</svg><p class='legend'>%s</p></figure>\n", remark);
  }

  private double value(int node) {
    return view.values()[row][node];
  }

  private Chart.Scale scaleOf(int[] nodes, int start, int end) {
    DoubleStream ends =
        Arrays.stream(nodes)
            .boxed()
            .flatMapToDouble(
                node -> DoubleStream.of(value(node), view.lower(row, node), view.upper(row, node)));
    double[] all =
        DoubleStream.concat(ends, DoubleStream.of(-LEAST_SPAN, LEAST_SPAN))
            .filter(Double::isFinite)
            .toArray();
    return Chart.Scale.of(all, new Chart.Axis("", false), start, end);
  }

  private void curve(Axis.Scale axis) {
    NodeRuler ruler = NodeRuler.of(axis, node -> view.rows(node) > 0, 60, 440, true);
    int[] nodes = ruler.nodes();
    Chart.Scale up = scaleOf(nodes, 170, 10);
    open(240);
    for (double tick : up.ticks()) {
      page.markup("<path class='grid' d='M52 %.1fH460'/>", up.pixel(tick));
      page.markup(
          TEXT, 46.0, up.pixel(tick) + 4, "end", Text.number(Math.rint(tick * 1e6) / 1e6, 4));
    }
    page.markup(
        "<g transform='rotate(-90)'>" + TEXT + TEXT + "</g>",
        -90.0,
        11.0,
        "middle",
        "log-odds",
        -198.0,
        11.0,
        "middle",
        Double.isNaN(view.rows(0)) ? "" : "rows");
    double half = axis.interpolates() ? 0 : 190.0 / nodes.length;
    List<String> upper = outline(ruler, half, node -> up.pixel(view.upper(row, node)));
    List<String> band = outline(ruler, half, node -> up.pixel(view.lower(row, node)));
    Collections.reverse(band);
    page.markup(
        "<polygon class='band' fill='%s' points='%s'/>\n",
        DOWN, String.join(" ", ListUtils.union(upper, band)));
    page.markup(
        "<polyline class='line' stroke='%s' points='%s'/>\n",
        DOWN, String.join(" ", outline(ruler, half, node -> up.pixel(value(node)))));
    double most = Arrays.stream(nodes).mapToDouble(view::rows).max().orElseThrow();
    for (int place = 0; place < nodes.length; place++) {
      int node = nodes[place];
      double x = ruler.pixels()[place];
      if (place >= ruler.amounts()) {
        whisker(
            x,
            up.pixel(view.lower(row, node)),
            x,
            up.pixel(view.upper(row, node)),
            x,
            up.pixel(value(node)));
      }
      if (view.rows(node) > 0) {
        double height = 34 * view.rows(node) / most;
        page.markup(
            "<rect class='rows' x='%.1f' y='%.1f' width='%.1f' height='%.1f'><title>%s: %s rows</title></rect>\n",
            x - Math.max(3, half - 1),
            216 - height,
            2 * Math.max(3, half - 1),
            height,
            axis.label(node),
            Text.whole(Math.round(view.rows(node))));
      }
    }
    ruler.drawTicks(page, 232);
    close(ruler.evenly() ? "The knots are drawn evenly spaced." : "");
  }

  /** The points of a line through the amounts. A step reaches so far to each side. */
  private static List<String> outline(NodeRuler ruler, double half, IntToDoubleFunction height) {
    List<String> points = new ArrayList<>();
    for (int node = 0; node < ruler.amounts(); node++) {
      for (double side : half == 0 ? new double[1] : new double[] {-half, half}) {
        points.add(
            String.format(
                Locale.ROOT, "%.1f,%.1f", ruler.pixels()[node] + side, height.applyAsDouble(node)));
      }
    }
    return points;
  }

  private void whisker(double fromX, double fromY, double toX, double toY, double x, double y) {
    if (!Double.isNaN(fromX + fromY)) {
      page.markup(
          "<path class='line' opacity='0.4' stroke='%s' d='M%.1f %.1fL%.1f %.1f'/>",
          DOWN, fromX, fromY, toX, toY);
    }
    page.markup("<circle r='3' fill='%s' cx='%.1f' cy='%.1f'/>\n", DOWN, x, y);
  }

  private void levels() {
    int[] nodes =
        Arrays.stream(view.nodes(MOST_LEVELS)).filter(node -> view.rows(node) != 0).toArray();
    Chart.Scale across = scaleOf(nodes, 160, 350);
    double bottom = LINE_HEIGHT * (nodes.length + 1) + 4;
    open(bottom + 18);
    page.markup(
        TEXT + TEXT + TEXT,
        255.0,
        12.0,
        "middle",
        "log-odds",
        418.0,
        12.0,
        "end",
        "rows",
        468.0,
        12.0,
        "end",
        "events");
    for (double tick : across.ticks()) {
      page.markup("<path class='grid' d='M%.1f 18V%.1f'/>", across.pixel(tick), bottom);
      page.markup(
          TEXT,
          across.pixel(tick),
          bottom + 13,
          "middle",
          Text.number(Math.rint(tick * 1e6) / 1e6, 4));
    }
    for (int place = 0; place < nodes.length; place++) {
      int node = nodes[place];
      double y = LINE_HEIGHT * (place + 1.6);
      page.markup(
          TEXT, 150.0, y + 4, "end", StringUtils.abbreviate(view.axes().get(0).label(node), 22));
      whisker(
          across.pixel(view.lower(row, node)),
          y,
          across.pixel(view.upper(row, node)),
          y,
          across.pixel(value(node)),
          y);
      if (view.rows(node) > 0) {
        page.markup(
            TEXT + TEXT,
            418.0,
            y + 4,
            "end",
            Text.whole(Math.round(view.rows(node))),
            468.0,
            y + 4,
            "end",
            String.format(Locale.ROOT, "%.1f%%", 100 * view.eventRate(row, node)));
      }
    }
    close(
        view.effect().size() > MOST_LEVELS
            ? "The commonest of " + Text.count(view.effect().size(), "level") + "."
            : "");
  }

  private boolean hasRows(int axis, int on) {
    return IntStream.range(0, view.effect().size())
        .anyMatch(node -> view.nodeOn(axis, node) == on && view.rows(node) != 0);
  }

  private void heatMap() {
    // Words are easier to read in a column.
    int down =
        view.axes().get(1) instanceof Axis.OfLevels && view.axes().get(0) instanceof Axis.Scale
            ? 1
            : 0;
    NodeRuler lines = NodeRuler.of(view.axes().get(down), on -> hasRows(down, on), 0, 1, false);
    NodeRuler columns =
        NodeRuler.of(view.axes().get(1 - down), on -> hasRows(1 - down, on), 130, 460, false);
    int width = view.axes().get(1).nodes();
    double most =
        Math.max(LEAST_SPAN, Arrays.stream(view.values()[row]).map(Math::abs).max().orElseThrow());
    double step = Math.max(LINE_HEIGHT, Math.min(40, 180.0 / lines.nodes().length));
    double cell = 330.0 / columns.nodes().length;
    double bottom = step * lines.nodes().length + 4;
    open(bottom + 36);
    for (int line = 0; line < lines.nodes().length; line++) {
      // Amounts rise upwards.
      double y =
          4
              + step
                  * (line < lines.amounts() && lines.axis().interpolates()
                      ? lines.amounts() - 1 - line
                      : line);
      page.markup(TEXT, 124.0, y + step / 2 + 4, "end", lines.label(line, 15));
      for (int column = 0; column < columns.nodes().length; column++) {
        int[] on = {lines.nodes()[line], columns.nodes()[column]};
        int node = on[down] * width + on[1 - down];
        page.markup(
            "<rect class='grid' x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s' fill-opacity='%.2f'><title>%s, %s: %s in %s rows</title></rect>\n",
            130 + cell * column,
            y,
            cell,
            step,
            value(node) > 0 ? UP : DOWN,
            Math.abs(value(node)) / most,
            lines.axis().label(on[0]),
            columns.axis().label(on[1]),
            Text.number(value(node), 3),
            Text.whole(Math.round(view.rows(node))));
      }
    }
    columns.drawTicks(page, bottom + 15);
    page.markup(TEXT, 295.0, bottom + 32, "middle", columns.axis().name());
    page.markup(
        "<g transform='rotate(-90)'>" + TEXT + "</g>",
        -bottom / 2,
        11.0,
        "middle",
        StringUtils.abbreviate(lines.axis().name(), Math.max(12, (int) bottom / 7)));
    close("Red adds to the log-odds and blue takes from them, up to " + Text.number(most, 2) + ".");
  }
}
