package io.apbm.python.internal;

import io.apbm.ml.ApbmLogisticRegression;
import io.apbm.ml.BlockTraining;
import io.apbm.ml.CrossValidatedPath;
import io.apbm.ml.CrossValidatedStage;
import io.apbm.ml.Inference;
import io.apbm.ml.RegularizationPath;
import io.apbm.model.internal.message.Text;
import io.apbm.optim.Progress;
import io.apbm.table.TableLogisticRegression;
import io.apbm.table.internal.train.TableTraining;
import io.apbm.table.internal.train.Watcher;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * One long call from Python on a dataset, which an interrupt there can stop. Cancelling Spark's
 * jobs is not enough, since a fit spends part of its time between them. The call runs on a thread
 * of its own, which inherits the job group and the active session of the thread that starts it.
 */
public final class StoppableCall {
  private static final long CANCEL_EVERY_MILLIS = 100;

  private final Dataset<?> dataset;
  private final SparkContext context;
  private final String jobTag = "apbm-" + UUID.randomUUID();
  private volatile @Nullable Thread thread;
  private volatile boolean stopped;
  private volatile String status = "";
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private volatile @Nullable Object result;
  private volatile @Nullable Throwable failure;

  public StoppableCall(Dataset<?> dataset) {
    this.dataset = dataset;
    context = dataset.sparkSession().sparkContext();
  }

  /** A copy that ends its fits at the next pass once this call is stopped. */
  public ApbmLogisticRegression watching(ApbmLogisticRegression estimator) {
    return estimator.copy(ParamMap.empty()).addListener(pass -> throwIfStopped());
  }

  public void startFit(ApbmLogisticRegression estimator) {
    start(() -> estimator.fit(dataset));
  }

  public void startPath(RegularizationPath path) {
    start(() -> path.fit(dataset));
  }

  public void startCrossValidation(CrossValidatedPath path) {
    start(() -> path.fit(dataset));
  }

  public void startInference(LogisticRegressionModel model, int referenceClass) {
    start(() -> Inference.of(model, dataset, referenceClass));
  }

  public void startStage(CrossValidatedStage stage) {
    start(() -> BlockTraining.pathOf(stage, pass -> throwIfStopped()).fit(dataset));
  }

  public void startTable(TableLogisticRegression estimator) {
    start(() -> new TableCalls(TableTraining.of(estimator, dataset, new Status())));
  }

  public void startRequest(TableCalls fit, String request) {
    start(() -> fit.answer(request, dataset, new Status()));
  }

  /** What the training of a table is doing now; empty for other calls. */
  public String status() {
    return status;
  }

  /** The lines on the reading of a table that have not been taken yet. */
  public List<String> takeLines() {
    return Stream.generate(lines::poll).takeWhile(Objects::nonNull).toList();
  }

  private final class Status implements Watcher {
    private int fits;

    @Override
    public void onStep(String name) {
      throwIfStopped();
      status = name;
    }

    @Override
    public void onRead(List<String> told) {
      told.stream().map(Text::printable).forEach(lines::add);
    }

    @Override
    public void onPass(Progress pass) {
      fits += pass.pass() == 1 ? 1 : 0;
      onStep(
          (fits > 1 ? "Fit " + fits + ", pass " : "Pass ")
              + pass.pass()
              + ", objective "
              + Text.number(pass.value(), 8));
    }
  }

  private void start(Supplier<Object> work) {
    Thread worker =
        new Thread(
            () -> {
              context.addJobTag(jobTag);
              throwIfStopped();
              result = work.get();
            },
            jobTag);
    worker.setDaemon(true);
    worker.setUncaughtExceptionHandler((ended, thrown) -> failure = thrown);
    thread = worker;
    worker.start();
  }

  private void throwIfStopped() {
    if (stopped) {
      throw new CancellationException("The fit was interrupted.");
    }
  }

  /** Waits for the end, and throws what the call threw. */
  public @Nullable Object await() throws Throwable {
    Thread worker = thread;
    if (worker != null) {
      worker.join();
    }
    Throwable thrown = failure;
    if (thrown != null) {
      throw thrown;
    }
    return result;
  }

  /**
   * Returns once the call has ended and freed its cache. It does not interrupt the thread, since
   * that could cut the freeing short.
   */
  public void stop() throws InterruptedException {
    stopped = true;
    Thread worker = thread;
    while (worker != null && worker.isAlive()) {
      context.cancelJobsWithTag(jobTag);
      worker.join(CANCEL_EVERY_MILLIS);
    }
  }
}
