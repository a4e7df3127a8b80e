package io.apbm.job;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Input past a limit is refused by that limit's name, and what is within it comes back as it was.
 */
@Tag("journey")
class LimitsTest extends Workbench {
  @Test
  void aQuotedFieldOverTheLimit() throws IOException {
    Path input =
        Files.writeString(
            folder.resolve("in.csv"),
            "x,y\n"
                + "1,0\n2,1\n".repeat(3000)
                + "\""
                + ("z".repeat(1023) + "\n").repeat(65 << 10)
                + "\",1\n");
    train(input).isRefused("limit of 64 MB");
  }

  @ParameterizedTest
  @ValueSource(ints = {51, 900, 5000})
  void jsonNestedOverTheLimit(int depth) throws IOException {
    String deep = "{\"a\":".repeat(depth) + 1 + "}".repeat(depth);
    train(file("in.json", "{\"y\":0,\"x\":" + deep + "}/{\"y\":1,\"x\":" + deep + "}"))
        .isRefused("limit of 50 levels");
  }

  /** The file is longer than the reader's buffer. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void predictWritesTheLineEndsThatACellHas(int footer) throws IOException {
    List<String> cells = List.of("a\rb", "c\r\nd", "\u001be\nf");
    StringBuilder text = new StringBuilder("code,y\n");
    for (int row = 0; row < 12 * 900; row++) {
      text.append('"')
          .append(cells.get(row % 12 / 4))
          .append("\",")
          .append(LABELS_OF_C[row % 12])
          .append('\n');
    }
    Path input = Files.writeString(folder.resolve("in.csv"), text + "total,\n".repeat(footer));
    assertFit(OBJECTIVE_OF_C, input, "--skip-footer", footer);
    predict(input, "--skip-footer", footer).succeeds();
    String written = Files.readString(folder.resolve("p.csv"));
    cells.forEach(
        cell -> assertThat(written.split(Pattern.quote('"' + cell + '"'), -1)).hasSize(3601));
  }
}
