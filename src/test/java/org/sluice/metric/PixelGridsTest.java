package org.sluice.metric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class PixelGridsTest {
  private static final double[] TWO_BY_THREE = {0, 0, 0, 1, 0, 2, 1, 0, 1, 1, 1, 2};

  private static Optional<List<Integer>> shape(int dimension, double... coordinates) {
    return PixelGrids.shapeOf(new Cloud(coordinates, dimension));
  }

  @Test
  void findsTheShapeOfPixelsAndVoxels() {
    assertThat(shape(2, TWO_BY_THREE)).contains(List.of(2, 3));
    assertThat(shape(3, 0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 1)).contains(List.of(2, 1, 2));
  }

  @Test
  void anyChangeOfACoordinateEndsTheGrid() {
    for (int k = 0; k < TWO_BY_THREE.length; k++) {
      for (double change : new double[] {1e-9, -1, 1, 1e100, -1e100, Double.NaN}) {
        double[] changed = TWO_BY_THREE.clone();
        changed[k] += change;
        assertThat(shape(2, changed)).isEmpty();
      }
    }
  }

  @Test
  void otherOrdersAndDimensionsAreOnlyPoints() {
    assertThat(shape(2, 0, 0, 1, 0, 0, 1, 1, 1)).isEmpty();
    assertThat(shape(2, -2, -2)).isEmpty();
    assertThat(shape(1, 0, 1, 2)).isEmpty();
    assertThat(shape(4, 0, 0, 0, 0)).isEmpty();
  }
}
