package org.sluice.morph;

import java.util.DoubleSummaryStatistics;
import java.util.List;

/**
 * The grid on which two silhouettes become histograms, and on which their barycenters are found.
 */
final class MassGrid {
  /** With this many cells across it, a stroke bends without showing them. */
  private static final double CELLS_PER_STROKE = 4;

  /** Even a plain shape gets about this many cells, so that it keeps its corners. */
  private static final double MIN_CELLS = 56 * 56;

  /**
   * The time of a barycenter grows faster than the cells, so finer strokes get no more than this.
   */
  private static final double MAX_CELLS = 112 * 112;

  /** A long, flat picture gets no more than this along it. */
  private static final double MAX_SIDE = 256;

  /** The empty cells round the shapes, in which their edges fade. */
  private static final int MARGIN = 3;

  private MassGrid() {}

  /** Square cells over the box round both, which holds every shape between them too. */
  static Grid around(Silhouette from, Silhouette to) {
    var across = new DoubleSummaryStatistics();
    var down = new DoubleSummaryStatistics();
    for (Silhouette picture : List.of(from, to)) {
      Grid fine = picture.grid();
      for (int at = 0; at < fine.size(); at++) {
        if (picture.outline()[at] >= Shapes.MIN_INK) {
          across.accept(fine.x(at));
          down.accept(fine.y(at));
        }
      }
    }
    double finest = Math.max(from.grid().cellWidth(), to.grid().cellWidth());
    double width = across.getMax() - across.getMin() + finest;
    double height = down.getMax() - down.getMin() + finest;
    double wanted =
        Math.min(
            Math.min(from.strokeWidth(), to.strokeWidth()) / CELLS_PER_STROKE,
            Math.sqrt(width * height / MIN_CELLS));
    double cell =
        Math.max(
            wanted,
            Math.max(Math.sqrt(width * height / MAX_CELLS), Math.max(width, height) / MAX_SIDE));
    int columns = (int) Math.ceil(width / cell) + 2 * MARGIN;
    int rows = (int) Math.ceil(height / cell) + 2 * MARGIN;
    return new Grid(
        (across.getMin() + across.getMax() - columns * cell) / 2,
        (down.getMin() + down.getMax() - rows * cell) / 2,
        cell,
        cell,
        columns,
        rows);
  }

  /**
   * The share of each cell that a silhouette covers, as the mean of samples no coarser than its
   * pixels.
   */
  static double[][] histogram(Silhouette picture, Grid grid) {
    int samples = 1 + (int) Math.ceil(grid.cellWidth() / picture.grid().cellWidth());
    double step = grid.cellWidth() / samples;
    double[][] shares = new double[grid.rows()][grid.columns()];
    for (int row = 0; row < grid.rows() * samples; row++) {
      for (int column = 0; column < grid.columns() * samples; column++) {
        double coverage =
            picture.coverageAt(
                grid.left() + (column + 0.5) * step, grid.top() + (row + 0.5) * step);
        // The noise of a scan would be mass all over the sheet.
        shares[row / samples][column / samples] +=
            coverage < Shapes.MIN_INK ? 0 : coverage / (samples * samples);
      }
    }
    return shares;
  }
}
