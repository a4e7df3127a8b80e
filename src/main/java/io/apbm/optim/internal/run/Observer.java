package io.apbm.optim.internal.run;

import io.apbm.optim.internal.paper.Step;
import io.apbm.optim.internal.stop.PassRecord;
import java.util.function.Supplier;

/** Watches a run. */
public interface Observer {

  default void onPass(PassRecord progress) {}

  /** Called after each outer step. */
  default void onStep(Step step, Supplier<State> state) {}
}
