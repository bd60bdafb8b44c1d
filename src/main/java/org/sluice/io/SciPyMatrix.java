package org.sluice.io;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.io.numpy.NpyArray;
import org.sluice.io.numpy.Npz;
import org.sluice.io.table.PairList;
import org.sluice.io.table.PairList.Numbering;
import org.sluice.io.table.PairList.Side;
import org.sluice.transport.InvalidInputException;

/** Reads a sparse matrix as {@code scipy.sparse.save_npz} writes it: in CSR, CSC or COO form. */
final class SciPyMatrix {
  private final String file;
  private final Npz archive;

  SciPyMatrix(String file, Npz archive) {
    this.file = file;
    this.archive = archive;
  }

  /** Every stored entry is a pair, even one that is 0. */
  PairList read() throws IOException {
    String format = archive.text("format");
    if (!List.of("csr", "csc", "coo").contains(format)) {
      throw new InvalidInputException(
          file + ": is a SciPy matrix in the form '" + format + "': save its tocsr()");
    }
    int[] shape = indices("shape", vector("shape"), Integer.MAX_VALUE);
    if (shape.length != 2) {
      throw new InvalidInputException(
          file + ": has " + shape.length + " dimensions, but a cost has two");
    }
    double[] costs = vector("data");
    PairList.requireRoom(file, costs.length);
    int[] sources =
        format.equals("csr") ? expanded(shape[0], costs.length) : listed(format, 0, shape);
    int[] targets =
        format.equals("csc") ? expanded(shape[1], costs.length) : listed(format, 1, shape);
    if (sources.length != costs.length || targets.length != costs.length) {
      throw damaged("its indices and its data differ in length");
    }
    return new PairList(
        Side.declared(sources, shape[0], Numbering.FROM_ZERO),
        Side.declared(targets, shape[1], Numbering.FROM_ZERO),
        costs);
  }

  /** Each entry's index along an axis that is not compressed. */
  private int[] listed(String format, int axis, int[] shape) throws IOException {
    if (format.equals("coo") && archive.has("coords")) {
      double[][] coordinates = archive.read(Optional.of("coords"), NpyArray.Use.ROWS).rows();
      if (coordinates.length != 2) {
        throw damaged("'coords' does not have two rows");
      }
      return indices("coords", coordinates[axis], shape[axis]);
    }
    String name = !format.equals("coo") ? "indices" : axis == 0 ? "row" : "col";
    return indices(name, vector(name), shape[axis]);
  }

  /** Each entry's index along the compressed axis. */
  private int[] expanded(int size, int entries) throws IOException {
    int[] starts = indices("indptr", vector("indptr"), entries + 1);
    if (starts.length != size + 1L
        || starts[0] != 0
        || starts[size] != entries
        || IntStream.range(0, size).anyMatch(k -> starts[k] > starts[k + 1])) {
      throw damaged("'indptr' does not fit its shape and its data");
    }
    int[] indices = new int[entries];
    for (int k = 0; k < size; k++) {
      Arrays.fill(indices, starts[k], starts[k + 1], k);
    }
    return indices;
  }

  private double[] vector(String name) throws IOException {
    double[][] rows = archive.read(Optional.of(name), NpyArray.Use.ROWS).rows();
    if (rows.length != 1) {
      throw damaged("'" + name + "' is not a vector");
    }
    return rows[0];
  }

  private int[] indices(String name, double[] values, int bound) {
    if (!Arrays.stream(values).allMatch(x -> x >= 0 && x < bound && x == Math.rint(x))) {
      throw damaged("'" + name + "' has a value that is not a whole number below " + bound);
    }
    return Arrays.stream(values).mapToInt(x -> (int) x).toArray();
  }

  private InvalidInputException damaged(String how) {
    return new InvalidInputException(file + ": the sparse matrix is damaged: " + how);
  }
}
