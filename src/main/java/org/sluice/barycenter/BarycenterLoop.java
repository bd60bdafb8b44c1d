package org.sluice.barycenter;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.certificate.Certified;
import org.sluice.core.Heap;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Rounding;
import org.sluice.numeric.Vectors;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.transport.Certificate;
import org.sluice.transport.Status;

/**
 * Runs {@link BregmanProjections} on one back end, with {@link Anderson} acceleration, while η
 * falls to ε. An extrapolated step that makes things worse is taken back.
 */
final class BarycenterLoop {

  private static final long DEFAULT_MAX_ITERATIONS = 20_000;

  /** More differences than this save few iterations. They may fill this share of the heap. */
  private static final int MAX_DEPTH = 40;

  private static final double HISTORY_SHARE = 0.25;

  /** The first η is about this share of the range of the costs, where a cold start is quick. */
  private static final double FIRST_ETA_SHARE = 1.0 / 128;

  /** η falls by this factor whenever the error is under the next constant. */
  private static final double ETA_RATIO = 2;

  private static final double STAGE_ERROR = 0.03;

  /** A larger range is that of a few huge costs, which no plan uses. */
  private static final int MAX_STAGES = 40;

  /** An extrapolation may raise the error to this many times the least so far. */
  private static final double MAX_ERROR_GROWTH = 4;

  /** The first certificate is tried at an error of this share of the tolerance. */
  private static final double FIRST_ERROR_SHARE = 0.1;

  /** After one that fails, the error must fall by a factor between these. */
  private static final double MIN_PROGRESS = 2;

  private static final double MAX_PROGRESS = 100;

  /** Potentials are good to about so many roundings of their size. */
  private static final double NOISE_ROUNDINGS = 64;

  /** An error as small as that noise has stalled if so many iterations do not lower it. */
  private static final int STALLED_ITERATIONS = 50;

  private final ActiveProblem problem;
  private final InputWorkers workers;
  private final BregmanProjections projections;
  private final BarycenterCertifier certifier;
  private final MassChange massChange;
  private final Options options;
  private final TimeBudget budget;
  private final double epsilon;

  private long iterations;
  private long bestIteration;
  private Optional<BregmanProjections.Iterate> best = Optional.empty();
  private Optional<BarycenterCertifier.Measured> measured = Optional.empty();

  /** The error at which the next certificate is due. */
  private double wantedError;

  /** Whether the best iterate's masses have stopped moving. */
  private boolean settled;

  BarycenterLoop(
      ActiveProblem problem,
      InputWorkers workers,
      BarycenterCertifier certifier,
      Options options,
      TimeBudget budget) {
    this.problem = problem;
    this.workers = workers;
    this.certifier = certifier;
    this.options = options;
    this.budget = budget;
    projections = new BregmanProjections(problem, workers);
    epsilon = problem.given.epsilon();
    massChange = new MassChange(problem.rows.length, problem.given.debiased(), options.tolerance());
    wantedError = FIRST_ERROR_SHARE * options.tolerance();
  }

  Barycenter run(String backend) {
    Status status;
    try {
      status = iterate();
      if (measured.isEmpty() && status != Status.INFEASIBLE) {
        measured = best.map(certifier::certify);
      }
    } catch (DeadlineExceeded late) {
      status = workers.deadline().stopRequest().orElse(Status.TIME_LIMIT);
    }
    if (best.isEmpty()) {
      return Barycenter.unstarted(problem.given, status, budget.seconds());
    }
    double[] masses =
        measured.isPresent() ? measured.get().masses() : problem.forUser(best.get().masses());
    Certificate proof =
        measured.map(BarycenterCertifier.Measured::certificate).orElse(Certified.NOTHING);

    return new Barycenter(
        masses,
        proof,
        proof.meets(options.tolerance()) ? Status.CONVERGED : status,
        settled,
        new Barycenter.Effort(iterations, budget.seconds(), backend),
        WarmStart.of(problem, best.get(), masses));
  }

  /** Returns the status to report unless the certificate grants convergence. */
  private Status iterate() {
    BregmanProjections.Iterate current = start();
    if (!Double.isFinite(current.dual())) {
      return Status.NUMERICAL_FAILURE;
    }
    Anderson anderson = acceleratorFor(current.state());

    double leastError = current.error();
    while (true) {
      Optional<Status> end = remember(current).or(this::stopRequest);
      if (end.isPresent()) {
        return end.get();
      }
      if (current.eta() > epsilon && current.error() <= STAGE_ERROR) {
        double eta = Math.max(epsilon, current.eta() / ETA_RATIO);
        current = projections.at(projections.rescaled(current.next(), current.eta(), eta), eta);
        anderson.restart();
        leastError = current.error();
      } else {
        Optional<double[][]> proposal = propose(anderson, current);
        BregmanProjections.Iterate trial =
            projections.at(proposal.orElse(current.next()), current.eta());
        if (proposal.isPresent() && !improves(trial, current, leastError)) {
          // With no history, the next step is a plain one.

          anderson.restart();
          leastError = current.error();
        } else if (Double.isFinite(trial.dual())) {

          current = trial;
          leastError = Math.min(leastError, trial.error());
        } else {
          return Status.NUMERICAL_FAILURE;
        }
      }
      iterations++;
      report(current);
    }
  }

  private Optional<double[][]> propose(Anderson anderson, BregmanProjections.Iterate from) {
    return anderson
        .extrapolate(from.state(), from.next(), projections.scales(from))
        .map(
            state -> problem.given.debiased() ? projections.withinTrustRegion(state, from) : state);
  }

