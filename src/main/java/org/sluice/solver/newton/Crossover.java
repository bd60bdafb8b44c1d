package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.numeric.Buckets;
import org.sluice.numeric.DisjointSets;
import org.sluice.numeric.RadixSort;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.EntryList;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;
import org.sluice.solver.common.SolveContext;

/**
 * Turns a plan at a small η into an answer for ε = 0 under a KL penalty. Some optimal plan is a
 * forest, on which f_i + g_j = C_ij. That sets each tree's potentials up to a constant, and the
 * balance of its two sides' masses sets the constant. The masses then set the flows (Chapel,
 * Flamary, Wu, Févotte and Gasso, arXiv:2106.04145). The forest is guessed from the plan's largest
 * entries, and the certificate judges the guess.
 */
final class Crossover {
  /** An entry under this share of both its row and its column is taken to vanish with η. */
  private static final double MIN_SHARE = 1e-7;

  /** Each round drops the edges whose flow is negative. A good guess needs two or three. */
  private static final int MAX_ROUNDS = 8;

  private static final int ROOT = -1;

  private final Instance instance;
  private final int n;
  private final UpdateRule rows;
  private final UpdateRule columns;

  /** Nodes are the rows and then the columns. The list has each parent before its children. */
  private final int[] order;

  private final int[] parent;
  private final double[] potentials;
  private final double[] flows;

  /** The large entries that close a cycle. Where costs tie, they are as good as the forest's. */
  private final EntryList ties = new EntryList();

  /** The first of a few answers near this one that the certificate passes. */
  static Optional<Candidate> certified(
      SolveContext context, Coupling.Sparse plan, double[] multipliers) {
    var crossover = new Crossover(context.instance(), plan);
    CpuGeometry geometry = context.cpu().open(context.instance().geometry());
    return crossover
        .onForest(geometry)
        .flatMap(context::certifiedOrRepaired)
        .or(() -> crossover.withTies(geometry).flatMap(context::certifiedOrRepaired))
        .or(() -> context.certifiedOrRepaired(new Candidate(plan, multipliers)));
  }

  private Crossover(Instance instance, Coupling.Sparse plan) {
    this.instance = instance;
    n = instance.n();
    rows = instance.source().updateRule(0);
    columns = instance.target().updateRule(0);
    int nodes = n + instance.m();
    order = new int[nodes];
    parent = new int[nodes];
    potentials = new double[nodes];
    flows = new double[nodes];
    double[] sums = new double[nodes];
    for (int i = 0; i < n; i++) {
      for (int k = plan.rowStart()[i]; k < plan.rowStart()[i + 1]; k++) {
        sums[i] += plan.mass()[k];
        sums[n + plan.column()[k]] += plan.mass()[k];
      }
    }
    root(spanningForest(plan, sums), sums);
  }

  /** Kruskal's maximum spanning forest, with each edge listed from both ends. */
  private EntryList spanningForest(Coupling.Sparse plan, double[] sums) {
    var large = new EntryList();
    for (int i = 0; i < n; i++) {
      for (int k = plan.rowStart()[i]; k < plan.rowStart()[i + 1]; k++) {
        int column = n + plan.column()[k];
        if (plan.mass()[k] > MIN_SHARE * Math.min(sums[i], sums[column])) {
          large.add(i, column, plan.mass()[k]);
        }
      }
    }
    var forest = new EntryList();
    var trees = new DisjointSets(sums.length);
    for (int entry : descending(large.size(), large::mass)) {
      if (trees.join(large.row(entry), large.column(entry))) {
        forest.add(large.row(entry), large.column(entry), 0);
        forest.add(large.column(entry), large.row(entry), 0);
      } else {
        ties.add(large.row(entry), large.column(entry), large.mass(entry));
      }
    }
    return forest;
  }

  private static int[] descending(int count, IntToDoubleFunction key) {
    double[] keys = new double[count];
    Arrays.setAll(keys, k -> -key.applyAsDouble(k));
    return RadixSort.sortedBy(Vectors.indices(count), keys, () -> {});
  }

  /** A tree's root takes up the rounding of its flows, so it is the heaviest node. */
  private void root(EntryList forest, double[] sums) {
    Buckets edges = forest.byRow(order.length);
    boolean[] seen = new boolean[order.length];
    int count = 0;
    for (int root : descending(order.length, node -> sums[node])) {
      if (!seen[root]) {
        seen[root] = true;
        parent[root] = ROOT;
        order[count] = root;
        for (int next = count++; next < count; next++) {
          int node = order[next];
          for (int k = edges.start()[node]; k < edges.start()[node + 1]; k++) {
            int child = forest.column(edges.order()[k]);
            if (!seen[child]) {
              seen[child] = true;
              parent[child] = node;
              order[count++] = child;
            }
          }
        }
      }
    }
  }

