package io.apbm.rdd.internal.cache;

import java.io.Serializable;
import java.util.Iterator;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.RDDBlockId;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/** Views of a cached RDD that add to, or take from, the cache of the executor that reads them. */
final class LocalCopies {
  private LocalCopies() {}

  /**
   * Keeps a partition that had to be fetched from another executor. Spark would not, and so would
   * fetch it again in every pass.
   */
  static JavaRDD<Object[]> keepingWhatIsFetched(JavaRDD<Object[]> cached) {
    if (cached.context().isLocal()) {
      return cached;
    }
    return cached.wrapRDD(
        cached.rdd().mapPartitionsWithIndex(new Keep(cached.id()), false, cached.classTag()));
  }

  /**
   * Drops each partition once it has been read. Otherwise the copy that is being made of it would
   * push the unread ones to disk.
   */
  static JavaRDD<Object[]> droppingWhatIsRead(JavaRDD<Object[]> cached) {
    return cached.mapPartitionsWithIndex(new Drop(cached.id()), false);
  }

  private static final class Keep
      extends AbstractFunction2<
          Object, scala.collection.Iterator<Object[]>, scala.collection.Iterator<Object[]>>
      implements Serializable {
    private static final long serialVersionUID = 1L;
    private final int rdd;

    Keep(int rdd) {
      this.rdd = rdd;
    }

    @Override
    @SuppressWarnings("unchecked")
    public scala.collection.Iterator<Object[]> apply(
        Object partition, scala.collection.Iterator<Object[]> items) {
      BlockManager manager = SparkEnv.get().blockManager();
      RDDBlockId id = new RDDBlockId(rdd, (Integer) partition);
      if (manager.getStatus(id).isDefined()) {
        return items;
      }
      manager.putIterator(
          id, items, CachedTiles.STORAGE, true, ClassTag$.MODULE$.<Object[]>apply(Object[].class));
      // If the copy is gone again already, this throws, and Spark tries the task anew.
      return (scala.collection.Iterator<Object[]>)
          (scala.collection.Iterator<?>) manager.getLocalValues(id).get().data();
    }
  }

  private record Drop(int rdd)
      implements Function2<Integer, Iterator<Object[]>, Iterator<Object[]>> {
    @Override
    public Iterator<Object[]> call(Integer partition, Iterator<Object[]> items) {
      return new Iterator<>() {
        @Override
        public boolean hasNext() {
          if (items.hasNext()) {
            return true;
          }
          BlockManager manager = SparkEnv.get().blockManager();
          RDDBlockId id = new RDDBlockId(rdd, partition);
          if (manager.getStatus(id).isDefined()) {
            // The driver need not hear of each: it drops the whole RDD after this job.
            manager.removeBlock(id, false);
          }
          return false;
        }

        @Override
        public Object[] next() {
          return items.next();
        }
      };
    }
  }
}