  private Anderson acceleratorFor(double[][] state) {
    int size = Arrays.stream(state).mapToInt(block -> block.length).sum();
    double fitting = HISTORY_SHARE * Heap.budget() / (2.0 * Double.BYTES * size);
    int depth = (int) Math.max(1, Math.min(Math.min(MAX_DEPTH, size), fitting));
    return new Anderson(depth, size, workers.cpu().workers());
  }

  private BregmanProjections.Iterate start() {
    if (problem.given.debiased() && hasOneDistinctInput()) {
      return projections.at(stateOfInputItself(), epsilon);
    }
    Optional<WarmStart> warm = problem.given.warmStart().map(Barycenter::warmStart);
    Optional<double[][]> state = warm.flatMap(start -> start.stateFor(problem, workers.softmins()));
    if (state.isPresent()) {
      double from = warm.orElseThrow().eta();
      double eta = Math.max(epsilon, from / ETA_RATIO);
      return projections.at(projections.rescaled(state.get(), from, eta), eta);
    }
    Geometry.CostRange range = problem.geometry().costRange();
    double eta = epsilon;
    for (int stage = 0;
        stage < MAX_STAGES && eta * ETA_RATIO <= FIRST_ETA_SHARE * (range.high() - range.low());
        stage++) {
      eta *= ETA_RATIO;
    }
    return projections.at(projections.coldStart(eta), eta);
  }

  private boolean hasOneDistinctInput() {
    ActiveProblem.Input first = problem.inputs.get(0);
    return problem.inputs.stream()
        .allMatch(
            input ->
                Arrays.equals(input.support(), first.support())
                    && Arrays.equals(input.masses(), first.masses()));
  }

  /** A measure is its own debiased barycenter, and every plan is then its plan to itself. */
  private double[][] stateOfInputItself() {
    ActiveProblem.Input input = problem.inputs.get(0);
    double[] masses = problem.atColumns(0, input.masses());
    Arrays.setAll(masses, j -> Math.max(masses[j], Double.MIN_NORMAL));
    double[] p = workers.softmins().symmetricPotential(masses, epsilon, 0);
    double[][] state = new double[problem.inputs.size() + 1][];
    Arrays.fill(state, Vectors.select(p, input.support()));
    state[problem.inputs.size()] = p;
    return state;
  }

  /** The debiased problem is a saddle, so there only the error can judge a step. */
  private boolean improves(
      BregmanProjections.Iterate trial, BregmanProjections.Iterate current, double leastError) {
    if (!Double.isFinite(trial.dual() + trial.error())) {
      return false;
    }
    double gain = problem.given.debiased() ? 0 : trial.dual() - current.dual();
    double noise = noise(current);
    return gain > noise || (gain >= -noise && trial.error() <= MAX_ERROR_GROWTH * leastError);
  }

  /** About the rounding of a potential. */
  private double noise(BregmanProjections.Iterate iterate) {
    double size = iterate.eta() + Math.abs(iterate.dual());
    for (int k = 0; k < problem.inputs.size(); k++) {
      size = Math.max(size, Vectors.maxNorm(iterate.state()[k]));
    }
    return NOISE_ROUNDINGS * Rounding.UNIT * size;
  }

  /** Keeps the iterate if it is the best so far, and says whether that ends the run. */
  private Optional<Status> remember(BregmanProjections.Iterate iterate) {
    if (problem.geometry().forbidsPairs()
        && iterate.dual() > problem.geometry().costRange().high() + noise(iterate)) {
      return Optional.of(Status.INFEASIBLE);
    }
    if (best.isPresent()
        && best.get().eta() == iterate.eta()
        && !(iterate.error() < best.get().error())) {
      boolean stalled =
          iterations - bestIteration > STALLED_ITERATIONS
              && best.get().error() <= noise(iterate) / iterate.eta();
      return stalled ? Optional.of(Status.NUMERICAL_FAILURE) : Optional.empty();
    }
    best = Optional.of(iterate);
    bestIteration = iterations;
    measured = Optional.empty();
    if (iterate.eta() > epsilon) {
      return Optional.empty();
    }
    settled =
        iterate.error() <= noise(iterate) / epsilon
            || massChange.hasSettled(iterate.masses(), iterations);
    boolean waiting = !settled && massChange.isWorthWaiting(iterations);
    if (waiting || iterate.error() > wantedError) {
      return Optional.empty();
    }
    measured = Optional.of(certifier.certify(iterate));
    Certificate proof = measured.get().certificate();

    double excess = MIN_PROGRESS * proof.gap() / options.tolerance();
    wantedError =
        iterate.error() / (excess < MAX_PROGRESS ? Math.max(MIN_PROGRESS, excess) : MAX_PROGRESS);
    return proof.meets(options.tolerance()) ? Optional.of(Status.CONVERGED) : Optional.empty();
  }

  private Optional<Status> stopRequest() {
    return iterations >= options.maxIterations().orElse(DEFAULT_MAX_ITERATIONS)
        ? Optional.of(Status.ITERATION_LIMIT)
        : workers.deadline().stopRequest();
  }

  private void report(BregmanProjections.Iterate iterate) {
    options
        .observer()
        .ifPresent(
            observer ->
                observer.onProgress(
                    new Progress(iterations, budget.seconds(), iterate.error(), 1, Double.NaN)));
  }
}
