package org.sluice.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sluice.io.FormatFixtures.FOLDER;
import static org.sluice.io.FormatFixtures.POINTS;
import static org.sluice.io.FormatFixtures.TOWNS;
import static org.sluice.io.FormatFixtures.assertRefused;
import static org.sluice.io.FormatFixtures.read;
import static org.sluice.io.FormatFixtures.source;
import static org.sluice.io.table.TableFormat.DETECTED;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.table.PairList;
import org.sluice.io.table.Table;

class ParquetTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"none", "snappy", "gzip", "zstd", "lz4", "polars", "split", "checksums"})
  void readsEachCodecAndWriter(String name) {
    Table table = read(name + ".parquet");
    assertThat(table.rows()).isDeepEqualTo(POINTS);
    assertThat(table.names()).containsExactly("x", "y");
    assertThat(table.labels()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void readsAcrossPagesAndRowGroups(int version) {
    double[][] expected = new double[600][];
    Arrays.setAll(expected, k -> new double[] {3 * k - 7, k % 5 / 4.0, k, -k});
    assertThat(read("pages-" + version + ".parquet").rows()).isDeepEqualTo(expected);
  }

  @Test
  void readsEveryKindOfNumber() {
    assertThat(read("numbers.parquet").rows())
        .isDeepEqualTo(
            new double[][] {
              {-0x1p-24, 0.1f, -128, 0, 0, -12.34, -12.34, -12.34},
              {1.5, INFINITY, 127, 0x1p32 - 1, 0x1p64, 0.05, 0.05, 0.05}
            });
  }

  @ParameterizedTest
  @CsvSource({
    "label-date, 2024-02-28",
    "label-ms, 2024-02-28T12:00",
    "label-ns, 2024-02-28T12:00",
    "label-int96, 2024-02-28T12:00",
    "label-uuid, x00000000000000000000000000000001",
    "label-category, Łódź",
    "index-text, Łódź",
    "index-numbers, 3",
    "index-named, 3",
    "index-range, 20"
  })
  void takesDatesTextAndThePandasIndexForLabels(String name, String second) {
    Table table = read(name + ".parquet");
    assertThat(table.rows()).isDeepEqualTo(POINTS);
    assertThat(table.labels()).hasSize(3).element(1).isEqualTo(second);
  }

  @ParameterizedTest
  @ValueSource(strings = {"index-dropped", "index-stale", "attrs"})
  void ignoresPandasMetadataThatDoesNotDescribeTheRows(String name) {
    Table table = read(name + ".parquet");
    assertThat(table.rows()).isDeepEqualTo(POINTS);
    assertThat(table.labels()).isEmpty();
  }

  @Test
  void aNullInTheFirstListIsAMissingValue() {
    assertRefused("null-in-list.parquet", "line 1, column 1", "missing");
  }

  @Test
  void spreadsAListOfNumbersOverColumns() {
    Table table = read("embedding.parquet");
    assertThat(table.rows()).isDeepEqualTo(POINTS);
    assertThat(table.names()).containsExactly("e[0]", "e[1]");
    assertThat(table.labels()).containsExactly(TOWNS);
  }

  @Test
  void refusesOtherNestedValuesOnlyWhereTheyAreUsed() {
    assertThat(read("nested.parquet", "at.x,at.y").rows()).isDeepEqualTo(POINTS);
    Refusals.assertRefused(() -> read("nested.parquet", "ragged[0]"), "line 2", "3 values, not 2");
    Refusals.assertRefused(() -> read("nested.parquet", "deep"), "nested list");
    Refusals.assertRefused(() -> read("nested.parquet", "time"), "01:30");
  }

  @Test
  void readsAnEdgeListBesideAnIndex() {
    var pairs = (PairList) source("edges.parquet").readCosts(DETECTED);
    assertThat(pairs.costs()).containsExactly(1.5, 0, 2);
    assertThat(pairs.sources().labels()).containsExactly("a", "b");
  }

  @Test
  void readsTheFolderOfASparkJobInOrder() {
    assertThat(read("parts").rows()).isDeepEqualTo(POINTS);
    assertThat(source("parts").files())
        .map(path -> path.getFileName().toString())
        .containsExactly("part.1.parquet", "part.9.parquet", "part.10.parquet");
  }

  @Test
  void refusesAFolderThatIsNotOneTable() throws IOException {
    Files.copy(FOLDER.resolve("none.parquet"), folder.resolve("a.parquet"));
    Files.copy(FOLDER.resolve("numbers.parquet"), folder.resolve("b.parquet"));
    assertRefused(folder, "b.parquet", "other columns");
    Files.createDirectory(folder.resolve("year=2024"));
    assertRefused(folder, "is a directory");
  }

  @Test
  void namesWhatItCannotRead() {
    assertRefused("null.parquet", "line 2", "missing");
    assertRefused("no-rows.parquet", "no rows");
    assertRefused("brotli.parquet", "BROTLI", "snappy");
    assertRefused("none.parquet#x", "one table");
  }

  @Test
  void testsAPagesChecksum() throws IOException {
    byte[] bytes = Files.readAllBytes(FOLDER.resolve("checksums.parquet"));
    // The last two bytes of 0.5, the first value.
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("\340?")] ^= 1;
    assertRefused(Files.write(folder.resolve("a.parquet"), bytes), "damaged");
  }

  @Test
  void readsATableWhoseHeaderStartsLikeParquet() throws IOException {
    Path file = Files.writeString(folder.resolve("a.csv"), "PAR1,PAR2\n0.5,1.25\n");
    assertThat(read(file).names()).containsExactly("PAR1", "PAR2");
  }
}
