package org.sluice.report;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.sluice.solver.Options;
import org.sluice.solver.Solver;
import org.sluice.transport.Cost;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.ListedPairs;
import org.sluice.transport.Problem;
import org.sluice.transport.Status;

/**
 * Compares solvers on one problem over a list of ε. Immutable: each setter returns a new
 * comparison.
 *
 * <p>The exact solver runs once, at ε = 0, and every other solver at each ε.
 */
public final class Comparison {
  /** Some solvers never converge at a small ε, so every run has a limit. */
  private static final Duration DEFAULT_TIME_LIMIT = Duration.ofSeconds(10);

  /** The typical cost is taken from a grid of this many rows and columns. */
  private static final int COST_SAMPLES = 50;

  static final String EXACT = "exact";

  /** Keeps the default values of ε well within the range of a double. */
  private static final int MAX_EXPONENT = 280;

  /**
   * The code is mostly compiled after the first ε, so later warm-ups are shorter by this factor.
   */
  private static final int LATER_WARM_UP_DIVISOR = 3;

  private final Problem problem;
  private final List<Double> epsilons;
  private final List<Options> solverOptions;
  private final Duration warmUp;

  private Comparison(
      Problem problem, List<Double> epsilons, List<Options> solverOptions, Duration warmUp) {
    this.warmUp = warmUp;
    this.problem = problem;
    this.epsilons = epsilons;
    this.solverOptions = solverOptions;
  }

  /**
   * Every solver that takes the problem's marginals, at three powers of ten from about 1e-2 to 1e-4
   * of the typical cost.
   */
  public static Comparison of(Problem problem) {
    long top =
        Math.max(
            -MAX_EXPONENT, Math.min(MAX_EXPONENT, Math.round(Math.log10(typical(problem.cost())))));
    double[] epsilons =
        IntStream.of(2, 3, 4).mapToDouble(k -> Double.parseDouble("1e" + (top - k))).toArray();
    List<Options> allSolvers =
        defaultSolvers(problem).stream()
            .map(name -> Options.defaults().solver(Solver.named(name)))
            .toList();
    return new Comparison(problem, List.of(), List.of(), SolverBenchmark.DEFAULT_WARM_UP)
        .epsilons(epsilons)
        .solvers(allSolvers);
  }

  /** Every name but {@code auto}, which would only repeat another. */
  public static List<String> defaultSolvers() {
    return Solver.names().stream().filter(name -> !name.equals("auto")).toList();
  }

  /** Those of the {@link #defaultSolvers()} that take this problem's marginals. */
  public static List<String> defaultSolvers(Problem problem) {
    if (problem.marginals().isBalanced()) {
      return defaultSolvers();
    }
    var check = new MarginalCheck(problem);
    check.requireValid();
    return defaultSolvers().stream()
        .filter(name -> check.refusal(Solver.named(name)).isEmpty())
        .toList();
  }

  /** Costs on an even grid of rows and columns, or evenly spaced among the listed pairs. */
  private static DoubleStream sample(Cost cost) {
    int count = COST_SAMPLES * COST_SAMPLES;
    Optional<ListedPairs> listed = cost.listedPairs();
    if (listed.isPresent()) {
      ListedPairs pairs = listed.get();
      return IntStream.range(0, pairs.size() == 0 ? 0 : count)
          .mapToDouble(k -> pairs.cost((int) ((long) pairs.size() * k / count)));
    }
    return IntStream.range(0, count)
        .mapToDouble(
            k ->
                cost.at(
                    (int) ((long) cost.rows() * (k / COST_SAMPLES) / COST_SAMPLES),
                    (int) ((long) cost.columns() * (k % COST_SAMPLES) / COST_SAMPLES)));
  }

  /** The median size of a sample of costs, which a few huge ones do not move. */
  private static double typical(Cost cost) {
    double[] sizes =
        sample(cost)
            .map(Math::abs)
            .filter(size -> size > 0 && Double.isFinite(size))
            .sorted()
            .toArray();
    return sizes.length == 0 ? 1 : sizes[sizes.length / 2];
  }

  /** The values of ε, in the cost's own units. They run from the largest to the smallest. */
  public Comparison epsilons(double... values) {
    if (values.length == 0) {
      throw new InvalidInputException("a comparison needs at least one eps");
    }
    List<Double> checked =
        Arrays.stream(values)
            .mapToObj(value -> problem.epsilon(value).epsilon())
            .distinct()
            .sorted(Comparator.reverseOrder())
            .toList();
    return new Comparison(problem, checked, solverOptions, warmUp);
  }

  /** The solvers, each with its own options. One without a time limit gets 10 s for each ε. */
  public Comparison solvers(List<Options> options) {
    if (options.isEmpty()) {
      throw new InvalidInputException("a comparison needs at least one solver");
    }
    List<String> names = options.stream().map(each -> each.solver().name()).toList();
    for (String name : names) {
      if (names.indexOf(name) != names.lastIndexOf(name)) {
        throw new InvalidInputException("solver " + name + " is listed twice");
      }
    }
    List<Options> limited =
        options.stream().map(o -> o.timeLimit(o.timeLimit().orElse(DEFAULT_TIME_LIMIT))).toList();
    return new Comparison(problem, epsilons, limited, warmUp);
  }

  /**
   * How long each solver may run untimed, for the JIT compiler's sake: 3 s by default. It gets a
   * third of that again at each further ε.
   */
  public Comparison warmUp(Duration longest) {
    if (longest.isNegative()) {
      throw new InvalidInputException("warm-up must not be negative");
    }
    return new Comparison(problem, epsilons, solverOptions, longest);
  }

  /** Runs the trials, one at a time. An interrupted trial is the last. */
  public ComparisonReport run() {
    return run(trial -> {});
  }

  /** As {@link #run()}, and gives the listener each trial as it ends. */
  public ComparisonReport run(Consumer<Trial> listener) {
    // Unequal totals are bad input, and not the failure of any one solver.
    new MarginalCheck(problem).requireValid();
    List<Trial> trials = new ArrayList<>();
    List<Double> all = new ArrayList<>(epsilons);
    if (!all.contains(0.0)) {
      all.add(0.0);
    }
    for (double epsilon : all) {
      for (Options options : solverOptions) {
        boolean exact = options.solver().name().equals(EXACT);
        if (exact ? epsilon == 0 : epsilons.contains(epsilon)) {
          Duration longest =
              exact || epsilon == all.get(0) ? warmUp : warmUp.dividedBy(LATER_WARM_UP_DIVISOR);
          Trial trial = new SolverBenchmark(problem.epsilon(epsilon), options, longest).measure();
          trials.add(trial);
          listener.accept(trial);
          if (trial.ended(Status.INTERRUPTED)) {
            return new ComparisonReport(problem, solverOptions, trials);
          }
        }
      }
    }
    return new ComparisonReport(problem, solverOptions, trials);
  }
}
