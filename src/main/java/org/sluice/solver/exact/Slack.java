package org.sluice.solver.exact;

import java.util.Arrays;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.EntryList;
import org.sluice.problem.Instance;
import org.sluice.problem.Marginal;
import org.sluice.transport.InvalidInputException;

/**
 * Makes a balanced problem of piecewise linear marginals, with a slack row and a slack column after
 * the real ones. Mass that a row keeps flows to the slack column, and mass that a column lacks
 * comes from the slack row.
 *
 * <p>If the plan's total is set, so are the slack nodes' weights, and a fixed side needs no slack
 * opposite it. Otherwise the two slack nodes are joined at no cost, and pass on what is not needed.
 */
final class Slack {
  /** Capacities are cut to this many times the plan's total. They still never bind. */
  private static final double MAX_CAPACITY = 2;

  /** A slack node weighs this many times the larger total more than any plan could need. */
  private static final double SPARE_SHARE = 0.125;

  /** Totals that differ by at most this share differ only by rounding. */
  private static final double TOTAL_ROUNDING = 0x1p-51;

  private final Marginal.Prices source;
  private final Marginal.Prices target;

  /** Whether points may exceed their weights at a price, so that the plan's total is free. */
  private final boolean freeTotal;

  private final boolean hasRow;
  private final boolean hasColumn;
  private final double mass;
  private final double[] a;
  private final double[] b;
  private final double sourceTotal;
  private final double targetTotal;

  Slack(Instance instance) {
    source = pricesOf(instance.source());
    target = pricesOf(instance.target());
    freeTotal = Math.min(source.excess(), target.excess()) < Double.POSITIVE_INFINITY;
    hasRow = freeTotal || !instance.target().isFixed();
    hasColumn = freeTotal || !instance.source().isFixed();
    mass = instance.mass();
    a = bounded(instance.source());
    b = bounded(instance.target());
    sourceTotal = Sum.of(a);
    targetTotal = Sum.of(b);
  }

  private static Marginal.Prices pricesOf(Marginal marginal) {
    return marginal
        .prices()
        .orElseThrow(
            () -> new InvalidInputException("the simplex needs piecewise linear marginals"));
  }

  /** Huge capacities would leave few integer units for the mass that moves. */
  private double[] bounded(Marginal marginal) {
    return freeTotal || marginal.isFixed()
        ? marginal.weights()
        : Arrays.stream(marginal.weights()).map(w -> Math.min(w, MAX_CAPACITY * mass)).toArray();
  }

  /** Whether the problem is balanced as it stands. */
  boolean isEmpty() {
    return !hasRow && !hasColumn;
  }

  boolean hasRow() {
    return hasRow;
  }

  boolean hasColumn() {
    return hasColumn;
  }

  /** The total weight of either side, with its slack node. */
  double networkMass() {
    return hasRow ? sourceTotal + targetTotal + cornerMass() : sourceTotal;
  }

  /** The rows' weights, with the slack row's last. */
  double[] rowWeights() {
    return hasRow ? appended(a, targetTotal + cornerMass()) : a;
  }

  double[] columnWeights() {
    return hasColumn ? appended(b, sourceTotal + cornerMass()) : b;
  }

  /** What each slack node weighs beyond the total of the points that it serves. */
  private double cornerMass() {
    return freeTotal ? SPARE_SHARE * Math.max(sourceTotal, targetTotal) : -mass;
  }

  private static double[] appended(double[] weights, double last) {
    double[] longer = Arrays.copyOf(weights, weights.length + 1);
    longer[weights.length] = Math.max(last, Double.MIN_NORMAL);
    return longer;
  }

