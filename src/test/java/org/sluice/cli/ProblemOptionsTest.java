package org.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.ArraySource;
import org.sluice.io.table.TableFormat;

/** Marginals, metrics, divergences, gradients and maps, as a user asks for them. */
class ProblemOptionsTest {
  private static final double KILOMETRES_PER_DEGREE = Math.toRadians(6371.0088);

  @TempDir Path folder;

  /** The sources x are 0 and 1 on a line, and the targets y are 2 and 5. */
  @BeforeEach
  void writeInputs() throws IOException {
    file("x.csv", "0/1");
    file("y.csv", "2/5");
    file("heavy.csv", "1/2");
    file("c.csv", "1,2/3,4");
  }

  /** A slash stands for a line's end. */
  private void file(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text.replace('/', '\n') + "\n");
  }

  /** Runs a command line, whose files are in the folder. */
  private Cli run(String line) {
    return Cli.run(
        Stream.of(line.split(" "))
            .map(word -> word.matches(".*\\.(csv|np[yz]|txt)|out") ? folder.resolve(word) : word)
            .toArray());
  }

  private JsonNode solve(String arguments) {
    Cli run = run("solve --json " + arguments);
    assertThat(run.exitCode()).as(run.toString()).isZero();
    return run.json();
  }

  private double[][] array(String name) {
    return ArraySource.of(name, folder).read(TableFormat.DETECTED).rows();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--partial 0.5 | 0.5 | 0.5",
        "--partial MAX --target-weights heavy.csv | 2.5 | 1",
        "--unbalanced 2 --penalty tv | 2.5 | 0.5",
        "--unbalanced inf,2 --penalty TV | 4.5 | 1",
        "--unbalanced inf | 10 | 1",
        "--metric chebyshev --power 3 | 36 | 1",
        "--power 0.5 | 3 | 1"
      })
  void optionsReachTheProblem(String options, double objective, double mass) {
    JsonNode result = solve("x.csv y.csv " + options);
    assertThat(result.get("objective").asDouble()).isCloseTo(objective, within(1e-9));
    assertThat(result.get("mass").asDouble()).isCloseTo(mass, within(1e-9));
    assertThat(result.has("divergence")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x.csv y.csv --unbalanced 0 | --unbalanced is '0'",
        "x.csv y.csv --unbalanced 1,-2 | positive",
        "x.csv y.csv --unbalanced NaN | positive",
        "x.csv y.csv --unbalanced 1,2,3 | one for each side",
        "x.csv y.csv --partial 0 | --partial is '0'",
        "x.csv y.csv --partial half | or max",
        "x.csv y.csv --partial 1.5 | 1.5",
        "x.csv y.csv --partial 1 --unbalanced 1 | --partial does not go with --unbalanced",
        "x.csv y.csv --penalty tv | add --unbalanced",
        "x.csv y.csv --unbalanced 1 --penalty l2 | kl, tv",
        "x.csv y.csv --regularizer l2 | entropy, kl",
        "x.csv y.csv --power 0 | --power is '0'",
        "x.csv y.csv --metric haversine | needs 2",
        "x.csv y.csv --partial 0.5 --divergence | no divergence",
        "x.csv y.csv --gradients g.npy | ends in .npz",
        "x.csv y.csv --map m.txt | .csv or .npy",
        "x.csv y.csv --map y.csv | would be overwritten",
        "x.csv y.csv --map m.csv --plan m.csv | would be overwritten",
        "x.csv y.csv --gradients g.npz --potentials g.npz | would be overwritten",
        "x.csv y.csv --gradients g.npz --warm-start g.npz | would be overwritten",
        "--cost c.csv --power 2 | --power does not go with --cost",
        "--cost c.csv --map m.csv | --map needs",
        "--cost c.csv --divergence | --divergence needs",
        "--grid c.csv c.csv --metric haversine | a grid has pixels",
        "--grid c.csv c.csv --keep-mass --normalize | does not go with"
      })
  void refusesInOneLine(String arguments, String cause) {
    run("solve " + arguments).assertRefused(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve x.csv y.csv --target-weights heavy.csv",
        "solve x.csv y.csv --target-weights heavy.csv --eps 1 --divergence",
        "solve --cost c.csv --target-weights heavy.csv",
        "solve --grid x.csv y.csv --keep-mass",
        "compare x.csv y.csv --target-weights heavy.csv -o out"
      })
  void unequalTotalsNameTheOptionsThatAllowThem(String line) {
    run(line).assertRefused("--unbalanced RHO", "--partial MASS|max");
  }

  @Test
  void gridsAreScaledUnlessTheyKeepTheirMass() {
    Cli scaled = run("solve --json --grid heavy.csv y.csv --partial max");
    assertThat(scaled.json().get("mass").asDouble()).isCloseTo(1, within(1e-12));
    assertThat(scaled.err()).contains("--keep-mass");
    Cli kept = run("solve --json --grid heavy.csv y.csv --partial max --keep-mass");
    assertThat(kept.json().get("mass").asDouble()).isCloseTo(3, within(1e-12));
    assertThat(kept.err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "60,-179",
        "a,b/60,-179",
        "lat,lon/60,-179",
        "lon,lat/-179,60",
        "name,Longitude (deg),Latitude (deg)/here,-179,60",
        "pickupLng,pickupLat/-179,60",
        "plateau,slat/60,-179"
      })
  void placesFollowTheirColumnsNames(String target) throws IOException {
    file("x.csv", "lat,lon/50,181");
    file("y.csv", target);
    assertThat(solve("x.csv y.csv --metric haversine").get("objective").asDouble())
        .isCloseTo(10 * KILOMETRES_PER_DEGREE, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lat,lon/91,0 | latitude 91",
        "lon,lat/0,-95 | latitude -95",
        "x,y/10,20 | --columns y,x",
        "lon,lat,people/10,20,5 | --columns lat,lon",
        "lat1,lat2/10,20 | one latitude and one longitude"
      })
  void refusesWhatIsNoPlace(String target, String cause) throws IOException {
    file("x.csv", "lat,lon/50,0");
    file("y.csv", target);
    run("solve x.csv y.csv --metric haversine").assertRefused("y.csv", cause);
  }

  @Test
  void outputsOfPlacesFollowTheirFilesColumns() throws IOException {
    file("x.csv", "lon,lat/7,50");
    file("y.csv", "lat,lon/60,7");
    solve("x.csv y.csv --metric haversine --map m.csv --gradients g.npz");
    assertThat(array("m.csv")[0]).containsExactly(new double[] {7, 60}, within(1e-9));
    assertThat(array("g.npz#source_points")[0])
        .containsExactly(new double[] {0, -KILOMETRES_PER_DEGREE}, within(1e-9));
    assertThat(array("g.npz#target_points")[0])
        .containsExactly(new double[] {KILOMETRES_PER_DEGREE, 0}, within(1e-9));
  }

  @Test
  void aSourceThatSendsNothingMapsToNoPoint() throws IOException {
    solve("x.csv y.csv --partial 0.5 --map m.csv");
    assertThat(Files.readAllLines(folder.resolve("m.csv"))).containsExactly("nan", "2.0");
  }

  @Test
  void gradientsAreOfTheDivergenceIfItIsAskedFor() {
    solve("x.csv x.csv --eps 1 --gradients g.npz");
    // A share 1 / (1 + e) of each point's half goes to the other point, 1 away.
    assertThat(array("g.npz#source_points")[0][0]).isCloseTo(-1 / (1 + Math.E), within(1e-5));
    assertThat(
            solve("x.csv x.csv --eps 1 --divergence --gradients g.npz")
                .get("divergence")
                .asDouble())
        .isZero();
    assertThat(array("g.npz#source_points")[0][0]).isCloseTo(0, within(1e-5));
  }

  @Test
  void theDivergenceOfAShiftIsItsSquare() throws IOException {
    file("y.csv", "3/4");
    JsonNode result = solve("x.csv y.csv --eps 0.5 --divergence");
    assertThat(result.get("divergence").asDouble()).isCloseTo(9, within(1e-5));
    assertThat(9.0)
        .isBetween(
            result.get("divergence_lower_bound").asDouble(),
            result.get("divergence_upper_bound").asDouble());
    assertThat(run("solve x.csv y.csv --eps 0.5 --divergence").out())
        .containsPattern("\nmass +1")
        .contains("\ndivergence_upper_bound ");
  }

  @Test
  void aMatrixHasGradientsInItsWeightsAlone() {
    solve("--cost c.csv --gradients g.npz");
    double[][] weights = array("g.npz#source_weights");
    assertThat(weights[1][0] - weights[0][0]).isCloseTo(2, within(1e-9));
    Cli.run("solve", folder.resolve("g.npz#source_points"), folder.resolve("y.csv"))
        .assertRefused("only source_weights, target_weights");
  }

  @Test
  void aRunWithNoPlanLeavesOlderGradients() throws IOException {
    file("c.csv", "1,inf/1,inf");
    file("g.npz", "older");
    Cli run = run("solve --cost c.csv --gradients g.npz");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.err()).contains("g.npz was not written");
    assertThat(folder.resolve("g.npz")).hasContent("older");
  }

  @Test
  void theShellCompletesTheNewValues() {
    assertThat(Cli.run("completion").out())
        .contains("--unbalanced", "haversine", "\"tv\"", "\"entropy\"");
  }

  @Test
  void anOptionThatPicksColumnsOfPicturesAloneGetsAWarning() {
    assertThat(run("solve --grid mnist:1 mnist:4 --columns 1").err())
        .contains("--columns is for tables")
        .hasLineCount(1);
    assertThat(run("solve --grid x.csv mnist:4 --target-columns 1").err())
        .contains("--target-columns is for tables");
    assertThat(run("solve --grid x.csv mnist:4 --columns 1").err()).isEmpty();
  }
}
