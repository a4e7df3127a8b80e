package io.apbm.optim.internal.loop;

/** An outer loop. It goes on until its {@link Run} ends it. */
@FunctionalInterface
public interface Loop {
  void iterate(Momentum start, Run run);
}
