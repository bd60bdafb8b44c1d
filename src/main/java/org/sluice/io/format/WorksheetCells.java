package org.sluice.io.format;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.CellType;
import org.sluice.transport.InvalidInputException;

/** The values of a worksheet's cells: numbers, dates and text, with formulas as last computed. */
final class WorksheetCells {
  /**
   * Like Excel's error values it is neither a number nor a name, so it is refused if it is used.
   */
  private static final String NOT_COMPUTED = "#NOT-COMPUTED";

  /** The built-in number formats that are dates or times (ECMA-376, part 1, 18.8.30). */
  private static final Pattern DATE_IDS = Pattern.compile("1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]");

  /** Quoted text, escaped characters, padding, and colours or locales in brackets. */
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^\\]]*\\]");

  /** A format that shows digits as they are has none of these. */
  private static final Pattern DATE_CODES = Pattern.compile("(?i)[ymdhs]");

  /**
   * A place for a digit in the first section, other than a second's decimals, or the general
   * format. Letters beside these are a unit or a currency that was not quoted, as in {@code 0.00
   * USD}.
   */
  private static final Pattern NUMBER_CODES =
      Pattern.compile("(?i)^(?:s[.,]0++|[^;0#?])*+[0#?]|general|standard");

  /** The day after 9999-12-31, where Excel's dates end. */
  private static final int END_OF_DATES = 2_958_466;

  private final boolean calculated;
  private final Map<Integer, Boolean> dateFormats = new HashMap<>();
  private Optional<CellAddress> firstNotComputed = Optional.empty();

  /** If the workbook was never calculated, a formula's saved 0 only stands in for its value. */
  WorksheetCells(boolean calculated) {
    this.calculated = calculated;
  }

  Object value(Cell cell) {
    if (cell.getType() == CellType.FORMULA && isNotComputed(cell)) {
      firstNotComputed = firstNotComputed.or(() -> Optional.of(cell.getAddress()));
      return NOT_COMPUTED;
    }
    if (cell.getValue() instanceof BigDecimal number) {
      double value = number.doubleValue();
      return value >= 0 && value < END_OF_DATES && isDate(cell) ? date(cell, value) : number;
    }
    return cell.getType() == CellType.ERROR && cell.getValue() == null ? "#VALUE!" : cell.getText();
  }

  /** The refusal, in plainer words if it is about a formula with no value. */
  InvalidInputException explain(String name, InvalidInputException refusal) {
    return firstNotComputed
        .filter(address -> String.valueOf(refusal.getMessage()).contains(NOT_COMPUTED))
        .map(
            address ->
                new InvalidInputException(
                    ("%s: has formulas that were never computed, first in cell %s:"
                            + " recalculate and save it in a spreadsheet program")
                        .formatted(name, address),
                    refusal))
        .orElse(refusal);
  }

  private boolean isNotComputed(Cell cell) {
    String saved = cell.getRawValue();
    return saved == null || (!calculated && (saved.isEmpty() || saved.equals("0")));
  }

  private boolean isDate(Cell cell) {
    Integer id = cell.getDataFormatId();
    String code = cell.getDataFormatString();
    return id != null
        && dateFormats.computeIfAbsent(
            id,
            key -> code == null ? DATE_IDS.matcher(key.toString()).matches() : isDateCode(code));
  }

  private static boolean isDateCode(String code) {
    String bare = LITERALS.matcher(code).replaceAll("");
    return DATE_CODES.matcher(bare).find() && !NUMBER_CODES.matcher(bare).find();
  }

  private static Object date(Cell cell, double days) {
    LocalDateTime time = cell.asDate();
    return days < 1 ? time.toLocalTime() : Dates.cell(time);
  }
}
