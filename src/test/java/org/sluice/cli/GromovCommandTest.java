package org.sluice.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GromovCommandTest {
  @TempDir Path folder;

  @BeforeEach
  void writeInputs() throws IOException {
    write("line.csv", "t", "0", "1");
    write("plane.csv", "u,v", "0,0", "3,4");
    // The points 0, 1 and 3 on a line, under two sets of names and in two orders.
    write("d.csv", ",a,b,c", "a,0,1,3", "b,1,0,2", "c,3,2,0");
    write("e.csv", ",C,A,B", "C,0,3,2", "A,3,0,1", "B,2,1,0");
    write("bare.csv", "0,1,3", "1,0,2", "3,2,0");
    // The structures allow both pairings, so the features choose.
    write("cells.csv", "name,x,g1,g2", "p,0,1,0", "q,1,0,2");
    write("spots.csv", "name,g2,g1,x,y", "r,2,0,0,0", "s,0,2,3,4");
    write("m.csv", ",s,r", "q,8,0", "p,1,5");
  }

  private void write(String name, String... lines) throws IOException {
    Files.write(folder.resolve(name), List.of(lines));
  }

  /** A word with an extension is a file in the folder. */
  private Cli gromov(String line) {
    return Cli.run(
        Stream.of(("gromov " + line).strip().split(" "))
            .map(word -> word.matches(".*\\.[a-z]+") ? folder.resolve(word) : word)
            .toArray());
  }

  private JsonNode stationary(String line) {
    Cli run = gromov(line + " --json");
    assertThat(run.err()).isEmpty();
    assertThat(run.exitCode()).isZero();
    assertThat(run.json().get("status").asText()).isEqualTo("stationary");
    return run.json();
  }

  private List<String[]> matches() throws IOException {
    List<String> rows = Files.readAllLines(folder.resolve("pairs.csv"));
    assertThat(rows).startsWith("source,target,mass,cost");
    return rows.stream().skip(1).map(row -> row.split(",", -1)).toList();
  }

  /** The matched labels, as in "aA bB". */
  private String pairs(String line) throws IOException {
    stationary(line + " --matches pairs.csv");
    return matches().stream().map(row -> row[0] + row[1]).collect(joining(" "));
  }

  private static void assertField(JsonNode result, String name, double expected) {
    assertThat(result.get(name).asDouble(Double.NaN))
        .as(name)
        .isCloseTo(expected, within(1e-9 * (1 + expected)));
  }

  /** Two points at distances d and e have the distortion (d − e)² / 2. */
  @ParameterizedTest
  @CsvSource({
    "--alpha 1, 288",
    "--metric euclidean, 8",
    "--metric cityblock, 18",
    "--metric euclidean --power 3, 7688",
    "--target-columns v, 112.5"
  })
  void theMetricGivesBothStructures(String options, double objective) {
    JsonNode result = stationary("line.csv plane.csv " + options);
    assertField(result, "objective", objective);
    assertField(result, "distortion", objective);
    assertField(result, "alpha", 1);
  }

  @Test
  void theTableSaysThatTheOptimumIsLocal() {
    assertThat(gromov("line.csv plane.csv").out())
        .containsPattern("status +stationary\\Roptimum +local")
        .containsPattern(
            "source_dimension +1\\Rsource_columns +t\\Rtarget_dimension +2\\Rtarget_columns +u, v")
        .doesNotContain("converged", "bound");
    assertThat(gromov("--help").out()).contains("local", "--structures");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aTurnedAndShuffledCopyIsMatchedByLabel(int seed) throws IOException {
    var random = new Random(seed);
    double angle = 6 * random.nextDouble();
    List<String> flat = new ArrayList<>(List.of("name,x,y"));
    List<String> turned = new ArrayList<>(List.of("name,y,height,x"));
    for (int i = 0; i < 30; i++) {
      double x = 3 * random.nextDouble();
      double y = random.nextDouble();
      flat.add("p" + i + "," + x + "," + y);
      turned.add("p" + i + "," + x * Math.cos(angle) + "," + (y + 7) + "," + x * Math.sin(angle));
    }
    Collections.shuffle(turned.subList(1, turned.size()), random);
    Files.write(folder.resolve("flat.csv"), flat);
    Files.write(folder.resolve("turned.csv"), turned);
    assertField(stationary("flat.csv turned.csv --matches pairs.csv"), "objective", 0);
    assertThat(matches()).hasSize(30).allSatisfy(row -> assertThat(row[0]).isEqualTo(row[1]));
  }

  @Test
  void aStructureIsLabelledByItsRowsOrElseItsHeader() throws IOException {
    assertThat(pairs("--structures d.csv e.csv")).isEqualTo("aA bB cC");
    assertThat(pairs("--structures bare.csv e.csv")).isEqualTo("0A 1B 2C");
    write("headed.csv", "p,q,r", "0,1,3", "1,0,2", "3,2,0");
    assertThat(pairs("--structures headed.csv e.csv")).isEqualTo("pA qB rC");
    write("indexed.csv", ",p,q,r", "0,0,1,3", "1,1,0,2", "2,3,2,0");
    assertThat(pairs("--structures indexed.csv e.csv")).isEqualTo("pA qB rC");
    write("respelt.csv", ",p.1,q,r", "p 1,0,1,3", "q,1,0,2", "r,3,2,0");
    assertThat(pairs("--structures respelt.csv e.csv")).isEqualTo("p 1A qB rC");
  }

  @Test
  void aStructuresColumnsFollowItsRows() throws IOException {
    write("pivot.csv", ",A,B,C", "C,3,2,0", "A,0,1,3", "B,1,0,2");
    assertField(stationary("--structures d.csv pivot.csv"), "objective", 0);
    assertThat(pairs("--structures d.csv pivot.csv")).isEqualTo("aA bB cC");
    write("numbered.csv", "id,0,1,2", "2,3,2,0", "0,0,1,3", "1,1,0,2");
    assertThat(pairs("--structures d.csv numbered.csv")).isEqualTo("a0 b1 c2");
  }

  @Test
  void weightsJoinByLabel() throws IOException {
    write("a.csv", "name,mass", "c,5", "a,2", "b,3");
    write("b.csv", "name,mass", "B,30", "A,20", "C,50");
    String line = "--structures d.csv e.csv --source-weights a.csv --target-weights b.csv";
    gromov(line).assertRefused("a.csv total 10", "b.csv total 100", "--normalize");
    assertThat(pairs(line + " --normalize")).isEqualTo("aA bB cC");
    assertThat(Double.parseDouble(matches().get(2)[2])).isCloseTo(0.5, within(1e-12));
  }

  @Test
  void aWeightColumnIsNoCoordinateAndNoFeature() throws IOException {
    write("heavy.csv", "x,g,people", "0,1,1", "1,2,1");
    write("far.csv", "people,g,x", "1,2,0", "1,1,2");
    JsonNode result = stationary("heavy.csv far.csv --weight-column people --feature-columns g");
    assertField(result, "distortion", 2 * 9);
    assertField(result, "feature_cost", 0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--feature-columns g1,g2",
        "--feature-columns g1,g2 --source-columns x --target-columns x,y",
        "--feature-cost m.csv --source-columns x --target-columns x,y",
        "--feature-cost m.csv --source-columns x --target-columns x,y --header yes --row-labels yes"
      })
  void featuresComeFromColumnsOrFromAMatrix(String features) throws IOException {
    JsonNode result = stationary("cells.csv spots.csv --alpha 0.25 " + features);
    assertField(result, "distortion", 288);
    assertField(result, "feature_cost", 0.5);
    assertField(result, "objective", 0.25 * 288 + 0.75 * 0.5);
    assertThat(pairs("cells.csv spots.csv " + features)).isEqualTo("ps qr");
    // Half of the structures' 288, and half of M_ij.
    assertThat(Double.parseDouble(matches().get(0)[3])).isCloseTo(144.5, within(1e-9));
    assertThat(Double.parseDouble(matches().get(1)[3])).isCloseTo(144, within(1e-9));
  }

  @Test
  void featuresPickedByPlaceArePairedByNameIfTheyCanBe() throws IOException {
    write("swapped.csv", "name,x,g2,g1", "r,0,2,0", "s,1,4,4");
    assertField(
        stationary("cells.csv swapped.csv --feature-columns 3-4 --feature-metric cityblock"),
        "feature_cost",
        3.5);
    write("other.csv", "name,x,size,age", "r,0,1,0", "s,1,0,2");
    Cli run = gromov("cells.csv other.csv --feature-columns 3-4 --json");
    assertThat(run.err()).contains("the features (g1, g2) and (size, age) are paired by position");
    assertField(run.json(), "feature_cost", 0);
    assertField(stationary("cells.csv cells.csv --feature-columns g1-g2"), "source_dimension", 1);
  }

  @Test
  void aFeatureMatrixKeepsItsOwnLayoutAndLendsItsLabels() throws IOException {
    write("plain.csv", "5,1", "0,8");
    assertThat(pairs("line.csv plane.csv --feature-cost plain.csv --header yes"))
        .isEqualTo("01 10");
    assertThat(pairs("line.csv plane.csv --feature-cost m.csv")).isEqualTo("qr ps");
    write("years.csv", "2020,2021", "5,1", "0,8");
    assertField(
        stationary("line.csv plane.csv --feature-cost years.csv --header yes"),
        "feature_cost",
        0.5);
  }

  @Test
  void thePlanAndTheMapAreWritten() throws IOException {
    stationary("cells.csv spots.csv --feature-columns g1,g2 --plan plan.csv --map to.csv");
    assertThat(Files.readAllLines(folder.resolve("plan.csv")))
        .containsExactly("0.0,0.5", "0.5,0.0");
    assertThat(Files.readAllLines(folder.resolve("to.csv"))).containsExactly("3.0,4.0", "0.0,0.0");
  }

  @Test
  void anEntropicRunsMatchesAddUpToItsObjective() throws IOException {
    JsonNode result = stationary("--structures d.csv e.csv --eps 2 --matches pairs.csv");
    double sum = 0;
    for (String[] row : matches()) {
      double mass = Double.parseDouble(row[2]);
      sum += mass * (Double.parseDouble(row[3]) + 2 * Math.log(mass));
    }
    assertThat(matches()).hasSize(9);
    assertThat(sum).isCloseTo(result.get("objective").asDouble(), within(1e-5));
    assertThat(pairs("--structures d.csv e.csv --eps 0.1 --top 1")).isEqualTo("aA bB cC");
  }

  @Test
  void aRunWithNoPlanLeavesOlderFiles() throws IOException {
    write("forbids.csv", "inf,inf", "0,0");
    write("pairs.csv", "old");
    Cli run = gromov("line.csv plane.csv --feature-cost forbids.csv --matches pairs.csv --json");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.json().get("status").asText()).isEqualTo("infeasible");
    assertThat(run.json().has("optimum")).isFalse();
    assertThat(run.err()).contains("pairs.csv was not written");
    assertThat(Files.readAllLines(folder.resolve("pairs.csv"))).containsExactly("old");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          line.csv | give a source and a target
          line.csv plane.csv --structures d.csv e.csv | not both
          --structures d.csv e.csv --structures d.csv e.csv | a list of two files
          --structures d.csv e.csv --metric cosine | --metric does not go with --structures
          --structures d.csv e.csv --feature-columns 1 | --feature-columns does not go with --structures
          --structures d.csv e.csv --source-weight-column 1 | unless --source-weights names a table
          --structures d.csv e.csv --map to.csv | --map needs the targets' positions
          --structures - - | only one input can be -
          --structures d.csv cells.csv | cells.csv: has 2 rows of 3 values, but a structure must be square
          line.csv plane.csv --alpha 0.5 | add --feature-cost or --feature-columns
          line.csv plane.csv --feature-cost m.csv --alpha 1.5 | --alpha is '1.5', but must be from 0 to 1
          line.csv plane.csv --feature-cost m.csv --alpha NaN | but must be from 0 to 1
          line.csv plane.csv --feature-cost m.csv --feature-columns 1 | --feature-cost does not go with
          line.csv plane.csv --feature-metric cosine | --feature-metric compares the --feature-columns
          line.csv plane.csv --feature-cost d.csv | d.csv: has 3 rows of 3 values, but needs a row for each of the 2
          line.csv plane.csv --feature-columns 1 | line.csv: every column is a feature
          bare.csv bare.csv --feature-columns 1 | bare.csv: its columns have no names
          cells.csv plane.csv --feature-columns g1 | plane.csv: has no column 'g1'
          line.csv plane.csv --unbalanced 1 | an option of 'sluice solve', but not of 'sluice gromov'
          line.csv plane.csv --solver=exact | an option of 'sluice solve'
          line.csv plane.csv --matchs pairs.csv | or --matches
          line.csv plane.csv --eps -1 | eps is -1.0
          line.csv plane.csv --top 1 | give --matches
          line.csv plane.csv --metric haversine --map to.csv | wrong for the places
          line.csv plane.csv --feature-cost m.csv --plan m.csv | m.csv: is also an input
          --structures d.csv e.csv --matches e.csv | e.csv: is also an input
          mnist:4 mnist:1 | is a picture: turn it into points
          """)
  void badUsageIsRefusedInOneLine(String line, String cause) {
    gromov(line).assertRefused(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --structures bad.csv e.csv | 0,inf/1,0 | row 1, column 2 is Infinity
          --structures bad.csv e.csv | source,target,cost/a,b,1 | lists pairs, but a structure needs every entry
          --structures bad.csv e.csv | ,b,z/a,0,1/b,1,0 | share only some labels
          --structures d.csv e.csv --source-weights bad.csv | 1/-1/1 | value 2 is -1.0
          --structures d.csv e.csv --target-weights bad.csv | 0.5/0.5 | 2 values for 3
          --structures d.csv e.csv --source-weights bad.csv | a,0.5/b,0.2/z,0.3 | has no weight for 'c'
          --structures d.csv e.csv --feature-cost bad.csv | ,A,B,C/a,0,1,1/b,1,0,1/z,1,1,0 | has no row for 'c'
          --structures d.csv e.csv --feature-cost bad.csv | ,A,B,Z/a,0,1,1/b,1,0,1/c,1,1,0 | has no column for 'C'
          cells.csv spots.csv --feature-cost bad.csv | ,p,q/r,0,1/s,1,0 | transpose the matrix
          line.csv bare.csv --feature-cost bad.csv | 5,1/1,3/2,2 | transpose it
          """)
  void aBadFileIsNamedWithTheCause(String line, String content, String cause) throws IOException {
    write("bad.csv", content.split("/", -1));
    gromov(line).assertRefused("bad.csv", cause);
  }

  @Test
  void aBatchTakesBothForms() throws IOException {
    write(
        "jobs.jsonl",
        "{\"id\": 1, \"command\": \"gromov\", \"structures\": [\"d.csv\", \"e.csv\"], \"matches\": \"pairs.csv\"}",
        "{\"id\": 2, \"command\": \"gromov\", \"source\": \"cells.csv\", \"target\": \"spots.csv\", \"feature_columns\": [\"g1\", \"g2\"], \"alpha\": 0.25}");
    Cli run = Cli.run("batch", folder.resolve("jobs.jsonl"), "-o", "-", "-j", 1);
    assertThat(run.exitCode()).as(run.toString()).isZero();
    assertThat(run.err()).contains("2 of 2 jobs succeeded (2 stationary)");
    assertThat(run.out()).contains("\"objective\":72.37", "solve_seconds");
    assertThat(matches()).extracting(row -> row[0] + row[1]).containsExactly("aA", "bB", "cC");
  }
}
