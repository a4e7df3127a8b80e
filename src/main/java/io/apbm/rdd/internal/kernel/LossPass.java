package io.apbm.rdd.internal.kernel;

import io.apbm.rdd.internal.aggregate.Aggregation;
import io.apbm.rdd.internal.aggregate.Range;
import io.apbm.rdd.internal.aggregate.Shipped;
import io.apbm.rdd.internal.data.Tile;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One pass over the packed tiles, which answers the requests of one fit or of several. Each tile is
 * fetched once.
 */
public record LossPass(
    List<Request> requests, List<Shipped<Layout>> layouts, Shipped<Queries> queries)
    implements Aggregation<Object[], LossPass.Partials> {
  /** One for each request. */
  public record Queries(Query[] each) {}

  /** One for each request. */
  public record Partials(PartialSums[] each) {}

  /** The sums of each request. */
  public record Totals(List<Sums> each) implements Total<Partials> {
    @Override
    public void add(Partials partials) {
      for (int at = 0; at < each.size(); at++) {
        each.get(at).add(partials.each()[at]);
      }
    }

    @Override
    public Partials toPartial() {
      return new Partials(each.stream().map(Sums::toPartial).toArray(PartialSums[]::new));
    }
  }

  @Override
  public Class<Partials> partialType() {
    return Partials.class;
  }

  @Override
  public Partials summarise(int partition, Iterator<Object[]> tiles) {
    Query[] asked = queries.value().each();
    List<Sweep> sweeps =
        IntStream.range(0, asked.length)
            .mapToObj(
                at -> new Sweep(requests.get(at), layouts.get(at).value(), asked[at], partition))
            .toList();
    tiles.forEachRemaining(
        packed -> {
          Tile tile = Tile.unpack(packed);
          sweeps.forEach(sweep -> sweep.add(tile));
        });
    return new Partials(sweeps.stream().map(Sweep::finish).toArray(PartialSums[]::new));
  }

  @Override
  public List<Partials> split(Partials whole, int ranges) {
    List<List<PartialSums>> parts =
        IntStream.range(0, requests.size())
            .mapToObj(at -> whole.each()[at].split(requests.get(at), ranges))
            .toList();
    return IntStream.range(0, ranges)
        .mapToObj(
            range ->
                new Partials(
                    parts.stream().map(part -> part.get(range)).toArray(PartialSums[]::new)))
        .toList();
  }

  @Override
  public Totals newTotal(Range range) {
    return new Totals(requests.stream().map(request -> new Sums(request, range)).toList());
  }
}
