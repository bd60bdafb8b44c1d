package org.sluice.io;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.sluice.io.numpy.NpyWriter;

/**
 * Writes points, or masses on a support: as {@code .npy} if the name ends so, and otherwise as CSV.
 */
public final class MeasureFiles {
  private MeasureFiles() {}

  /** A row for each point. A CSV file has the columns' names as its header, if there are any. */
  public static void writePoints(Path file, double[][] points, List<String> columns) {
    if (isArray(file) || columns.isEmpty()) {
      MatrixFiles.write(file, points);
      return;
    }
    AtomicFile.writeText(
        file,
        out -> {
          var csv = new CsvWriter(out);
          csv.row(columns.toArray());
          for (double[] point : points) {
            csv.row(Arrays.stream(point).boxed().toArray());
          }
        });
  }

  /** A vector, or one column. With labels, a CSV file has the two columns label and mass. */
  public static void writeMasses(Path file, double[] masses, List<String> labels) {
    if (isArray(file) || labels.isEmpty()) {
      writeGrid(file, masses, List.of(masses.length));
      return;
    }
    AtomicFile.writeText(
        file,
        out -> {
          var csv = new CsvWriter(out);
          csv.row("label", "mass");
          for (int i = 0; i < masses.length; i++) {
            csv.row(labels.get(i), masses[i]);
          }
        });
  }

  /** Masses in C order, as an array of this shape. A CSV file has a row for each first index. */
  public static void writeGrid(Path file, double[] masses, List<Integer> shape) {
    if (isArray(file)) {
      AtomicFile.write(file, out -> NpyWriter.array(out, masses, shape));
      return;
    }
    double[][] rows = new double[shape.get(0)][];
    int width = masses.length / rows.length;
    Arrays.setAll(rows, i -> Arrays.copyOfRange(masses, i * width, (i + 1) * width));
    MatrixFiles.write(file, rows);
  }

  private static boolean isArray(Path file) {
    return MatrixFiles.hasExtension(file, ".npy");
  }
}
