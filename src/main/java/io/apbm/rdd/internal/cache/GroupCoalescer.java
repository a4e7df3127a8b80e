package io.apbm.rdd.internal.cache;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.apache.spark.serializer.SerializerInstance;
import org.apache.spark.util.RpcUtils;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.collection.mutable.Buffer;
import scala.reflect.ClassTag$;

/**
 * Has Spark join partitions into given groups. Its own coalescer knows only hosts, and balances by
 * count. The groups' locations count only until they are cached: from then on Spark follows the
 * cache, through losses and decommissioning.
 *
 * <p>On Scala 2.12 Spark demands {@code scala.Serializable}, which 2.13 lacks. Only a parent that
 * is written in Scala, as {@link Partitioner} is, gives the right interface on both.
 */
public final class GroupCoalescer extends Partitioner implements PartitionCoalescer {
  private static final long serialVersionUID = 1L;

  /**
   * The partitions that become one, in their new order.
   *
   * @param location where its task should run, as Spark names a host or an executor
   */
  public record Group(@Nullable String location, int[] partitions) {}

  /** Only the driver asks for them. */
  private final transient List<Group> groups;

  private GroupCoalescer(List<Group> groups) {
    this.groups = groups;
  }

  /** A group whose task would be too large to send becomes several. */
  public static <T> JavaRDD<T> join(JavaRDD<T> partitions, List<Group> wanted) {
    List<Group> groups =
        partitions.context().isLocal()
            ? wanted
            : wanted.stream().flatMap(group -> sendable(group, partitions.rdd()).stream()).toList();
    return partitions.wrapRDD(
        partitions
            .rdd()
            .coalesce(groups.size(), false, Option.apply(new GroupCoalescer(groups)), null));
  }

  /**
   * A task carries all its partitions, and one that was made at the driver holds its rows. Half of
   * the limit is left for the rest.
   */
  private static List<Group> sendable(Group group, RDD<?> parent) {
    long most = RpcUtils.maxMessageSizeBytes(parent.context().getConf()) / 2;
    SerializerInstance serializer = parent.context().env().closureSerializer().newInstance();
    int[] members = group.partitions();
    List<Group> parts = new ArrayList<>();
    int first = 0;
    long bytes = 0;
    for (int at = 0; at < members.length && members.length > 1; at++) {
      int size =
          serializer
              .serialize(
                  parent.partitions()[members[at]],
                  ClassTag$.MODULE$.<Partition>apply(Partition.class))
              .limit();
      if (at > first && bytes + size > most) {
        parts.add(new Group(group.location(), Arrays.copyOfRange(members, first, at)));
        first = at;
        bytes = 0;
      }
      bytes += size;
    }
    parts.add(new Group(group.location(), Arrays.copyOfRange(members, first, members.length)));
    return parts;
  }

  @Override
  public int numPartitions() {
    return groups.size();
  }

  /** The group of the partition with this index. */
  @Override
  public int getPartition(Object index) {
    return IntStream.range(0, groups.size())
        .filter(group -> Arrays.stream(groups.get(group).partitions()).anyMatch(index::equals))
        .findFirst()
        .orElseThrow();
  }

  @Override
  public PartitionGroup[] coalesce(int count, RDD<?> parent) {
    return groups.stream()
        .map(
            group -> {
              PartitionGroup joined = new PartitionGroup(Option.apply(group.location()));
              // Of the ways to add to the buffer, only this prepending is alike in Scala 2.12 and
              // 2.13.
              Buffer<Partition> members = joined.partitions();
              for (int i = group.partitions().length - 1; i >= 0; i--) {
                members.$plus$eq$colon(parent.partitions()[group.partitions()[i]]);
              }
              return joined;
            })
        .toArray(PartitionGroup[]::new);
  }
}
