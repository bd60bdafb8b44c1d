package org.sluice.morph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.awt.image.BufferedImage;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntBinaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.picture.Pictures;
import org.sluice.solver.Options;
import org.sluice.transport.Status;

@Tag("slow")
class SmoothMorphTest {
  private static final int RED = 0xffc81e1e;
  private static final int BLUE = 0xff1e3cc8;
  private static final int YELLOW = 0xffffe696;

  /** At this size a picture of 94 pixels is drawn pixel for pixel, 3 in from the frame's corner. */
  private static final Style CLEAR = Style.defaults().size(100).transparent(true);

  private static final int SIDE = 94;
  private static final int MARGIN = 3;

  private static final List<Silhouette> DISCS =
      List.of(disc(25, 35, 14, RED), disc(65, 55, 14, BLUE));
  private static final SmoothMorph TRANSLATION = SmoothMorph.through(DISCS);

  private static Silhouette disc(double x, double y, double radius, int colour) {
    return drawn(
        (column, row) ->
            Math.hypot(column + 0.5 - x, row + 0.5 - y) < radius ? colour : Drawn.WHITE);
  }

  private static Silhouette drawn(IntBinaryOperator argb) {
    return Silhouette.of(Drawn.picture(SIDE, SIDE, argb));
  }

  /** A picture at rest, which needs no barycenter. */
  private static BufferedImage firstFrame(Silhouette picture, Style style) {
    var unsolved =
        SmoothMorph.through(List.of(picture, picture), Options.defaults().timeLimit(Duration.ZERO));
    return Animation.of(unsolved, style).at(0);
  }

  /** Opaque within a pixel of the circle, clear from a pixel outside it, and of the disc's area. */
  private static void assertDisc(BufferedImage frame, double x, double y, double radius) {
    double area = 0;
    for (int row = 0; row < frame.getHeight(); row++) {
      for (int column = 0; column < frame.getWidth(); column++) {
        int alpha = frame.getRGB(column, row) >>> 24;
        double outside = Math.hypot(column + 0.5 - MARGIN - x, row + 0.5 - MARGIN - y) - radius;
        if (Math.abs(outside) > 1.25 && alpha != (outside < 0 ? 255 : 0)) {
          throw new AssertionError(
              "alpha is " + alpha + " at " + outside + " pixels outside the disc");
        }
        area += alpha / 255.0;
      }
    }
    assertThat(area / (Math.PI * radius * radius)).isCloseTo(1, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.02, 0.1, 0.37, 0.5, 0.81, 0.97, 1})
  void aTranslatedDiscStaysOneDiscAndBlendsItsColour(double progress) {
    assertThat(TRANSLATION.steps().get(0).diagnosis()).isEmpty();
    assertThat(TRANSLATION.converged()).isTrue();
    BufferedImage frame = Animation.of(TRANSLATION, CLEAR).at(progress);
    double x = 25 + 40 * progress;
    double y = 35 + 20 * progress;
    assertDisc(frame, x, y, 14);
    assertThat(
            Rgb.distance(
                frame.getRGB((int) x + MARGIN, (int) y + MARGIN), Rgb.mix(RED, BLUE, progress)))
        .isLessThan(0.01);
  }

