package io.apbm.ml.internal.path;

import io.apbm.optim.Progress;
import io.apbm.optim.ProgressListener;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.JobArtifactSet;
import org.apache.spark.JobArtifactState;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Runs fits on several threads, which may share their passes. As their listener it hands on one
 * pass at a time, and the first failure ends all at their next pass.
 */
final class SideBySide implements ProgressListener {
  private final ProgressListener listener;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  SideBySide(ProgressListener listener) {
    this.listener = listener;
  }

  @Override
  public synchronized void onPass(Progress pass) {
    if (failure.get() != null) {
      throw new CancellationException();
    }
    listener.onPass(pass);
  }

  /**
   * Returns, or throws the first failure, once no task is running any more. Each thread tells when
   * it leaves.
   */
  void run(List<Runnable> tasks, int threads, Runnable onLeaving) {
    Queue<Runnable> waiting = new ConcurrentLinkedQueue<>(tasks);
    // A new thread inherits the caller's job group, tags and scheduler pool, but not the jars of
    // its Connect session.
    Option<JobArtifactState> jars = JobArtifactSet.getCurrentJobArtifactState();
    Runnable helper =
        jars.isEmpty()
            ? () -> work(waiting, onLeaving)
            : () ->
                JobArtifactSet.withActiveJobArtifactState(
                    jars.get(),
                    () -> {
                      work(waiting, onLeaving);
                      return waiting;
                    });
    List<Thread> others =
        IntStream.range(1, threads).mapToObj(at -> new Thread(helper, "apbm-path-" + at)).toList();
    others.forEach(Thread::start);
    work(waiting, onLeaving);
    boolean interrupted = false;
    for (Thread other : others) {
      while (other.isAlive()) {
        try {
          other.join();
        } catch (InterruptedException interrupt) {
          interrupted = true;
          failure.compareAndSet(null, new CancellationException("The fits were interrupted."));
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Throwable first = failure.get();
    if (first != null) {
      // As it is, since Scala throws checked exceptions without declaring them.
      ExceptionUtils.rethrow(first);
    }
  }

  private void work(Queue<Runnable> waiting, Runnable onLeaving) {
    try {
      for (Runnable task = waiting.poll();
          task != null && failure.get() == null;
          task = waiting.poll()) {
        task.run();
      }
    } catch (Exception | Error thrown) {
      failure.compareAndSet(null, thrown);
    } finally {
      onLeaving.run();
    }
  }
}
