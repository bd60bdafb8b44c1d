package org.sluice.certificate;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.pairs.PairSearch;
import org.sluice.numeric.Sum;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.GivenProblem;
import org.sluice.problem.Instance;
import org.sluice.transport.Certificate;

/**
 * A plan's sums, by the quickest pass that is accurate enough, and the dual bound of its
 * potentials.
 */
final class MeasuredPlan {
  final Coupling plan;
  final PlanStatistics sums;
  final DualBound dual;

  private final Instance instance;
  private final PairSearch search;
  private final Optional<SeparableSums> separable;

  MeasuredPlan(
      GivenProblem given,
      CpuGeometry geometry,
      PairSearch search,
      Candidate candidate,
      double tolerance) {
    this.search = search;
    instance = given.instance();
    plan = candidate.plan();
    // Separable sums find no best columns. Their plans are wide, so any order of the rows will do.
    int[] bestColumns = new int[instance.n()];
    Optional<SeparableSums> byAxes = SeparableSums.of(instance, geometry, plan);
    Optional<PlanStatistics> quick =
        byAxes.map(SeparableSums::unscaled).filter(found -> isAccurate(found, tolerance));
    separable = quick.isPresent() ? byAxes : Optional.empty();
    sums = quick.orElseGet(() -> PlanSums.of(instance, search, plan, bestColumns));
    double[] g = RelaxedDual.withinDomain(instance, candidate.g());
    Optional<DualBound> fromSums =
        plan instanceof Coupling.Gibbs gibbs
                && gibbs.eta() == instance.epsilon()
                && Arrays.equals(gibbs.g(), g)
            ? DualBound.ofRowSums(given, gibbs, sums, bestColumns)
            : Optional.empty();
    dual = fromSums.orElseGet(() -> DualBound.of(given, search, g));
  }

  /**
   * Separable sums round more than a pass over the pairs does, which the tightest tolerances show.
   */
  private boolean isAccurate(PlanStatistics quick, double tolerance) {
    double charge = quick.sumRounding() * PrimalBound.price(instance) + quick.objectiveRounding();
    return charge
        <= Certifier.MAX_SHORTCUT_SHARE
            * tolerance
            * (quick.magnitude() + instance.epsilon() * instance.mass());
  }

  boolean isSeparable() {
    return separable.isPresent();
  }

  /** The sums of diag(rowScales) P diag(columnScales), which take another pass. */
  PlanStatistics scaled(double[] rowScales, double[] columnScales) {
    return separable.isPresent()
        ? separable.get().scaled(rowScales, columnScales)
        : PlanSums.scaled(instance, search, plan, rowScales, columnScales);
  }

  /** A Gibbs plan at ε is handed out with its own potentials, and any other with these. */
  Certified certified(
      double[] f,
      double[] g,
      Certificate certificate,
      boolean audited,
      Optional<Coupling> repaired) {
    double mass = Sum.of(sums.rowSums());
    return plan instanceof Coupling.Gibbs gibbs && gibbs.eta() == instance.epsilon()
        ? new Certified(plan, gibbs.f(), gibbs.g(), mass, certificate, audited, repaired)
        : new Certified(plan, f, g, mass, certificate, audited, repaired);
  }
}
