package org.sluice.batch;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.sluice.Sluice;
import org.sluice.core.Heap;
import org.sluice.io.AtomicFile;
import org.sluice.io.MatrixFiles;
import org.sluice.job.Settings;
import org.sluice.job.SolverSettings;
import org.sluice.numeric.Sum;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Remedy;

/** The transport costs, or the divergences, among the pictures of an IDX file or a folder. */
public final class Pairwise {
  private final List<String> names;
  private final double[][] costs;
  private final PairQuestion question;
  private final Summary summary;

  private Pairwise(List<String> names, double[][] costs, PairQuestion question, Summary summary) {
    this.question = question;
    this.names = names;
    this.costs = costs;
    this.summary = summary;
  }

  /**
   * Solves the pairs that the journal does not have yet.
   *
   * @param settings {@code limit}, the keys of {@code solve} for the metric, the objective, the
   *     divergence and the scaling of masses, the solver's settings, and those that {@link
   *     Batch#run} takes
   */
  public static Pairwise run(Path images, Path journalFile, Settings settings, Monitor monitor) {
    Set<String> keys = new HashSet<>(PairQuestion.KEYS);
    keys.add("limit");
    keys.addAll(SolverSettings.KEYS);
    keys.addAll(ExecutionTarget.KEYS);
    settings.requireKnown(keys);
    Runner runner = new ExecutionTarget(settings).runner();
    var question = new PairQuestion(settings);
    Histograms.Kept kept = question.kept();
    var histograms =
        new Histograms(images, settings.integer("limit").orElse(Integer.MAX_VALUE), kept);
    int n = histograms.size();
    Heap.require(
        Double.BYTES * (double) n * n,
        "the matrix of " + n + " pictures",
        Remedy.of("take fewer pictures").by("give", "limit"));
    if (question.quantity() == PairQuestion.Quantity.DIVERGENCE) {
      histograms.requireRoomForOwnTerms();
    }
    requireSolvable(histograms, question);
    boolean diagonal = !question.hasZeroDiagonal();
    Map<String, String> values = new HashMap<>(settings.asMap());
    values.keySet().removeAll(ExecutionTarget.KEYS);
    values.remove("limit");
    try (Journal journal = Journal.open(journalFile);
        var pending = new DiskQueue()) {
      var batchRun =
          new BatchRun(journal, pending, new PairTaskFactory(images, histograms, kept), monitor);
      PairChunk.forEach(
          histograms, diagonal, chunk -> batchRun.add(new Job(chunk.id(), 0, values)));
      Summary summary = batchRun.run(runner);
      return new Pairwise(
          histograms.names(), collect(journal, histograms, question), question, summary);
    }
  }

  /** A problem that would be refused is refused here, and not once for every pair. */
  private static void requireSolvable(Histograms histograms, PairQuestion question) {
    boolean keepMass = question.kept().mass();
    Options trial =
        SolverSettings.options(
                question.settings().with("backend", "cpu").without("device").without("precision"))
            .maxIterations(0)
            .threads(1);
    Comparator<Integer> byMass =
        Comparator.comparingDouble(k -> keepMass ? Sum.of(histograms.measure(k).weights()) : 1);
    List<Integer> pictures = IntStream.range(0, histograms.size()).boxed().toList();
    int lightest = Collections.min(pictures, byMass);
    int heaviest = Collections.max(pictures, byMass);
    Problem extreme = question.problem(histograms.measure(lightest), histograms.measure(heaviest));
    try {
      Sluice.solve(extreme, trial);
    } catch (InvalidInputException e) {
      throw lightest == heaviest
          ? e
          : e.at(histograms.names().get(lightest) + " and " + histograms.names().get(heaviest));
    }
  }

  private static double[][] collect(Journal journal, Histograms histograms, PairQuestion question) {
    boolean diagonal = !question.hasZeroDiagonal();
    String field = question.quantity().field;
    String reversed = question.isSymmetric() ? field : PairTaskFactory.REVERSED + field;
    double[][] costs = new double[histograms.size()][];
    for (int row = 0; row < costs.length; row++) {
      costs[row] = new double[costs.length];
      Arrays.fill(costs[row], Double.NaN);
      costs[row][row] = diagonal ? Double.NaN : 0;
    }
    PairChunk.forEach(
        histograms,
        diagonal,
        chunk -> {
          Map<String, Object> fields = journal.find(chunk.id()).map(Entry::fields).orElse(Map.of());
          for (int column = chunk.first(); column <= chunk.last(); column++) {
            costs[column][chunk.row()] = stored(fields, reversed, column - chunk.first());
            costs[chunk.row()][column] = stored(fields, field, column - chunk.first());
          }
        });
    return costs;
  }

  /** An entry as the matrix gives it, which is NaN unless the journal has a number for it. */
  private static double stored(Map<String, Object> fields, String field, int index) {
    return fields.get(field) instanceof List<?> values
            && index < values.size()
            && values.get(index) instanceof Number value
        ? value.doubleValue()
        : Double.NaN;
  }

  /** What the entries are: {@code transport_costs}, {@code objectives} or {@code divergences}. */
  public String entries() {
    return question.quantity().field;
  }

  /** The pictures, in the order of the matrix's rows and columns. */
  public List<String> names() {
    return names;
  }

  /** From picture i to picture j. NaN if the pair did not converge, or has not run. */
  public double cost(int i, int j) {
    return costs[i][j];
  }

  /** Refuses a file that {@link #write} could not write. Call it before the run. */
  public static void requireWritable(Path file) {
    if (!MatrixFiles.hasExtension(file, ".npy") && !MatrixFiles.hasExtension(file, ".csv")) {
      throw new InvalidInputException(file + ": the matrix needs a name that ends in .npy or .csv");
    }
    AtomicFile.requireWritable(file);
  }

  public void write(Path file) {
    MatrixFiles.write(file, costs);
  }

  /** How many pairs have no cost, each counted once if the matrix is symmetric. */
  public long unsolvedPairs() {
    return IntStream.range(0, costs.length)
        .mapToObj(
            row -> Arrays.stream(costs[row], 0, question.isSymmetric() ? row + 1 : costs.length))
        .flatMapToDouble(row -> row)
        .filter(Double::isNaN)
        .count();
  }

  /** Its jobs are runs of pairs in one row. */
  public Summary summary() {
    return summary;
  }
}
