package io.apbm.tools.internal.paper;

import io.apbm.table.internal.store.Location;
import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** A PNG of gaps on a logarithmic axis. */
public final class LogPlot {
  /** Smaller gaps are rounding, and a logarithm has no place for zero. */
  private static final double FLOOR = 1e-16;

  /** Told apart with any kind of colour vision. */
  private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9};

  private final XYChart chart = new XYChart(900, 520);
  private int solidLines;

  private LogPlot(String title, String xTitle, boolean logarithmicX, String yTitle) {
    chart.setTitle(title);
    chart.setXAxisTitle(xTitle);
    chart.setYAxisTitle(yTitle);
    chart
        .getStyler()
        .setYAxisLogarithmic(true)
        .setXAxisLogarithmic(logarithmicX)
        .setYAxisDecimalPattern("0E0")
        .setXAxisDecimalPattern("0.##")
        .setLegendPosition(Styler.LegendPosition.OutsideE)
        .setChartBackgroundColor(Color.WHITE);
  }

  /** What a plot shows. */
  @FunctionalInterface
  public interface Drawing {
    void drawOn(LogPlot plot);
  }

  /** Gives false, and writes nothing, where Java has no fonts to draw with. */
  public static boolean write(
      Location file,
      String title,
      String xTitle,
      boolean logarithmicX,
      String yTitle,
      Drawing drawing)
      throws IOException {
    System.setProperty("java.awt.headless", "true");
    byte[] png;
    try {
      LogPlot plot = new LogPlot(title, xTitle, logarithmicX, yTitle);
      drawing.drawOn(plot);
      png = BitmapEncoder.getBitmapBytes(plot.chart, BitmapEncoder.BitmapFormat.PNG);
    } catch (LinkageError | InternalError noFonts) {
      return false;
    }
    try (OutputStream out = file.fileSystem().create(file.path())) {
      out.write(png);
    }
    return true;
  }

  public void line(String name, double[] x, double[] gaps) {
    add(name, x, gaps, solidLines++).setLineStyle(new BasicStroke(2));
  }

  /** In the colour of the last line. */
  public void dashed(String name, double[] x, double[] gaps) {
    float[] dashes = {6, 6};
    add(name, x, gaps, solidLines - 1)
        .setLineStyle(
            new BasicStroke(1.2f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_BEVEL, 1, dashes, 0));
  }

  private XYSeries add(String name, double[] x, double[] gaps, int colour) {
    XYSeries series =
        chart.addSeries(name, x, Arrays.stream(gaps).map(gap -> Math.max(gap, FLOOR)).toArray());
    series.setMarker(SeriesMarkers.NONE).setLineColor(new Color(COLOURS[colour % COLOURS.length]));
    return series;
  }
}