  /** The forest's own optimum, if dropping a few edges leaves no flow negative. */
  private Optional<Candidate> onForest(CpuGeometry geometry) {
    return solve(geometry, new EntryList(), MAX_ROUNDS);
  }

  /** The plan with its ties kept, and its sums corrected along the forest. */
  private Optional<Candidate> withTies(CpuGeometry geometry) {
    return ties.size() == 0 ? Optional.empty() : solve(geometry, ties, 1);
  }

  private Optional<Candidate> solve(CpuGeometry geometry, EntryList kept, int rounds) {
    int[] whole = parent.clone();
    Optional<Candidate> found = Optional.empty();
    for (int round = 0; round < rounds && found.isEmpty(); round++) {
      findPotentials();
      found = findFlows(kept) ? Optional.of(candidate(geometry, kept)) : found;
    }
    System.arraycopy(whole, 0, parent, 0, whole.length);
    return found;
  }

  private void findPotentials() {
    int[] root = new int[order.length];
    double[] logSupply = Vectors.filled(order.length, Double.NEGATIVE_INFINITY);
    double[] logDemand = logSupply.clone();
    for (int node : order) {
      int above = parent[node];
      root[node] = above == ROOT ? node : root[above];
      potentials[node] =
          above == ROOT
              ? 0
              : instance.geometry().cost(Math.min(node, above), Math.max(node, above) - n)
                  - potentials[above];
      double[] total = node < n ? logSupply : logDemand;
      total[root[node]] = logOfSum(total[root[node]], logMass(node));
    }
    double softness = 1 / rows.rho() + 1 / columns.rho();
    for (int node : order) {
      double constant = (logSupply[root[node]] - logDemand[root[node]]) / softness;
      potentials[node] += node < n ? constant : -constant;
    }
  }

  private double logMass(int node) {
    UpdateRule rule = node < n ? rows : columns;
    return Math.log(rule.weights()[node < n ? node : node - n]) - potentials[node] / rule.rho();
  }

  private static double logOfSum(double x, double y) {
    return Math.max(x, y) + Math.log1p(Math.exp(-Math.abs(x - y)));
  }

  /** From the leaves inwards. Returns whether no edge had to be dropped. */
  private boolean findFlows(EntryList kept) {
    for (int node = 0; node < flows.length; node++) {
      UpdateRule rule = node < n ? rows : columns;
      flows[node] =
          rule.weights()[node < n ? node : node - n] * Math.exp(-potentials[node] / rule.rho());
    }
    for (int entry = 0; entry < kept.size(); entry++) {
      flows[kept.row(entry)] -= kept.mass(entry);
      flows[kept.column(entry)] -= kept.mass(entry);
    }
    boolean feasible = true;
    for (int k = order.length - 1; k >= 0; k--) {
      int node = order[k];
      if (parent[node] != ROOT && flows[node] < 0) {
        parent[node] = ROOT;
        feasible = false;
      } else if (parent[node] != ROOT) {
        flows[parent[node]] -= flows[node];
      }
    }
    return feasible;
  }

  /**
   * A column that is too light to have an entry takes the largest potential that the rows allow.
   */
  private Candidate candidate(CpuGeometry geometry, EntryList kept) {
    var entries = new EntryList();
    for (int entry = 0; entry < kept.size(); entry++) {
      entries.add(kept.row(entry), kept.column(entry) - n, kept.mass(entry));
    }
    for (int node = 0; node < order.length; node++) {
      if (parent[node] != ROOT) {
        entries.add(Math.min(node, parent[node]), Math.max(node, parent[node]) - n, flows[node]);
      }
    }
    double[] f = Arrays.copyOf(potentials, n);
    double[] g = Arrays.copyOfRange(potentials, n, potentials.length);
    if (!Double.isFinite(Vectors.maxNorm(g))) {
      Arrays.setAll(f, i -> Double.isFinite(f[i]) ? f[i] : Double.NEGATIVE_INFINITY);
      geometry.transposed().search().cTransform(f, j -> !Double.isFinite(potentials[n + j]), g);
    }
    return new Candidate(entries.toCoupling(n), g);
  }
}
