package org.sluice.solver.sinkhorn;

import java.util.Optional;
import java.util.stream.Stream;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.StoredKernel;
import org.sluice.core.Remedies;
import org.sluice.geometry.CostScale;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.problem.Instance;
import org.sluice.solver.common.EpsilonSchedule;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Status;

/** The forms of Sinkhorn's iteration (Sinkhorn and Knopp, 1967; Cuturi, arXiv:1306.0895). */
public final class SinkhornMethods {
  /** Each stage divides η by this. Sinkhorn needs a closer start than Newton's method does. */
  private static final double ETA_RATIO = 3;

  /** The first η, as a share of the costs' spread. Above it, tens of iterations are enough. */
  private static final double START_SHARE = 0.058;

  /** A stage before the last only starts the next, so it stops at this error or this count. */
  private static final double STAGE_TOLERANCE = 1e-4;

  private static final long MAX_STAGE_ITERATIONS = 2000;

  /** Over-relaxation makes up for a rough start sooner than a stage could refine it. */
  private static final double RELAXED_STAGE_TOLERANCE = 3e-2;

  /** Under this marginal error, a missed tolerance is rounding and not a kernel's lost entries. */
  private static final double ROUNDING_ERROR = 1e-9;

  private static final Diagnosis LOG_OVERFLOW =
      Diagnosis.of("C/eps is past the range of double precision", Remedies.RAISE_EPSILON);
  private static final Diagnosis KERNEL_OVERFLOW =
      Diagnosis.of(
          "exp(-C/eps) or its scalings left the range of double precision",
          Remedies.useSolver("auto"),
          Remedies.useSolver("sinkhorn-scaling"),
          Remedies.RAISE_EPSILON);

  private SinkhornMethods() {}

  /** The textbook method, on the stored kernel exp(−C / ε). A warm start is absorbed into it. */
  public static SolverExit plain(SolveContext context) {
    Instance instance = context.instance();
    try (StoredKernel kernel = context.backend().storedKernel(instance)) {
      double[] f = new double[instance.n()];
      double[] g = start(context);
      if (context.warmStart().isPresent()) {
        try (GibbsOperator operator = context.backend().gibbsOperator(instance)) {
          operator.sweep(f, g, instance.epsilon(), 1);
        }
      }
      var absorbed = new Coupling.Gibbs(f, g, instance.epsilon());
      var iterate = new KernelIterate(kernel, absorbed, Double.POSITIVE_INFINITY);
      return checkForUnderflow(
          context, new SinkhornLoop(context, KERNEL_OVERFLOW).finish(iterate, Relaxation.NONE));
    }
  }

  /**
   * A kernel that lost entries can be balanced, and yet give a plan that is far from feasible. One
   * that overflowed gives no plan at all.
   */
  private static SolverExit checkForUnderflow(SolveContext context, SolverExit exit) {
    if (exit.otherwise() != Status.NUMERICAL_FAILURE) {
      return exit;
    }
    Certificate proof = context.certificate(exit.candidate().orElseThrow());
    // Under a penalty, lost entries show in the gap.
    double error =
        context.instance().isBalanced()
            ? proof.marginalError()
            : Math.max(proof.marginalError(), proof.gap());
    Optional<Candidate> usable = exit.candidate().filter(any -> Double.isFinite(error));
    return error < ROUNDING_ERROR
        ? exit
        : SolverExit.failed(Status.NUMERICAL_FAILURE, usable, exit.iterations(), KERNEL_OVERFLOW);
  }

  /** In the log domain, at the final ε throughout. */
  public static SolverExit logDomain(SolveContext context) {
    Instance instance = context.instance();
    try (GibbsOperator operator = context.backend().gibbsOperator(instance)) {
      return new SinkhornLoop(context, LOG_OVERFLOW)
          .finish(
              new LogDomainIterate(operator, instance.n(), start(context), instance.epsilon()),
              Relaxation.NONE);
    }
  }

  /** Stabilised, with ε-scaling. A warm start skips to the last stage. */
  public static SolverExit epsilonScaling(SolveContext context) {
    return inStages(context, STAGE_TOLERANCE, last -> Relaxation.NONE);
  }

  /**
   * As {@link #epsilonScaling}, and over-relaxed, unless steps past a clamp could make it diverge.
   */
  public static SolverExit relaxed(SolveContext context) {
    Instance instance = context.instance();
    boolean clamped =
        Stream.of(instance.source(), instance.target())
            .anyMatch(side -> side.prices().isPresent() && !side.isFixed());
    return clamped
        ? epsilonScaling(context)
        : inStages(context, RELAXED_STAGE_TOLERANCE, AdaptiveRelaxation::new);
  }

  /** The first stage's relaxation, given whether that stage is also the last. */
  @FunctionalInterface
  private interface FirstRelaxation {
    Relaxation of(boolean last);
  }

  private static SolverExit inStages(
      SolveContext context, double stageTolerance, FirstRelaxation first) {
    Instance instance = context.instance();
    double epsilon = instance.epsilon();
    try (StoredKernel kernel = context.backend().storedKernel(instance);
        GibbsOperator operator = context.backend().gibbsOperator(instance)) {
      var loop = new SinkhornLoop(context, LOG_OVERFLOW);
      var schedule = new EpsilonSchedule(ETA_RATIO, instance);
      double[] g = start(context);
      double target = Math.max(stageTolerance, context.tolerance());
      double eta =
          context.warmStart().isPresent()
              ? epsilon
              : schedule.first(
                  START_SHARE * CostScale.spread(instance.geometry(), epsilon), epsilon);
      Relaxation relaxation = first.of(eta == epsilon);
      while (eta > epsilon) {
        var stage = new StabilisedIterate(kernel, operator, instance.n(), g, eta, target);
        Optional<SolverExit> exit = loop.iterate(stage, relaxation, target, MAX_STAGE_ITERATIONS);
        if (exit.isPresent()) {
          return exit.get();
        }
        double next = schedule.next(eta, 1, epsilon);
        g = schedule.predict(stage.plan().g(), instance.target().weights(), eta, next);
        relaxation = relaxation.nextStage(eta / next, next == epsilon);
        eta = next;
      }
      return loop.finish(
          new StabilisedIterate(kernel, operator, instance.n(), g, epsilon, context.tolerance()),
          relaxation);
    }
  }

  private static double[] start(SolveContext context) {
    return context.warmStart().orElse(new double[context.instance().m()]);
  }
}
