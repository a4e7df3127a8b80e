package io.apbm.table;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.apbm.LocalSpark;
import io.apbm.job.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A folder holds one model, or is refused. */
@Tag("journey")
class ModelFolderTest {
  private static final Path STORED = Path.of("src", "test", "resources", "stored");
  private static final String FILE = "model/apbm-schema.json";
  @TempDir Path folder;

  @BeforeAll
  static void startSpark() {
    LocalSpark.session();
  }

  private Path saved(String name, String... cells) {
    Groups.fit(Groups.of(cells)).save(folder.resolve(name).toString(), false);
    return folder.resolve(name);
  }

  private static void assertRefused(Path model, String words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> TableFit.load(model.toString()))
        .withMessageContaining(words);
  }

  private static Path dataOf(Path model) throws IOException {
    try (Stream<Path> files = Files.walk(model)) {
      return files.filter(file -> file.toString().endsWith(".parquet")).findFirst().orElseThrow();
    }
  }

  @Test
  void aPartOfAnotherModelWithAsManyTermsIsRefused() throws IOException {
    Path other = saved("other", "20", "10", "0");
    for (String part : List.of(FILE, "report.json")) {
      Path own = saved(part.replace('/', '-'), "0", "1", "2");
      Files.copy(other.resolve(part), own.resolve(part), StandardCopyOption.REPLACE_EXISTING);
      assertRefused(own, "belongs to another model");
    }
    Path own = saved("own", "0", "1", "2");
    Files.copy(dataOf(other), dataOf(own), StandardCopyOption.REPLACE_EXISTING);
    assertRefused(own, "belongs to another model");
    Files.delete(dataOf(own));
    assertRefused(own, "data/part-00000.parquet is missing");
  }

  @ParameterizedTest
  @CsvSource({"1228.3000000000002, 1000.5", "Rome, Roma", "'\"yes\"', '\"ja\"'"})
  void soIsAnotherSchemaInAReleasedFolder(String released, String other) throws IOException {
    FileUtils.copyDirectory(STORED.resolve("5f9dd8b/binomial").toFile(), folder.toFile());
    Files.writeString(
        folder.resolve(FILE), Files.readString(folder.resolve(FILE)).replace(released, other));
    assertRefused(folder, "belongs to another model");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"metadata/part-00000", "stages/3_strIdx_f59034578d35/data/part-00000.parquet"})
  void aReleasedFolderNamesThePartThatItLacks(String part) throws IOException {
    FileUtils.copyDirectory(STORED.resolve("5f9dd8b/binomial").toFile(), folder.toFile());
    Files.delete(folder.resolve("model").resolve(part));
    assertRefused(folder, Path.of("model", part).getParent() + " are missing");
  }

  @Test
  void theFileAloneIsTheModelAndIsChecked() throws IOException {
    Path alone = Files.createDirectory(folder.resolve("alone"));
    ObjectNode json = (ObjectNode) Run.json(saved("own", "0", "1", "2").resolve(FILE));
    Path file = Files.writeString(alone.resolve("apbm-schema.json"), json.toString());
    Groups.assertScores(TableFit.load(alone.toString()), Groups.rows("0", "1", "2"), Groups.SCORES);
    ((ArrayNode) json.at("/coefficients/0/values")).add(1);
    Files.writeString(file, json.toString());
    assertRefused(alone, "do not suit its 1 term");
  }
}
