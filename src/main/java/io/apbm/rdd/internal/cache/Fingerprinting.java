package io.apbm.rdd.internal.cache;

import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Codec;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.data.Tile;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A pass over packed tiles that also adds up their fingerprints, and so tells which rows it saw.
 */
record Fingerprinting<P extends Record>(Aggregation<Object[], P> pass)
    implements Aggregation<Object[], Fingerprinting.Stamped> {
  /** A packed partial sum of the pass. */
  record Stamped(long fingerprint, Object[] partial) {}

  @Override
  public Class<Stamped> partialType() {
    return Stamped.class;
  }

  @Override
  public Stamped summarise(int partition, Iterator<Object[]> tiles) {
    Watched watched = new Watched(tiles);
    P partial = pass.summarise(partition, watched);
    return new Stamped(watched.fingerprint, Codec.pack(partial));
  }

  @Override
  public List<Stamped> split(Stamped whole, int ranges) {
    List<P> parts = pass.split(Codec.unpack(pass.partialType(), whole.partial()), ranges);
    return IntStream.range(0, parts.size())
        .mapToObj(
            range ->
                new Stamped(range == 0 ? whole.fingerprint() : 0, Codec.pack(parts.get(range))))
        .toList();
  }

  @Override
  public Sum newTotal(Range range) {
    return new Sum(pass.newTotal(range));
  }

  /** Hands the partial sums on to the pass's own total. */
  final class Sum implements Total<Stamped> {
    private final Total<P> total;
    private long fingerprint;

    Sum(Total<P> total) {
      this.total = total;
    }

    long fingerprint() {
      return fingerprint;
    }

    @Override
    public void add(Stamped stamped) {
      fingerprint += stamped.fingerprint();
      total.add(Codec.unpack(pass.partialType(), stamped.partial()));
    }

    @Override
    public Stamped toPartial() {
      return new Stamped(fingerprint, Codec.pack(total.toPartial()));
    }
  }

  private static final class Watched implements Iterator<Object[]> {
    private final Iterator<Object[]> tiles;
    private long fingerprint;

    Watched(Iterator<Object[]> tiles) {
      this.tiles = tiles;
    }

    @Override
    public boolean hasNext() {
      return tiles.hasNext();
    }

    @Override
    public Object[] next() {
      Object[] tile = tiles.next();
      fingerprint += Tile.unpack(tile).fingerprint();
      return tile;
    }
  }
}
