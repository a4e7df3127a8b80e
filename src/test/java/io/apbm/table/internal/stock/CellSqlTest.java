package io.apbm.table.internal.stock;

import static org.assertj.core.api.Assertions.assertThat;

import java.text.Normalizer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CellSqlTest {
  @Test
  void everyLetterThatNormalizingChangesIsKnownAsSuch() {
    Pattern known = Pattern.compile(CellSql.NOT_NORMAL);
    IntStream changed =
        IntStream.range(0x80, 0x30000)
            .flatMap(
                letter -> {
                  String text = Character.toString(letter);
                  return Normalizer.isNormalized(text, Normalizer.Form.NFKC)
                      ? Normalizer.normalize(text, Normalizer.Form.NFD).codePoints().skip(1)
                      : IntStream.of(letter);
                });
    assertThat(changed.filter(letter -> !known.matcher(Character.toString(letter)).find()))
        .isEmpty();
    assertThat("Zürich’s Ærø – Łódź, Москва, Αθήνα, 東京, 서울").doesNotContainPattern(known);
  }
}
