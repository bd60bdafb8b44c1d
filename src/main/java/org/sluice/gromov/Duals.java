package org.sluice.gromov;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import org.sluice.transport.Potentials;

/**
 * The potentials of a step's transport problem, with the evaluation whose gradient was its cost.
 */
record Duals(Potentials potentials, Evaluation tangent) {
  /**
   * The potentials for the true gradient, which differs from that cost by some u_i + v_j. Those are
   * found along a spanning forest of the allowed pairs.
   */
  Potentials ofTrueGradient(GromovProblem problem) {
    double[] f = potentials.f();
    double[] g = potentials.g();
    int n = f.length;
    double[] offsets = new double[n + g.length];
    var unseen = new BitSet();
    unseen.set(0, offsets.length);
    var queue = new ArrayDeque<Integer>();
    while (!unseen.isEmpty() || !queue.isEmpty()) {
      int node = queue.isEmpty() ? unseen.nextSetBit(0) : queue.remove();
      unseen.clear(node);
      boolean isRow = node < n;
      int end = isRow ? offsets.length : n;
      for (int other = unseen.nextSetBit(isRow ? n : 0);
          other >= 0 && other < end;
          other = unseen.nextSetBit(other + 1)) {
        double offset = offset(problem, Math.min(node, other), Math.max(node, other) - n);
        if (Double.isFinite(offset)) {
          offsets[other] = offset - offsets[node];
          unseen.clear(other);
          queue.add(other);
        }
      }
    }
    Arrays.setAll(f, i -> f[i] + offsets[i]);
    Arrays.setAll(g, j -> g[j] + offsets[n + j]);
    return Potentials.of(f, g);
  }

  private double offset(GromovProblem problem, int i, int j) {
    double linear =
        (1 - problem.alpha()) * problem.features().map(cost -> cost.at(i, j)).orElse(0.0);
    return 2 * tangent.pairCost(i, j) - linear - tangent.gradient().at(i, j);
  }
}
