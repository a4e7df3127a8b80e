package io.apbm.job.internal.command;

import io.apbm.job.internal.terminal.Phase;
import io.apbm.ml.internal.path.ByFolds;
import io.apbm.ml.internal.path.ByHoldout;
import io.apbm.ml.internal.path.Tuning;
import io.apbm.optim.Progress;
import io.apbm.table.internal.report.Summary;
import io.apbm.table.internal.train.Watcher;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Shows a training on the terminal: its long steps, and a line for each pass. */
final class TrainingPrinter implements Watcher, AutoCloseable {
  private static final long NANOS_APART = TimeUnit.SECONDS.toNanos(4);

  private final @Nullable Tuning tuning;
  private final Function<String, Phase> phases;
  private final Consumer<String> out;
  private final Consumer<String> err;
  private @Nullable Phase phase;
  private boolean began;
  private long toldAt;
  private int fits;

  TrainingPrinter(
      @Nullable Tuning tuning,
      Function<String, Phase> phases,
      Consumer<String> out,
      Consumer<String> err) {
    this.tuning = tuning;
    this.phases = phases;
    this.out = out;
    this.err = err;
  }

  @Override
  public void onStep(String name) {
    close();
    phase = phases.apply(name);
  }

  @Override
  public void onRead(List<String> lines) {
    close();
    lines.forEach(out);
  }

  @Override
  public void onPass(Progress pass) {
    close();
    fits += pass.pass() == 1 ? 1 : 0;
    if (!(tuning instanceof ByFolds)) {
      list(pass);
    } else if (!began || System.nanoTime() - toldAt > NANOS_APART) {
      // The fits of folds are too many to list their passes.
      toldAt = System.nanoTime();
      err.accept("Cross-validating: fit " + fits + ", pass " + pass.pass());
    }
    began = true;
  }

  private void list(Progress pass) {
    boolean isPath = tuning instanceof ByHoldout;
    if (!began) {
      err.accept((isPath ? "  fit" : "") + Summary.PROGRESS_HEADER);
    }
    err.accept((isPath ? String.format(Locale.ROOT, "%5d", fits) : "") + Summary.progress(pass));
  }

  /** Ends the present step. */
  @Override
  public void close() {
    if (phase != null) {
      phase.close();
      phase = null;
    }
  }
}
