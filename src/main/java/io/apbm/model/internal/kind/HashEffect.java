package io.apbm.model.internal.kind;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.MurmurHash3;

/** Columns whose words share so many terms, by the hash of MLlib's HashingTF. */
@JsonTypeName("hash")
public record HashEffect(@JsonProperty List<Input.Words> inputs, @JsonProperty int size)
    implements Effect {
  private static final int SEED = 42;

  @Override
  public String term(int at) {
    return "hash[" + at + "]";
  }

  private int bucketOf(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return Math.floorMod(MurmurHash3.hash32x86(bytes, 0, bytes.length, SEED), size);
  }

  @Override
  public Terms encode(Readings rows) {
    int[][] buckets = new int[inputs.size()][];
    Arrays.setAll(buckets, at -> rows.words(inputs.get(at), word -> bucketOf(at + "=" + word)));
    int[] sorted = new int[buckets.length];
    return (entries, row) -> {
      Arrays.setAll(sorted, column -> buckets[column][row]);
      Arrays.sort(sorted);
      for (int first = 0, end = 1; first < sorted.length; end++) {
        if (end == sorted.length || sorted[end] != sorted[first]) {
          entries.add(sorted[first], end - first);
          first = end;
        }
      }
    };
  }

  @Override
  public List<Expression> expressions() {
    return List.of(new Expression.Buckets(inputs, size));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {

    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      List<Input.Words> words = offer.of(Input.Words.class).toList();
      return words.isEmpty() ? Stream.empty() : Stream.of(new HashEffect(words, offer.hashSize()));
    }
  }
}
