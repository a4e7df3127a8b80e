package io.apbm.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a service in a JVM that has nothing but the small jar. */
class ScorerJarIT {
  private static final Path JAR = Path.of("target", "spark-apbm-scorer.jar");

  @Test
  void itIsSmallAndNeedsNothingElse(@TempDir Path folder) throws Exception {
    assertThat(Files.size(JAR)).isLessThan(1_000_000);
    Path model =
        Files.writeString(
            folder.resolve("model.json"),
            """
        {"formatVersion": 4, "label": "y", "classes": ["no", "yes"],
         "effects": [{"kind": "hash", "inputs": [{"name": "url"}], "size": 1},
                     {"kind": "number", "input": {"name": "x", "decimal": "POINT"}, "fill": 0}],
         "coefficients": [{"values": [1]}, {"values": [-0.5]}], "intercepts": [0], "thresholds": [0.4]}
        """);
    Path source =
        Files.writeString(
            folder.resolve("Service.java"),
            """
        import java.util.Map;
        class Service {
          public static void main(String[] args) throws Exception {
            var scorer = io.apbm.model.TableScorer.load(java.nio.file.Path.of(args[0]));
            System.out.println(scorer.score(Map.of("url", "caf\\u00e9", "x", "$2.00")));
            try {
              scorer.score(Map.of("url", "", "x", "two"));
            } catch (IllegalArgumentException refused) {
              System.out.println(refused.getMessage());
            }
          }
        }
        """);
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Process process =
        new ProcessBuilder(
                java.toString(), "-cp", JAR.toString(), source.toString(), model.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8).lines())
        .containsExactly(
            "Score[prediction=yes, probabilities={no=0.5, yes=0.5}]",
            "Column 'x': 'two' is not one finite number.");
  }
}
