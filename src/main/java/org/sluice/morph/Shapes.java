package org.sluice.morph;

import java.util.Arrays;
import java.util.BitSet;

/**
 * How a picture's dots meet the ground. A shape is a connected component of the ink. Only its rim
 * touches the ground, so a white letter inside a blue disc shows even on white.
 *
 * @param shapeOf each dot's shape, numbered from 0
 * @param rim the dots that lie next to the ground
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record Shapes(int[] shapeOf, BitSet rim) {
  /** Weaker ink is a soft edge, a shadow or noise, and would join shapes that look separate. */
  static final float MIN_INK = 0.1f;

  /** The label of the pixels that belong to no shape. */
  static final int OUTSIDE = 0;

  /** Dots that stand alone, so that each meets the ground. */
  static Shapes scattered(int dots) {
    var rim = new BitSet();
    rim.set(0, dots);
    return new Shapes(new int[dots], rim);
  }

  /** The dots of a photograph that fills its frame. */
  static Shapes withoutRim(int dots) {
    return new Shapes(new int[dots], new BitSet());
  }

  /** The shapes under these points. Those on faint ink are shape 0, which has no rim. */
  static Shapes of(Density density, SamplePoints points) {
    int[] labels = label(density);
    // Dots are about a spacing apart, so this takes in the outermost row of them.
    double reach = Math.max(1, density.spacing(points.size()));
    var shapes = new Shapes(new int[points.size()], new BitSet());
    for (int k = 0; k < points.size(); k++) {
      shapes.shapeOf[k] = labels[density.index(points.x()[k], points.y()[k])];
      for (int side = 0; side < 9 && shapes.shapeOf[k] != OUTSIDE; side++) {
        double x = points.x()[k] + reach * (side % 3 - 1);
        double y = points.y()[k] + reach * (side / 3 - 1);
        if (labels[density.index(x, y)] != shapes.shapeOf[k]) {
          shapes.rim.set(k);
        }
      }
    }
    return shapes;
  }

  /** Connected-component labelling by flood fill, with eight neighbours. */
  static int[] label(Density density) {
    float[] ink = density.values();
    int[] labels = new int[ink.length];
    int[] pending = new int[ink.length];
    int count = 0;
    for (int start = 0; start < ink.length; start++) {
      if (labels[start] != OUTSIDE || ink[start] < MIN_INK) {
        continue;
      }
      labels[start] = ++count;
      pending[0] = start;
      for (int waiting = 1; waiting > 0; ) {
        int at = pending[--waiting];
        int column = at % density.width();
        int row = at / density.width();
        for (int side = 0; side < 9; side++) {
          int next = density.index(column + side % 3 - 1, row + side / 3 - 1);
          if (labels[next] == OUTSIDE && ink[next] >= MIN_INK) {
            labels[next] = count;
            pending[waiting++] = next;
          }
        }
      }
    }
    return labels;
  }

  /** One more than the largest number of a shape. */
  int count() {
    return Arrays.stream(shapeOf).max().orElse(0) + 1;
  }

  /** The shape with the most dots. */
  int largest() {
    int[] sizes = new int[count()];
    int largest = 0;
    for (int shape : shapeOf) {
      largest = ++sizes[shape] > sizes[largest] ? shape : largest;
    }
    return largest;
  }
}
