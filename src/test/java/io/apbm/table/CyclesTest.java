package io.apbm.table;

import static io.apbm.table.Simulated.curved;
import static io.apbm.table.Simulated.effects;
import static io.apbm.table.Simulated.fit;
import static io.apbm.table.Simulated.logOdds;
import static io.apbm.table.Simulated.nodes;
import static io.apbm.table.Simulated.row;
import static io.apbm.table.Simulated.table;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.OffsetDateTime;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Dates and times as cycles, on tables whose truth is known. */
@Tag("journey")
class CyclesTest {
  @Test
  void timesAreCyclesOnTheClockOfTheModel() {
    Dataset<Row> rows =
        table(
            "t TIMESTAMP",
            8000,
            6,
            random -> {
              OffsetDateTime time =
                  OffsetDateTime.parse("2022-01-01T02:00Z")
                      .plusDays(random.nextInt(730))
                      .plusMinutes(random.nextInt(20 * 60));
              return row(
                  Timestamp.from(time.toInstant()),
                  (time.getDayOfWeek() == DayOfWeek.SUNDAY ? 2 : 0)
                      + time.getHour() / 12.0
                      + time.getDayOfYear() / 365.0
                      - 2);
            });
    TableFit fit = curved(rows, "timeZone", "UTC");
    assertThat(effects(fit))
        .containsExactlyInAnyOrder("t (weekday)", "t (hour)", "t (day of year)");
    assertThat(
            nodes(fit, "t (weekday)").stream()
                .max(Comparator.comparing(day -> day.<Double>getAs("log_odds")))
                .orElseThrow()
                .getString(1))
        .isEqualTo("Sunday");
    double[] ends =
        logOdds(
            fit,
            Groups.rows(
                    "'2024-03-05 23:59:59'",
                    "'2024-03-05'",
                    "'2024-12-31 12:00'",
                    "'2024-01-02 12:00'")
                .toDF("t"));
    assertThat(ends[0]).isCloseTo(ends[1], within(0.02));
    assertThat(ends[2]).isCloseTo(ends[3], within(0.15));

    SparkSession tokyo = LocalSpark.session().newSession();
    tokyo.conf().set("spark.sql.session.timeZone", "Asia/Tokyo");
    double sunday = Groups.predicted(fit, Groups.rows("'2024-01-07 23:30'").toDF("t"))[0];
    for (String cell :
        List.of(
            "TIMESTAMP '2024-01-07T23:30:00Z'",
            "TIMESTAMP_NTZ '2024-01-07 23:30:00'",
            "'2024-01-08T08:30+09:00'",
            "' 1/7/2024 23:30'")) {
      Dataset<Row> one = tokyo.sql("SELECT " + cell + " AS t");
      assertThat(Groups.predicted(fit, one)).as(cell).containsExactly(sunday);
      assertThat(Groups.transformed(fit.model(), one))
          .as(cell)
          .containsExactly(new double[] {sunday}, within(1e-12));
    }
    assertThatThrownBy(() -> fit.predict(LocalSpark.session().sql("SELECT 'soon' AS t")))
        .hasMessageContaining("column 't': 'soon' is no date");
    assertThatThrownBy(
            () ->
                Groups.transformed(
                    fit.model(), LocalSpark.session().sql("SELECT '2024-02-30' AS t")))
        .hasMessageContaining("not a date or time");
  }

  @Test
  void datesHaveNoHourAndATrendOnlyOnRequest() {
    Dataset<Row> rows =
        LocalSpark.session()
            .sql(
                "SELECT date_add(DATE '2020-01-01', int(id)) AS day, date_format(day, 'dd/MM/yyyy') AS text, concat('01/0', 1 + id % 9, '/2020') AS doubtful, pmod(hash(id), 2) AS label FROM range(900)");
    TableFit fit = curved(rows, "trend", "day");
    assertThat(effects(fit))
        .containsExactlyInAnyOrder(
            "day (weekday)",
            "day (day of year)",
            "day (year)",
            "text (weekday)",
            "text (day of year)");
    assertThat(fit.toString()).contains("Left out 'doubtful': the order of day and month");
    assertThat(Groups.transformed(fit.model(), rows))
        .containsExactly(Groups.predicted(fit, rows), within(1e-12));
  }
}
