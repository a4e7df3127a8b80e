package io.apbm.table.internal.store;

import io.apbm.model.internal.message.UsageException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Moves old entries away and new ones into their place, and undoes all if a move fails. */
final class Swap {
  private record Move(Location from, Location to) {}

  private final List<Move> moves = new ArrayList<>();
  private int outgoing;

  /** Before any call of {@link #bringIn}. */
  void takeAway(Location entry, Location aside) {
    moves.add(new Move(entry, aside));
    outgoing++;
  }

  void bringIn(Location fresh, Location place) {
    moves.add(new Move(fresh, place));
  }

  void run() throws IOException {
    int done = 0;
    try {
      for (; done < moves.size(); done++) {
        Move move = moves.get(done);
        requireFree(!move.to().exists(), move.to());
        move.from().moveTo(move.to());
      }
    } catch (IOException | UsageException failure) {
      Location partial = moves.get(done).to();
      if (failure instanceof IOException && partial.exists()) {
        if (done < outgoing) {
          // An old entry is half moved, so no marker may come back to say that it is whole.
          throw failure;
        }
        partial.delete();
      }
      for (int undone = done - 1; undone >= 0; undone--) {
        moves.get(undone).to().moveTo(moves.get(undone).from());
      }
      throw failure;
    }
  }

  static void requireFree(boolean isFree, Location entry) {
    UsageException.refuseIf(!isFree, "{} is in the way. Choose another --output.", entry);
  }
}
