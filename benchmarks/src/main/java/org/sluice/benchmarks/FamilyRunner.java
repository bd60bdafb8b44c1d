package org.sluice.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.sluice.transport.Cost;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/** A {@link WarmRunner} for the problems that the first release's API cannot state. */
public final class FamilyRunner {
  private FamilyRunner() {}

  public static void main(String[] folders) throws IOException {
    for (String name : folders) {
      Path folder = Path.of(name);
      var runner = new WarmRunner(folder);
      Problem problem = Files.exists(folder.resolve("columns")) ? sparse(folder) : runner.problem();
      if (!runner.metric().equals("sqeuclidean")) {
        problem = problem.metric(PointMetric.named(runner.metric()));
      }
      if (runner.number("rho") > 0) {
        problem = problem.unbalanced(runner.number("rho"));
      }
      if (runner.number("mass") > 0) {
        problem = problem.partial(runner.number("mass"));
      }
      runner.run(problem.epsilon(runner.number("eps")));
    }
  }

  /** Every source has the same number of listed pairs. */
  private static Problem sparse(Path folder) throws IOException {
    double[] a = Doubles.vector(folder.resolve("a"));
    double[] b = Doubles.vector(folder.resolve("b"));
    int[] targets =
        Arrays.stream(Doubles.vector(folder.resolve("columns"))).mapToInt(j -> (int) j).toArray();
    int perSource = targets.length / a.length;
    int[] sources = IntStream.range(0, targets.length).map(k -> k / perSource).toArray();
    double[] costs = Doubles.vector(folder.resolve("listed"));
    return Problem.of(Cost.sparse(a.length, b.length, sources, targets, costs), a, b);
  }
}
