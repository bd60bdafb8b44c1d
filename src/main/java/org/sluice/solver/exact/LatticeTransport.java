package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.geometry.Lattice;
import org.sluice.numeric.Workers;

/**
 * Transport where the costs are path lengths on a {@link Lattice}. Mass that a node has on both
 * sides stays there, and the rest follows the cheapest {@link GridFlow} (Ling and Okada, 2007).
 */
final class LatticeTransport {
  private LatticeTransport() {}

  /** The optimum, or some plan that meets the marginals if a limit is reached. */
  static Solution solve(
      Lattice lattice, IntegerMasses masses, Workers workers, PivotBudget pivots) {
    var graph = new GridGraph(lattice.shape());
    int[] rowNodes = lattice.rowNodes();
    int[] columnNodes = lattice.columnNodes();
    long[] net = new long[graph.nodes];
    int[] rowAt = new int[graph.nodes];
    for (int i = 0; i < rowNodes.length; i++) {
      net[rowNodes[i]] = masses.supply()[i];
      rowAt[rowNodes[i]] = i;
    }
    var plan = new IntegerPlan(rowNodes.length + columnNodes.length);
    for (int j = 0; j < columnNodes.length; j++) {
      int node = columnNodes[j];
      plan.add(rowAt[node], j, Math.min(net[node], masses.demand()[j]));
      net[node] -= masses.demand()[j];
    }
    GridFlow flow = GridFlow.solve(graph, net, pivots);
    double[] f = new double[rowNodes.length];
    double[] g = new double[columnNodes.length];
    int level = flow.potential[rowNodes[0]];
    Arrays.setAll(f, i -> flow.potential[rowNodes[i]] - level);
    Arrays.setAll(g, j -> level - flow.potential[columnNodes[j]]);
    if (pivots.budget().limit().isPresent()) {
      var any = new IntegerPlan(f.length + g.length);
      any.addNorthWestCorner(masses.supply(), masses.demand());
      return new Solution(any, f, g);
    }
    CycleCancelling.apply(flow, workers);
    FlowDecomposition.addTo(plan, flow, lattice, net);
    return new Solution(plan, f, g);
  }
}
