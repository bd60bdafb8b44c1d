package org.sluice;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.sluice.solver.Options;
import org.sluice.solver.PreparedProblem;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Solves optimal transport problems.
 *
 * <pre>{@code
 * var problem = Problem.between(Measure.uniform(x), Measure.of(y, weights)).epsilon(1e-4);
 * Result result = Sluice.solve(problem);
 * }</pre>
 *
 * <p>Calls share no state, so several threads may solve at once.
 */
public final class Sluice {
  private Sluice() {}

  /** Solves with the fastest solver for the problem, to a tolerance of 1e-6. */
  public static Result solve(Problem problem) {
    return solve(problem, Options.defaults());
  }

  /**
   * Solves as the options say. A run that does not converge still returns: see {@link
   * Result#status()}.
   *
   * @throws InvalidInputException if the totals differ, or the solver cannot take this problem
   */
  public static Result solve(Problem problem, Options options) {
    return options.solver().solve(problem, options);
  }

  /** Solves a list of problems as {@link #solveAll(List, Options)} does, with the defaults. */
  public static List<Result> solveAll(List<Problem> problems) {
    return solveAll(problems, Options.defaults());
  }

  /**
   * Solves a list of problems on all cores and GPUs, and returns the results in order. Small
   * problems run one to a thread. A problem with a large share of the work, or of the heap, gets
   * that share of {@link Options#threads}. On GPUs, small problems share launches as in {@link
   * org.sluice.solver.Gpus#solveAll}, each with a thread of its own.
   *
   * <p>The time limit is each problem's, from its own start. The stop request, or interrupting the
   * caller, stops them all, and those that had not started are {@code interrupted}, with no plan.
   * The observer and the stop request are called from several threads at once.
   *
   * @throws InvalidInputException if a problem is refused, which stops the rest. The message starts
   *     with the problem's index, counting from 0
   */
  public static List<Result> solveAll(List<Problem> problems, Options options) {
    return solveAll(problems, Collections.nCopies(problems.size(), options));
  }

  /**
   * The same, with options for each problem, such as its warm start. The largest of their numbers
   * of threads bounds the whole. A stop request stops the problems whose options have it.
   *
   * @throws InvalidInputException also if the lists differ in length
   */
  public static List<Result> solveAll(List<Problem> problems, List<Options> options) {
    if (problems.size() != options.size()) {
      throw new InvalidInputException(
          "there are " + problems.size() + " problems, but options for " + options.size());
    }
    Iterator<Options> each = options.iterator();
    List<SolveQueue.Solve> solves = new ArrayList<>();
    for (Problem problem : problems) {
      solves.add(new SolveQueue.Solve(problem, each.next()));
    }
    return SolveQueue.solveAll(solves);
  }

  /** The problem, ready to be solved several times. The caller closes it. */
  public static PreparedProblem prepare(Problem problem) {
    return PreparedProblem.of(problem);
  }
}