  /** The slack nodes take up all the rounding, so that equal weights get equal units. */
  IntegerMasses masses() {
    if (isEmpty()) {
      return IntegerMasses.of(a, b);
    }
    int shift = IntegerMasses.shiftFor(networkMass());
    long[] supply = IntegerMasses.rounded(a, shift);
    long[] demand = IntegerMasses.rounded(b, shift);
    long supplied = IntegerMasses.total(supply);
    long demanded = IntegerMasses.total(demand);
    long corner = Math.round(Math.scalb(cornerMass(), shift));
    if (freeTotal && totalsAgree()) {
      IntegerMasses.adjust(demand, supplied);
      demanded = supplied;
    } else if (!hasColumn) {
      corner = -supplied;
      demanded = exceed(demand, supplied);
    } else if (!hasRow) {
      corner = -demanded;
      supplied = exceed(supply, demanded);
    } else {
      corner = Math.max(corner, 1 - Math.min(supplied, demanded));
    }
    return IntegerMasses.withRoundoff(
        hasRow ? appended(supply, demanded + corner) : supply,
        hasColumn ? appended(demand, supplied + corner) : demand);
  }

  /** Capacities must total more than the mass even when rounded. Returns their total. */
  private static long exceed(long[] capacities, long mass) {
    if (IntegerMasses.total(capacities) <= mass) {
      IntegerMasses.adjust(capacities, mass + 1);
    }
    return IntegerMasses.total(capacities);
  }

  private static long[] appended(long[] units, long last) {
    long[] longer = Arrays.copyOf(units, units.length + 1);
    longer[units.length] = last;
    return longer;
  }

  private boolean totalsAgree() {
    return Math.abs(sourceTotal - targetTotal) <= TOTAL_ROUNDING * sourceTotal;
  }

  /**
   * What is taken off the slack column's costs, and added to the slack row's. It is the price that
   * every plan pays on the difference of the totals, which could dwarf the costs that matter.
   */
  private double offset() {
    if (!freeTotal || totalsAgree()) {
      return 0;
    }
    return sourceTotal > targetTotal
        ? Math.min(source.shortfall(), target.excess())
        : -Math.min(target.shortfall(), source.excess());
  }

  /** These costs, which may be a coarse level's, with the arcs of the slack nodes. */
  Network network(Geometry geometry, CpuBackend cpu) {
    double offset = offset();
    return new Network(
        geometry,
        hasColumn
            ? SlackArcs.of(
                geometry,
                () -> cpu.open(geometry),
                source.shortfall() - offset,
                target.excess() - offset)
            : SlackArcs.NO_ARCS,
        hasRow
            ? SlackArcs.of(
                geometry.transposed(),
                () -> cpu.open(geometry).transposed(),
                target.shortfall() + offset,
                source.excess() + offset)
            : SlackArcs.NO_ARCS,
        freeTotal);
  }

  /** The answer on the instance's own rows and columns, from one on the whole network. */
  Candidate restrict(Network network, Coupling.Sparse plan, double[] potentials) {
    if (isEmpty()) {
      return new Candidate(plan, potentials);
    }
    int n = a.length;
    int m = b.length;
    var entries = new EntryList();
    for (int i = 0; i < network.rows(); i++) {
      for (int k = plan.rowStart()[i]; k < plan.rowStart()[i + 1]; k++) {
        int j = plan.column()[k];
        if (i < n && j < m) {
          entries.add(i, j, plan.mass()[k]);
        } else if (i < n && network.toSlack().createsMass(i)) {
          entries.add(i, network.toSlack().partner()[i], plan.mass()[k]);
        } else if (j < m && network.fromSlack().createsMass(j)) {
          entries.add(network.fromSlack().partner()[j], j, plan.mass()[k]);
        }
      }
    }
    return new Candidate(entries.toCoupling(n), multipliers(potentials));
  }

  /** Fixes the gauge: the slack column has potential 0, or else the columns with room have. */
  private double[] multipliers(double[] potentials) {
    double[] g = Arrays.copyOf(potentials, b.length);
    double origin = hasColumn ? potentials[b.length] : Vectors.max(g);
    double offset = offset();
    Arrays.setAll(g, j -> g[j] - origin - offset);
    if (freeTotal) {
      Arrays.setAll(g, j -> Math.max(-target.excess(), Math.min(g[j], target.shortfall())));
    }
    return g;
  }
}
