package io.apbm.table.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.apbm.ml.internal.quality.Evaluation.Point;
import io.apbm.table.internal.options.Spelling;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ChartTest {
  @Test
  void aLineThatHardlyMovesGetsShortLabelsThatDiffer() {
    Chart chart = new Chart("", "pass", "value");
    chart.line("warm start", List.of(new Point(1, 0.2321329), new Point(2, 0.2321307)));
    Html page = new Html(Spelling.FLAGS);
    chart.drawOn(page);
    Pattern verticalLabel = Pattern.compile("text-anchor='end'>([^<]*)");
    assertThat(verticalLabel.matcher(page.toString()).results().map(label -> label.group(1)))
        .containsExactly("0.232", "0.2325");
  }
}
