package org.sluice.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.sluice.io.ArraySource;
import org.sluice.io.MatrixFiles;
import org.sluice.io.table.TableFormat;
import org.sluice.testing.Reference;

/** Runs problems whose answers other solvers found, as the jobs of one batch. */
class FamiliesTest {
  private static final double TOLERANCE = 1e-8;

  /** The conic solver's objectives are good to about 1e-8, and its plans to far less. */
  private static final double OBJECTIVE_ERROR = 5e-8;

  private static final double PLAN_ERROR = 1e-4;

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> everyCaseMatchesItsReference() throws IOException {
    var workspace = new Workspace(folder);
    JsonNode cases = Reference.json("families.json");
    workspace.setJobs(
        IntStream.range(0, cases.size())
            .mapToObj(k -> job(k, cases.get(k)))
            .toArray(String[]::new));
    workspace.run();
    Map<String, JsonNode> results = workspace.byId();
    assertThat(results).hasSize(cases.size()).isNotEmpty();
    return IntStream.range(0, cases.size())
        .mapToObj(
            k ->
                DynamicTest.dynamicTest(
                    cases.get(k).get("name").asText(),
                    () -> check(k, cases.get(k).get("expect"), results.get("" + k))));
  }

  private String job(int id, JsonNode given) {
    ObjectNode job = given.get("options").deepCopy();
    job.put("id", id).put("tol", TOLERANCE).put("gradients", id + ".npz");
    for (Map.Entry<String, JsonNode> array : given.get("arrays").properties()) {
      String name = id + "-" + array.getKey() + ".npy";
      JsonNode values = array.getValue();
      MatrixFiles.write(
          folder.resolve(name),
          values.get(0).isArray()
              ? Reference.matrix(values)
              : new double[][] {Reference.vector(values)});
      job.put(array.getKey(), name);
    }
    return job.toString();
  }

  private void check(int id, JsonNode expected, JsonNode result) {
    assertThat(result.get("status").asText()).as(result.toString()).isEqualTo("converged");
    for (Map.Entry<String, JsonNode> field : expected.properties()) {
      double value = field.getValue().asDouble();
      switch (field.getKey()) {
        case "objective" -> checkBounded(result, "objective", "", value);
        case "divergence" -> checkBounded(result, "divergence", "divergence_", value);
        case "mass" ->
            assertThat(result.get("mass").asDouble()).isCloseTo(value, within(PLAN_ERROR));
        case "source_points_gradient" -> {
          double[][] found =
              ArraySource.of(id + ".npz#source_points", folder).read(TableFormat.DETECTED).rows();
          double[][] reference = Reference.matrix(field.getValue());
          assertThat(found).hasSameDimensionsAs(reference);
          for (int i = 0; i < found.length; i++) {
            assertThat(found[i]).containsExactly(reference[i], within(1e-6));
          }
        }
        default -> throw new AssertionError("no check for " + field.getKey());
      }
    }
  }

  private static void checkBounded(JsonNode result, String name, String prefix, double value) {
    double slack = OBJECTIVE_ERROR * Math.max(1, Math.abs(value));
    assertThat(result.get(name).asDouble()).isCloseTo(value, within(slack));
    assertThat(result.get(prefix + "lower_bound").asDouble()).isLessThanOrEqualTo(value + slack);
    assertThat(result.get(prefix + "upper_bound").asDouble()).isGreaterThanOrEqualTo(value - slack);
  }
}
