package org.sluice.backend.cpu.pairs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;

class AxisTransformTest {
  /** With one input, the soft maximum is that input's term, however far it underflows. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-2, 1, 3, 1e3})
  void carriesOnePixelAcrossAnyDistance(double eta) {
    double[][] costs = new double[70][50];
    for (int x = 0; x < costs.length; x++) {
      int output = x;
      Arrays.setAll(costs[x], y -> (output - y) * (output - y));
    }
    double[] twoLines = Vectors.filled(100, Double.NEGATIVE_INFINITY);
    twoLines[3] = 7;
    double[] out =
        new AxisTransform(costs, eta, RowKernels.of(true), new Workers(1), true).apply(twoLines);
    for (int x = 0; x < costs.length; x++) {
      assertThat(out[2 * x]).isCloseTo(7 - costs[x][3], within(1e-11));
      assertThat(out[2 * x + 1]).isEqualTo(Double.NEGATIVE_INFINITY);
    }
  }

  /** The sums span all the exponents of a double. Costs under 0 make a kernel far above 1. */
  @ParameterizedTest
  @CsvSource({"3, 0", "9, 0", "25, 0", "9, -600", "0, -600", "9, 500"})
  void agreesWithTermByTermSumsOnASteepLine(double slope, double leastCost) {
    double[] line = new double[100];
    Arrays.setAll(line, y -> slope * y);
    double[][] costs = new double[line.length][line.length];
    for (int x = 0; x < costs.length; x++) {
      int output = x;
      Arrays.setAll(costs[x], y -> leastCost + (output - y) * (output - y));
    }
    double[] out =
        new AxisTransform(costs, 1, RowKernels.of(true), new Workers(1), true).apply(line);
    for (int x = 0; x < costs.length; x++) {
      double[] terms = Vectors.difference(line, costs[x]);
      double peak = Vectors.max(terms);
      double sum = Arrays.stream(terms).map(term -> Math.exp(term - peak)).sum();
      assertThat(out[x]).isCloseTo(peak + Math.log(sum), within(1e-11));
    }
  }
}
