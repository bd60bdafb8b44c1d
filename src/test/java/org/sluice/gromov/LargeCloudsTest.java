package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.*;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sluice.gromov.Clouds.Copy;
import org.sluice.transport.Measure;
import org.sluice.transport.Plan;

/** Clouds whose pairs would not fit the heap of the process that solves them. */
@Tag("slow")
class LargeCloudsTest {
  @Test
  void solvesInASmallHeap(@TempDir Path folder) throws Exception {
    Path out = folder.resolve("out");
    var builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx96m",
            "--add-modules=jdk.incubator.vector",
            "-cp",
            System.getProperty("java.class.path"),
            Solves.class.getName());
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    Process process = builder.redirectErrorStream(true).redirectOutput(out.toFile()).start();
    try {
      assertTrue(process.waitFor(10, TimeUnit.MINUTES));
      assertEquals(
          List.of("copy: 20000", "unlike: STATIONARY", "blurred copy: 2100"),
          Files.readAllLines(out).stream().filter(line -> !line.contains("incubator")).toList());
    } finally {
      process.destroyForcibly();
    }
  }

  /** The child process. */
  static final class Solves {
    private Solves() {}

    public static void main(String[] arguments) {
      var random = new Random(1);
      Copy copy = Clouds.copy(Clouds.of(20_000, 3, random::nextDouble), 3, 3, random);
      System.out.println("copy: " + copy.matched(GromovWasserstein.of(copy.problem()).plan()));
      var unlike =
          GromovProblem.between(
              Measure.uniform(Clouds.bent(4000, 3, 0.4, random)),
              Measure.uniform(Clouds.bent(4000, 2, 0.2, random)));
      System.out.println("unlike: " + GromovWasserstein.of(unlike).status());
      Copy small = Clouds.copy(Clouds.gaussian(2100, 3, random), 3, 2, random);
      Plan blurred = GromovWasserstein.of(small.problem().epsilon(1e-3)).plan();
      System.out.println("blurred copy: " + small.matched(blurred));
    }
  }
}
