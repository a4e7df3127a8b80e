package io.apbm.rdd.internal.data;

import io.apbm.optim.internal.linalg.Arithmetic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Turns the packed blocks of a partition into packed tiles, and holds one tile's worth at a time.
 * No sparse block may have more rows than a tile.
 */
public final class Tiler implements Iterator<Object[]> {
  /** Dense blocks are joined up to this size, below which their overhead shows in a pass. */
  private static final int DENSE_CELLS = 1 << 14;

  private final Iterator<Object[]> blocks;
  private final TileShape shape;
  private final SparseTileBuilder sparse = new SparseTileBuilder();
  private final SeenLabels labels = new SeenLabels();
  private final List<Block> dense = new ArrayList<>();
  private final Deque<Tile> ready = new ArrayDeque<>();
  private long denseCells;
  private int features = -1;

  public Tiler(Iterator<Object[]> blocks, TileShape shape) {
    this.blocks = blocks;
    this.shape = shape;
  }

  @Override
  public boolean hasNext() {
    while (ready.isEmpty() && blocks.hasNext()) {
      add(Block.unpack(blocks.next()));
    }
    if (ready.isEmpty()) {
      sealDense();
      sealSparse();
    }
    return !ready.isEmpty();
  }

  @Override
  public Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.remove().pack();
  }

  private void add(Block block) {
    features = features < 0 && block.rows() > 0 ? block.features() : features;
    if (block.rows() == 0 || block.features() != features) {
      // An empty tile carries a bad row's message, or a second vector size, to the statistics,
      // which end the fit.
      ready.add(Tile.of(block.select(new int[0])));
    } else if (block.isDense()) {
      addDense(block);
    } else {
      addSparse(block);
    }
  }

  private void addDense(Block block) {
    dense.add(block);
    denseCells += block.entries();
    if (denseCells >= Math.min(DENSE_CELLS, shape.entries())) {
      sealDense();
    }
  }

  private void addSparse(Block block) {
    if (sparse.rows() + block.rows() > TileShape.ROWS) {
      sealSparse();
    }
    sparse.add(block);
    labels.add(block.tags());
    if (sparse.entries() >= shape.entries() || sparse.rows() >= shape.rows(labels.margins())) {
      sealSparse();
    }
  }

  private void sealSparse() {
    if (sparse.rows() > 0) {
      ready.add(sparse.seal(shape.headColumns(labels.margins())));
    }
  }

  private void sealDense() {
    if (!dense.isEmpty()) {
      ready.add(Tile.of(dense.size() == 1 ? dense.get(0) : joinedDense()));
    }
    dense.clear();
    denseCells = 0;
  }

  private Block joinedDense() {
    double[] cells = new double[(int) denseCells + Arithmetic.PAD];
    int at = 0;
    for (Block block : dense) {
      System.arraycopy(block.values(), 0, cells, at, block.entries());
      at += block.entries();
    }
    RowTags tags = RowTags.concat(dense.stream().map(Block::tags).toList());
    return new Block(features, tags, new int[0], new int[0], cells, "");
  }
}
