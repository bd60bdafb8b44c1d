package org.sluice.solver.common;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.backend.cpu.pairs.Softmin;
import org.sluice.certificate.Feasibility;
import org.sluice.certificate.StrongComponents;
import org.sluice.geometry.Geometry;
import org.sluice.geometry.Hierarchy;
import org.sluice.geometry.MatrixGeometries;
import org.sluice.numeric.Buckets;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Certificate;
import org.sluice.transport.ListedPairs;
import org.sluice.transport.Status;

/**
 * A solve as an entropic solver sees it when some listed pairs carry no mass in any feasible plan.
 * The dual then has no maximum, and its potentials would drift apart for ever. So the solver gets
 * only the pairs within {@link StrongComponents}. Its answers have each component's potentials
 * shifted until the other pairs' masses vanish, and are certified on the whole problem.
 */
public final class UsablePairs implements SolveContext {
  private record Shifted(Candidate original, Candidate shifted) {}

  private final SolveContext whole;
  private final ListedPairs pairs;
  private final int[] components;
  private final Buckets rowsByComponent;
  private final Presolve presolve;
  private final Hierarchy hierarchy;
  private Optional<Shifted> last = Optional.empty();

  private UsablePairs(SolveContext whole, StrongComponents found, Geometry usable) {
    this.whole = whole;
    Instance instance = whole.instance();
    pairs = instance.geometry().listedPairs().orElseThrow();
    components = found.ofNode();
    rowsByComponent = Buckets.of(components, instance.n(), found.count());
    presolve = whole.presolve().withGeometry(usable);
    hierarchy = new Hierarchy(usable, instance.source().weights(), instance.target().weights());
  }

  /** Runs the solver, on the usable pairs alone if ε &gt; 0 and there are others. */
  public static SolverExit solve(
      SolveContext whole, Feasibility feasibility, Function<SolveContext, SolverExit> solver) {
    Instance instance = whole.instance();
    if (instance.epsilon() == 0 || feasibility.components().isEmpty()) {
      return solver.apply(whole);
    }
    StrongComponents found = feasibility.components().get();
    int[] of = found.ofNode();
    int n = instance.n();
    Geometry usable =
        MatrixGeometries.ofKept(
            instance.geometry().listedPairs().orElseThrow(), (i, j) -> of[i] == of[n + j]);
    if (usable.pairs() == instance.geometry().pairs()) {
      return solver.apply(whole);
    }
    try {
      var context = new UsablePairs(whole, found, usable);
      SolverExit exit = solver.apply(context);
      return new SolverExit(
          exit.candidate().map(context::shifted),
          exit.iterations(),
          exit.otherwise(),
          exit.diagnosis());
    } finally {
      whole.cpu().releaseIf(usable::equals);
    }
  }

  /** The engine knows a candidate that it has just certified by its identity. */
  @SuppressWarnings("ReferenceEquality")
  private Candidate shifted(Candidate candidate) {
    if (last.filter(known -> known.original() == candidate || known.shifted() == candidate)
        .isEmpty()) {
      last = Optional.of(new Shifted(candidate, shift(candidate)));
    }
    return last.orElseThrow().shifted();
  }

  private Candidate shift(Candidate candidate) {
    int n = pairs.rows();
    double[] shifts = shifts(candidate.g());
    double[] g = new double[pairs.columns()];
    Arrays.setAll(g, j -> candidate.g()[j] + shifts[components[n + j]]);
    if (!(candidate.plan() instanceof Coupling.Gibbs plan)) {
      return new Candidate(candidate.plan(), g);
    }
    double[] f = new double[n];
    Arrays.setAll(f, i -> plan.f()[i] - shifts[components[i]]);
    return Candidate.of(new Coupling.Gibbs(f, g, plan.eta()));
  }

  /**
   * The least shifts that put each unusable pair so far above its row's best that no sum sees it.
   * Such a pair leads to an earlier component, whose shift is by then known.
   */
  private double[] shifts(double[] g) {
    int n = pairs.rows();
    double margin = Softmin.lossless(g.length) * instance().epsilon();
    double[] shifts = new double[rowsByComponent.start().length - 1];
    for (int i : rowsByComponent.order()) {
      double usable = Double.POSITIVE_INFINITY;
      double unusable = Double.POSITIVE_INFINITY;
      for (int entry = pairs.start(i); entry < pairs.start(i + 1); entry++) {
        int j = pairs.column(entry);
        double value = pairs.cost(entry) - g[j];
        if (components[n + j] == components[i]) {
          usable = Math.min(usable, value);
        } else {
          unusable = Math.min(unusable, value - shifts[components[n + j]]);
        }
      }
      double needed = usable + margin - unusable;
      if (needed > shifts[components[i]]) {
        shifts[components[i]] = needed;
      }
    }
    return shifts;
  }

  @Override
  public Certificate certificate(Candidate candidate) {
    return whole.certificate(shifted(candidate));
  }

  @Override
  public Optional<Candidate> certifiedOrRepaired(Candidate candidate) {
    return whole.certifiedOrRepaired(shifted(candidate));
  }

  @Override
  public void forgetCandidate() {
    last = Optional.empty();
    whole.forgetCandidate();
  }

  @Override
  public Presolve presolve() {
    return presolve;
  }

  @Override
  public Hierarchy hierarchy() {
    return hierarchy;
  }

  @Override
  public Backend backend() {
    return whole.backend();
  }

  @Override
  public CpuBackend cpu() {
    return whole.cpu();
  }

  @Override
  public double tolerance() {
    return whole.tolerance();
  }

  @Override
  public IterationBudget startBudget(long defaultMaxIterations) {
    return whole.startBudget(defaultMaxIterations);
  }

  @Override
  public Optional<Status> stopRequest() {
    return whole.stopRequest();
  }

  @Override
  public Optional<double[]> warmStart() {
    return whole.warmStart();
  }

  @Override
  public boolean observed() {
    return whole.observed();
  }

  @Override
  public void report(long iteration, double marginalError, double mass, OptionalDouble cost) {
    whole.report(iteration, marginalError, mass, cost);
  }
}
