package org.sluice.io;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;

/**
 * The masses on a grid of two or three dimensions.
 *
 * @param rows the rows of a 2-D grid, or those of every layer in turn
 * @param layers the number of layers, if the grid is 3-D
 */
@SuppressWarnings("ArrayRecordComponent")
public record GridValues(double[][] rows, OptionalInt layers) {
  public int dimensions() {
    return layers.isPresent() ? 3 : 2;
  }

  /** The size along each axis: the layers if there are any, the rows, and the columns. */
  public List<Integer> shape() {
    return layers.isPresent()
        ? List.of(layers.getAsInt(), rows.length / layers.getAsInt(), rows[0].length)
        : List.of(rows.length, rows[0].length);
  }

  /** A 3-D grid's values by layer, row and column, not copied. */
  public double[][][] volume() {
    double[][][] volume = new double[layers.orElseThrow()][][];
    int height = rows.length / volume.length;
    Arrays.setAll(volume, k -> Arrays.copyOfRange(rows, k * height, (k + 1) * height));
    return volume;
  }
}
