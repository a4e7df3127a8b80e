package io.apbm.rdd.internal.aggregate;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** A summary of rows, built on the executors and merged on the way to the driver. */
public interface Tally<R, T extends Tally<R, T>> extends Serializable {
  void add(R row);

  void merge(T other);

  /** Two tallies of the same rows. */
  record Both<R, A extends Tally<R, A>, B extends Tally<R, B>>(A first, B second)
      implements Tally<R, Both<R, A, B>> {
    @Override
    public void add(R row) {
      first.add(row);
      second.add(row);
    }

    @Override
    public void merge(Both<R, A, B> other) {
      first.merge(other.first);
      second.merge(other.second);
    }
  }

  /** Makes an empty tally on an executor. */
  interface Factory<T> extends Supplier<T>, Serializable {}

  /**
   * Tallies the rows. Partitions merge in their order, so that sums come out the same in every run,
   * and travel as bytes, so that Kryo needs no class registered.
   */
  static <R, T extends Tally<R, T>> T of(JavaRDD<R> rows, Factory<T> empty) {
    JavaRDD<byte[]> parts =
        rows.mapPartitions(
            partition -> {
              T tally = empty.get();
              partition.forEachRemaining(tally::add);
              return List.of(Serialized.bytes(tally)).iterator();
            });
    int fanIn = 16;
    while (parts.getNumPartitions() > fanIn) {
      int groups = (parts.getNumPartitions() + fanIn - 1) / fanIn;
      parts =
          parts
              .mapPartitionsWithIndex(
                  (index, part) -> List.of(new Tuple2<>(index, part.next())).iterator(), false)
              .groupBy(numbered -> numbered._1() / fanIn, groups)
              .map(
                  group -> {
                    List<byte[]> ordered =
                        StreamSupport.stream(group._2().spliterator(), false)
                            .sorted(Comparator.comparing(numbered -> numbered._1()))
                            .map(numbered -> numbered._2())
                            .toList();
                    return Serialized.bytes(merged(ordered, empty));
                  });
    }
    return merged(parts.collect(), empty);
  }

  private static <R, T extends Tally<R, T>> T merged(List<byte[]> parts, Factory<T> empty) {
    T total = empty.get();
    for (byte[] part : parts) {
      total.merge(Serialized.<T>read(part));
    }
    return total;
  }
}
