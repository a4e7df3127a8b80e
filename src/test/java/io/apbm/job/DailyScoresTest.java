package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.apbm.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Encoders;
import org.junit.jupiter.api.Test;

/** Predictions that join earlier ones, and rows that cannot be scored. */
class DailyScoresTest extends Workbench {
  private Path scores() {
    return folder.resolve("scores");
  }

  private Run score(Object input, Object... flags) {
    return Run.of(
        ArrayUtils.addAll(
            new Object[] {
              "predict",
              "--model",
              model(),
              "--input",
              input,
              "--output",
              scores(),
              "--output-format",
              "parquet"
            },
            flags));
  }

  private Path days(String name, String rows) {
    return parquet(
        name,
        select(
            "id,day,x/" + rows,
            "CAST(id AS DECIMAL(20, 0))",
            "CAST(day AS DATE)",
            "CAST(x AS DOUBLE)",
            "named_struct('tags', array(id)) AS more"));
  }

  private List<String> written() {
    return LocalSpark.session()
        .read()
        .parquet(scores().toString())
        .selectExpr("concat(day(day), ':', id)")
        .as(Encoders.STRING())
        .collectAsList();
  }

  @Test
  void aDayIsAppendedOrReplacedAndTheOthersStay() throws IOException {
    train(file("b.csv", B)).succeeds();
    Object[] daily = {"--keep", "ID,more.tags", "--partition-by", "day"};
    score(days("first", "1,2025-03-01,1/2,2025-03-02,2"), ArrayUtils.add(daily, "--append"))
        .succeeds();
    assertThat(LocalSpark.session().read().parquet(scores().toString()).schema().catalogString())
        .isEqualTo(
            "struct<id:decimal(20,0),more.tags:array<string>,prediction:string,probability:double,probability_0:double,probability_1:double,day:date>");
    Path second = days("second", "3,2025-03-02,3/4,2025-03-03,4");
    assertThat(score(second, ArrayUtils.add(daily, "--append")).succeeds().out())
        .doesNotContain("Warning");
    assertThat(written()).containsExactlyInAnyOrder("1:1", "2:2", "2:3", "3:4");
    score(second, ArrayUtils.add(daily, "--replace-partitions")).succeeds();
    assertThat(written()).containsExactlyInAnyOrder("1:1", "2:3", "3:4");

    assertThat(
            score(second, ArrayUtils.addAll(daily, "--append", "--require", "rows>2")).exitCode())
        .isEqualTo(4);
    score(second, "--partition-by", "day", "--append")
        .isRefused("holds parquet, partitioned by 'day'", "x double");
    score(second, "--keep", "id,day", "--append").isRefused("unpartitioned");
    assertThat(written()).containsExactlyInAnyOrder("1:1", "2:3", "3:4");

    Path mine = file("scores/day=2025-03-02/notes.txt", "mine");
    score(second, ArrayUtils.add(daily, "--replace-partitions"))
        .isRefused("notes.txt would be lost");
    score(second, ArrayUtils.add(daily, "--overwrite")).isRefused("notes.txt would be lost");
    Files.delete(mine);
    Path foreign = file("scores/day=2025-03-09/part-0", "mine");
    score(days("third", "5,2025-03-09,1"), ArrayUtils.add(daily, "--append"))
        .isRefused("is in the way");
    Files.delete(foreign);
    Files.delete(foreign.getParent());
    score(second, "--partition-by", "more", "--append").isRefused("cannot take 'more'");
    assertThat(score(second, ArrayUtils.add(daily, "--overwrite")).succeeds().out())
        .doesNotContain("Warning");
    assertThat(written()).containsExactlyInAnyOrder("2:3", "3:4");
  }

  @Test
  void whatCannotBeWrittenSoIsRefused() throws IOException {
    Path table = file("b.csv", B);
    train(table).succeeds();
    predict(table, "--partition-by", "y").isRefused("need a folder");
    predict(table, "--keep", "z").isRefused("--keep: there is no column 'z'");
    score(table, "--replace-partitions").isRefused("needs --partition-by");
    score(table, "--append", "--overwrite").isRefused("Give one of");
    file("scores/mine.parquet", "");
    score(table, "--append").isRefused("did not write");
  }

  @Test
  void badRowsAreSetAsideWithTheirReasonUpToTheShare() throws IOException {
    train(file("b.csv", B), "--tol", 1e-13).succeeds();
    Path table = file("new.csv", "x;id/1,5;1/many;2/inf;3/2,5;4/1.5;5/-;6/3,5;7/4;8");
    predict(table).isRefused("'many' is not a number");
    predict(table, "--max-bad-share", 0.37)
        .isRefused("3 of 8 rows", "new.csv, line 3", "over --max-bad-share 0.37");
    assertThat(
            predict(table, "--max-bad-share", 0.375, "--keep", "id", "--require", "rows<=5")
                .succeeds()
                .out())
        .contains("Set aside 3 of 8 rows", "Wrote 8 rows");
    String bad = "'x' cannot be read as a finite number";
    assertThat(predicted("problem")).containsExactly("", bad, bad, "", bad, "", "", "");
    assertThat(predicted("prediction").get(1)).isEmpty();
    assertThat(Double.valueOf(predicted("probability_1").get(0)))
        .isCloseTo(1 / (1 + Math.exp(0.908184)), within(1e-6));

    predict(
            file("stray.csv", "x,id/2.500,1/2.500,2/\"1,5\",3"),
            "--max-bad-share",
            0.4,
            "--keep",
            "id")
        .succeeds();
    assertThat(predicted("problem")).containsExactly("", "", bad);
    assertThat(Double.valueOf(predicted("probability_1").get(0))).isCloseTo(0.5, within(1e-6));
    predict(file("words.csv", "x,id/a,1/b,2"), "--max-bad-share", 1).succeeds();
    assertThat(predicted("problem")).containsExactly(bad, bad);
    predict(folder.resolve("b.csv"), "--max-bad-share", 0).succeeds();
    assertThat(predicted("problem")).containsOnly("");
  }

  /** So many different numbers that their spellings are not kept. */
  @Test
  void aBareNumberMayBeBadToo() throws IOException {
    train(file("b.csv", B)).succeeds();
    Path table =
        parquet(
            "many",
            LocalSpark.session()
                .range(0, 9000, 1, 1)
                .selectExpr("IF(id = 8000, double('inf'), id / 2000) AS x"));
    assertThat(score(table, "--max-bad-share", 0.001).succeeds().out())
        .contains("Set aside 1 of 9,000 rows", "row 8001")
        .doesNotContain("NaN");
  }
}
