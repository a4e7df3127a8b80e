package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.ParquetFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No option's value is shown, and what is missing in the installation gets its cure. */
@Tag("journey")
class SecretsTest extends Workbench {
  private static final String SECRET = "hunter2-xyz";

  @Test
  void theCommandLineThatSparkLogsEndsBeforeTheFirstOption() {
    String key = "sun.java.command";
    String before = System.getProperty(key);
    try {
      for (String option : List.of("--option pwd=" + SECRET, "--option=apiKey=" + SECRET)) {
        String line = "train --input in.csv " + option + " --help";
        System.setProperty(key, "SparkSubmit job.jar " + line);
        Run.of((Object[]) line.split(" ", -1)).succeeds();
        assertThat(System.getProperty(key))
            .isEqualTo("SparkSubmit job.jar train --input in.csv ***");
      }
    } finally {
      System.setProperty(key, before);
    }
  }

  @Test
  void noMessageShowsAValue() throws IOException {
    Path options = file("options", "# of the source/header=true/sep=,/encoding=" + SECRET);
    Path input = file("b.csv", B);
    for (Run run :
        List.of(
            train(input, "--option-file", options, "--verbose"),
            train(input, "--option", "encoding=" + SECRET),
            train(input, "--option", SECRET),
            train(input, "--options", "pwd=" + SECRET),
            train(input, "--option-file", file("bad", SECRET)))) {
      assertThat(run.exitCode()).isNotZero();
      assertThat(run.out() + run.err()).doesNotContainIgnoringCase(SECRET);
    }
  }

  @Test
  void optionsComeFromAFileAndReachNoOutput() throws IOException {
    Path options = file("options", "header = true\r/sep=|/pwd=" + SECRET);
    assertFit(
        OBJECTIVE_OF_B,
        file("b.csv", B.replace(',', '!')),
        "--option-file",
        options,
        "--option",
        "sep=!");
    try (Stream<Path> files = Files.walk(model())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1)).doesNotContain(SECRET);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"user=me", "driver=org.example.Driver"})
  void aMissingJdbcDriverGetsItsCure(String option) {
    Run run =
        Run.of(
            "train",
            "--format",
            "jdbc",
            "--option",
            "url=jdbc:nothing:db;pwd=" + SECRET,
            "--option",
            "dbtable=t",
            "--option",
            option,
            "--output",
            model());
    run.isRefused("JDBC driver", "--jars");
    assertThat(run.err()).doesNotContain(SECRET);
  }

  @Test
  void aMissingCodecGetsItsCure() throws IOException {
    Path file =
        ParquetFile.write(
            folder.resolve("in.parquet"),
            "required int32 x; required int32 y;",
            Map.of(),
            new Object[][] {{1, 0}, {2, 1}});
    // In the footer a column's name is followed by its codec, which goes from none to Brotli.
    Files.writeString(
        file,
        Files.readString(file, StandardCharsets.ISO_8859_1).replace("\1x\25\0", "\1x\25\10"),
        StandardCharsets.ISO_8859_1);
    Files.delete(folder.resolve(".in.parquet.crc"));
    train(file).isRefused("lacks the codec", "snappy");
  }
}
