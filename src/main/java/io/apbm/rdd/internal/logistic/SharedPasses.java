package io.apbm.rdd.internal.logistic;

import io.apbm.rdd.internal.cache.CachedTiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;

/**
 * Lets fits on several threads share their passes. They go in rounds: when every thread has asked
 * for a pass or has left, the last one runs a job for all. So what a job holds follows from the
 * fits, and not from the clock.
 */
public final class SharedPasses implements AutoCloseable {
  /**
   * Sums of more bytes than this go in jobs of their own, since a task holds all that its job asks
   * for.
   */
  private static final long MOST_JOINT_BYTES = 32L << 20;

  private final CachedTiles tiles;
  private final JointGradients gradients;

  /** Those of the present round, by the number of their fit. */
  private final SortedMap<Integer, Waiting> waiting = new TreeMap<>();

  private final int threads;
  private int working;
  private int rounds;

  private record Waiting(PassOrder order, CompletableFuture<PassOrder.Answer> answer) {}

  /** One fit's share in the passes. Only one thread at a time may use it. */
  public record Seat(SharedPasses passes, int number) {
    PassOrder.Answer run(PassOrder order) {
      return passes.run(number, order);
    }
  }

  /**
   * For fits to these rows, or to subsets of them.
   *
   * @param classes as in {@link Design}
   * @param threads each of which must call {@link #leave} in the end
   */
  public SharedPasses(LogisticOracle.Data all, int[] classes, int threads) {
    tiles = all.tiles();
    gradients = new JointGradients(tiles, all.statistics(), classes);
    this.threads = threads;
    working = threads;
  }

  public int threads() {
    return threads;
  }

  /** The others no longer wait for the calling thread. */
  public synchronized void leave() {
    working--;
    notifyAll();
  }

  private synchronized PassOrder.Answer run(int number, PassOrder order) {
    CompletableFuture<PassOrder.Answer> answer = new CompletableFuture<>();
    waiting.put(number, new Waiting(order, answer));
    try {
      while (!answer.isDone()) {
        if (waiting.size() >= working) {
          runRound();
        } else {
          wait();
        }
      }
      return answer.get();
    } catch (ExecutionException failed) {
      // As it is, since Scala throws checked exceptions without declaring them.
      return ExceptionUtils.rethrow(Objects.requireNonNull(failed.getCause()));
    } catch (InterruptedException interrupt) {
      waiting.remove(number);
      Thread.currentThread().interrupt();
      throw new CancellationException("The fits were interrupted.");
    }
  }

  private void runRound() {
    List<Waiting> round = List.copyOf(waiting.values());
    waiting.clear();
    rounds++;
    try {
      List<Waiting> plain = round.stream().filter(each -> gradients.takes(each.order())).toList();
      List<Waiting> joined = plain.size() > 1 ? plain : List.of();
      List<Waiting> others = round.stream().filter(each -> !joined.contains(each)).toList();
      Map<Boolean, List<Waiting>> bySize =
          others.stream()
              .collect(
                  Collectors.partitioningBy(
                      each ->
                          each.order().request().resultBytes() * others.size() > MOST_JOINT_BYTES));
      runJob(joined, bySize.getOrDefault(false, List.of()));
      bySize.getOrDefault(true, List.of()).forEach(large -> runJob(List.of(), List.of(large)));
    } catch (Exception | Error thrown) {
      round.forEach(each -> each.answer().completeExceptionally(thrown));
    }
    notifyAll();
  }

  private void runJob(List<Waiting> joined, List<Waiting> apart) {
    List<PassOrder> parts = joined.stream().map(Waiting::order).toList();
    List<PassOrder> orders = new ArrayList<>(apart.stream().map(Waiting::order).toList());
    if (!parts.isEmpty()) {
      orders.add(gradients.join(parts));
    }
    if (orders.isEmpty()) {
      return;
    }
    List<PassOrder.Answer> answers =
        new ArrayList<>(
            PassOrder.run(
                orders,
                tiles,
                "APBM pass "
                    + rounds
                    + ": for "
                    + (joined.size() + apart.size())
                    + " of "
                    + threads
                    + " fits"));
    if (!parts.isEmpty()) {
      answers.addAll(gradients.split(answers.remove(apart.size()), parts));
    }
    List<Waiting> all = ListUtils.union(apart, joined);
    IntStream.range(0, all.size()).forEach(at -> all.get(at).answer().complete(answers.get(at)));
  }

  @Override
  public void close() {
    gradients.close();
  }
}
