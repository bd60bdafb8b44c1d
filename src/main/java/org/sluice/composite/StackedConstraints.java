package org.sluice.composite;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.sluice.numeric.Vectors;

/** Several maps as one, of (x, s): the slack s is added to the last of their values. */
final class StackedConstraints extends Constraints {
  private final List<Constraints> blocks;
  private final int variables;
  private final int slacks;
  private final int count;

  StackedConstraints(List<Constraints> blocks, int variables, int slacks) {
    this.blocks = blocks;
    this.variables = variables;
    this.slacks = slacks;
    this.count = blocks.stream().mapToInt(Constraints::count).sum();
  }

  @Override
  int count() {
    return count;
  }

  @Override
  boolean isAffine() {
    return blocks.stream().allMatch(Constraints::isAffine);
  }

  @Override
  double[] value(double[] point) {
    double[] x = VectorAlgebra.head(point, variables);
    return stack(k -> blocks.get(k).value(x), point);
  }

  @Override
  LinearOperator jacobian(double[] point) {
    double[] x = VectorAlgebra.head(point, variables);
    return new Jacobian(blocks.stream().map(block -> block.jacobian(x)).toList());
  }

  private double[] stack(IntFunction<double[]> valuesOfBlock, double[] point) {
    double[] stacked = new double[count];
    int row = 0;
    for (int k = 0; k < blocks.size(); k++) {
      double[] values = valuesOfBlock.apply(k);
      System.arraycopy(values, 0, stacked, row, values.length);
      row += values.length;
    }
    for (int k = 0; k < slacks; k++) {
      stacked[count - slacks + k] += point[variables + k];
    }
    return stacked;
  }

  private final class Jacobian implements LinearOperator {
    private final List<LinearOperator> parts;

    Jacobian(List<LinearOperator> parts) {
      this.parts = parts;
    }

    @Override
    public int rows() {
      return count;
    }

    @Override
    public int columns() {
      return variables + slacks;
    }

    @Override
    public double[] apply(double[] direction) {
      double[] x = VectorAlgebra.head(direction, variables);
      return stack(k -> parts.get(k).apply(x), direction);
    }

    @Override
    public double[] applyTransposed(double[] y) {
      double[] sum = new double[variables];
      int row = 0;
      for (LinearOperator part : parts) {
        double[] share = Arrays.copyOfRange(y, row, row + part.rows());
        sum = Vectors.plus(sum, 1, part.applyTransposed(share));
        row += part.rows();
      }
      return VectorAlgebra.concat(sum, VectorAlgebra.tail(y, count - slacks));
    }
  }
}
