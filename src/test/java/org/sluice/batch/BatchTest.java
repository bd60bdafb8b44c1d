package org.sluice.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.sluice.batch.Workspace.CLOUDS;
import static org.sluice.batch.Workspace.job;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.cli.Cli;
import org.sluice.testing.Reference;

class BatchTest {
  @TempDir Path folder;
  private Workspace space;

  @BeforeEach
  void create() throws IOException {
    space = Workspace.in(folder);
  }

  @Test
  void solvesEachKindOfInput() throws IOException {
    Files.copy(Reference.path("points/four-100.csv"), folder.resolve("four.csv"));
    Files.copy(Reference.path("points/one-100.csv"), folder.resolve("one.csv"));
    Files.writeString(folder.resolve("c.csv"), "1.5,4\n3,2.5\n");
    space.setJobs(
        "{'id': 'a', 'source': 'four.csv', 'target': 'one.csv', 'eps': 1, 'tol': 1e-9, 'solver': 'sinkhorn'}",
        "{'id': 7, 'cost': 'c.csv', 'plan': 'plan.csv', 'metric': null}",
        "{'id': 'c', 'grid': true, 'source': 'mnist:4', 'target': 'mnist:4'}");
    assertThat(space.run().exitCode()).isZero();
    Map<String, JsonNode> results = space.byId();
    assertThat(results.get("a").get("objective").asDouble())
        .isCloseTo(Reference.optimum(100, 1).objective(), within(1e-6));
    assertThat(results.get("7").get("id").isInt()).isTrue();
    assertThat(results.get("7").get("transport_cost").asDouble()).isEqualTo(2);
    assertThat(results.get("c").get("transport_cost").asDouble()).isCloseTo(0, within(1e-12));
    assertThat(Reference.table(folder.resolve("plan.csv"), 0))
        .isDeepEqualTo(new double[][] {{0.5, 0}, {0, 0.5}});
  }

