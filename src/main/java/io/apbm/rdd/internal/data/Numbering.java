package io.apbm.rdd.internal.data;

import java.util.Arrays;

/** Numbers keys that are not negative from 0, in the order of their first use, without boxing. */
final class Numbering {
  /** Open addressing; a slot holds the key plus one in its upper half, and the number below. */
  private long[] slots = new long[64];

  private int[] keys = new int[32];
  private int size;

  int numberOf(int key) {
    int slot = find(key);
    if (slots[slot] != 0) {
      return (int) slots[slot];
    }
    if (size == keys.length) {
      grow();
      slot = find(key);
    }
    slots[slot] = (key + 1L) << 32 | size;
    keys[size] = key;
    return size++;
  }

  private int find(int key) {
    int mask = slots.length - 1;
    int slot = (int) ((key * 0x9E3779B97F4A7C15L) >>> 32) & mask;
    while (slots[slot] != 0 && slots[slot] >>> 32 != key + 1L) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    slots = new long[2 * slots.length];
    keys = Arrays.copyOf(keys, 2 * size);
    for (int number = 0; number < size; number++) {
      slots[find(keys[number])] = (keys[number] + 1L) << 32 | number;
    }
  }

  int size() {
    return size;
  }

  /** The keys of this number and all later ones. */
  int[] keysFrom(int first) {
    return Arrays.copyOfRange(keys, first, size);
  }
}
