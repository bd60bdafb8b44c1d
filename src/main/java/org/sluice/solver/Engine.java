package org.sluice.solver;

import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import org.sluice.backend.Backend;
import org.sluice.backend.cpu.CpuBackend;
import org.sluice.certificate.Certified;
import org.sluice.certificate.Certifier;
import org.sluice.certificate.Feasibility;
import org.sluice.core.Remedies;
import org.sluice.geometry.Hierarchy;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Lazy;
import org.sluice.problem.Candidate;
import org.sluice.problem.Coupling;
import org.sluice.solver.common.IterationBudget;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;
import org.sluice.solver.common.UsablePairs;
import org.sluice.solver.presolve.PostsolvedResult;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.Certificate;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** One solve: runs a solver on a prepared instance, and lets the certificate judge its answer. */
final class Engine implements SolveContext {

  /** Up to this share of the mass, an infeasibility may be the rounding of the user's weights. */
  private static final double WEIGHT_ROUNDING = 0x1p-52;

  private record Checked(Candidate candidate, Certified certified) {}

  private final Presolve presolve;
  private final Presolve forResult;
  private final Hierarchy hierarchy;
  private final CpuBackend cpu;
  private final Backend backend;
  private final Options options;
  private final long startNanos;
  private final Optional<double[]> warmStart;
  private final Thread owner = Thread.currentThread();
  private final Lazy<Feasibility> feasibility;
  private final Lazy<Certifier> certifier;
  private Optional<Checked> lastChecked = Optional.empty();
  private Optional<IterationBudget> budget = Optional.empty();
  private boolean outOfTime;
  private boolean auditFailed;

  /** The options name the solver that will run, never {@code auto}. */
  Engine(Preparation prepared, Backend backend, Options options, long startNanos) {
    this.presolve = prepared.presolve();
    this.forResult = prepared.forResult();
    this.hierarchy = prepared.hierarchy();
    this.cpu = prepared.cpu();
    this.backend = backend;
    this.options = options;
    this.startNanos = startNanos;
    this.warmStart = options.warmStart().map(presolve::targetPotentials);
    feasibility = new Lazy<>(() -> Feasibility.of(presolve, cpu.workers()));
    certifier =
        new Lazy<>(
            () ->
                new Certifier(
                    presolve,
                    cpu.open(instance().geometry()),
                    feasibility::get,
                    plan -> backend.certificatePasses(instance(), plan)));
  }

  @Override
  public Optional<Coupling.Sparse> earlierPlan() {
    return options.warmPlan();
  }

  Result solve() {
    SolverExit exit = runSolver();
    return conclude(exit, exit.candidate().map(this::certifyInTime));
  }

  /** The result of a solve that had no time to start. */
  Result abandon() {
    Status status = stopRequest().orElse(Status.TIME_LIMIT);
    return conclude(
        new SolverExit(Optional.empty(), 0, status, Optional.empty()), Optional.empty());
  }

  private SolverExit runSolver() {
    try {
      double infeasible = feasibility.get().infeasibleShare();
      if (infeasible > WEIGHT_ROUNDING) {
        return SolverExit.failed(
            Status.INFEASIBLE, Optional.empty(), 0, diagnoseInfeasible(infeasible));
      }
      SolverExit exit = UsablePairs.solve(this, feasibility.get(), options.solver()::solve);
      return infeasible > 0 && exit.otherwise() == Status.NUMERICAL_FAILURE
          ? SolverExit.failed(
              exit.otherwise(), exit.candidate(), exit.iterations(), diagnoseInfeasible(infeasible))
          : exit;
    } catch (DeadlineExceeded late) {
      long iterations = budget.map(IterationBudget::count).orElse(0L);
      return SolverExit.outOfTime(lastChecked.map(Checked::candidate), iterations);
    }
  }

  private Certified certifyInTime(Candidate candidate) {
    try {
      return certify(candidate);
    } catch (DeadlineExceeded late) {
      outOfTime = true;
      return Certified.unmeasured(candidate, instance());
    }
  }

  private Result conclude(SolverExit exit, Optional<Certified> certified) {
    if (certified.isPresent() && !outOfTime) {
      Certificate proof = certified.get().certificate();
      var cost = OptionalDouble.of(proof.transportCost() / presolve.massScale());
      report(exit.iterations(), proof.marginalError(), certified.get().mass(), cost);
    }
    Status status = judge(exit.otherwise(), certified);
    return new PostsolvedResult(
        status,
        options.solver().name(),
        backend.name(),
        exit.iterations(),
        seconds(),
        status == Status.CONVERGED ? Optional.empty() : Optional.of(diagnose(status, exit)),
        forResult,
        certified);
  }

