package org.sluice.io.table;

import java.util.Arrays;

/** Pairs in primitive arrays, which grow as a file is read. */
final class PairBuffer {
  private static final int INITIAL_CAPACITY = 1 << 10;

  private final String file;
  private int[] sources = new int[INITIAL_CAPACITY];
  private int[] targets = new int[INITIAL_CAPACITY];
  private double[] costs = new double[INITIAL_CAPACITY];
  private int size;

  PairBuffer(String file) {
    this.file = file;
  }

  void add(int source, int target, double cost) {
    if (size == costs.length) {
      PairList.requireRoom(file, size + 1L);
      resize(size + size / 2);
    }
    sources[size] = source;
    targets[size] = target;
    costs[size++] = cost;
  }

  /** Cuts the arrays to the pairs that were added. */
  PairBuffer trimmed() {
    resize(size);
    return this;
  }

  int[] sources() {
    return sources;
  }

  int[] targets() {
    return targets;
  }

  double[] costs() {
    return costs;
  }

  private void resize(int capacity) {
    sources = Arrays.copyOf(sources, capacity);
    targets = Arrays.copyOf(targets, capacity);
    costs = Arrays.copyOf(costs, capacity);
  }
}
