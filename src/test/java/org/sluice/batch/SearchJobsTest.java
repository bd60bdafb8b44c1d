package org.sluice.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.cli.Cli;

/** Barycenters and Gromov–Wasserstein as jobs, whose good status may be stationary. */
class SearchJobsTest {
  private static final String FREE =
      "'command': 'barycenter', 'inputs': ['x.csv', 'far, away.csv']";

  @TempDir Path folder;
  private Workspace space;

  @BeforeEach
  void writeInputs() throws IOException {
    space = Workspace.in(folder);
    Files.copy(folder.resolve("y.csv"), folder.resolve("far, away.csv"));
    Files.writeString(folder.resolve("d.csv"), "0,1\n1,0\n");
    Files.writeString(folder.resolve("e, f.csv"), "0,3\n3,0\n");
    Files.writeString(folder.resolve("h.csv"), "1\n2\n");
    space.setJobs(
        "{'id': 'free', " + FREE + ", 'weights': [1, 2], 'points': 2}",
        "{'id': 'text', " + FREE + ", 'weights': '1, 2', 'output': 'the mean.csv'}",
        "{'id': 'grid', 'command': 'barycenter', 'grid': true, 'inputs': ['x.csv', 'y.csv'], 'eps': 1}",
        "{'id': 'cost', 'command': 'barycenter', 'cost': 'd.csv', 'inputs': ['h.csv'], 'eps': 1}",
        "{'id': 'clouds', 'command': 'gromov', " + Workspace.CLOUDS + ", 'matches': 'm.csv'}",
        "{'id': 'matrices', 'command': 'gromov', 'structures': ['d.csv', 'e, f.csv']}");
  }

  @Test
  void stationaryJobsSucceed() throws IOException {
    Cli run = space.run();
    assertThat(run.exitCode()).as("%s", run).isZero();
    assertThat(run.err()).isEmpty();
    assertThat(run.json().get("not_converged").asInt()).isZero();
    assertThat(run.json().get("stationary").asInt()).isEqualTo(4);
    Map<String, JsonNode> results = space.byId();
    Map.of("free", 2, "text", 2, "clouds", 0, "matrices", 2)
        .forEach(
            (id, objective) -> {
              assertThat(results.get(id).get("status").asText()).isEqualTo("stationary");
              assertThat(results.get(id).get("objective").asDouble(-1))
                  .isCloseTo(objective, within(1e-9));
            });
    assertThat(results.values()).allMatch(result -> result.get("solve_seconds").isNumber());
    assertThat(results.get("free").get("output").asText()).isEqualTo("free.npy");
    assertThat(folder.resolve("the mean.csv")).exists();

    assertThat(space.run().json().get("kept").asInt()).isEqualTo(6);
    Files.delete(folder.resolve("free.npy"));
    Files.delete(folder.resolve("m.csv"));
    assertThat(space.run().json().get("kept").asInt()).isEqualTo(4);
    assertThat(folder.resolve("free.npy")).exists();
    assertThat(folder.resolve("m.csv")).exists();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"far, away.csv|2", "y.csv|2", "d.csv|2", "e, f.csv|1", "h.csv|1"})
  void aChangedInputRerunsTheJobsThatListIt(String file, int jobs) throws IOException {
    space.run();
    Files.writeString(folder.resolve(file), "\n", StandardOpenOption.APPEND);
    Cli run = space.run();
    assertThat(run.exitCode()).isZero();
    assertThat(run.json().get("kept").asInt()).isEqualTo(6 - jobs);
  }

  @Test
  void aTableOfResultsHasTheirColumns() throws IOException {
    Path table = folder.resolve("results.csv");
    Cli run = Cli.run("batch", space.jobs(), "-o", table);
    assertThat(run.exitCode()).isZero();
    assertThat(run.out()).contains("6 of 6 jobs succeeded", "4 stationary");
    List<String> lines = Files.readAllLines(table);
    assertThat(lines.get(0)).contains(",objective,", ",stationarity,", ",solve_seconds,");
    assertThat(lines.get(1)).startsWith("free,stationary,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          'points': 2                                     | there are no inputs
          'inputs': []                                    | there are no inputs
          'inputs': ['x.csv', '']                         | input 2 has an empty name
          'inputs': ['x.csv', '-']                        | standard input
          'inputs': ['x.csv', 'y.csv'], 'weights': [1]    | 1 value, but there are 2 inputs
          'inputs': ['x.csv', 'y.csv'], 'debias': 'maybe' | true or false
          'source': 'x.csv'                               | unknown key 'source'
          """)
  void aBadJobIsAnErrorLine(String keys, String cause) throws IOException {
    space.setJobs("{'id': 'a', 'command': 'barycenter', " + keys + "}");
    assertThat(space.run().exitCode()).isEqualTo(3);
    assertThat(space.byId().get("a").get("message").asText()).contains(cause);
  }
}
