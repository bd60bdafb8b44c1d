package org.sluice.numeric;

/** Union–find, with path halving. */
public final class DisjointSets {
  private final int[] parent;

  public DisjointSets(int size) {
    parent = Vectors.indices(size);
  }

  /** Merges the sets of two elements, and returns whether they were apart. */
  public boolean join(int first, int second) {
    int one = root(first);
    int other = root(second);
    parent[one] = other;
    return one != other;
  }

  /** The element that names this one's set. */
  public int root(int element) {
    while (parent[element] != element) {
      parent[element] = parent[parent[element]];
      element = parent[element];
    }
    return element;
  }
}
