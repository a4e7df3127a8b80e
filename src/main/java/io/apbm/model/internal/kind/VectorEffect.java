package io.apbm.model.internal.kind;

import com.fasterxml.jackson.annotation.JsonTypeName;
import io.apbm.model.internal.cell.Input;
import io.apbm.model.internal.cell.VectorColumn;
import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Expression;
import io.apbm.model.internal.effect.Kind;
import io.apbm.model.internal.effect.Readings;
import java.util.List;
import java.util.stream.Stream;

/** A term for each element of a vector. */
@JsonTypeName("vector")
public record VectorEffect(Input.Vectors input) implements Effect {
  @Override
  public List<Input> inputs() {
    return List.of(input);
  }

  @Override
  public int size() {
    return input.size();
  }

  @Override
  public String term(int at) {
    return input.element(at);
  }

  @Override
  public Terms encode(Readings rows) {
    VectorColumn cells = rows.vectors(input);
    int first = rows.firstIndex(input);
    return (entries, row) -> {
      for (int entry = 0; entry < cells.entries(row); entry++) {
        int at = cells.index(row, entry) - first;
        entries.add(at, at >= 0 && at < size() ? cells.value(row, entry) : 0);
      }
    };
  }

  @Override
  public List<Expression> expressions() {
    return List.of(new Expression.Elements(input));
  }

  /** Makes such effects. */
  public static final class Maker implements Kind {

    @Override
    public Stream<Effect> effectsOf(Offer offer) {
      return offer.of(Input.Vectors.class).map(VectorEffect::new);
    }
  }
}
