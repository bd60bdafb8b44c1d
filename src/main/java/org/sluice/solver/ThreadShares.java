package org.sluice.solver;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.sluice.geometry.Geometries;
import org.sluice.solver.SolveQueue.Solve;
import org.sluice.transport.Cost;

/**
 * Divides threads among a list of solves. Each gets its share of the list's pairs, or its share of
 * the heap if that is more, so solves that fit the threads together also fit the heap. The shares
 * do not depend on timing, so runs repeat.
 */
final class ThreadShares {
  /** The rest of the heap is for the inputs and the results. */
  private static final double HEAP_SHARE = 0.5;

  /** A solve with this share of the pairs gains more from every thread than the others lose. */
  private static final double DOMINANT_SHARE = 0.9;

  /** What the solvers that store no matrix keep for a point: mostly some hundred plan entries. */
  private static final double BYTES_PER_POINT = 4096;

  private final List<Solve> solves;
  private final int threads;
  private final double heapBytes;
  private final double[] pairs;
  private final double allPairs;

  ThreadShares(List<Solve> solves, int threads, double heapBytes) {
    this.solves = solves;
    this.threads = threads;
    this.heapBytes = heapBytes;
    pairs = solves.stream().mapToDouble(solve -> pairs(solve.problem().cost())).toArray();
    allPairs = Arrays.stream(pairs).sum();
  }

  private static double pairs(Cost cost) {
    return cost.listedPairs()
        .map(listed -> (double) listed.size())
        .orElse((double) cost.rows() * cost.columns());
  }

  /** The indices in the order to start them, which leaves short solves to fill the end. */
  List<Integer> largestFirst() {
    return IntStream.range(0, pairs.length)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -pairs[k]))
        .toList();
  }

  /** The threads of one solve, which are no more than its own options allow. */
  int of(int index) {
    Solve solve = solves.get(index);
    double forWork =
        pairs[index] >= DOMINANT_SHARE * allPairs
            ? threads
            : Math.floor(threads * pairs[index] / allPairs);
    double forHeap = Math.ceil(threads * bytes(solve, pairs[index]) / (HEAP_SHARE * heapBytes));
    return (int) Math.min(solve.options().threads(), Math.max(1, Math.max(forWork, forHeap)));
  }

  /** An estimate of the heap that a running solve needs, apart from caches that fit its share. */
  private static double bytes(Solve solve, double pairs) {
    Solver solver = solve.options().solver();
    Cost cost = solve.problem().cost();
    double stored = Double.BYTES * QueuedSolve.workingMatrices(solver) * pairs;
    boolean storesMatrix =
        solver instanceof PiPgd || solver instanceof Sinkhorn || Geometries.workPerPair(cost) == 0;
    return storesMatrix
        ? stored
        : Math.min(stored, BYTES_PER_POINT * ((double) cost.rows() + cost.columns()));
  }
}