  private Diagnosis diagnoseInfeasible(double share) {
    double mass = share * instance().mass() * presolve.massScale();
    String cause =
        String.format(
            Locale.ROOT, "the forbidden pairs leave %.6g of the mass with nowhere to go", mass);
    Remedy allow = Remedy.of("allow more pairs");
    return share > WEIGHT_ROUNDING
        ? Diagnosis.of(cause, allow, Remedy.of("change the weights"))
        : Diagnosis.of(
            cause + ", which may be the rounding of the weights, so this plan has no upper bound",
            Remedy.of("give the weights as whole numbers"),
            allow);
  }

  /** Only the certificate grants convergence, and it does so however the solver came to stop. */
  private Status judge(Status otherwise, Optional<Certified> certified) {
    if (auditFailed) {
      return Status.NUMERICAL_FAILURE;
    }
    if (certified.isPresent() && certified.get().certificate().meets(tolerance())) {
      return Status.CONVERGED;
    }
    if (outOfTime && otherwise != Status.INTERRUPTED) {
      return Status.TIME_LIMIT;
    }
    return otherwise == Status.CONVERGED ? Status.NUMERICAL_FAILURE : otherwise;
  }

  private Diagnosis diagnose(Status status, SolverExit exit) {
    if (auditFailed) {
      return Diagnosis.of(
          "the fast search disagrees with a plain check of it, so nothing is proved",
          Remedy.of("report this fault in Sluice, with the input"));
    }
    if (exit.diagnosis().isPresent() && status == exit.otherwise()) {
      return exit.diagnosis().get();
    }
    return switch (status) {
      case ITERATION_LIMIT, INTERRUPTED -> Remedies.forStop(status);
      case TIME_LIMIT ->
          outOfTime || exit.candidate().isEmpty()
              ? Remedies.forTimeLimitBefore("any bounds")
              : Remedies.forStop(status);
      default ->
          Diagnosis.of(
              "double precision cannot certify this problem to the tolerance",
              Remedies.LOOSEN_TOLERANCE);
    };
  }

  @Override
  public Certificate certificate(Candidate candidate) {
    return certify(candidate).certificate();
  }

  @SuppressWarnings("ReferenceEquality")
  private Certified certify(Candidate candidate) {
    if (lastChecked.isEmpty() || lastChecked.get().candidate() != candidate) {
      lastChecked =
          Optional.of(new Checked(candidate, certifier.get().certify(candidate, tolerance())));
      auditFailed |= !lastChecked.get().certified().audited();
    }
    return lastChecked.get().certified();
  }

  @Override
  public Optional<Candidate> certifiedOrRepaired(Candidate candidate) {
    Certified certified = certify(candidate);
    return certified.certificate().meets(tolerance())
        ? Optional.of(candidate)
        : certified
            .repaired()
            .map(plan -> new Candidate(plan, candidate.g()))
            .filter(repaired -> certificate(repaired).meets(tolerance()));
  }

  @Override
  public void forgetCandidate() {
    lastChecked = Optional.empty();
  }

  @Override
  public Optional<Status> stopRequest() {
    if (auditFailed) {
      return Optional.of(Status.NUMERICAL_FAILURE);
    }
    if (owner.isInterrupted()
        || options.stopWhen().filter(BooleanSupplier::getAsBoolean).isPresent()) {
      return Optional.of(Status.INTERRUPTED);
    }
    Optional<Duration> limit = options.timeLimit();
    return limit.isPresent() && elapsed().compareTo(limit.get()) >= 0
        ? Optional.of(Status.TIME_LIMIT)
        : Optional.empty();
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNanos);
  }

  private double seconds() {
    return (double) elapsed().toNanos() * 1e-9;
  }

  @Override
  public boolean observed() {
    return options.observer().isPresent();
  }

  @Override
  public void report(long iteration, double marginalError, double mass, OptionalDouble cost) {
    if (observed()) {
      var progress =
          new Progress(
              iteration,
              seconds(),
              marginalError,
              mass * presolve.massScale(),
              cost.orElse(Double.NaN) * presolve.massScale());
      options.observer().orElseThrow().onProgress(progress);
    }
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
    return backend;
  }

  @Override
  public CpuBackend cpu() {
    return cpu;
  }

  @Override
  public double tolerance() {
    return options.tolerance();
  }

  @Override
  public IterationBudget startBudget(long defaultMaxIterations) {
    budget =
        Optional.of(
            new IterationBudget(this, options.maxIterations().orElse(defaultMaxIterations)));
    return budget.get();
  }

  @Override
  public Optional<double[]> warmStart() {
    return warmStart.map(double[]::clone);
  }
}
