package org.sluice.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.picture.Samples;
import org.sluice.io.video.Apng;
import org.sluice.job.MorphJob;
import org.sluice.job.Settings;

class MorphCommandTest {
  @TempDir Path folder;

  private Path gif() {
    return folder.resolve("out.gif");
  }

  private Cli morph(String arguments, Object... more) {
    return Cli.run(
        Stream.of(new Object[] {"morph", "-o", gif()}, arguments.split(" "), more)
            .flatMap(Stream::of)
            .toArray());
  }

  @Test
  void withNoFlagsItMorphsTheFourIntoTheOne() throws IOException {
    Cli run = morph("--json");
    assertThat(run.exitCode()).isZero();
    assertThat(run.json().get("status").asText()).isEqualTo("converged");
    assertThat(run.json().get("solver").asText()).isEqualTo("pipgd-newton");
    assertThat(Files.readString(gif(), ISO_8859_1))
        .startsWith("GIF89a")
        .contains("NETSCAPE2.0\3\1\0\0");
  }

  @Test
  void theStipplesAreWhatTheMorphSolves() {
    Path four = folder.resolve("four.csv");
    Path one = folder.resolve("one.npy");
    Cli.run("stipple", "mnist:4", "--points", 60, "-o", four);
    Cli.run("stipple", "mnist:1", "--points", 60, "-o", one);
    assertThat(four).hasContent(Cli.run("stipple", "mnist:4", "--points", 60).out());
    double cost = Cli.run("solve", four, one, "--json").json().get("transport_cost").asDouble();
    JsonNode morphed = morph("--points 60 --solver exact --size 32 --json").json();
    assertThat(morphed.get("transport_cost").asDouble()).isCloseTo(cost, within(1e-12));
  }

