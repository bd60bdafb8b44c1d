package org.sluice.io;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.sluice.io.numpy.Npz;
import org.sluice.loss.Gradients;

/** Gradients as a {@code .npz} file, with an array for each side's points and weights. */
public final class GradientFiles {
  private GradientFiles() {}

  /**
   * Writes the gradients by the weights, and those by the points if there are any.
   *
   * @param sourceColumns puts the columns of the sources' gradient in the order of the user's file
   */
  public static void write(
      Path file,
      Gradients gradients,
      UnaryOperator<double[][]> sourceColumns,
      UnaryOperator<double[][]> targetColumns) {
    Map<String, double[][]> points = new HashMap<>();
    gradients
        .sourcePoints()
        .map(sourceColumns)
        .ifPresent(rows -> points.put("source_points", rows));
    gradients
        .targetPoints()
        .map(targetColumns)
        .ifPresent(rows -> points.put("target_points", rows));
    Map<String, double[]> weights =
        Map.of(
            "source_weights",
            gradients.sourceWeights(),
            "target_weights",
            gradients.targetWeights());
    AtomicFile.write(file, out -> Npz.write(out, points, weights));
  }
}
