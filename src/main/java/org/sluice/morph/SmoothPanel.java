package org.sluice.morph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One smooth morph in a panel, at any moment. Threads may draw at once.
 *
 * <p>The outline is a contour of a {@link LevelSet}, so it is sharp at any size. Near a picture,
 * the detail that the grid lost is added back, and at the picture the outline is its own.
 */
final class SmoothPanel {
  /** The share of the way over which a picture's fine detail fades. */
  private static final double DETAIL_SPAN = 0.12;

  /** Where the level set is below this, there is no ink for detail to belong to. */
  private static final double EMPTY = 0.01;

  private final List<Silhouette> silhouettes;
  private final List<Flow> flows;
  private final List<Texture> textures = new ArrayList<>();
  private final Viewport view;
  private final Ground ground;

  /**
   * Samples along a pixel's side. A small panel needs several, or thin strokes would fall between.
   */
  private final int samples;

  SmoothPanel(List<Silhouette> silhouettes, List<Flow> flows, Viewport view, Ground ground) {
    this.silhouettes = silhouettes;
    this.flows = flows;
    this.view = view;
    this.ground = ground;
    double finest = Stipple.SIDE;
    for (Silhouette picture : silhouettes) {
      Viewport.Box box = view.boxOf(picture.guide());
      textures.add(picture.texture(ground).shrunkTo((int) box.width(), (int) box.height()));
      finest = Math.min(finest, picture.grid().cellWidth());
    }
    this.samples = (int) Math.max(1, Math.round(1 / (finest * view.scale())));
  }

  /**
   * Fills the panel that starts at {@code offset}, in a frame whose rows are {@code stride} long.
   */
  void draw(double position, int[] frame, int offset, int stride) {
    int segment = Math.max(0, (int) Math.ceil(position) - 1);
    var shape = new Shape(segment, position - segment);
    // Three rows of samples at a time, with one to spare at each end, give the gradients.
    float[] above = shape.levels(-1);
    float[] here = shape.levels(0);
    double[] coverage = new double[view.width()];
    for (int row = 0; row < view.height(); row++) {
      Arrays.fill(coverage, 0);
      for (int line = row * samples; line < (row + 1) * samples; line++) {
        float[] below = shape.levels(line + 1);
        addCoverage(above, here, below, coverage);
        above = here;
        here = below;
      }
      for (int column = 0; column < view.width(); column++) {
        frame[offset + row * stride + column] =
            coverage[column] > 0
                ? shape.pixel(
                    view.positionX(column + 0.5),
                    view.positionY(row + 0.5),
                    coverage[column] / (samples * samples))
                : ground.colour();
      }
    }
  }

  private void addCoverage(float[] above, float[] here, float[] below, double[] coverage) {
    for (int at = 1; at < here.length - 1; at++) {
      if (here[at] > 0) {
        double across = here[at + 1] - here[at - 1];
        double down = below[at] - above[at];
        coverage[(at - 1) / samples] +=
            LevelSet.coverage(
                here[at] - LevelSet.EDGE, Math.sqrt(across * across + down * down) / 2);
      }
    }
  }

  /** The shape at one moment. */
  private final class Shape {
    private final int segment;
    private final double progress;
    private final Grid grid;
    private final Flow.Moment moment;

    /** Whether a cell has ink in or beside it. Most have none, and are skipped. */
    private final float[] inkNearby;

    /** The nearer picture, as a progress of 0 or 1, and how much of its detail shows. */
    private final int nearer;

    private final double detail;
    private final float[] nearerLevels;

    Shape(int segment, double progress) {
      Flow flow = flows.get(segment);
      this.segment = segment;
      this.progress = progress;
      this.grid = flow.grid();
      this.moment = flow.at(progress);
      this.inkNearby = grid.blurred(moment.levels(), 1);
      this.nearer = (int) Math.round(progress);
      this.detail = Easing.SMOOTH.apply(Math.max(0, 1 - Math.abs(progress - nearer) / DETAIL_SPAN));
      this.nearerLevels = flow.keyframe(nearer);
    }

    /** The level set along a line of samples. */
    float[] levels(int line) {
      float[] levels = new float[view.width() * samples + 2];
      double y = view.positionY((line + 0.5) / samples);
      int row = (int) Math.round(grid.row(y));
      for (int at = 0; at < levels.length; at++) {
        double x = view.positionX((at - 0.5) / samples);
        if (inkNearby[grid.index((int) (grid.column(x) + 0.5), row)] > EMPTY) {
          levels[at] = (float) level(x, y);
        }
      }
      return levels;
    }

    private double level(double x, double y) {
      double level = Math.min(1, grid.spline(moment.levels(), x, y));
      if (detail == 0) {
        return level;
      }
      double homeX = x + (nearer - progress) * grid.linear(moment.across(), x, y);
      double homeY = y + (nearer - progress) * grid.linear(moment.down(), x, y);
      double coarse = Math.min(1, grid.spline(nearerLevels, homeX, homeY));
      return level + detail * (silhouettes.get(segment + nearer).coverageAt(homeX, homeY) - coarse);
    }

    /** The ink blends from the colour of where it came from to that of where it is going. */
    int pixel(double x, double y, double coverage) {
      double across = grid.linear(moment.across(), x, y);
      double down = grid.linear(moment.down(), x, y);
      int first = colour(segment, x - progress * across, y - progress * down);
      int last = colour(segment + 1, x + (1 - progress) * across, y + (1 - progress) * down);
      double opacity = ((1 - progress) * (first >>> 24) + progress * (last >>> 24)) / 255;
      // The textures are premultiplied.
      int ink = Rgb.mix(Rgb.BLACK, Rgb.mix(first, last, progress), 1 / opacity);
      return ground.pixel(ink, coverage * opacity);
    }

    private int colour(int picture, double x, double y) {
      Grid pixels = silhouettes.get(picture).grid();
      return textures
          .get(picture)
          .at((pixels.column(x) + 0.5) / pixels.columns(), (pixels.row(y) + 0.5) / pixels.rows());
    }
  }
}
