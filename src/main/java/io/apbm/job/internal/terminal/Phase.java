package io.apbm.job.internal.terminal;

import io.apbm.model.internal.message.Text;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkStageInfo;

/** Tells every few seconds how far a long step of a command has come, until it is closed. */
public final class Phase implements AutoCloseable {
  private static final long SECONDS_APART = 4;

  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "apbm progress");
            thread.setDaemon(true);
            return thread;
          });
  private final long began = System.nanoTime();

  /** The name is such as "Reading the input". */
  @SuppressWarnings("FutureReturnValueIgnored")
  Phase(String name, SparkContext context, Consumer<String> out) {
    timer.scheduleAtFixedRate(
        () -> out.accept(name + ": " + state(context)),
        SECONDS_APART,
        SECONDS_APART,
        TimeUnit.SECONDS);
  }

  private String state(SparkContext context) {
    int done = 0;
    int tasks = 0;
    for (int stage : context.statusTracker().getActiveStageIds()) {
      scala.Option<SparkStageInfo> info = context.statusTracker().getStageInfo(stage);
      done += info.isDefined() ? info.get().numCompletedTasks() : 0;
      tasks += info.isDefined() ? info.get().numTasks() : 0;
    }
    String seconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began) + " s";
    return tasks == 0
        ? seconds
        : Text.whole(done) + " of " + Text.count(tasks, "task") + " done, " + seconds;
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
