package io.apbm.model.internal.cell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.Supplier;

/** Numbers words in the order in which they come, without an object for any of them. */
final class Dictionary {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  /** Open addressing: one more than a word's number, or 0. */
  private int[] slots = new int[16];

  private long[] keys = new long[8];
  private int[] ends = new int[9];
  private byte[] letters = new byte[32];
  private boolean[] keyed = new boolean[8];
  private int size;

  int size() {
    return size;
  }

  int indexOf(byte[] bytes, int from, int to) {
    long hash = 0;
    for (int at = from; at < to; at++) {
      hash = hash * 131 + bytes[at];
    }
    for (int slot = firstSlot(hash); slots[slot] != 0; slot = nextSlot(slot)) {
      int word = slots[slot] - 1;
      if (keys[word] == hash
          && !keyed[word]
          && Arrays.equals(letters, ends[word], ends[word + 1], bytes, from, to)) {
        return word;
      }
    }
    return add(hash, false, bytes, from, to);
  }

  /** Of a word that is known by a key of its own, and so is spelt only once. */
  int indexOf(long key, Supplier<String> spelling) {
    for (int slot = firstSlot(key); slots[slot] != 0; slot = nextSlot(slot)) {
      int word = slots[slot] - 1;
      if (keys[word] == key && keyed[word]) {
        return word;
      }
    }
    byte[] bytes = spelling.get().getBytes(UTF_8);
    return add(key, true, bytes, 0, bytes.length);
  }

  private int firstSlot(long key) {
    return (int) (((key ^ (key >>> 32)) * GOLDEN_RATIO) >>> 40) & (slots.length - 1);
  }

  private int nextSlot(int slot) {
    return (slot + 1) & (slots.length - 1);
  }

  private int add(long key, boolean isOwnKey, byte[] bytes, int from, int to) {
    if (size == keys.length) {
      keys = Arrays.copyOf(keys, 2 * size);
      keyed = Arrays.copyOf(keyed, 2 * size);
      ends = Arrays.copyOf(ends, 2 * size + 1);
      slots = new int[4 * size];
      for (int word = 0; word < size; word++) {
        place(word);
      }
    }
    ends[size + 1] = ends[size] + to - from;
    if (ends[size + 1] > letters.length) {
      letters = Arrays.copyOf(letters, Math.max(ends[size + 1], 2 * letters.length));
    }
    System.arraycopy(bytes, from, letters, ends[size], to - from);
    keys[size] = key;
    keyed[size] = isOwnKey;
    place(size);
    return size++;
  }

  private void place(int word) {
    int slot = firstSlot(keys[word]);
    while (slots[slot] != 0) {
      slot = nextSlot(slot);
    }
    slots[slot] = word + 1;
  }

  byte[] letters() {
    return Arrays.copyOf(letters, ends[size]);
  }

  int[] ends() {
    return Arrays.copyOfRange(ends, 1, size + 1);
  }

  void clear() {
    Arrays.fill(slots, 0);
    size = 0;
  }
}
