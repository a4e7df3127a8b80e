package io.apbm.table.internal.stock;

import static org.assertj.core.api.Assertions.assertThat;

import java.text.Normalizer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CellSqlTest {
  @Test
  void everyLetterThatNormalizingChangesIsKnownAsSuch() {
    Pattern known = Pattern.compile(CellSql.NOT_NORMAL);
    Stream<String> changed =
        IntStream.range(0x80, 0x30000)
            .mapToObj(Character::toString)
            .flatMap(letter -> Stream.of(letter, Normalizer.normalize(letter, Normalizer.Form.NFD)))
            .filter(text -> !Normalizer.isNormalized(text, Normalizer.Form.NFKC));
    assertThat(changed.filter(known.asPredicate().negate())).isEmpty();
    assertThat("Zürich’s Ærø – Łódź, Москва, Αθήνα, 東京, 서울, ঢাকা, மதுரா, ग़ज़ल, i̇zmir")
        .doesNotContainPattern(known);
  }
}
