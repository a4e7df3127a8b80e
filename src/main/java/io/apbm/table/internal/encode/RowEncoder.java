package io.apbm.table.internal.encode;

import io.apbm.model.internal.effect.Effect;
import io.apbm.model.internal.effect.Entries;
import io.apbm.model.internal.effect.Readings;
import io.apbm.rdd.internal.cache.InputChangedException;
import io.apbm.table.internal.batch.Batch;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/** Turns a batch's rows, which the profile has checked, into a model's terms, on one thread. */
public record RowEncoder(List<Effect> effects, Readings readings) implements Serializable {
  /** The terms of each row, in arrays that are reused. */
  public IntFunction<Entries> of(Batch batch) {
    if (!batch.remarks().fault.isEmpty()) {
      throw new InputChangedException();
    }
    return new Entries().rowsOf(effects, readings.of(batch.columns()));
  }
}
