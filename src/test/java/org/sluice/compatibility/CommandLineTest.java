package org.sluice.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sluice.backend.cuda.TestDriver;
import org.sluice.cli.CommandModel;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Every command, flag, value, batch key and result field of a release is still there. */
class CommandLineTest {
  private static final String RELEASES = "org.sluice.compatibility.Releases#all";

  @TempDir Path folder;

  @ParameterizedTest
  @MethodSource(RELEASES)
  void keepsEveryCommandAndFlag(Path release) throws IOException {
    assertThat(missingFlags(release, CommandModel.create())).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void keepsEveryValueKeyAndField(Path release) throws IOException {
    assertThat(brokenFacts(release, "cpu")).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(RELEASES)
  void keepsTheValuesThatNeedAGpu(Path release) throws IOException {
    try (var unused = TestDriver.any(false)) {
      assertThat(brokenFacts(release, "gpu")).isEmpty();
    }
  }

  @Tag("slow")
  @Test
  void keepsTheFilesOfThePapersExperiments() throws IOException {
    assertThat(brokenFacts(Releases.FIRST, "paper")).isEmpty();
  }

  @Test
  void noticesAMissingFlagShortNameAndCommand() throws IOException {
    CommandLine sluice = CommandModel.create();
    CommandSpec solve = sluice.getSubcommands().get("solve").getCommandSpec();
    solve.remove(solve.findOption("--warm-start"));
    CommandSpec batch = sluice.getSubcommands().get("batch").getCommandSpec();
    batch.remove(batch.findOption("--jobs"));
    batch.addOption(OptionSpec.builder("--jobs").type(String.class).build());
    sluice.getCommandSpec().removeSubcommand("doctor");
    assertThat(missingFlags(Releases.FIRST, sluice))
        .contains("sluice solve --warm-start VALUE", "sluice batch -j VALUE", "sluice doctor")
        .doesNotContain("sluice batch --jobs VALUE");
  }

  @Test
  void noticesAMissingValue() throws IOException {
    assertThat(brokenFactsOf("solve @x.csv @y.csv --metric retired", "exit code 0"))
        .singleElement()
        .asString()
        .startsWith("exit code 0");
  }

  @Test
  void noticesAMissingBatchKey() throws IOException {
    Files.writeString(
        folder.resolve("planted.jsonl"),
        """
        {"id": 1, "cost": "cost.csv"}
        {"id": 2, "cost": "cost.csv", "retired": true}
        """);
    assertThat(
            brokenFactsOf(
                "batch @planted.jsonl -o @r.jsonl",
                "r.jsonl: job 1 is converged",
                "r.jsonl: job 2 is converged"))
        .singleElement()
        .asString()
        .startsWith("r.jsonl: job 2");
  }

  @Test
  void noticesAMissingFieldAndColumn() throws IOException {
    assertThat(
            brokenFactsOf(
                "solve @x.csv @y.csv --json --trace @t.csv",
                "stdout: gap has type number",
                "stdout: retired has type number",
                "t.csv: column 1 starts with iteration",
                "t.csv: column 2 starts with retired"))
        .hasSize(2)
        .allMatch(fact -> fact.contains("retired"));
  }

  private static List<String> missingFlags(Path release, CommandLine sluice) throws IOException {
    List<String> released = Files.readAllLines(release.resolve("flags.txt"));
    assertThat(released).isNotEmpty();
    List<String> present = Flags.of(sluice);
    return released.stream().filter(flag -> !present.contains(flag)).toList();
  }

  private List<String> brokenFacts(Path release, String name) throws IOException {
    Transcript transcript = Transcript.read(Releases.transcript(release, name));
    assertThat(transcript.steps()).isNotEmpty().noneMatch(step -> step.facts().isEmpty());
    Releases.copy(release.resolve("inputs"), folder);
    return transcript.brokenFacts(folder);
  }

  /** Checks today's command against an imagined release that gave these facts. */
  private List<String> brokenFactsOf(String command, String... facts) throws IOException {
    Releases.copy(Releases.FIRST.resolve("inputs"), folder);
    return new Transcript(List.of(new Transcript.Step(command, List.of(facts))))
        .brokenFacts(folder);
  }
}
