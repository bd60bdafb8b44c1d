package org.sluice.gromov;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.sluice.core.Heap;
import org.sluice.core.Remedies;
import org.sluice.gromov.GromovWasserstein.Ending;
import org.sluice.gromov.GromovWasserstein.Measured;
import org.sluice.numeric.DeadlineExceeded;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Workers;
import org.sluice.outer.InnerSolves;
import org.sluice.outer.TimeBudget;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.solver.presolve.Presolve;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Plan;
import org.sluice.transport.Status;

/**
 * Runs a {@link Search} from each start, a step of each at a time, and keeps the best. Which are
 * dropped depends only on their values after a round, so the answer does not depend on timing.
 */
final class GromovSolve {
  private static final long DEFAULT_MAX_ITERATIONS = 10_000;

  /**
   * The most that the sums of the caller's start may be off the weights, as a share of the mass.
   */
  private static final double MAX_START_ERROR = 1e-3;

  /**
   * Up to this many pairs, a thread for each start is quicker than all threads for each in turn.
   */
  private static final long MAX_SIDE_BY_SIDE_PAIRS = 1 << 22;

  /** A search is dropped if this many steps like its last would not catch up with the best. */
  private static final double CATCH_UP_STEPS = 10;

  /** Two plans that share this much of their mass are taken to lead to the same optimum. */
  private static final double SAME_OPTIMUM_OVERLAP = 0.5;

  private final GromovProblem problem;
  private final Options options;
  private final TimeBudget budget;
  private final Thread owner = Thread.currentThread();
  private final List<Search> running = new ArrayList<>();
  private Optional<Search> bestEnded = Optional.empty();

  /** The plan a ⊗ b, for a run that is stopped before any search has one. */
  private Optional<Measured> fallback = Optional.empty();

  private long iterations;
  private volatile boolean stopped;

  GromovSolve(GromovProblem problem, Options options) {
    this.problem = problem;
    this.options = options;
    budget = new TimeBudget(options);
  }

  GromovWasserstein run() {
    Presolve.balancingFactor(problem.mass(), Sum.of(problem.targetWeights()));
    problem.start().ifPresent(this::requireFits);
    Workers workers = workers(options.threads());
    try {
      return answer(search(workers));
    } catch (DeadlineExceeded late) {
      return answer(Optional.of(LocalStatus.TIME_LIMIT));
    } finally {
      running.forEach(Search::close);
      workers.setDeadline(OptionalLong.empty());
      workers.close();
    }
  }