  @Test
  void aGrowingDiscHasTheInterpolatedRadius() {
    var morph = SmoothMorph.through(List.of(disc(47, 47, 12, RED), disc(47, 47, 32, RED)));
    assertDisc(Animation.of(morph, CLEAR).at(0.5), 47, 47, 22);
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 1000})
  void theEdgeIsAboutOnePixelWideAtAnySize(int size) {
    int[] pixels = Drawn.pixels(Animation.of(TRANSLATION, CLEAR.size(size)).at(0.5));
    long partial =
        Arrays.stream(pixels)
            .map(pixel -> pixel >>> 24)
            .filter(alpha -> alpha > 0 && alpha < 255)
            .count();
    assertThat(partial / (2 * Math.PI * 14 * size / 100)).isBetween(0.7, 1.6);
  }

  @Test
  void anEndKeepsPaleInkThinLinesAndColours() {
    IntBinaryOperator logo =
        (x, y) ->
            y < 10 || y >= 84
                ? Drawn.WHITE
                : x >= 10 && x < 30
                    ? BLUE
                    : x >= 30 && x < 60 ? YELLOW : x == 70 || x == 71 ? RED : Drawn.WHITE;
    BufferedImage frame = firstFrame(drawn(logo), Style.defaults().size(100));
    for (int x = 0; x < SIDE; x++) {
      assertThat(Rgb.distance(frame.getRGB(x + MARGIN, 50), logo.applyAsInt(x, 47)))
          .as("column %s", x)
          .isLessThan(0.15);
    }
  }

  @Test
  void inkThatTheGroundWouldHideIsReversed() {
    BufferedImage frame =
        firstFrame(disc(47, 47, 20, Drawn.BLACK), Style.defaults().size(100).background(0));
    assertThat(frame.getRGB(50, 50)).isEqualTo(Drawn.WHITE);
    assertThat(frame.getRGB(10, 10)).isEqualTo(Drawn.BLACK);
  }

  @Test
  void aCloudsSparsePartIsAsSolidAsItsDenseOne() {
    var random = new SplittableRandom(1);
    double[][] points = new double[6000][];
    Arrays.setAll(
        points,
        k ->
            k % 2 == 0
                ? new double[] {random.nextDouble(4), random.nextDouble(4)}
                : new double[] {9.6 + random.nextDouble(0.4), 1.8 + random.nextDouble(0.4)});
    Silhouette cloud = Silhouette.of(Pictures.ofPoints("cloud", points));
    // The sparse square is 0.4 of the picture's side.
    assertThat(Math.sqrt(cloud.area()) / Stipple.SIDE).isBetween(0.33, 0.45);
  }

  @Test
  void aRunThatIsStoppedSaysSoAndIsStillDrawn() {
    var calls = new AtomicInteger();
    Options options =
        SmoothMorph.defaultOptions()
            .observer(progress -> calls.incrementAndGet())
            .stopWhen(() -> calls.get() > 3);
    SmoothMorph morph =
        SmoothMorph.through(List.of(DISCS.get(0), DISCS.get(1), DISCS.get(0)), options);
    assertThat(morph.steps()).extracting(SmoothMorph.Step::status).containsOnly(Status.INTERRUPTED);
    assertThat(morph.steps().get(1).barycenters()).isZero();
    BufferedImage frame = Animation.of(morph, CLEAR.loop(Loop.CYCLE)).at(0.5);
    assertThat(frame.getHeight()).as("with a caption").isGreaterThan(100);
    assertDisc(frame.getSubimage(0, 0, 100, 100), 45, 45, 14);
  }

  @Test
  void aBarycenterThatDoesNotConvergeDecidesTheStatus() {
    SmoothMorph morph = SmoothMorph.through(DISCS, Options.defaults().maxIterations(1));
    assertThat(morph.converged()).isFalse();
    assertThat(morph.steps().get(0).status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(morph.steps().get(0).diagnosis()).isPresent();
  }

  @Test
  void whatCannotBeDrawnIsRefused() {
    assertThatThrownBy(() -> Silhouette.of(Drawn.photograph())).hasMessageContaining("no outline");
    assertThatThrownBy(() -> SmoothMorph.through(DISCS.subList(0, 1)))
        .hasMessageContaining("two or more");
    assertThatThrownBy(() -> SmoothMorph.through(DISCS, 0, Options.defaults()))
        .hasMessageContaining("above 0");
    assertThatThrownBy(() -> Animation.of(TRANSLATION, CLEAR.dotSize(2)))
        .hasMessageContaining("no dots");
    assertThatThrownBy(() -> Animation.of(TRANSLATION, CLEAR.loop(Loop.CYCLE)))
        .hasMessageContaining("cycle");
  }
}
