package org.sluice.barycenter;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.sluice.numeric.Sum;
import org.sluice.transport.InvalidInputException;

/** Checks the inputs and the weights of a barycenter on a fixed support. */
final class Histograms {

  private Histograms() {}

  /** Copies of histograms that must each have so many masses. */
  static List<double[]> of(double[][] histograms, int size) {
    requireSome(histograms.length);
    List<double[]> checked = new ArrayList<>();
    for (int k = 0; k < histograms.length; k++) {
      if (histograms[k].length != size) {
        throw new InvalidInputException(
            "input %s has %s masses, but the support has %s points"
                .formatted(k + 1, histograms[k].length, size));
      }
      checked.add(checked(histograms[k], k, index -> "place " + (index + 1)));
    }
    return List.copyOf(checked);
  }

  /** Each grid's masses, row by row. */
  static List<double[]> ofGrids(double[][][] grids) {
    double[][][][] layered = new double[grids.length][][][];
    Arrays.setAll(layered, k -> new double[][][] {grids[k]});
    return flattened(layered, 2);
  }

  static List<double[]> ofVoxelGrids(double[][][][] grids) {
    return flattened(grids, 3);
  }

  private static List<double[]> flattened(double[][][][] grids, int axes) {
    requireSome(grids.length);
    List<Integer> shape = shapeOf(grids[0], 0);
    List<double[]> checked = new ArrayList<>();
    for (int k = 0; k < grids.length; k++) {
      List<Integer> own = shapeOf(grids[k], k);
      if (!own.equals(shape)) {
        throw new InvalidInputException(
            "input %s is %s, but input 1 is %s: the grids must have the same shape"
                .formatted(k + 1, describe(own, axes), describe(shape, axes)));
      }
      double[] masses =
          Arrays.stream(grids[k]).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
      checked.add(checked(masses, k, index -> place(index, shape, axes)));
    }
    return List.copyOf(checked);
  }

  private static List<Integer> shapeOf(double[][][] grid, int input) {
    if (grid.length == 0 || grid[0].length == 0 || grid[0][0].length == 0) {
      throw new InvalidInputException("input " + (input + 1) + " is empty");
    }
    int height = grid[0].length;
    int width = grid[0][0].length;
    for (double[][] layer : grid) {
      if (layer.length != height || Arrays.stream(layer).anyMatch(row -> row.length != width)) {
        throw new InvalidInputException(
            "input %s is not a grid: its %s differ in size"
                .formatted(input + 1, layer.length != height ? "layers" : "rows"));
      }
    }
    return List.of(grid.length, height, width);
  }

  private static String describe(List<Integer> shape, int axes) {
    return shape.stream().skip(3L - axes).map(String::valueOf).collect(Collectors.joining(" x "));
  }

  private static String place(int index, List<Integer> shape, int axes) {
    int line = index / shape.get(2);
    return (axes == 3 ? "layer " + (line / shape.get(1) + 1) + ", " : "")
        + "row %s, column %s".formatted(line % shape.get(1) + 1, index % shape.get(2) + 1);
  }

  private static void requireSome(int inputs) {
    if (inputs == 0) {
      throw new InvalidInputException("a barycenter needs at least one input");
    }
  }

  private static double[] checked(double[] masses, int input, IntFunction<String> place) {
    String name = "input " + (input + 1);
    for (int j = 0; j < masses.length; j++) {
      if (!isMass(masses[j])) {
        throw new InvalidInputException(
            "%s has %s in %s, but a mass must be finite and not negative"
                .formatted(name, masses[j], place.apply(j)));
      }
    }
    double total = Sum.of(masses);
    if (total == 0) {
      throw new InvalidInputException(name + " has no mass: every value is 0");
    }
    if (!Double.isFinite(total)) {
      throw new InvalidInputException(name + ": the total overflows; scale the values down");
    }
    return masses.clone();
  }

  private static boolean isMass(double value) {
    return value >= 0 && value < Double.POSITIVE_INFINITY;
  }

  /** A copy of the weights λ of so many inputs. */
  static double[] checkedWeights(double[] weights, int inputs) {
    if (weights.length != inputs) {
      throw new InvalidInputException(
          "the number of weights is %s, but the number of inputs is %s"
              .formatted(weights.length, inputs));
    }
    for (int k = 0; k < inputs; k++) {
      if (!isMass(weights[k])) {
        throw new InvalidInputException(
            "weight %s is %s, but must be finite and not negative".formatted(k + 1, weights[k]));
      }
    }
    double total = Sum.of(weights);
    if (total == 0 || !Double.isFinite(total)) {
      throw new InvalidInputException(
          total == 0 ? "every weight is 0" : "the weights' total overflows; scale them down");
    }
    return weights.clone();
  }
}
