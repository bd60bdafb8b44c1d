package org.sluice.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sluice.io.FormatFixtures.POINTS;
import static org.sluice.io.FormatFixtures.assertRefused;
import static org.sluice.io.FormatFixtures.read;
import static org.sluice.io.FormatFixtures.source;
import static org.sluice.io.table.TableFormat.DETECTED;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.table.PairList;

class MatFileTest {
  @ParameterizedTest
  @ValueSource(strings = {"v5.mat", "v5.mat#X", "v7.mat#X"})
  void readsTheNamedVariableOrTheOnlyNumericOne(String spec) {
    assertThat(read(spec).rows()).isDeepEqualTo(POINTS);
  }

  @ParameterizedTest
  @CsvSource({
    "single, 0x1.99999ap-4, Infinity",
    "int8, -128, 127",
    "uint16, 0, 65535",
    "uint64, 0, 0x1p64",
    "logical, 0, 1"
  })
  void readsEachType(String name, double first, double second) {
    assertThat(read("v7.mat#" + name).rows()).isDeepEqualTo(new double[][] {{first, second}});
  }

  @Test
  void readsThreeDimensionsOnlyAsAGrid() {
    double[][][] volume = source("v7.mat#volume").readGrid(DETECTED).volume();
    assertThat(
            Arrays.stream(volume).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray())
        .containsExactly(IntStream.range(0, 24).asDoubleStream().toArray());
    assertThat(volume).hasDimensions(2, 3);
    assertRefused("v7.mat#volume", "3 dimensions");
  }

  @Test
  void testsTheChecksumOfTheVariableThatItReads(@TempDir Path folder) throws IOException {
    byte[] bytes = Files.readAllBytes(FormatFixtures.FOLDER.resolve("v7.mat"));
    int firstLength = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(132);
    bytes[136 + firstLength - 1] ^= 1;
    assertRefused(Files.write(folder.resolve("a.mat"), bytes) + "#X", "damaged");
  }

  @Test
  void readsASparseMatrixOnlyAsCosts() {
    var pairs = (PairList) source("v7.mat#S").readCosts(DETECTED);
    assertThat(pairs.sources().nodes()).containsExactly(0, 1, 0);
    assertThat(pairs.targets().nodes()).containsExactly(0, 1, 2);
    assertThat(pairs.costs()).containsExactly(1.5, 3, 2);
    assertRefused("v7.mat#S", "sparse", "full()");
  }

  @ParameterizedTest
  @CsvSource({
    "v7.mat, as in v7.mat#X",
    "v7.mat#x, no variable 'x'",
    "v7.mat#z, complex",
    "v7.mat#empty, is empty",
    "v7.mat#record, a struct",
    "v7.mat#cells, a cell array",
    "v5.mat#note, is text",
    "v4.mat, version 4",
    "v4.mat#X, version 4",
    "v7.mat#mask, double()",
    "v73.mat, version 7.3",
    "v73.mat#X, -v7"
  })
  void namesWhatItCannotRead(String spec, String cause) {
    assertRefused(spec, cause);
  }

  /** The types are those of a cell array, a struct and doubles. */
  @ParameterizedTest
  @CsvSource({"1, MCOS", "2, MCOS", "6, java", "1, handle"})
  void neverExpandsWhatAnObjectHolds(int type, String system, @TempDir Path folder)
      throws IOException {
    byte[] content =
        element(
            14,
            element(6, ints(type, 0)),
            element(5, ints(1 << 25, 1)),
            text(""),
            element(5, ints(4)),
            text("abc\0"));
    byte[] object =
        element(14, element(6, ints(17, 0)), text("t"), text(system), text("table"), content);
    Path file = Files.copy(FormatFixtures.FOLDER.resolve("v5.mat"), folder.resolve("a.mat"));
    Files.write(file, object, StandardOpenOption.APPEND);
    assertThat(read("v5.mat").rows()).isDeepEqualTo(POINTS);
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    assertRefused(file + "#t", "MATLAB object");
    assertThat(read(file).rows()).isDeepEqualTo(POINTS);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1 << 25);
  }

  /** A type, a length, and the parts, padded to 8 bytes. */
  private static byte[] element(int type, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    var bytes = ByteBuffer.allocate(8 + (length + 7) / 8 * 8).put(ints(type, length));
    Arrays.stream(parts).forEach(bytes::put);
    return bytes.array();
  }

  private static byte[] text(String text) {
    return element(1, text.getBytes(StandardCharsets.US_ASCII));
  }

  private static byte[] ints(int... values) {
    var bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asIntBuffer().put(values);
    return bytes.array();
  }
}
