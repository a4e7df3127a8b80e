package io.apbm.rdd.internal.cache;

import io.apbm.rdd.internal.statistics.Census;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Assigns partitions to slots (a slot is room for one task), so that a pass runs about one task on
 * each, and all end together. A partition stays on the executor that holds it, unless that has well
 * over its share.
 */
final class Grouping {
  /** A task with fewer seconds of work costs the driver about as much as it saves. */
  private static final double LEAST_WORK = 0.002;

  /** The multiple of its share that a slot takes before partitions move to other executors. */
  private static final double TOLERANCE = 1.25;

  /** Bounds what one failed task must read again. */
  private static final long MOST_BYTES = 1L << 30;

  /** Spark spills a partition whole, so what does not fit in memory is cut this much finer. */
  private static final int GROUPS_OF_A_FULL_SLOT = 4;

  /** The partitions, ascending, that one task of a pass covers, and where it should run. */
  record Group(Cluster.Executor executor, int[] partitions) {
    GroupCoalescer.Group placed() {
      return new GroupCoalescer.Group(executor.location(), partitions);
    }
  }

  private static final class Slot {
    final Cluster.Executor executor;
    final List<Census.Holding> holdings = new ArrayList<>();
    double work;
    long bytes;

    Slot(Cluster.Executor executor) {
      this.executor = executor;
    }

    void add(Census.Holding holding) {
      holdings.add(holding);
      work += holding.work();
      bytes += holding.bytes();
    }
  }

  private Grouping() {}

  /**
   * How many slots so much work should use. Two are always worth it, since the driver would
   * otherwise wait idle for one.
   */
  static int slotsFor(Census census, Cluster cluster) {
    return (int) Math.min(cluster.slots(), Math.max(2, census.work() / LEAST_WORK));
  }

  /** The groups into which so many bytes on one slot are cut. */
  static int groupsFor(long bytes, Census census, Cluster cluster) {
    long storage =
        Arrays.stream(census.partitions())
            .mapToLong(holding -> holding.storage() / cluster.slotsOf(holding.executor()))
            .min()
            .orElse(Long.MAX_VALUE);
    long most =
        bytes <= 0.8 * storage ? MOST_BYTES : Math.min(MOST_BYTES, storage / GROUPS_OF_A_FULL_SLOT);
    return (int) Math.max(1, Math.ceil((double) bytes / Math.max(1, most)));
  }

  /** Each partition is in one group. Empty if the cluster has no executor. */
  static List<Group> of(Census census, Cluster cluster) {
    if (cluster.executors().isEmpty()) {
      return List.of();
    }
    List<Slot> slots = chooseSlots(census, cluster);
    Map<String, List<Slot>> byExecutor =
        slots.stream().collect(Collectors.groupingBy(slot -> slot.executor.id()));
    double most = TOLERANCE * census.work() / slots.size();
    List<Census.Holding> surplus = new ArrayList<>();
    for (Census.Holding holding : largestFirst(Arrays.asList(census.partitions()))) {
      List<Slot> own = byExecutor.get(holding.executor());
      Slot lightest = own == null ? null : lightest(own);
      if (lightest != null && (lightest.work == 0 || lightest.work + holding.work() <= most)) {
        lightest.add(holding);
      } else {
        surplus.add(holding);
      }
    }
    surplus.forEach(holding -> lightest(slots).add(holding));
    return slots.stream()
        .flatMap(slot -> cut(slot, groupsFor(slot.bytes, census, cluster)))
        .filter(part -> !part.holdings.isEmpty())
        .map(
            part ->
                new Group(
                    part.executor,
                    part.holdings.stream().mapToInt(Census.Holding::partition).sorted().toArray()))
        .toList();
  }

  /**
   * The slots to use. If not all are needed, it takes those of the executors that hold the most
   * rows for each slot.
   */
  private static List<Slot> chooseSlots(Census census, Cluster cluster) {
    record Offer(Cluster.Executor executor, double work) {}
    Map<String, Double> held =
        Arrays.stream(census.partitions())
            .collect(Collectors.toMap(Census.Holding::executor, Census.Holding::work, Double::sum));
    return cluster.executors().stream()
        .flatMap(
            executor ->
                IntStream.rangeClosed(1, executor.slots())
                    .mapToObj(
                        nth -> new Offer(executor, held.getOrDefault(executor.id(), 0.0) / nth)))
        .sorted(Comparator.comparingDouble(offer -> -offer.work()))
        .limit(slotsFor(census, cluster))
        .map(offer -> new Slot(offer.executor()))
        .toList();
  }

  private static Stream<Slot> cut(Slot whole, int count) {
    List<Slot> parts =
        Stream.generate(() -> new Slot(whole.executor))
            .limit(Math.min(count, whole.holdings.size()))
            .toList();
    largestFirst(whole.holdings).forEach(holding -> lightest(parts).add(holding));
    return parts.stream();
  }

  /**
   * The longest-processing-time rule: largest first, each to the least loaded slot, is within 4/3
   * of the best schedule.
   */
  private static List<Census.Holding> largestFirst(List<Census.Holding> holdings) {
    return holdings.stream()
        .sorted(
            Comparator.<Census.Holding>comparingDouble(holding -> -holding.work())
                .thenComparingInt(Census.Holding::partition))
        .toList();
  }

  private static Slot lightest(List<Slot> slots) {
    return Collections.min(slots, Comparator.comparingDouble(slot -> slot.work));
  }
}
