package io.apbm.model.internal.effect;

/**
 * What a model takes from a time: {@code (seconds / unit + shift)}, modulo the period if it has
 * one.
 */
public enum TimePart {
  /** Monday is from 0 to 1. The first of January 1970 was a Thursday. */
  WEEKDAY("weekday", 86_400, 3, 7),
  HOUR("hour", 3600, 0, 24),
  /** Days into the mean Gregorian year, which is within about a day of the calendar's. */
  SEASON("day of year", 86_400, 0, 365.2425),
  TREND("year", 365.2425 * 86_400, 1970, 0);

  final String title;
  final double unit;
  final double shift;
  final double period;

  TimePart(String title, double unit, double shift, double period) {
    this.title = title;
    this.unit = unit;
    this.shift = shift;
    this.period = period;
  }

  /** 0 for none. */
  public double period() {
    return period;
  }

  /** How a reader works it out, as a clause; empty if the title tells. */
  public String meaning() {
    return switch (this) {
      case WEEKDAY -> "";
      case HOUR -> ", with minutes and seconds as a fraction";
      case SEASON -> ", as the days since 1970 modulo 365.2425";
      case TREND -> ", as 1970 plus the days since then over 365.2425";
    };
  }

  /** In the period that begins at the origin. */
  public double of(double seconds, double origin) {
    double value = seconds / unit + shift;
    return period == 0 ? value : value - period * Math.floor((value - origin) / period);
  }
}
