package org.sluice.morph;

import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.sluice.core.Heap;
import org.sluice.io.picture.Picture;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Remedy;

/**
 * A picture as solid, coloured shapes, which is how a {@link SmoothMorph} sees it. Its ink is found
 * as for a {@link Stipple}. Immutable.
 */
public final class Silhouette {
  /** The dots that carry the colours. They are never drawn, so these are enough for any picture. */
  private static final int GUIDE_DOTS = 1_500;

  /**
   * A smaller picture is enlarged to about this many pixels, so that they do not show as corners.
   */
  private static final int OUTLINE_SIDE = 512;

  /** The most that reading a picture takes. About a fifth of it is kept. */
  private static final double BYTES_TO_READ = 64e6;

  private final Stipple guide;
  private final Density coverage;
  private final int[] colours;
  private final Grid grid;
  private final float[] outline;

  private Silhouette(Stipple guide, Density coverage, int[] colours) {
    this.guide = guide;
    this.coverage = coverage;
    this.colours = colours;
    int factor = Math.max(1, OUTLINE_SIDE / Math.max(coverage.width(), coverage.height()));
    Grid pixels = Grid.over(guide, coverage.width(), coverage.height());
    Grid fine = Grid.over(guide, factor * coverage.width(), factor * coverage.height());
    this.grid = fine;
    this.outline =
        factor == 1
            ? coverage.values()
            : fine.tabulate(at -> pixels.spline(coverage.values(), fine.x(at), fine.y(at)));
  }

  /**
   * The shapes of a picture's ink.
   *
   * @throws InvalidInputException if the picture is blank, or is a photograph with no background
   */
  public static Silhouette of(Picture picture) {
    return of(picture, false);
  }

  /**
   * As {@link #of(Picture)}, or with {@code inverted} the shapes of what was taken for the
   * background.
   */
  public static Silhouette of(Picture picture, boolean inverted) {
    Heap.require(BYTES_TO_READ, "finding the shapes of " + picture.name());
    Ink ink = Ink.of(picture, inverted);
    if (ink.isEdgeToEdge()) {
      throw InvalidInputException.of(
          picture.name()
              + ": a photograph that fills its frame has no outline for a smooth morph to move",
          Remedy.of("morph its stipple").by("use", "style", "dots"));
    }
    if (ink.isLargeMask() && !ink.isLettering()) {
      ink = ink.withAmounts(Matte.outlineOfCloud(ink.density()));
    }
    Matte matte = Matte.of(ink.density());
    Stipple guide =
        Stippler.defaults()
            .threads(1)
            .stipple(ink.withAmounts(matte.coverage()), GUIDE_DOTS, false);
    return new Silhouette(guide, matte.coverage(), colours(ink, matte, guide));
  }

  /** 0xAARRGGBB for every pixel, so that a shape has a colour wherever it bends to. */
  private static int[] colours(Ink ink, Matte matte, Stipple guide) {
    var heights = Arrays.stream(guide.points()).mapToDouble(point -> point[1]).summaryStatistics();
    int width = matte.coverage().width();
    double rowHeight = (double) guide.height() / matte.coverage().height();
    int[] colours = new int[matte.nearestSolid().length];
    for (int at = 0; at < colours.length; at++) {
      int solid = matte.nearestSolid()[at];
      int row = at / width;
      int colour =
          ink.isColoured()
              ? ink.pixels().colour(solid)
              : ColouredPoints.colourAt((row + 0.5) * rowHeight, heights);
      colours[at] = Rgb.withAlpha(colour, ink.opacity(solid));
    }
    return colours;
  }

  /** Dots that are spread evenly over the shapes. */
  Stipple guide() {
    return guide;
  }

  /** The cells of the {@link #outline}. */
  Grid grid() {
    return grid;
  }

  /** How much of each cell is covered. Shared, not copied. */
  float[] outline() {
    return outline;
  }

  /** The coverage at any point, which is 0 outside the picture. */
  double coverageAt(double x, double y) {
    return grid.linear(outline, x, y) * grid.coverage(x, y, grid.cellWidth());
  }

  double area() {
    return new Density(grid.columns(), grid.rows(), outline).total() * grid.cellArea();
  }

  /**
   * The mean width of the strokes: twice the area over the perimeter, which is the total variation.
   */
  double strokeWidth() {
    double perimeter =
        IntStream.range(0, outline.length).mapToDouble(at -> grid.slope(outline, at)).sum();
    return 2 * area() / (perimeter * grid.cellWidth());
  }

  /** The colours as they are drawn on this ground. */
  Texture texture(Ground ground) {
    IntBinaryOperator recoloured = ground.recolouring(guide);
    Density labelled = coverage.smooth();
    int[] labels = Shapes.label(labelled);
    int factor = labelled.width() / coverage.width();
    int[] nearest = Matte.of(coverage).nearestSolid();
    int[] pixels = new int[colours.length];
    for (int at = 0; at < pixels.length; at++) {
      int row = nearest[at] / coverage.width();
      int shape =
          labels[
              labelled.index(
                  (nearest[at] % coverage.width() + 0.5) * factor, (row + 0.5) * factor)];
      double alpha = (colours[at] >>> 24) / 255.0;
      int colour = recoloured.applyAsInt(shape, colours[at] & Rgb.WHITE);
      pixels[at] = Rgb.withAlpha(Rgb.mix(Rgb.BLACK, colour, alpha), alpha);
    }
    return new Texture(coverage.width(), coverage.height(), pixels, false);
  }
}
