package org.sluice.io.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.Collectors;

/** Writes a {@code .npy} array of doubles, in C order, as its values come. */
public final class NpyWriter {
  /** The format pads its header so that the data starts at a multiple of this. */
  private static final int ALIGNMENT = 64;

  private static final int CHUNK_VALUES = 1 << 12;

  private final OutputStream out;
  private final ByteBuffer chunk =
      ByteBuffer.allocate(Double.BYTES * CHUNK_VALUES).order(ByteOrder.LITTLE_ENDIAN);

  private NpyWriter(OutputStream out, String shape) throws IOException {
    this.out = out;
    String fields = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + shape + "), }";
    int unpadded = NpyHeader.MAGIC.length() + 4 + fields.length() + 1;
    String text = fields + " ".repeat(Math.floorMod(-unpadded, ALIGNMENT)) + "\n";
    out.write(NpyHeader.MAGIC.getBytes(ISO_8859_1));
    out.write(new byte[] {1, 0, (byte) text.length(), 0});
    out.write(text.getBytes(ISO_8859_1));
  }

  /** Starts a matrix. The caller then writes each row. */
  public static NpyWriter matrix(OutputStream out, int rows, int columns) throws IOException {
    return new NpyWriter(out, rows + ", " + columns);
  }

  /** Writes a whole vector. */
  public static void vector(OutputStream out, double[] values) throws IOException {
    array(out, values, List.of(values.length));
  }

  /** Writes a whole array of this shape, whose values are in C order. */
  public static void array(OutputStream out, double[] values, List<Integer> shape)
      throws IOException {
    String sizes = shape.stream().map(String::valueOf).collect(Collectors.joining(", "));
    new NpyWriter(out, shape.size() == 1 ? sizes + "," : sizes).write(values);
  }

  /** Writes a whole matrix, which has at least one row. */
  public static void matrix(OutputStream out, double[][] rows) throws IOException {
    NpyWriter writer = matrix(out, rows.length, rows[0].length);
    for (double[] row : rows) {
      writer.write(row);
    }
  }

  public void write(double[] values) throws IOException {
    for (int from = 0; from < values.length; from += CHUNK_VALUES) {
      int count = Math.min(CHUNK_VALUES, values.length - from);
      chunk.asDoubleBuffer().put(values, from, count);
      out.write(chunk.array(), 0, Double.BYTES * count);
    }
  }
}
