package org.sluice.cli;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sluice.io.Json;
import org.sluice.job.Answer;
import org.sluice.job.ResultFields;
import org.sluice.transport.Result;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin that prints a result as a short table, or as JSON. */
final class ResultPrinter {
  /** More than the usual tolerances certify, and fewer than would show rounding. */
  private static final int VALUE_DIGITS = 12;

  /** Errors and times matter only by their size. */
  private static final int ERROR_DIGITS = 3;

  private static final Set<String> ERRORS = Set.of("marginal_error", "gap", "stationarity");

  /** The items shown at each end of a list that is too long for a line. */
  private static final int LIST_END = 5;

  /** Control characters, line breaks, and the marks that reverse the direction of text. */
  private static final Pattern CONTROLS =
      Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\x{202a}-\\x{202e}\\x{2066}-\\x{2069}]+");

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(names = "--json", description = "Print one JSON object instead of a table.")
  boolean json;

  /** Prints the result with more fields at the end, and returns the exit code that it calls for. */
  int print(Result result, Map<String, ?> extraFields) {
    Map<String, Object> fields = ResultFields.of(result);
    fields.putAll(extraFields);
    return print(Answer.of(result), fields);
  }

  /** The same for an answer with these fields. Its advice goes to standard error. */
  int print(Answer answer, Map<String, ?> fields) {
    return print(fields, answer.advice(), answer.converged());
  }

  /** The same for any result's fields, which have a {@code status} and may have {@code advice}. */
  int printResult(Map<String, ?> fields) {
    return print(
        fields,
        Optional.ofNullable(fields.get("advice")).map(String::valueOf),
        ResultFields.isSuccess(String.valueOf(fields.get("status"))));
  }

  private int print(Map<String, ?> fields, Optional<String> advice, boolean succeeded) {
    Map<String, Object> shown = new LinkedHashMap<>(fields);
    if (!json) {
      shown.remove("advice");
      shown.remove("warnings");
    }
    print(shown);
    advice.ifPresent(text -> command.commandLine().getErr().println("sluice: " + printable(text)));
    return succeeded ? ExitCode.OK : ExitCode.NOT_CONVERGED;
  }

  /** Prints any named values in the chosen form. */
  void print(Map<String, ?> fields) {
    PrintWriter out = command.commandLine().getOut();
    if (json) {
      out.println(Json.line(fields));
    } else {
      int width = fields.keySet().stream().mapToInt(String::length).max().orElse(0) + 2;
      fields.forEach(
          (name, value) ->
              out.println(name + " ".repeat(width - name.length()) + format(name, value)));
    }
    out.flush();
  }

  /** The text on one line, with nothing that a terminal would act on. */
  static String printable(String text) {
    return CONTROLS.matcher(text).replaceAll(" ");
  }

  /** A long list keeps both its ends, where a column that does not belong usually is. */
  private static String list(List<String> names) {
    int hidden = names.size() - 2 * LIST_END;
    return hidden <= LIST_END
        ? String.join(", ", names)
        : list(names.subList(0, LIST_END))
            + ", ("
            + hidden
            + " more), "
            + list(names.subList(LIST_END + hidden, names.size()));
  }

  private static String format(String name, @Nullable Object value) {
    if (value instanceof List<?> items) {
      return list(items.stream().map(item -> format(name, item)).toList());
    }
    if (!(value instanceof Double number)) {
      return printable(String.valueOf(value));
    }
    if (!Double.isFinite(number)) {
      return "-";
    }
    boolean approximate = ERRORS.contains(name) || name.endsWith("seconds");
    var digits = new MathContext(approximate ? ERROR_DIGITS : VALUE_DIGITS);
    BigDecimal rounded = new BigDecimal(number).round(digits).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent >= -4 && exponent < VALUE_DIGITS) {
      return rounded.toPlainString();
    }
    return String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
  }
}