  @Test
  void oneFailedSolverAmongSeveralIsReportedAndStillDrawn() {
    Cli run = morph("--solver pipgd,sinkhorn,exact --size 64 --frames 3 --json");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.json().get("status").asText()).isEqualTo("numerical_failure");
    assertThat(run.json().get("results").findValuesAsText("status"))
        .containsExactly("converged", "numerical_failure", "converged");
    assertThat(run.err()).contains("sinkhorn-scaling");
    assertThat(gif()).isNotEmptyFile();
  }

  @Test
  void aCycleReturnsToTheFirstPictureAndOldFramesAreNamed() {
    Path frames = folder.resolve("new/frames");
    String small = "--points 20 --size 32 --frames 3 --json --frames-dir";
    JsonNode cycle = morph("mnist:0 mnist:1 mnist:2 --loop cycle " + small, frames).json();
    assertThat(cycle.get("results")).hasSize(3);
    assertThat(frames.toFile().list()).hasSize(6);
    assertThat(morph(small, frames).err()).contains("frame-0003.png", "earlier");
    morph("mnist:1 " + small, frames, frames.resolve("frame-0000.png"))
        .assertRefused("also an input");
  }

  @Test
  void dotsAreTheDefaultStyle() throws IOException {
    morph("--points 20 --size 32 --frames 3");
    byte[] unstyled = Files.readAllBytes(gif());
    assertThat(morph("--points 20 --size 32 --frames 3 --style dots").exitCode()).isZero();
    assertThat(gif()).hasBinaryContent(unstyled);
  }

  @Test
  void aSmoothMorphThatRunsOutOfTimeIsReportedAndStillDrawn() {
    Cli run = morph("--style smooth --time-limit 0 --loop cycle --size 32 --frames 3 --json");
    assertThat(run.exitCode()).isEqualTo(3);
    assertThat(run.json().get("results").findValuesAsText("status"))
        .containsExactly("time_limit", "time_limit");
    assertThat(run.err()).contains("mnist:1 to mnist:4", "raise --time-limit");
    assertThat(gif()).isNotEmptyFile();
  }

  @Test
  void aJobRunsFromSettingsWithPathsFromItsFolder() throws IOException {
    Path picture = Files.write(folder.resolve("a.png"), Samples.fixture("ramp.png"));
    var values =
        Map.of(
            "source", "a.png", "target", "mnist:3", "points", "30", "size", "32", "output",
            "out.gif");
    MorphJob job = MorphJob.of(Settings.of(values).relativeTo(folder));
    assertThat(job.inputs()).containsExactly(picture);
    assertThat(job.outputs()).containsExactly(gif());
    assertThat(job.run(options -> options).fields()).containsEntry("status", "converged");
    assertThat(gif()).isNotEmptyFile();
  }

  @ParameterizedTest
  @CsvSource({
    "mnist:4, two or more",
    "--points 0, points is 0",
    "--points many, whole number",
    "--frames 1, frames is 1",
    "--size 9999, 4096",
    "--fps 60, 1 to 50",
    "--pause NaN, pause",
    "--eps -1, --eps",
    "--loop round, restart",
    "--style blobs, dots or smooth",
    "--style smooth --points 50, --points is for dots",
    "--style smooth --seed 1, --seed is for dots",
    "--style smooth --sampling random, --sampling is for dots",
    "--style smooth --dot-size 1, --dot-size is for dots",
    "--style smooth --colour-weight 1, --colour-weight is for dots",
    "--style smooth --solver exact, --solver is for dots",
    "--style smooth --gamma 1, --gamma is for dots",
    "--style smooth --eps 0, above 0",
    "--sampling grid, blue-noise",
    "--background pink, colour",
    "--solver simplex, unknown solver",
    "--gamma 1, pipgd",
    "--colour-weight 11, from 0 to 10",
    "--color-weight NaN, --colour-weight",
    "mnist:4 missing.png, missing.png: no such file"
  })
  void badSettingsAreRefused(String arguments, String cause) {
    morph(arguments).assertRefused(cause);
    assertThat(gif()).doesNotExist();
  }

  @Test
  void outputsAreCheckedBeforeAnyPictureIsRead() throws IOException {
    Cli.run("morph", "a", "b", "-o", folder.resolve("no/x.gif")).assertRefused("cannot be written");
    Cli.run("morph", "a", "b", "-o", folder.resolve("x.avi")).assertRefused(".gif", ".mp4");
    Cli.run("stipple", "a", "-o", folder.resolve("x.jpg")).assertRefused(".png");
    Files.write(gif(), Samples.fixture("ramp.gif"));
    morph("mnist:1", gif()).assertRefused("also an input");
    assertThat(gif()).hasBinaryContent(Samples.fixture("ramp.gif"));
  }

  @Test
  void eachResultAndItsAdviceNameTheirPair() {
    String cycle = "mnist:0 mnist:1 mnist:2 --loop cycle --points 20 --size 32 --frames 2";
    Cli run = morph(cycle + " --solver exact,sinkhorn --json");
    JsonNode results = run.json().get("results");
    assertThat(results.findValuesAsText("source"))
        .containsExactly("mnist:0", "mnist:1", "mnist:2", "mnist:0", "mnist:1", "mnist:2");
    assertThat(results.findValuesAsText("target"))
        .containsExactly("mnist:1", "mnist:2", "mnist:0", "mnist:1", "mnist:2", "mnist:0");
    assertThat(results.get(5).get("advice").asText()).startsWith("mnist:2 to mnist:0 (sinkhorn): ");
    assertThat(run.err()).contains("sluice: mnist:1 to mnist:2 (sinkhorn): ");
    Cli table = morph(cycle + " --solver sinkhorn");
    assertThat(table.out())
        .containsPattern("source +mnist:2\\Rtarget +mnist:0")
        .doesNotContain("advice");
    assertThat(table.err()).contains("sluice: mnist:2 to mnist:0 (sinkhorn): ");
  }

  @Test
  void aLoneResultNamesItsPairOnOneLine() throws IOException {
    Path picture = Files.write(folder.resolve("a\nb.png"), Samples.fixture("ramp.png"));
    String small = "--points 20 --size 32 --frames 2 mnist:7";
    assertThat(morph(small, picture).out()).containsPattern("source +mnist:7\\Rtarget .*a b.png");
    assertThat(morph("--json " + small, picture).json().get("target").asText())
        .isEqualTo(picture.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--background=transparent", "--background=None", "--transparent"})
  void theBackgroundCanBeTransparent(String option) throws IOException {
    Path png = folder.resolve("out.png");
    Cli run =
        Cli.run(
            "morph",
            option,
            "--points=20",
            "--size=32",
            "--frames=2",
            "-o",
            png,
            "--frames-dir",
            folder);
    assertThat(run.exitCode()).isZero();
    assertThat(Apng.read(Files.readAllBytes(png)).frames().get(1).canvas().getRGB(0, 0) >>> 24)
        .isZero();
    assertThat(ImageIO.read(folder.resolve("frame-0001.png").toFile()).getRGB(0, 0) >>> 24)
        .isZero();
    Cli.run("morph", "a", "b", option, "-o", folder.resolve("x.mp4"))
        .assertRefused("transparent", ".png", ".webm");
  }

  @Test
  void aFrameMayNotReplaceTheAnimation() {
    Path output = folder.resolve("frame-0001.png");
    Cli.run("morph", "a", "b", "-o", output, "--frames-dir", folder)
        .assertRefused("name of a frame");
    Cli.run("morph", "a", "b", "-o", output, "--frames-dir", folder.resolve("other"))
        .assertRefused("no such file");
  }

  @Test
  void aMissingFfmpegIsReportedBeforeAnyPictureIsRead() throws Exception {
    var command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "morph",
            "a",
            "b",
            "-o",
            "x.webm");
    command.environment().put("PATH", folder.toString());
    Process process = command.redirectErrorStream(true).start();
    assertThat(new String(process.getInputStream().readAllBytes(), ISO_8859_1))
        .contains("sluice: x.webm: video needs ffmpeg");
    assertThat(process.waitFor()).isEqualTo(2);
  }
}