  @Test
  void morphsToTheNamedFileOrOneNamedAfterTheId() throws IOException {
    String small = "'command': 'morph', 'points': 30, 'frames': 4, 'size': 64";
    space.setJobs(
        "{'id': 'a', 'source': 'mnist:4', 'target': 'mnist:1', 'output': 'm.gif', " + small + "}",
        "{'id': 'b', 'pictures': ['mnist:2', 'mnist:3', 'mnist:5'], " + small + "}",
        "{'id': '../c', 'source': 'mnist:4', 'target': 'mnist:1', " + small + "}");
    assertThat(space.run().json().get("converged").asInt()).isEqualTo(2);
    assertThat(ImageIO.read(folder.resolve("m.gif").toFile()).getWidth()).isEqualTo(64);
    assertThat(folder.resolve("b.gif")).isNotEmptyFile();
    assertThat(space.byId().get("../c").get("message").asText()).contains("output");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'id': 'b', 'source': 'none.csv', 'target': 'y.csv'} | b        | none.csv
          {'id': 'b', CLOUDS, 'epsilon': 1}                    | b        | epsilon
          {'id': 'b', CLOUDS, 'eps': -1}                       | b        | eps
          {'id': 'b', CLOUDS, 'eps': 1e999999999}              | b        | eps
          {'id': 'b', CLOUDS, 'eps': 1, 'eps': 2}              | b        | Duplicate
          {'id': 'b', CLOUDS, 'command': 'doctor'}             | b        | solve, morph, recolor, barycenter or gromov
          {'id': 'b', 'source': '-', 'target': 'y.csv'}        | b        | standard input
          {'id': 'b', 'cost': [[1, 2], [3, 4]]}                | b        | data goes in files
          {'id': 'b', CLOUDS, 'plan': 'results.jsonl'}         | b        | results file
          {'id': 'b', CLOUDS, 'plan': './p.csv'}               | b        | line 1
          {'id': 'b', CLOUDS                                   | b        | line ends
          {'id': 'b', CLOUDS} {'id': 'd'}                      | b        | text follows
          {'id': 'b', 'source': 'C:\\data'}                    | b        | in a path
          {CLOUDS}                                             | (line 2) | no id
          {'id': 1.5, CLOUDS}                                  | (line 2) | whole number
          [1, 2]                                               | (line 2) | not a JSON object
          """)
  void aBadJobIsAnErrorLineAndTheRestGoOn(String line, String id, String cause) throws IOException {
    space.setJobs(job("a", "'plan': 'p.csv'"), line.replace("CLOUDS", CLOUDS), job("c"));
    Cli run = space.run();
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.json().get("converged").asInt()).isEqualTo(2);
    assertThat(run.err()).contains(id, cause);
    assertThat(space.byId()).containsOnlyKeys("a", id, "c");
    assertThat(space.byId().get(id).get("status").asText()).isEqualTo("error");
    assertThat(space.byId().get(id).get("message").asText()).contains(cause);
  }

  @Test
  void duplicateIdsAreRefusedBeforeAnythingIsWritten() throws IOException {
    space.setJobs(job(1), job(2), "{'id': 1, " + CLOUDS + "}");
    space.run().assertRefused("line 3", "duplicate id '1'", "line 1");
    assertThat(space.results()).doesNotExist();
  }

  @Test
  void aFileThatHoldsNoJobsIsRefused() throws IOException {
    Cli.run("batch", folder.resolve("x.csv"), "-o", space.results()).assertRefused("x.csv", "JSON");
    space.setJobs("[", job("a") + ",", job("b"), "]");
    space.run().assertRefused("one JSON object a line");
    assertThat(space.results()).doesNotExist();
  }

  @Test
  void badOptionsAreRefused() throws IOException {
    space.setJobs(job("a"));
    space.run("--jobs", 0).assertRefused("--jobs");
    space.run("--backend", "tpu").assertRefused("--backend");
    Cli.run("batch", space.jobs(), "-o", space.jobs()).assertRefused("is the jobs file");
    Cli.run("batch", space.jobs(), "-o", folder).assertRefused("not a regular file");
    Cli.run("batch", folder.resolve("none"), "-o", space.results()).assertRefused("no such file");
  }

  @Test
  void mapsAndGradientsAreOutputsLikeAnyOther() throws IOException {
    space.setJobs(
        Workspace.job("a", "'map': 'm.csv', 'gradients': 'g.npz', 'divergence': true"),
        Workspace.job("b", "'map': 'm.csv'"),
        Workspace.job("c", "'gradients': 'g.npz'"));
    space.run();
    assertThat(space.byId().get("a").get("divergence").asDouble()).isEqualTo(9);
    for (String id : List.of("b", "c")) {
      assertThat(space.byId().get(id).get("message").asText()).contains("line 1");
    }
    Files.delete(folder.resolve("m.csv"));
    space.run();
    assertThat(folder.resolve("m.csv")).hasContent("3.5,0.5\n3.5,1.5");
  }

  @Test
  void rhoIsANumberATextOrAList() throws IOException {
    space.setJobs(
        Workspace.job("number", "'unbalanced': 2, 'penalty': 'tv'"),
        Workspace.job("text", "'unbalanced': '1,3', 'penalty': 'tv'"),
        Workspace.job("list", "'unbalanced': [3, 1], 'penalty': 'tv', 'divergence': false"));
    space.run();
    // Moving the unit of mass would cost 9, and leaving it costs 4.
    assertThat(space.byId().values())
        .hasSize(3)
        .allMatch(result -> result.get("objective").asDouble() == 4);
  }

  @Test
  void unequalTotalsNameTheOptionsThatAllowThem() throws IOException {
    Files.writeString(folder.resolve("b.csv"), "1\n2\n");
    space.setJobs(Workspace.job("a", "'target_weights': 'b.csv'"));
    space.run();
    assertThat(space.byId().get("a").get("message").asText())
        .contains("--unbalanced RHO", "--partial MASS|max");
  }
}
