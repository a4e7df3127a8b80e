package io.apbm;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.job.Run;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the README's commands, and the Estimator's first example. The Python tests run the others.
 */
@Tag("journey")
class ReadmeTest {
  @TempDir Path folder;

  private static List<String> snippets(String page, String language) throws IOException {
    return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(Path.of(page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @Test
  void everyCommandSucceeds() throws IOException {
    List<String> commands =
        snippets("README.md", "sh").stream()
            .flatMap(String::lines)
            .filter(line -> line.startsWith("jobs/apbm "))
            .toList();
    assertThat(commands).isNotEmpty();
    for (String command : commands) {
      Run.of(
              Stream.of(command.split(" +", -1))
                  .skip(1)
                  .map(word -> word.startsWith("out/") ? folder.resolve(word) : word)
                  .toArray())
          .succeeds();
    }
  }

  @Test
  void theJavaCompilesAndRuns() throws Exception {
    Map<Boolean, String> parts =
        snippets("docs/estimator.md", "java").stream()
            .limit(1)
            .flatMap(String::lines)
            .collect(
                Collectors.partitioningBy(
                    line -> line.startsWith("import "), Collectors.joining("\n")));
    assertThat(parts.get(false)).contains(".fit(");
    Path source =
        Files.writeString(
            folder.resolve("Example.java"),
            parts.get(true)
                + "\npublic class Example { public static void run(org.apache.spark.sql.SparkSession spark) {\n"
                + parts.get(false)
                + "\n} }");
    assertThat(
            javax.tools.ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-nowarn", source.toString()))
        .isZero();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      loader
          .loadClass("Example")
          .getMethod("run", SparkSession.class)
          .invoke(null, LocalSpark.session());
    }
  }
}
