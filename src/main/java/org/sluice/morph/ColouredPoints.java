package org.sluice.morph;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** Coloured discs. x runs right and y down. */
@SuppressWarnings("ArrayRecordComponent") // Internal, and never compared.
record ColouredPoints(double[] x, double[] y, double[] radius, int[] colour) {
  /** From the top of the ink to its bottom. Each shows on both dark and light backgrounds. */
  private static final int[] RAMP = {0xffb52e, 0xff6b57, 0xe84d9b, 0x9a6bff, 0x38b6ff};

  static ColouredPoints blank(int count) {
    return new ColouredPoints(
        new double[count], new double[count], new double[count], new int[count]);
  }

  int size() {
    return x.length;
  }

  /** Colours dots that have no colour of their own by their height, which shows where they go. */
  void paintByHeight() {
    var heights = Arrays.stream(y).summaryStatistics();
    Arrays.setAll(colour, k -> colourAt(y[k], heights));
  }

  /** The colour at one height among these. */
  static int colourAt(double y, DoubleSummaryStatistics heights) {
    double extent = Math.max(Double.MIN_NORMAL, heights.getMax() - heights.getMin());
    double place = Math.max(0, Math.min(1, (y - heights.getMin()) / extent)) * (RAMP.length - 1);
    int stop = Math.min(RAMP.length - 2, (int) place);
    return Rgb.mix(RAMP[stop], RAMP[stop + 1], place - stop);
  }
}
