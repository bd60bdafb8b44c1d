package org.sluice.solver.newton;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sluice.backend.FastPasses;
import org.sluice.backend.TruncatedKernel;
import org.sluice.core.Remedies;
import org.sluice.numeric.Resource;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.problem.UpdateRule;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;

/** The potentials at one level and one η. Between methods, f is the softmin of g. */
final class DualIterate implements Resource {
  /** A few roundings of a potential, relative to its size. */
  private static final double ROUNDING = 0x1p-50;

  /** The entries that a row leaves out total a few times the largest of them. */
  private static final double TRUNCATED_MASS = 4;

  /** A plan that keeps less of the sources' mass than this is as good as empty. */
  private static final double MIN_MASS_SHARE = 1e-12;

  /** A copy of the potentials, and the mass of their plan. */
  @SuppressWarnings("ArrayRecordComponent")
  record Snapshot(double[] f, double[] g, double mass) {}

  final Levels.Level level;
  final Instance instance;
  final double eta;
  final double[] a;
  final double[] b;
  final double[] f;
  final double[] g;
  final double[] columnSums;
  final UpdateRule rowRule;

  /** The target marginal's term, around g or around the stored kernel's potentials. */
  TargetTerm target;

  private final double[] noShift;
  private final double[] gradient;

  /** The marginal error, relative to the total mass. */
  double error = Double.POSITIVE_INFINITY;

  /** The plan's large entries, where they are stored, and the truncation that chose them. */
  Optional<TruncatedKernel> kernel = Optional.empty();

  double truncation;

  /** Takes g as its own. Until the rows have been updated, f means nothing. */
  DualIterate(Levels.Level level, double eta, double[] g) {
    this.level = level;
    this.instance = level.instance();
    this.eta = eta;
    this.g = g;
    a = instance.source().weights();
    b = instance.target().weights();
    rowRule = instance.source().updateRule(eta);
    target = TargetTerm.around(instance.target(), eta, g);
    noShift = new double[b.length];
    gradient = new double[b.length];
    f = new double[a.length];
    columnSums = new double[b.length];
  }

  /** Sets f from g, in one pass over all pairs. */
  void updateRows(double passTruncation) {
    close();
    project();
    level.operator().updateRows(g, eta, passTruncation, f, columnSums);
    measureError();
  }

  /** The same, by passes that were made for this level and η. */
  void updateRows(FastPasses passes) {
    close();
    project();
    passes.updateRows(g, f, columnSums);
    measureError();
  }

  /** Sets g from f, in one pass over all pairs. The rows must be updated next. */
  void updateColumns() {
    level.operator().updateColumns(f, eta, g);
  }

  /** Brings g within its bounds, and centres the target's term on it. */
  void project() {
    target = TargetTerm.around(instance.target(), eta, g);
  }

  private void measureError() {
    error = target.evaluate(noShift, columnSums, gradient) / scale(columnSums);
  }

  /** The mass that errors are relative to: the plan's own, if the problem does not fix it. */
  double scale(double[] sums) {
    return instance.hasFixedMass()
        ? instance.mass()
        : Math.max(Sum.of(sums), MIN_MASS_SHARE * instance.mass());
  }

  double mass() {
    return scale(columnSums);
  }

  /** After a pass, the gradient of the semi-dual in its free variables, as a new array. */
  double[] gradient() {
    return gradient.clone();
  }

  /** After a pass, the best constant to add to g, in units of η, or 0. */
  double bestTranslation() {
    if (instance.isBalanced()) {
      return 0;
    }
    double[] noLogSums = new double[f.length];
    double residual = error * mass() * (1 + target.softness());
    return SourceTerm.behind(rowRule, f)
        .map(
            rows ->
                Translation.best(
                    target, noShift, columnSums, residual, step -> rows.mass(noLogSums, step)))
        .orElse(0.0);
  }

  /** Adds a constant to g, in units of η. The rows must be updated next. */
  void translate(double step) {
    Arrays.setAll(g, j -> g[j] + step * eta);
  }

  /** Whether some free column's sum is at most this share of what it should be. */
  boolean anyColumnBelow(double share) {
    double[] wanted = target.wanted();
    for (int j = 0; j < b.length; j++) {
      if (columnSums[j] <= share * wanted[j] && !target.isHeld(j)) {
        return true;
      }
    }
    return false;
  }

  /** Whether some free column's sum is more than this multiple of its weight. */
  boolean anyColumnAbove(double multiple) {
    double[] wanted = target.wanted();
    for (int j = 0; j < b.length; j++) {
      if (columnSums[j] > multiple * b[j]
          && columnSums[j] > multiple * wanted[j]
          && !target.isHeld(j)) {
        return true;
      }
    }
    return false;
  }

