package org.sluice.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class RangeCheckTest {
  private static final double[] OUTSIDE = {
    Math.nextDown(-1.0), Math.nextUp(2.0), Double.NaN, Double.POSITIVE_INFINITY
  };

  @Test
  void findsAStrayValueAtAnyPlaceOfTheRangeAndNoneBeyondIt() {
    for (RangeCheck check : new RangeCheck[] {RangeCheck.SCALAR, RangeCheck.Vectorised.create()}) {
      for (int to = 1; to < 20; to++) {
        for (int place = 0; place <= to; place++) {
          for (double stray : OUTSIDE) {
            double[] values = new double[to + 1];
            Arrays.setAll(values, k -> k % 4 - 1);
            values[place] = stray;
            assertThat(check.allWithin(values, 1, to, -1, 2)).isEqualTo(place == 0 || place == to);
          }
        }
      }
    }
  }
}
