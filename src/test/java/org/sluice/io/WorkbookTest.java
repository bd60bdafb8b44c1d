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
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sluice.io.table.PairList;
import org.sluice.io.table.Table;

class WorkbookTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"Plain", "plain", "Q1 #2", "Margins", "Text", "Dates"})
  void readsTheNamedSheet(String sheet) {
    assertThat(read("sheets.xlsx#" + sheet).rows()).isDeepEqualTo(POINTS);
  }

  @Test
  void readsTheOnlyVisibleSheetWithDataAndItsFormulasAsSaved() {
    assertThat(read("one-sheet.xlsx").rows()).isDeepEqualTo(POINTS);
  }

  @Test
  void findsNamesAndLabelsPastATitleAndAMargin() {
    Table table = read("sheets.xlsx#Margins");
    assertThat(table.names()).containsExactly("x", "y");
    assertThat(table.labels()).containsExactly(TOWNS);
    assertRefused("sheets.xlsx#Stray", "line 3", "left of the table");
  }

  @Test
  void takesDatesForLabelsAndNeverForNumbers() {
    assertThat(read("sheets.xlsx#Dates").labels())
        .containsExactly("2024-02-27", "2024-02-28", "2024-02-29");
    assertThat(read("sheets.xlsx#Late date").names()).containsExactly("x", "y");
    Refusals.assertRefused(() -> read("sheets.xlsx#Late date", "day"), "2024-02-27");
  }

  @Test
  void listsTheSheetsToPickFrom() {
    assertRefused("sheets.xlsx", "Plain", "Q1 #2", "as in sheets.xlsx#Plain");
    assertRefused("sheets.xlsx#Other", "no sheet 'Other'", "Plain");
    assertRefused("sheets.xlsx#Sheet", "sheets.xlsx#Sheet", "empty");
  }

  @Test
  void refusesCellsWithNoNumberOnlyWhereTheyAreUsed() {
    assertRefused("sheets.xlsx#Error", "line 3", "#DIV/0!");
    assertRefused("sheets.xlsx#Gap", "line 3");
    assertRefused("sheets.xlsx#Formula", "never computed", "A2");
    assertThat(read("sheets.xlsx#Formula", "y").rows())
        .isDeepEqualTo(new double[][] {{2.5}, {3.5}});
  }

  @Test
  void refusesTheZeroThatStandsInForAFormula() {
    assertRefused("one-sheet.xlsx#Hidden", "never computed", "A1");
  }

  @Test
  void readsCostsEdgeListsAndGrids() {
    var costs = (Table) source("sheets.xlsx#Costs").readCosts(DETECTED);
    assertThat(costs.rows()).isDeepEqualTo(new double[][] {{1, 2}, {3, 4}});
    assertThat(costs.labels()).containsExactly("a", "b");
    var pairs = (PairList) source("sheets.xlsx#Edges").readCosts(DETECTED);
    assertThat(pairs.costs()).containsExactly(1.5, 0, 2);
    assertThat(pairs.targets().labels()).containsExactly("u", "v");
    assertThat(source("sheets.xlsx#Q1 #2").readGrid(DETECTED).rows()).isDeepEqualTo(POINTS);
  }

  @Test
  void knowsTheFileBehindASheetUnlessAFileHasTheWholeName() throws IOException {
    assertThat(source("sheets.xlsx#Q1 #2").files()).containsExactly(FOLDER.resolve("sheets.xlsx"));
    Path literal = Files.writeString(folder.resolve("a.xlsx#1"), "1.5\n");
    assertThat(source(literal).files()).containsExactly(literal);
    assertThat(source(literal).namesPart()).isFalse();
  }

  @Test
  void limitsWhatAnEntryExpandsToWhateverItStates() throws IOException {
    assertRefused(withStatedSize(Integer.MAX_VALUE), "limit of 1 GiB");
    assertRefused(withStatedSize(10), "damaged");
  }

  @Test
  void findsAWorkbookPartOfAnotherName() throws IOException {
    assertThat(read(replaced("workbook.xml", "workbook2.xml")).rows()).isDeepEqualTo(POINTS);
  }

  @Test
  void namesTheStrictFormat() throws IOException {
    assertRefused(
        replaced(
            "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
        "Strict Open XML");
  }

  /** The workbook with one sheet, with a text replaced in its entries and in their names. */
  private Path replaced(String text, String replacement) throws IOException {
    Path book = folder.resolve("book.xlsx");
    try (var in = new ZipFile(FOLDER.resolve("one-sheet.xlsx").toFile());
        var out = new ZipOutputStream(Files.newOutputStream(book))) {
      for (ZipEntry entry : Collections.list(in.entries())) {
        String content =
            new String(in.getInputStream(entry).readAllBytes(), StandardCharsets.UTF_8);
        out.putNextEntry(new ZipEntry(entry.getName().replace(text, replacement)));
        out.write(content.replace(text, replacement).getBytes(StandardCharsets.UTF_8));
      }
    }
    return book;
  }

  /** The first entry of the central directory has its expanded size 24 bytes in. */
  private Path withStatedSize(int size) throws IOException {
    byte[] bytes = Files.readAllBytes(FOLDER.resolve("one-sheet.xlsx"));
    int entry = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("PK\1\2");
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(entry + 24, size);
    return Files.write(folder.resolve("book.xlsx"), bytes);
  }

  @Test
  void lettersBesideDigitsDoNotMakeAFormatADate() {
    for (String sheet : List.of("usd", "km", "standard")) {
      assertThat(read("number-formats.xlsx#" + sheet).rows()).isDeepEqualTo(POINTS);
    }
    assertThat(read("number-formats.xlsx#ms").labels()).startsWith("12:00");
  }
}
