package org.sluice.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.cli.Cli;
import org.sluice.io.ArraySource;
import org.sluice.io.PotentialFiles;
import org.sluice.io.table.TableFormat;
import org.sluice.transport.Potentials;

/** The journals, potentials and plans that each release wrote open whole. */
class StoredFilesTest {
  private static final Path STORED = Releases.FIRST.resolve("stored");
  private static final String SOLVE =
      "solve --cost @cost.csv --source-weights @a.csv --target-weights @b.csv --json ";
  private static final String PAIRWISE = "pairwise data/mnist/sample-images-idx3-ubyte.gz ";
  private static final double EPSILON = 0.5;

  /** The optimum of the stored problem at ε = 0. */
  private static final double[][] EXACT_PLAN = {
    {0.375, 0, 0, 0.125}, {0, 0.125, 0, 0.125}, {0, 0, 0, 0.25}
  };

  @TempDir Path folder;

  @BeforeEach
  void copyTheFiles() throws IOException {
    Releases.copy(Releases.FIRST.resolve("inputs"), folder);
    Releases.copy(STORED, folder);
  }

  /** The jobs use every key, so this also holds each key's part in a job's digest. */
  @Test
  void aBatchResumesWithNothingToRun() {
    JsonNode summary = run("batch @jobs.jsonl -o @results.jsonl --json").json();
    assertThat(summary.get("jobs").asInt()).isEqualTo(12);
    assertThat(summary.get("kept").asInt()).isEqualTo(12);
    assertThat(summary.get("converged").asInt()).isEqualTo(10);
    assertUnchanged("results.jsonl");
  }

  /** These jobs use the commands and keys that the second release added. */
  @Test
  void aBatchOfTheSecondReleaseResumesWithNothingToRun(@TempDir Path second) throws IOException {
    Releases.copy(Releases.SECOND.resolve("inputs"), second);
    Releases.copy(Releases.SECOND.resolve("stored"), second);
    JsonNode summary = Transcript.run("batch @jobs.jsonl -o @results.jsonl --json", second).json();
    assertThat(summary.get("kept").asInt()).isEqualTo(15);
    assertThat(second.resolve("results.jsonl"))
        .hasSameBinaryContentAs(Releases.SECOND.resolve("stored/results.jsonl"));
  }

  @ParameterizedTest
  @CsvSource({
    "exact-distances.npy, --limit 4",
    "entropic-distances.csv, --limit 3 --eps 2 --metric cityblock --solver sinkhorn-log --tol 1e-4"
  })
  void aPairwiseRunResumesWithNothingToSolve(String matrix, String options) throws IOException {
    String command = PAIRWISE + options + " -o @" + matrix;
    Files.delete(folder.resolve(matrix));
    assertThat(run(command).exitCode()).isZero();
    assertUnchanged(matrix);
    assertUnchanged(matrix + ".journal");

    // A second solve could give the same digits, but never these marked costs.
    Path journal = folder.resolve(matrix + ".journal");
    Files.writeString(journal, Files.readString(journal).replace("_costs\":[", "_costs\":[9000"));
    assertThat(run(command).exitCode()).isZero();
    double[][] costs = table(matrix);
    for (int i = 1; i < costs.length; i++) {
      assertThat(costs[i][0]).isGreaterThan(9000);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"npy", "csv"})
  void entropicPotentialsGiveTheStoredPlan(String format) {
    Potentials potentials = potentials("entropic.npz");
    assertThat(potentials.g()[2]).as("a point with no mass").isEqualTo(Double.NEGATIVE_INFINITY);
    double[][] gibbs = table("cost.csv");
    for (int i = 0; i < gibbs.length; i++) {
      for (int j = 0; j < gibbs[i].length; j++) {
        gibbs[i][j] = Math.exp((potentials.f()[i] + potentials.g()[j] - gibbs[i][j]) / EPSILON);
      }
    }
    assertClose(table("entropic-plan." + format), gibbs, 1e-14);
  }

  @ParameterizedTest
  @ValueSource(strings = {"npy", "csv"})
  void exactPotentialsProveTheStoredPlanOptimal(String format) {
    assertClose(table("exact-plan." + format), EXACT_PLAN, 0);
    Potentials potentials = potentials("exact.npz");
    double[][] cost = table("cost.csv");
    for (int i = 0; i < cost.length; i++) {
      for (int j = 0; j < cost[i].length; j++) {
        double reducedCost = cost[i][j] - potentials.f()[i] - potentials.g()[j];
        assertThat(reducedCost).isGreaterThan(-1e-12);
        assertThat(reducedCost * EXACT_PLAN[i][j]).isCloseTo(0, within(1e-12));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pipgd", "pipgd-newton", "sinkhorn", "sinkhorn-log", "sinkhorn-scaling"})
  void entropicPotentialsAreAWarmStart(String solver) {
    String oneStep = SOLVE + "--eps " + EPSILON + " --max-iterations 1 --solver " + solver;
    assertThat(run(oneStep).exitCode()).as("from a cold start").isEqualTo(3);
    Cli warm = run(oneStep + " --warm-start @entropic.npz --plan @warm.npy");
    assertThat(warm.exitCode()).as("%s", warm).isZero();
    assertClose(table("warm.npy"), table("entropic-plan.npy"), 1e-9);
  }

  @Test
  void exactPotentialsAreAWarmStart() {
    Cli warm =
        run(SOLVE + "--eps " + EPSILON + " --tol 1e-11 --warm-start @exact.npz --plan @warm.npy");
    assertThat(warm.exitCode()).as("%s", warm).isZero();
    assertClose(table("warm.npy"), table("entropic-plan.npy"), 1e-9);
  }

  /** Sluice writes Matrix Market files but never reads them, so the promise is their layout. */
  @ParameterizedTest
  @CsvSource({"exact, 0", "entropic, 0.5"})
  void aSparsePlanIsWrittenAsItWas(String kind, double epsilon) throws IOException {
    assertThat(run(SOLVE + "--tol 1e-11 --plan @new.mtx --eps " + epsilon).exitCode()).isZero();
    double[][] stored = matrixMarket(kind + "-plan.mtx");
    assertClose(stored, table(kind + "-plan.npy"), 0);
    assertClose(matrixMarket("new.mtx"), stored, 1e-9);
  }

  private Cli run(String command) {
    return Transcript.run(command, folder);
  }

  private double[][] table(String name) {
    return ArraySource.of(name, folder).read(TableFormat.DETECTED).rows();
  }

  private Potentials potentials(String name) {
    return PotentialFiles.read(ArraySource.of(name, folder));
  }

  private double[][] matrixMarket(String name) throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve(name));
    assertThat(lines.get(0)).isEqualTo("%%MatrixMarket matrix coordinate real general");
    assertThat(lines.get(1)).isEqualTo("3 4 " + (lines.size() - 2));
    double[][] matrix = new double[3][4];
    for (String line : lines.subList(2, lines.size())) {
      String[] cells = line.split(" ", -1);
      matrix[Integer.parseInt(cells[0]) - 1][Integer.parseInt(cells[1]) - 1] =
          Double.parseDouble(cells[2]);
    }
    return matrix;
  }

  private void assertUnchanged(String name) {
    assertThat(folder.resolve(name)).hasSameBinaryContentAs(STORED.resolve(name));
  }

  private static void assertClose(double[][] actual, double[][] expected, double tolerance) {
    assertThat(actual).hasSameDimensionsAs(expected);
    for (int i = 0; i < expected.length; i++) {
      assertThat(actual[i]).as("row %d", i).containsExactly(expected[i], within(tolerance));
    }
  }
}
