package org.sluice.benchmarks;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import org.sluice.Sluice;
import org.sluice.solver.BackendChoice;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;
import org.sluice.solver.Solver;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/**
 * Times solves in one JVM. Each argument is a folder that harness/ours.py has filled with a job.
 * The job is repeated by the rule of harness/repeats.py, and its times and last answer are left
 * there. This class also times earlier commits, so it may use only the first release's API.
 */
public final class WarmRunner {
  private final Path folder;
  private final Properties job = new Properties();

  WarmRunner(Path folder) throws IOException {
    this.folder = folder;
    try (Reader reader = Files.newBufferedReader(folder.resolve("job.properties"))) {
      job.load(reader);
    }
  }

  public static void main(String[] folders) throws IOException {
    for (String folder : folders) {
      new WarmRunner(Path.of(folder)).run();
    }
  }

  String metric() {
    return job.getProperty("metric");
  }

  double number(String key) {
    return Double.parseDouble(job.getProperty(key));
  }

  Problem problem() throws IOException {
    double[] a = Doubles.vector(folder.resolve("a"));
    double[] b = Doubles.vector(folder.resolve("b"));
    if (Files.exists(folder.resolve("cost"))) {
      return Problem.of(Cost.dense(Doubles.matrix(folder.resolve("cost"), a.length)), a, b);
    }
    int side = (int) number("grid");
    if (side > 0) {
      return Problem.betweenGrids(
          Doubles.matrix(folder.resolve("a"), side), Doubles.matrix(folder.resolve("b"), side));
    }
    return Problem.between(
        Measure.of(Doubles.matrix(folder.resolve("x"), a.length), a),
        Measure.of(Doubles.matrix(folder.resolve("y"), b.length), b));
  }

  private void run() throws IOException {
    Problem problem = problem().epsilon(number("eps"));
    if (!metric().equals("sqeuclidean")) {
      problem = problem.metric(Metric.named(metric()));
    }
    run(problem);
  }

  void run(Problem problem) throws IOException {
    Options options =
        Options.defaults()
            .backend(BackendChoice.CPU)
            .solver(Solver.named(job.getProperty("solver")))
            .tolerance(number("tol"))
            .threads((int) number("threads"))
            .timeLimit(Duration.ofMillis((long) (1e3 * number("cap"))));
    var report = new Properties();
    if (number("memory") > 0 && number("most") == 1) {
      // A job of minutes is not run twice. Its time then includes the sampler's collections.
      long bytes = LiveHeap.peak(() -> repeat(problem, options, report), number("cap") / 4);
      report.setProperty("live_bytes", "" + bytes);
    } else {
      double fastest = repeat(problem, options, report);
      if (number("memory") > 0) {
        long bytes = LiveHeap.peak(() -> Sluice.solve(problem, options), fastest);
        report.setProperty("live_bytes", "" + bytes);
      }
    }
    try (var writer = Files.newBufferedWriter(folder.resolve("result.properties"))) {
      report.store(writer, null);
    }
  }

  /** Returns the least time. A solve that does not converge is not repeated. */
  private double repeat(Problem problem, Options options, Properties report) throws IOException {
    List<Progress> trace = new ArrayList<>();
    Options observed = number("steps") > 0 ? options.observer(trace::add) : options;
    List<Double> times = new ArrayList<>();
    double spent = 0;
    double timedSeconds = 0;
    int timed = 0;
    Result result;
    do {
      trace.clear();
      long start = System.nanoTime();
      result = Sluice.solve(problem, observed);
      double seconds = (System.nanoTime() - start) * 1e-9;
      times.add(seconds);
      spent += seconds;
      if (spent > number("warm_up")) {
        timed++;
        timedSeconds += seconds;
      }
    } while (result.converged()
        && timed < number("most")
        && (timed < number("least") || timedSeconds < number("seconds")));
    save(result, report);
    report.setProperty("times", String.join(" ", times.stream().map(String::valueOf).toList()));
    report.setProperty("steps", stepSeconds(trace));
    return Collections.min(times);
  }

  /** The time that an iteration took, between each two reports. */
  private static String stepSeconds(List<Progress> trace) {
    var steps = new StringJoiner(" ");
    for (int k = 1; k < trace.size(); k++) {
      long iterations = trace.get(k).iteration() - trace.get(k - 1).iteration();
      if (iterations > 0) {
        steps.add("" + (trace.get(k).seconds() - trace.get(k - 1).seconds()) / iterations);
      }
    }
    return steps.toString();
  }

  private void save(Result result, Properties report) throws IOException {
    report.setProperty("status", result.status().name());
    report.setProperty("solver", result.solver());
    report.setProperty("iterations", "" + result.iterations());
    report.setProperty("cost", "" + result.transportCost());
    report.setProperty("error", "" + result.marginalError());
    report.setProperty("gap", "" + result.gap());
    if (result.problem().epsilon() > 0) {
      Doubles.write(folder.resolve("f"), result.potentials().f());
      Doubles.write(folder.resolve("g"), result.potentials().g());
    } else {
      DoubleStream.Builder entries = DoubleStream.builder();
      result.plan().forEachEntry((i, j, mass) -> entries.add(i).add(j).add(mass));
      Doubles.write(folder.resolve("entries"), entries.build().toArray());
    }
  }
}
