package org.sluice.io.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;
import static org.sluice.io.Formats.format;
import static org.sluice.io.table.TableFormat.DETECTED;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.Refusals;
import org.sluice.io.table.TableFormat.Decimal;

class TableReaderTest {
  private static final double[][] CLEAN = {{0.5, 1234.5}, {-3, 0.125}};

  private static Table read(String text, TableFormat format) throws IOException {
    return TableReader.read("t.csv", new ByteArrayInputStream(text.getBytes(UTF_8)), format);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.5,1234.5\n-3,0.125",
        "\ufeff0.5,1234.5\r\n-3,0.125\r\n\u001a",
        "0.5,1234.5\r-3,0.125\r",
        " 0.5 , 1234.5 \n\n -3 ,\t0.125\n,\n",
        "0.5\t1234.5\t\n-3\t0.125\t\n",
        "\t0.5 1234.5\n\t-3   0.125\n",
        "  5.0D-01   1.2345E+03\n -3.       .125\n",
        "0.5|1234.5\n-3|0.125\n",
        "0,5;1234,5\n-3;0,125\n",
        "sep=;\n0,5;1.234,5\n-3;0,125\n",
        "0,5\t1\u202f234,5\n\u22123\t0,125\n",
        "0,5 1234,5\n-3,0 0,125\n",
        "0.5;1'234.5\n-3;0.125\n",
        "\"0,5\",\"1234,5\"\n\"-3\",\"0,125\"\n",
        "0.5,\"1,234.5\"\n-3,0.125\n",
        "# made today\n% by me\n0.5,1234.5 # first, of two\n// next\n-3,0.125\n",
        "Survey 2024,\n,\nx,y\nm,m\n0.5,1234.5\n-3,0.125\n",
        "Points of the 2024 survey\n0.5 1234.5\n-3 0.125\n",
        "\"x\n(m)\",\"y, \"\"up\"\"\"\n0.5,1234.5\n-3,0.125\n",
        "city,x,y\nNew York,0.5,1234.5\n\"Bonn; Rhine\",-3,0.125\n",
        "a\t0.5\t1234.5\nb c\t-3\t0.125\n",
        ",2019,2020\na,0.5,1234.5\nb,-3,0.125\n",
        ",,\n,x,y\n,0.5,1234.5\n,-3,0.125\n",
        "\"\",\"V1\",\"V2\"\n\"1\",0.5,1234.5\n\"2\",-3,0.125\n",
        "\"V1\" \"V2\"\n\"1\" 0.5 1234.5\n\"2\" -3 0.125\n",
        "```csv\n0.5,1234.5\n-3,0.125\n```\n"
      })
  void readsTablesAsPeopleSaveThem(String text) throws IOException {
    assertThat(read(text, DETECTED).rows()).isDeepEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "UTF-16",
        "x-UTF-16LE-BOM",
        "UTF-16LE",
        "UTF-16BE",
        "X-UTF-32LE-BOM",
        "windows-1252"
      })
  void readsEncodings(String encoding) throws IOException {
    byte[] bytes = "Höhe,Größe\n0.5,1234.5\n-3,0.125\n".getBytes(Charset.forName(encoding));
    Table table = TableReader.read("t.csv", new ByteArrayInputStream(bytes), DETECTED);
    assertThat(table.rows()).isDeepEqualTo(CLEAN);
    assertThat(table.names()).containsExactly("Höhe", "Größe");
  }

  static Stream<Arguments> faults() {
    String many = "1,2\n".repeat(100);
    return Stream.of(
        arguments("", "t.csv: is empty"),
        arguments("x,y\n", "has no rows of numbers"),
        arguments("1,2\n3\n5,6\n", "line 2: has 1 value, but line 1 has 2"),
        arguments(many + "1,2,3\n", "line 101: has 3 values"),
        arguments("1.o,2\n3,4\n5,6\n", "line 1, column 1: '1.o' is not a number"),
        arguments("NA,NA\n3,4\n", "line 1, column 1: the value is missing"),
        arguments("x,y\n1,\n2,\n", "line 2, column 2: the value is missing"),
        arguments("1\n\"\"\n2\n", "line 2, column 1: the value is missing"),
        arguments("1,2\n#N/A,4\n", "line 2, column 1"),
        arguments("$1.5,2\n$3.5,4\n", "'$1.5' is not a number"),
        arguments("True,2\nFalse,4\n", "'True' is not a number"),
        arguments("1,1e999\n", "'1e999' is not a number that a double can hold"),
        arguments("1,0x10\n", "'0x10' is not a number"),
        arguments("1,2,cat\n3,4,dog\n", "--columns"),
        arguments("1,\"2\n3,4\n", "line 1: a quote is never closed"),
        arguments("x,y\n1,2\n3,\"4\n" + "5,6\n".repeat(600_000), "line 3: a quote is never closed"),
        arguments("name,x\n\"a,1\nb,2\n\"c\",3\n", "line 2: a quote is never closed"),
        arguments("\"a\nb\",\"2\n3,4\n", "line 2: a quote is never closed"),
        arguments("name,x,y\na,1,oops\nb,2,oops\n", "'oops' is not a number"),
        arguments("x,height\n1,tall\n2,2\n3,short\n", "'tall' is not a number"),
        arguments("x,y,name\n1,2,a\n3,4,b\n4,6,Total\n", "'Total' looks like a summary"),
        arguments("1,2\0", "binary data"),
        arguments("1,200\t5\n3\t45,000\n", "--decimal"),
        arguments("1.200\t5\n3\t45.000\n", "--decimal"),
        arguments("1.234;5\n", "--decimal"),
        arguments("1.234\t5\n" + "1\t2\n".repeat(100) + "0,5\t1\n", "--decimal"),
        arguments("0.5;1\n0,5;1\n", "where the decimal mark is a point"),
        arguments("0,5\n0,05\n", "may be one number or two"),
        arguments("mass\n0,5\n0,25\n", "may be one number or two"),
        arguments("x,y\n17,0.5,1\n23,0.25,2\n", "--row-labels"),
        arguments("0,0.5,1.0\n1,0.25,2.5\n2,0.1,3.5\n", "--row-labels"),
        arguments("a,1,2\nb,3,4\nTotal,4,6\n", "line 3: 'Total' looks like a summary"),
        arguments(
            "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n", "Matrix Market"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void namesThePlaceAndTheCause(String text, String message) {
    Refusals.assertRefused(() -> read(text, DETECTED), message);
  }

  @Test
  void wordsRemediesForTheLibraryAndForTheCommandLine() {
    String cause = "t.csv, line 1: '1.234' may be a fraction or thousands: ";
    assertThatThrownBy(() -> read("1.234;5\n", DETECTED))
        .hasMessage(
            cause
                + "say that the decimal mark is a point, or say that the decimal mark is a comma");
    Refusals.assertRefused(
        () -> read("1.234;5\n", DETECTED), cause + "say --decimal point, or say --decimal comma");
    var twoWeights = format(null, null, null, null, "1,2");
    Refusals.assertRefused(() -> read("1,2,3\n", twoWeights), "not 2", "--weight-column");
  }

  @Test
  void takesSmallIntegerTablesAsTheyAre() throws IOException {
    assertThat(read("0,1,2\n1,0,1\n2,1,0\n", DETECTED).rows())
        .isDeepEqualTo(new double[][] {{0, 1, 2}, {1, 0, 1}, {2, 1, 0}});
    assertThat(read("0,1\n1,0\n", DETECTED).rows()).isDeepEqualTo(new double[][] {{0, 1}, {1, 0}});
    assertThat(read("Title\t\n12\t5\n3\t45\n", DETECTED).rows())
        .isDeepEqualTo(new double[][] {{12, 5}, {3, 45}});
    assertThat(read("Inf,1\n2,inf\n", DETECTED).rows()[0][0]).isEqualTo(Double.POSITIVE_INFINITY);
  }

  @Test
  void theDecimalFlagSettlesIt() throws IOException {
    var comma = format(null, null, Decimal.COMMA, null, null);
    var point = format(null, null, Decimal.POINT, null, null);
    assertThat(read("1,200\t5\n", comma).rows()[0]).containsExactly(1.2, 5);
    assertThat(read("1,200\t5\n", point).rows()[0]).containsExactly(1200, 5);
    assertThat(read("1.200;5\n", comma).rows()[0]).containsExactly(1200, 5);
    assertThat(read("0,5\n0,05\n", comma).rows()).isDeepEqualTo(new double[][] {{0.5}, {0.05}});
    assertThat(read("0,5\n0,05\n", point).rows()).isDeepEqualTo(new double[][] {{0, 5}, {0, 5}});
  }

  @Test
  void picksColumnsByNameOrNumber() throws IOException {
    String text = "id,Y,note,x,w\n1,1234.5,,0.5,2\n2,0.125,some text,-3,6\n";
    for (String columns : List.of("x,y", "4,2")) {
      Table table = read(text, format(null, null, null, columns, "w"));
      assertThat(table.rows()).isDeepEqualTo(CLEAN);
      assertThat(table.weights().orElseThrow()).containsExactly(2, 6);
    }
    assertThat(read("# a b c\n1 2 3\n", format(null, null, null, null, "b")).rows()[0])
        .containsExactly(1, 3);
    assertThatThrownBy(() -> read(text, format(null, null, null, "z", null)))
        .hasMessageContainingAll("no column 'z'", "id, Y, note, x, w");
  }

  @Property(seed = "3", tries = 60)
  void everyDoubleComesBackExactly(@ForAll long seed) throws IOException {
    var random = new Random(seed);
    String delimiter = List.of(",", ";", "\t", " ").get(random.nextInt(4));
    String lineEnd = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    double[][] values = new double[1 + random.nextInt(300)][1 + random.nextInt(40)];
    var text = new StringBuilder();
    for (double[] row : values) {
      for (int k = 0; k < row.length; k++) {
        row[k] = Math.scalb(random.nextGaussian(), random.nextInt(-1000, 1000));
        text.append(row[k]).append(k + 1 < row.length ? delimiter : lineEnd);
      }
    }
    boolean german = delimiter.equals(";") && values[0].length > 1;
    String saved = german ? text.toString().replace('.', ',') : text.toString();
    assertThat(read(saved, DETECTED).rows()).isDeepEqualTo(values);
  }

  @Test
  void picksARangeOfColumnsByTheirNames() throws IOException {
    String text = "w,pc-1,pc-2,pc-3\n0.5,1.5,2.5,3.5\n";
    Table table = read(text, format(null, null, null, "pc-1-pc-3", null));
    assertThat(table.rows()[0]).containsExactly(1.5, 2.5, 3.5);
    assertThat(table.without(List.of("pc-2")).rows()[0]).containsExactly(1.5, 3.5);
    assertThatThrownBy(() -> read(text, format(null, null, null, "pc-3-pc-1", null)))
        .hasMessageContaining("has no column 'pc-3-pc-1'");
  }
}
