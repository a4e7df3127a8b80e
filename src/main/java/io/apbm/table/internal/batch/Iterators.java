package io.apbm.table.internal.batch;

import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;

/** Lazy steps over a partition, which may be larger than the memory. */
public final class Iterators {
  private Iterators() {}

  public static <T> Iterator<T> flatten(Iterator<Iterator<T>> parts) {
    return new Iterator<>() {
      private Iterator<T> part = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!part.hasNext() && parts.hasNext()) {
          part = parts.next();
        }
        return part.hasNext();
      }

      @Override
      public T next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return part.next();
      }
    };
  }

  public static <T, R> Iterator<R> map(Iterator<T> items, Function<T, R> step) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return items.hasNext();
      }

      @Override
      public R next() {
        return step.apply(items.next());
      }
    };
  }
}
