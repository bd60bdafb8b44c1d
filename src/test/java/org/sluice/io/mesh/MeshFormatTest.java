package org.sluice.io.mesh;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sluice.io.Refusals.assertRefused;

import java.io.IOException;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MeshFormatTest {
  private static final String XYZ = "property float x;property float y;property float z;";

  private static Optional<MeshFormat> detect(String name, String content) throws IOException {
    byte[] bytes = content.getBytes(ISO_8859_1);
    return MeshFormat.of(
        name, Arrays.copyOf(bytes, Math.min(bytes.length, MeshFormat.START_BYTES)));
  }

  private static Mesh read(String content) throws IOException {
    return Cubes.read(detect("m", content).orElseThrow(), "m", content);
  }

  private static void assertBox(String content) throws IOException {
    Mesh mesh = read(content);
    assertThat(mesh.vertices()).isDeepEqualTo(Cubes.VERTICES);
    assertThat(mesh.axes()).containsExactly("x", "y", "z");
    assertThat(IntStream.range(0, mesh.faceCount()).mapToObj(mesh::face).toArray(int[][]::new))
        .isDeepEqualTo(Cubes.FACES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void readsEachFormatWithEachLineEnd(String end) throws IOException {
    for (String text : List.of(Cubes.OBJ, Cubes.OFF, Cubes.textPly())) {
      assertBox(text.replace("\n", end));
      assertBox("\u00ef\u00bb\u00bf" + text.strip().replace("\n", end));
      assertBox(new String(text.replace("\n", end).getBytes(UTF_16), ISO_8859_1));
    }
    assertBox(Cubes.binaryPly(ByteOrder.LITTLE_ENDIAN, end));
    assertBox(Cubes.binaryPly(ByteOrder.BIG_ENDIAN, end) + end);
  }

  @ParameterizedTest
  @CsvSource({
    "char, -1",
    "uchar, 255",
    "short, -1",
    "ushort, 65535",
    "int, -1",
    "uint, 4294967295",
    "int64, -1",
    "uint64, 18446744073709551615"
  })
  void readsEachIntegerType(String type, double allBitsSet) throws IOException {
    String header =
        "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty T X\nproperty T Y\nend_header\n";
    String data = "\377".repeat(2 * PlyType.named(type).orElseThrow().bytes);
    Mesh mesh = read(header.replace("T", type) + data);
    assertThat(mesh.vertices()[0]).containsExactly(allBitsSet, allBitsSet);
    assertThat(mesh.axes()).containsExactly("x", "y");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "OFF;2 0 0;1 2 3;4 5 6",
        "OFF 2 0 0;1 2 3;4 5 6",
        "OFF2 0 0;1 2 3;4 5 6",
        "OFF;2 0;1 2 3;4 5 6",
        "OFF;2 0 1;1 2 3;4 5 6;0 1",
        "OFF;2.000e+00 0.000e+00 0.000e+00;1 2 3;4 5 6",
        "COFF;2 0 0;1 2 3 9 9 9 255;4 5 6 9 9 9 255",
        "NOFF;2 0 0;1 2 3 0 0 1;4 5 6 0 0 1",
        "STCNOFF;2 0 0;1 2 3 0 0 1 9 9 9 9 0 0;4 5 6 0 0 1 9 9 9 9 0 0",
        "4OFF;2 0 0;2 4 6 2;4 5 6 1",
        "nOFF;3;2 0 0;1 2 3;4 5 6",
        "nOFF 3 2 0 0;1 2 3;4 5 6",
        "2 0 0;1 2 3;4 5 6"
      })
  void readsEachKindOfOff(String lines) throws IOException {
    String text = lines.replace(';', '\n');
    MeshFormat format = detect(lines.contains("OFF") ? "m" : "m.off", text).orElseThrow();
    assertThat(Cubes.read(format, "m", text).vertices())
        .isDeepEqualTo(new double[][] {{1, 2, 3}, {4, 5, 6}});
  }

  @Test
  void readsTriangleStrips() throws IOException {
    String lines =
        "ply;format ascii 1.0;element vertex 4;"
            + XYZ
            + "element tristrips 1;property list int int vertex_indices;end_header;"
            + "0 0 0;1 0 0;0 1 0;1 1 0;7 0 1 2 3 -1 0 1";
    Mesh mesh = read(lines.replace(';', '\n'));
    assertThat(mesh.faceCount()).isEqualTo(2);
    assertThat(mesh.face(1)).containsExactlyInAnyOrder(1, 2, 3);
  }

  @Test
  void leavesTablesAlone() throws IOException {
    for (String table :
        List.of(
            "ply\n1\n2\n", "OFF\n1\n2\n", "v 1 2\nf 3 4\n", "v w\n1 2\n", "v 1\nv 2\nw 3\n", "")) {
      assertThat(detect("t.txt", table)).isEmpty();
    }
  }

  @Test
  void usesTheNameWhereTheStartShowsNothing() throws IOException {
    assertThat(detect("M.Obj.gz", "# note\n".repeat(1000) + Cubes.OBJ)).contains(MeshFormat.OBJ);
    assertThat(detect("m.obj", Cubes.OFF)).contains(MeshFormat.OFF);
    assertThat(detect("m", "v 1 2 3\nusemtl a\n".repeat(1000))).contains(MeshFormat.OBJ);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          PLY | 1 2 3                                                  | is not a PLY file
          PLY | ply;format ascii 1.0;element vertex 1;XYZ              | no end_header
          PLY | ply;format ascii 1.0;element vertex 1;XYZ1 2 3         | line 7: has data, but
          PLY | ply;element vertex 1;XYZend_header;1 2 3               | no format line
          PLY | ply;format utf8 1.0                                    | must be ascii,
          PLY | ply;format ascii 1.0;XYZ                               | before any element
          PLY | ply;format ascii 1.0;end_header                        | one element named vertex
          PLY | HEAD -1;XYZend_header                                  | cannot be negative
          PLY | HEAD 0;XYZend_header                                   | has no vertices
          PLY | HEAD 2000000000;XYZend_header;1 2 3                    | limit of 100,000,000
          PLY | HEAD 90000000;XYZend_header;1 2 3                      | holds 1 of the 90000000
          PLY | HEAD 1;property real x                                 | 'real' is not a PLY type
          PLY | HEAD 1;property float x;property float z;end_header    | named x, y
          PLY | HEAD 1;XYZend_header;1 2                               | line 8: has too few
          PLY | HEAD 1;XYZend_header;1 2 3 4                           | has 4 values
          PLY | HEAD 1;XYZend_header;1 2 3;4 5 6                       | more data than
          PLY | HEAD 1;XYZend_header;1 2 nan                           | 'nan' is not a finite
          PLY | HEAD 1;XYZend_header;1 2 1e999                         | must be finite
          OBJ | v 1 2 3;f 1 1 2                                        | numbered 1 to 1
          OBJ | v 1 2 3;f 0 1 1                                        | line 2: a face names vertex 0
          OBJ | v 1 2 3;f -2 1 1                                       | vertex -2
          OBJ | v 1 2 3;f 1 1 a/1                                      | 'a/1' is not a whole number
          OBJ | v 1 2 3;v 1 2                                          | the first has 3
          OBJ | v 1                                                    | two or three coordinates
          OBJ | v 1,5 2 3                                              | '1,5' is not
          OBJ | v 1 2 3f                                               | '3f' is not
          OBJ | v 1 2 3;4 5 6                                          | '4' is not an OBJ statement
          OFF | OFF                                                    | ends before the counts
          OFF | OFF BINARY                                             | is binary OFF
          OFF | OFF;2000000000 0 0                                     | limit of 100,000,000
          OFF | OFF;2 0 0;1 2 3                                        | holds 1 of the 2 vertices
          OFF | OFF;1 0 6;1 2 3;4 5 6                                  | line 4: is past the 1 vertices
          OFF | OFF;1 1 0;1 2 3;3 0 0                                  | the line lists 2
          OFF | OFF;1 1 0;1 2 3;3 0 0 1                                | numbered 0 to 0
          OFF | nOFF;2000000000;1 0 0;1 2 3                            | the line has 3
          """)
  void refusesADamagedFile(MeshFormat format, String lines, String cause) {
    String text =
        lines
            .replace("HEAD", "ply;format ascii 1.0;element vertex")
            .replace("XYZ", XYZ)
            .replace(';', '\n');
    assertRefused(() -> Cubes.read(format, "m", text), cause);
  }

  @Test
  void refusesBinaryDataThatIsCutAnywhere() {
    String whole = Cubes.binaryPly(ByteOrder.LITTLE_ENDIAN, "\n");
    for (int end = whole.indexOf("\nend_header"); end < whole.length(); end++) {
      String cut = whole.substring(0, end);
      assertRefused(() -> read(cut), "m: is truncated");
    }
  }

  @Test
  void refusesALineWithNoEnd() {
    assertRefused(
        () -> Cubes.read(MeshFormat.OBJ, "m", "v 1 \\\n".repeat(300_000)), "1 MiB a line");
  }

  @Test
  void passesOverTheTrimmingCurvesOfAnObjFile() throws IOException {
    String curve = "vp 0 0\nvp 1 1\ncstype bezier\ndeg 1\ncurv2 1 2\nparm u 0 1\nend\n";
    assertThat(Cubes.read(MeshFormat.OBJ, "m", Cubes.OBJ + "\n" + curve).vertices())
        .isDeepEqualTo(Cubes.VERTICES);
  }
}
