package org.sluice.solver;

import java.util.List;
import org.sluice.core.Remedies;
import org.sluice.solver.common.IterationBudget;
import org.sluice.solver.common.SolveContext;
import org.sluice.solver.common.SolverExit;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;
import org.sluice.transport.Result;

/** An algorithm with its parameters. Solvers are immutable, and may be shared between threads. */
public abstract class Solver {
  Solver() {}

  /** Picks the fastest solver for each problem. */
  public static Solver auto() {
    return Auto.INSTANCE;
  }

  /** The names that {@link #named} knows. */
  public static List<String> names() {
    return List.of(
        "auto",
        "pipgd",
        "pipgd-newton",
        "sinkhorn",
        "sinkhorn-log",
        "sinkhorn-scaling",
        "sinkhorn-relaxed",
        "exact");
  }

  /** The solver with this name on the command line, with its default parameters. */
  public static Solver named(String name) {
    return switch (name) {
      case "auto" -> auto();
      case "exact" -> Exact.defaults();
      case "pipgd" -> PiPgd.defaults();
      case "pipgd-newton" -> PiPgdNewton.defaults();
      case "sinkhorn" -> Sinkhorn.plain();
      case "sinkhorn-log" -> Sinkhorn.log();
      case "sinkhorn-scaling" -> Sinkhorn.scaling();
      case "sinkhorn-relaxed" -> Sinkhorn.relaxed();
      default ->
          throw new InvalidInputException(
              "unknown solver '" + name + "': use one of " + String.join(", ", names()));
    };
  }

  /** The name on the command line and in results. */
  public abstract String name();

  /** Solves with this solver, whichever the options name. */
  public final Result solve(Problem problem, Options options) {
    try (var prepared = PreparedProblem.of(problem)) {
      return prepared.solve(options.solver(this));
    }
  }

  /** The solver that does the work, unless it cannot take this problem's ε or marginals. */
  final Solver checkedFor(Problem problem) {
    Solver chosen = resolve(problem);
    if (chosen.entropic() && problem.epsilon() == 0) {
      throw InvalidInputException.of(
          chosen.name() + " needs eps above 0",
          Remedy.of("set eps").by("give", "eps"),
          Remedies.useSolver("exact"));
    }
    if (!chosen.entropic() && problem.epsilon() > 0) {
      throw InvalidInputException.of(
          chosen.name() + " solves eps = 0 only, but eps is " + problem.epsilon(),
          Remedy.of("set eps to 0").by("drop", "eps"),
          Remedies.useSolver("auto"));
    }
    if (!chosen.relaxesMarginals() && !problem.marginals().isBalanced()) {
      throw InvalidInputException.of(
          chosen.name() + " solves balanced problems only", Remedies.useSolver("auto"));
    }
    return chosen;
  }

  /** Iterates until the certificate is met, or its {@link IterationBudget} is spent. */
  abstract SolverExit solve(SolveContext context);

  /** The solver that does the work. */
  Solver resolve(Problem problem) {
    return this;
  }

  /** Whether this solves ε > 0, rather than ε = 0. */
  boolean entropic() {
    return true;
  }

  /** Whether this takes unbalanced and partial problems. */
  boolean relaxesMarginals() {
    return true;
  }

  /** Whether presolve may sort and merge the points, and rescale extreme masses. */
  boolean allowsRearranging() {
    return true;
  }

  double defaultTolerance() {
    return 1e-6;
  }

  @Override
  public String toString() {
    return name();
  }
}
