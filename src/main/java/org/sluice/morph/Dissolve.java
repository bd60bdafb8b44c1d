package org.sluice.morph;

import java.util.Arrays;
import java.util.Optional;
import org.sluice.morph.Viewport.Box;

/**
 * One moment of a photograph's morph. Each photograph is warped to where its dots are now, and
 * dissolves into the other picture, as in the image morphing of Beier and Neely (1992).
 */
final class Dissolve {
  /** A photograph turns into a drawing's discs over this last share of the way. */
  private static final double DISC_SHARE = 0.15;

  /** The gaps between a drawing's strokes open in a photograph from this share of the way. */
  private static final double GAP_START = 0.1;

  /** They are fully open from this share on. */
  private static final double GAP_END = 0.3;

  /** Discs that are larger by this, times the way that is left, leave gaps but no pinholes. */
  private static final double DISC_GROWTH = 1.5;

  /**
   * Before this share of the way, the next photograph shows only inside the outline of the last.
   */
  private static final double OUTLINE_START = 0.3;

  /** The share of a photograph's sides over which a moving edge fades, so that it is smooth. */
  private static final double FEATHER = 0.008;

  /** An edge is sharp at rest, and has its whole feather after this share of the way. */
  private static final double FEATHER_PROGRESS = 0.05;

  private final DiscRasteriser discs;
  private final Viewport view;
  private final ColouredPoints dots;
  private final double[] travel;
  private final int[] frame;
  private final int offset;
  private final int stride;

  /** The pixel being mixed: red, green and blue, multiplied by alpha, and then alpha. */
  private final double[] mixed = new double[4];

  /**
   * Is to fill the panel that starts at {@code offset}, in a frame whose rows are {@code stride}
   * long.
   *
   * @param travel the whole length of each dot's path, as a share of the longer side
   */
  Dissolve(
      DiscRasteriser discs,
      ColouredPoints dots,
      double[] travel,
      int[] frame,
      int offset,
      int stride) {
    this.discs = discs;
    this.view = discs.view();
    this.dots = dots;
    this.travel = travel;
    this.frame = frame;
    this.offset = offset;
    this.stride = stride;
  }

  /** Two rectangular photographs keep to a rectangle. Otherwise the outline follows the dots. */
  void between(PlacedPhotograph from, PlacedPhotograph to, double progress) {
    boolean framed = from.texture().opaque() && to.texture().opaque();
    Box box = from.home().towards(to.home(), progress);
    Optional<Box> edges = framed ? Optional.of(box) : Optional.empty();

    WarpRasteriser first = warp(from, progress, edges, 0);
    WarpRasteriser second = warp(to, 1 - progress, edges, 0);
    for (int row = 0; row < view.height(); row++) {
      first.prepare(row);
      second.prepare(row);
      for (int column = 0; column < view.width(); column++) {
        int at = offset + row * stride + column;
        double share = progress;
        double alpha = alpha(first.alpha(column, row), second.alpha(column, row), progress);
        alpha *= framed ? box.coverage(column, row) : 1;
        if (framed && alpha > 0) {
          // The photograph that is less distorted here shows more. The root keeps that gentle.
          double arriving = progress * Math.sqrt(second.weight(column, row));
          share = arriving / (arriving + (1 - progress) * Math.sqrt(first.weight(column, row)));
        }
        first.addTo(mixed, column, row, 1 - share);
        second.addTo(mixed, column, row, share);
        frame[at] = takePixel(alpha);
      }
    }
  }

  /**
   * The photograph flows into a drawing's shape and takes on its colours, and then becomes dots.
   */
  void towardsDiscs(PlacedPhotograph photograph, double progress) {
    if (progress == 1) {
      discs.draw(dots, frame, offset, stride);
      return;
    }
    drawMask(1 + DISC_GROWTH * (1 - progress));
    double gapShare = ramp(progress, GAP_START, GAP_END);
    double discShare = ramp(progress, 1 - DISC_SHARE, 1);
    double rimShare = ramp(progress, 1 - 2 * DISC_SHARE, 1 - DISC_SHARE);
    WarpRasteriser warp = warp(photograph, progress, Optional.empty(), progress * progress);
    for (int row = 0; row < view.height(); row++) {
      warp.prepare(row);
      for (int column = 0; column < view.width(); column++) {
        int at = offset + row * stride + column;
        double coverage = (frame[at] >>> 24) / 255.0;
        warp.addTo(mixed, column, row, (1 - discShare) * (1 - gapShare * (1 - coverage)));
        // The smoothed mesh falls short of a drawing's outline, so discs come sooner at the rim.
        double alpha =
            coverage * (discShare + (rimShare - discShare) * (1 - warp.alpha(column, row)));
        for (int c = 0; c < 3; c++) {
          mixed[c] += alpha * Rgb.channel(frame[at], c);
        }
        mixed[3] += alpha;
        frame[at] = takePixel(mixed[3]);
      }
    }
  }

  /** Fills the panel with enlarged discs, whose alpha tells where there are dots. */
  private void drawMask(double growth) {
    var clear = new Ground(discs.ground().colour(), true);
    new DiscRasteriser(view, discs.dotSize() * growth, clear).draw(dots, frame, offset, stride);
  }

  /** What both photographs cover is solid. Halfway, so is what either covers. */
  private static double alpha(double first, double second, double progress) {
    double leaving = first * ramp(1 - progress, OUTLINE_START, 0.5);
    double arriving = second * ramp(progress, OUTLINE_START, 0.5);
    return Math.max(Math.min(first, second), Math.max(leaving, arriving));
  }

  private WarpRasteriser warp(
      PlacedPhotograph photograph, double progress, Optional<Box> edges, double tint) {
    double feather = edges.isPresent() ? 0 : FEATHER * ramp(progress, 0, FEATHER_PROGRESS);
    return new WarpRasteriser(
        new WarpMesh(photograph, dots, travel, edges), view.width(), tint, feather);
  }

  /** Rises from 0 at the start to 1 at the end. */
  private static double ramp(double value, double start, double end) {
    return Math.max(0, Math.min(1, (value - start) / (end - start)));
  }

  /** The mixed colour on the ground, with this alpha. The next pixel starts clear. */
  private int takePixel(double alpha) {
    double total = mixed[3];
    int pixel =
        alpha > 0 && total > 0
            ? discs
                .ground()
                .pixel(
                    Rgb.of(mixed[0] / total, mixed[1] / total, mixed[2] / total),
                    Math.min(1, alpha))
            : discs.ground().colour();
    Arrays.fill(mixed, 0);
    return pixel;
  }
}
