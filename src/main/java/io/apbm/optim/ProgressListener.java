package io.apbm.optim;

/** Hears of each pass, on the thread that minimises. An exception that it throws ends the run. */
@FunctionalInterface
public interface ProgressListener {
  void onPass(Progress progress);
}