  private void requireFits(Plan start) {
    double error = Iterate.marginalError(problem, start);
    if (!(error <= MAX_START_ERROR)) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "the start's row and column sums differ from the weights by %.3g of the mass",
              error));
    }
  }

  private Workers workers(int threads) {
    var workers = new Workers(threads);
    workers.setDeadline(budget.deadline());
    return workers;
  }

  /** Returns the limit that cut the run short, if one did. */
  private Optional<LocalStatus> search(Workers workers) {
    Objective objective =
        LowRankObjective.of(problem, workers)
            .orElseGet(() -> new StoredObjective(problem, workers));
    var plan = new ProductPlan(problem.sourceWeights(), problem.targetWeights());
    Iterate product = Iterate.measured(problem, plan, objective.at(plan, workers));
    double productDistortion = product.evaluation().distortion();
    if (problem.start().isEmpty() && Double.isFinite(product.smooth())) {
      fallback = Optional.of(new Measured(product, OptionalDouble.empty(), Optional.empty()));
    }
    List<Start> starts =
        problem
            .start()
            .<List<Start>>map(
                given -> List.of(new Start.At(product.movedTo(problem, given, workers))))
            .orElseGet(() -> objective.starts(product, workers, budget.remainingUnobserved()));
    int atOnce =
        (int) Math.max(1, Math.min(starts.size(), Heap.budget() / 2 / objective.bytesPerSearch()));
    for (int first = 0; first < starts.size(); first += atOnce) {
      List<Start> group = starts.subList(first, Math.min(starts.size(), first + atOnce));
      boolean sideBySide =
          group.size() > 1 && (long) plan.rows() * plan.columns() <= MAX_SIDE_BY_SIDE_PAIRS;
      for (Start start : group) {
        int threads =
            sideBySide ? Math.max(1, options.threads() / group.size()) : options.threads();
        running.add(
            new Search(
                problem,
                objective,
                start,
                productDistortion,
                options.tolerance(),
                workers(threads)));
      }
      Optional<LocalStatus> limit = race(workers, sideBySide);
      if (limit.isPresent()) {
        return limit;
      }
    }
    return Optional.empty();
  }

  private Optional<LocalStatus> race(Workers workers, boolean sideBySide) {
    while (!running.isEmpty()) {
      Optional<LocalStatus> limit = limit();
      if (limit.isPresent()) {
        return limit;
      }
      if (sideBySide && running.size() > 1) {
        workers.run(running.size(), k -> step(running.get(k), running.get(k).workers()));
      } else {
        running.forEach(search -> step(search, workers));
      }
      if (mustStop()) {
        return Optional.of(LocalStatus.INTERRUPTED);
      }
      iterations++;
      report();
      Optional<LocalStatus> stop =
          running.stream()
              .flatMap(search -> search.ending().stream())
              .map(Ending::status)
              .filter(
                  status -> status == LocalStatus.TIME_LIMIT || status == LocalStatus.INTERRUPTED)
              .findFirst();
      if (stop.isPresent()) {
        return stop;
      }
      retire();
    }
    return Optional.empty();
  }

  private void step(Search search, Workers workers) {
    if (!mustStop()) {
      search.step(InnerSolves.options(budget).stopWhen(this::mustStop), workers);
    }
  }

  private Optional<LocalStatus> limit() {
    boolean spent = iterations >= options.maxIterations().orElse(DEFAULT_MAX_ITERATIONS);
    return budget
        .stopRequest()
        .map(LocalStatus::of)
        .or(() -> spent ? Optional.of(LocalStatus.ITERATION_LIMIT) : Optional.empty());
  }

  /** Only the caller's thread asks the caller's condition, which need not be safe for others. */
  private boolean mustStop() {
    if (Thread.currentThread().equals(owner)
        && options.stopWhen().filter(BooleanSupplier::getAsBoolean).isPresent()) {
      stopped = true;
    }
    return stopped || owner.isInterrupted();
  }

  /** Takes out the searches that have ended, and those that are too far behind. */
  private void retire() {
    Search best = best().orElseThrow();
    for (Search search : List.copyOf(running)) {
      boolean behind =
          !search.equals(best)
              && (best.isGloballyOptimal()
                  || (search.mayBeDropped()
                      && (search.value() - CATCH_UP_STEPS * search.lastGain() > best.value()
                          || follows(search))));
      if (search.ending().isPresent()) {
        bestEnded = Optional.of(bestEnded.map(other -> better(other, search)).orElse(search));
      }
      if (search.ending().isPresent() || behind) {
        running.remove(search);
        search.close();
      }
    }
  }

  /** Whether a search is bound for the same optimum as one that is ahead of it. */
  private boolean follows(Search search) {
    return Stream.concat(bestEnded.stream(), running.stream())
        .anyMatch(
            other ->
                !other.equals(search)
                    && !search.beats(other)
                    && search.overlap(other) >= SAME_OPTIMUM_OVERLAP);
  }

  private Optional<Search> best() {
    return Stream.concat(bestEnded.stream(), running.stream()).reduce(GromovSolve::better);
  }

  private static Search better(Search first, Search second) {
    return second.beats(first) ? second : first;
  }

  private void report() {
    Optional<Iterate> best = measured().map(Measured::iterate);
    if (best.isPresent() && options.observer().isPresent()) {
      options
          .observer()
          .get()
          .onProgress(
              new Progress(
                  iterations,
                  budget.seconds(),
                  best.get().marginalError(),
                  problem.mass(),
                  best.get().objective()));
    }
  }

  private Optional<Measured> measured() {
    return best().flatMap(Search::measured).or(() -> fallback);
  }

  private GromovWasserstein answer(Optional<LocalStatus> limit) {
    Ending ending =
        limit
            .map(
                status ->
                    new Ending(
                        status, Optional.of(Remedies.forStop(Status.valueOf(status.name())))))
            .orElseGet(() -> best().flatMap(Search::ending).orElseThrow());
    return new GromovWasserstein(
        problem,
        measured(),
        ending,
        iterations,
        budget.seconds(),
        best().map(Search::backend).orElse("cpu"));
  }
}