  /** The mean size of f plus that of g, by mass. Their rounding is 2⁻⁵³ of this. */
  double magnitude() {
    if (instance.isBalanced()) {
      return meanMagnitude(f, a) + meanMagnitude(g, b);
    }
    double[] rowWeights = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      // A row at its upper clamp may have no mass, and its potential does not move.
      double offset = rowRule.offset(i);
      rowWeights[i] =
          f[i] >= offset + rowRule.high() ? 0 : a[i] * Math.exp((offset - f[i]) / rowRule.rho());
    }
    return meanMagnitude(f, rowWeights) + 2 * meanMagnitude(g, columnSums);
  }

  private double meanMagnitude(double[] potentials, double[] weights) {
    double mass = mass();
    double sum = 0;
    for (int k = 0; k < weights.length; k++) {
      sum += weights[k] / mass * Math.abs(potentials[k]);
    }
    return sum;
  }

  /** The transport cost, roughly: the dual's value with entropy measured against a ⊗ b. */
  double roughCost() {
    if (!instance.isBalanced()) {
      return Math.abs(Vectors.dot(columnSums, g)) / 2;
    }
    double value = Vectors.dot(a, f) + Vectors.dot(b, g);
    for (double[] weights : List.of(a, b)) {
      for (double weight : weights) {
        value -= eta * weight * Math.log(weight / instance.mass());
      }
    }
    return value - eta * instance.mass() * Math.log(instance.mass());
  }

  /** The targets' multipliers, which tend to their potentials for ε = 0. */
  double[] multipliers() {
    UpdateRule rule = instance.target().updateRule(eta);
    double[] multipliers = new double[g.length];
    Arrays.setAll(multipliers, j -> g[j] - rule.offset(j));
    return multipliers;
  }

  Snapshot snapshot() {
    return new Snapshot(f.clone(), g.clone(), Sum.of(columnSums));
  }

  /** How far the dual has risen since then, in units of η and of the total mass. */
  double gainSince(Snapshot start) {
    if (instance.isBalanced()) {
      return (Vectors.weightedChange(a, start.f(), f) + Vectors.weightedChange(b, start.g(), g))
          / instance.mass()
          / eta;
    }
    double[] back = new double[g.length];
    Arrays.setAll(back, j -> (start.g()[j] - g[j]) / eta);
    TargetTerm here =
        kernel.isEmpty() ? target : TargetTerm.around(instance.target(), eta, g.clone());
    double columns = -here.change(noShift, back);
    double rows = SourceTerm.changeOfPotentials(rowRule, start.f(), f) / eta;
    double growth = Sum.of(columnSums) - start.mass();
    return (columns + rows - growth)
        / (instance.hasFixedMass()
            ? instance.mass()
            : Math.max(start.mass(), MIN_MASS_SHARE * instance.mass()));
  }

  /** A gain under this may come from rounding, or from the entries that a pass leaves out. */
  double noise(double passTruncation) {
    return ROUNDING * (1 + magnitude() / eta) + TRUNCATED_MASS * Math.exp(-passTruncation);
  }

  /** The stored plan if there is room to copy it, and else the plan of the potentials. */
  Candidate candidate() {
    if (kernel.isPresent() && kernel.get().entries() > MemoryBudget.copyableEntries(instance)) {
      close();
    }
    return kernel.isPresent()
        ? new Candidate(kernel.get().plan(), g.clone())
        : Candidate.of(new Coupling.Gibbs(f.clone(), g.clone(), eta));
  }

  /** What to tell a user whose solve got no further than this. */
  Diagnosis diagnoseStall() {

    String stalled = String.format(Locale.ROOT, "the error stopped falling at %.1e", error);
    if (instance.epsilon() == 0) {
      return Diagnosis.of(
          stalled, Remedies.LOOSEN_TOLERANCE, Remedy.of("set eps above 0").by("give", "eps"));
    }
    return Diagnosis.of(
        String.format(
            Locale.ROOT,
            "%s, with potentials %.0e times eps",
            stalled,
            magnitude() / instance.epsilon()),
        Remedies.LOOSEN_TOLERANCE,
        Remedies.RAISE_EPSILON,
        Remedy.of("solve with eps 0").by("use", "eps", "0"));
  }

  /** Frees the stored kernel. */
  @Override
  public void close() {
    kernel.ifPresent(TruncatedKernel::close);
    kernel = Optional.empty();
  }
}
