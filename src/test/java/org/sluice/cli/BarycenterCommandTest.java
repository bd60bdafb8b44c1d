package org.sluice.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.ArraySource;
import org.sluice.io.GridValues;
import org.sluice.io.MeasureFiles;
import org.sluice.io.table.TableFormat;

class BarycenterCommandTest {
  private static final int WHITE = 0xffffffff;
  private static final int BLACK = 0xff000000;

  @TempDir Path folder;

  @BeforeEach
  void writeInputs() throws IOException {
    write("x.csv", "name,east,north\na,0.5,0.5\nb,0.5,1.5\nc,1.5,4.5\n");
    write("y.csv", "north,east\n0.5,4.5\n1.5,4.5\n4.5,5.5\n");
    write("line.csv", "name,x\na,0.5\nb,1.5\nc,2.5\n");
    write("first.csv", "name,count\na,5\nb,0\nc,0\n");
    write("last.csv", "name,count\nc,50\nb,0\na,0\n");
    write("wide.csv", "name,other,count,more\nc,1,7,2\nb,2,0,3\na,3,0,4\n");
    write("cost.csv", ",a,b,c\na,0,1,4\nb,1,0,1\nc,4,1,0\n");
    write("broken.csv", "name,count\na,#DIV/0!\nb,1\nc,2\n");
    write("four.csv", "1\n2\n3\n4\n");
    write("left.csv", "3,0,0\n0,0,0\n");
    write("right.csv", "0,0,8\n0,0,0\n");
    write("negative.csv", "0,0,8\n0,-1,0\n");
    for (int corner : new int[] {0, 11}) {
      double[] masses = new double[12];
      masses[corner] = 1;
      MeasureFiles.writeGrid(folder.resolve("corner" + corner + ".npy"), masses, List.of(2, 2, 3));
    }
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  /** A word that starts with @ is a file in the folder. */
  private Cli barycenter(String line) {
    return Cli.run(
        Stream.of(("barycenter --json " + line).split(" "))
            .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) : word)
            .toArray());
  }

  private JsonNode succeeded(String line) {
    Cli run = barycenter(line);
    assertThat(run.exitCode()).as("%s", run).isZero();
    return run.json();
  }

  private GridValues grid(String name) {
    return ArraySource.of(name, folder).readGrid(TableFormat.DETECTED.forMatrix());
  }

  private double[] values(String name) {
    return Arrays.stream(grid(name).rows()).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Between single points, the plans are forced, and q is proportional to exp(−Σ λ C / ε). */
  private static double[] gibbs(double epsilon, double... meanCosts) {
    double total = Arrays.stream(meanCosts).map(cost -> Math.exp(-cost / epsilon)).sum();
    return Arrays.stream(meanCosts).map(cost -> Math.exp(-cost / epsilon) / total).toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"q.npy", "q.csv"})
  void singlePixelsGiveTheGibbsDistributionOfTheWeightedCost(String output) {
    JsonNode fields = succeeded("--grid @left.csv @right.csv --eps 2 --weights 1,3 -o @" + output);
    double[] costs = {3, 1, 1, 4, 2, 2};
    double optimum = -2 * Math.log(Arrays.stream(costs).map(cost -> Math.exp(-cost / 2)).sum());
    assertThat(grid(output).shape()).containsExactly(2, 3);
    assertThat(values(output)).containsExactly(gibbs(2, costs), within(1e-6));
    assertThat(fields.get("status").asText()).isEqualTo("converged");
    assertThat(fields.get("weights").toString()).isEqualTo("[0.25,0.75]");
    assertThat(fields.get("objective").asDouble()).isCloseTo(optimum, within(1e-5));
    assertThat(optimum)
        .isBetween(fields.get("lower_bound").asDouble(), fields.get("upper_bound").asDouble());
  }

  @Test
  void voxelsKeepTheirShape() {
    succeeded("--grid @corner0.npy @corner11.npy --eps 1 --weights 1,0 -o @q.npy");
    assertThat(grid("q.npy").shape()).containsExactly(2, 2, 3);
    assertThat(values("q.npy"))
        .containsExactly(gibbs(1, 0, 1, 4, 1, 2, 5, 1, 2, 5, 2, 3, 6), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--cost @cost.csv @first.csv @last.csv",
        "--support @line.csv @first.csv @last.csv",
        "--support @line.csv @first.csv @wide.csv --weight-column count",
        "--cost @cost.csv @wide.csv @first.csv --weight-column count"
      })
  void histogramsAreJoinedToTheSupportByLabel(String inputs) throws IOException {
    succeeded(inputs + " --eps 1 -o @q.csv");
    assertThat(Files.readString(folder.resolve("q.csv"))).matches("label,mass\na,.*\nb,.*\nc,.*\n");
    assertThat(values("q.csv")).containsExactly(gibbs(1, 2, 1, 2), within(1e-6));
  }

  @Test
  void aSupportTakesAnyMetric() {
    succeeded(
        "--support @line.csv @first.csv @last.csv --metric cityblock --weights 3,1 --eps 1 -o @q.npy");
    assertThat(values("q.npy")).containsExactly(gibbs(1, 0.5, 1, 1.5), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",b,c,a\na,1,4,0\nb,0,1,1\nc,1,0,4\n",
        "source,target,cost\na,b,1\na,c,4\na,a,0\nb,a,1\nb,b,0\nb,c,1\nc,a,4\nc,b,1\nc,c,0\n"
      })
  void debiasingReturnsEqualInputsWhateverTheOrderOfTheColumns(String cost) throws IOException {
    write("shuffled.csv", cost);
    write("h.csv", "name,count\na,2\nb,3\nc,5\n");
    succeeded("--cost @shuffled.csv @h.csv @h.csv --debias --eps 0.5 -o @q.npy");
    assertThat(values("q.npy")).containsExactly(new double[] {0.2, 0.3, 0.5}, within(1e-3));
  }

  private void square(String name, int left, int ink, int ground) throws IOException {
    var image = new BufferedImage(11, 7, BufferedImage.TYPE_INT_ARGB);
    for (int y = 0; y < 7; y++) {
      for (int x = 0; x < 11; x++) {
        image.setRGB(x, y, x >= left && x < left + 3 && y >= 2 && y < 5 ? ink : ground);
      }
    }
    ImageIO.write(image, "png", folder.resolve(name).toFile());
  }

  private int grey(int x, int y) throws IOException {
    return ImageIO.read(folder.resolve("q.png").toFile()).getRaster().getSample(x, y, 0);
  }

  @ParameterizedTest
  @CsvSource({
    WHITE + "," + BLACK + ",'',255",
    BLACK + "," + WHITE + ",' --invert',0",
    BLACK + ",0,'',0"
  })
  void aPictureLooksLikeItsInputs(int ink, int ground, String option, int shade)
      throws IOException {
    square("a.png", 1, ink, ground);
    square("b.png", 7, ink, ground);
    assertThat(succeeded("--grid @a.png @b.png --eps 0.5 -o @q.png" + option).has("warnings"))
        .isFalse();
    assertThat(grey(5, 3)).isEqualTo(shade);
    assertThat(grey(1, 3)).isEqualTo(255 - shade);
  }

  @Test
  void debiasedMassesThatDoNotSettleGetAWarningAndNoLongWait() {
    Cli run = barycenter("--grid mnist:1 mnist:4 --eps 16 --debias -o @q.npy");
    assertThat(run.json().get("status").asText()).isEqualTo("converged");
    assertThat(run.json().get("masses_settled").asBoolean(true)).isFalse();
    assertThat(run.json().get("iterations").asInt()).isLessThan(10_000);
    assertThat(run.json().get("warnings").toString()).contains("still changing");
    assertThat(run.err()).contains("still changing").hasLineCount(1);
  }

  @Test
  void columnsOfPicturesGetAWarning() {
    Cli run = barycenter("--grid mnist:1 mnist:4 --eps 9 --columns 1-3 -o @q.npy");
    assertThat(run.err()).contains("--columns is for tables").hasLineCount(1);
  }

  @Test
  void aLightGroundIsTheMassAndStaysLight() throws IOException {
    square("a.png", 4, BLACK, WHITE);
    Cli run = barycenter("--grid @a.png @a.png --eps 0.5 -o @q.png");
    assertThat(run.err()).contains("a.png is mostly light", "--invert").hasLineCount(1);
    assertThat(grey(5, 3)).isLessThan(30);
    assertThat(grey(1, 3)).isGreaterThan(245);
  }

  @Test
  void translatesMeetAtTheWeightedMeanUnderTheirColumnsNames() throws IOException {
    JsonNode fields = succeeded("@x.csv @y.csv --weights 0.25,0.75 -o @p.csv");
    List<String> lines = Files.readAllLines(folder.resolve("p.csv"));
    assertThat(lines)
        .startsWith("east,north")
        .containsOnly("east,north", "3.5,0.5", "3.5,1.5", "4.5,4.5");
    assertThat(fields.get("status").asText()).isEqualTo("stationary");
    assertThat(fields.get("objective").asDouble()).isCloseTo(0.25 * 0.75 * 16, within(1e-9));
    assertThat(fields.has("stationarity")).isTrue();
    assertThat(fields.has("lower_bound") || fields.has("gap")).isFalse();
  }

  @Test
  void oneFreePointIsTheMean() {
    succeeded("@four.csv @line.csv --points 1 --weights 1e308,1e308 -o @p.npy");
    assertThat(values("p.npy")).containsExactly(new double[] {2}, within(1e-9));
    assertThat(succeeded("@line.csv @four.csv -o @p.npy").get("n").asInt()).isEqualTo(4);
  }

  @Test
  void aLimitGivesExitCodeThreeAndTheAnswerSoFar() {
    Cli run = barycenter("--grid mnist:4 mnist:1 --eps 1 --max-iterations 2 -o @q.npy");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.json().get("status").asText()).isEqualTo("iteration_limit");
    assertThat(run.err()).contains("--max-iterations");
    assertThat(Arrays.stream(values("q.npy")).sum()).isCloseTo(1, within(1e-9));
  }

  @Test
  void aRunWithNoBarycenterLeavesTheOlderFile() throws IOException {
    write("p.csv", "older");
    Cli run = barycenter("@x.csv @y.csv --time-limit 0 -o @p.csv");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.err()).contains("p.csv was not written");
    assertThat(run.json().has("output")).isFalse();
    assertThat(folder.resolve("p.csv")).hasContent("older");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          --grid @left.csv mnist:4 --eps 1                  | left.csv is 2 x 3, but mnist:4 is 28 x 28
          --grid @left.csv @corner0.npy --eps 1             | corner0.npy is 2 x 2 x 3
          --grid @left.csv @negative.csv --eps 1            | negative.csv has -1.0 in row 2, column 2
          --grid @left.csv @right.csv                       | --eps is missing
          --grid @left.csv @right.csv --eps 0               | --eps is '0'
          --cost @cost.csv @first.csv @last.csv             | --eps is missing
          @x.csv @y.csv --eps -1                            | --eps is '-1'
          @x.csv @y.csv --eps NaN                           | --eps is 'NaN'
          @x.csv @y.csv --weights -1,2                      | --weights has '-1'
          @x.csv @y.csv --weights 1,1e999                   | --weights has '1e999'
          @x.csv @y.csv --weights 1,NaN                     | must be numbers
          @x.csv @y.csv --weights 1,,2                      | must be numbers
          @x.csv @y.csv --weights 0,0                       | all zero
          @x.csv @y.csv --weights 1,2,3                     | 3 values, but there are 2 inputs
          @x.csv @y.csv --points 0                          | --points is '0'
          @x.csv @four.csv                                  | four.csv have dimension 1
          @x.csv @y.csv --metric cityblock                  | --metric sqeuclidean
          @x.csv @y.csv --invert                            | --invert is for pictures
          --grid @left.csv --eps 1 --invert                 | left.csv is not one
          --grid @left.csv --eps 1 --points 3               | --points does not go with --grid
          --cost @cost.csv @first.csv --support @line.csv   | --support does not go with --cost
          --support @line.csv @first.csv --points 3         | --points does not go with --support
          --cost @cost.csv @first.csv @four.csv --eps 1     | four.csv: there are 4 values for 3 points
          --cost @cost.csv @first.csv @wide.csv --eps 1     | pick one with --weight-column
          --cost @cost.csv @broken.csv --eps 1              | pick one with --weight-column
          --cost @cost.csv mnist:4 --eps 1                  | use --grid
          mnist:4 mnist:1                                   | add --grid
          - -                                               | only one input
          @x.csv @y.csv -o @q.png                           | .npy or .csv
          --grid @corner0.npy --eps 1 -o @q.png             | since the grids are 3-D
          @x.csv @y.csv -o @y.csv                           | would be overwritten
          --cost @cost.csv @first.csv --eps 1 -o @cost.csv  | would be overwritten
          """)
  void badInputIsOneLineAndWritesNothing(String line, String cause) {
    barycenter(line.contains(" -o ") ? line : line + " -o @q.npy").assertRefused(cause);
    assertThat(folder).isDirectoryNotContaining("glob:**/q.*");
  }
}
