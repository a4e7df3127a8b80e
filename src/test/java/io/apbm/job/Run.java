package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.apbm.LocalSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Arrays;

/** A command line, run on the shared session. */
public record Run(int exitCode, String out, String err) {

  public static Run of(Object... args) {
    LocalSpark.session();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Arrays.stream(args).map(Object::toString).toArray(String[]::new);
    int exitCode = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), words);
    return new Run(exitCode, out.toString(), err.toString());
  }

  public static JsonNode json(Path file) throws IOException {
    return new ObjectMapper().readTree(file.toFile());
  }

  public Run succeeds() {
    assertThat(exitCode).as(err).isZero();
    return this;
  }

  public void isRefused(String... words) {
    assertThat(exitCode).as(err).isEqualTo(2);
    assertThat(err).contains(words).doesNotContain("Exception", "\tat ");
  }
}
