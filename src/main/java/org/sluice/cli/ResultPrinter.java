package org.sluice.cli;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Map;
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

  @SuppressWarnings("NullAway.Init")
  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(names = "--json", description = "Print one JSON object instead of a table.")
  boolean json;

  /** Prints the result, and returns the exit code that it calls for. */
  int print(Result result) {
    return print(result, Map.of());
  }

  int print(Result result, Map<String, ?> extraFields) {
    return print(Answer.of(result), extraFields);
  }

  /** As {@link #print(Result)}, with more fields at the end. Advice goes to standard error. */
  int print(Answer answer, Map<String, ?> extraFields) {
    Map<String, Object> fields = ResultFields.of(answer);
    if (!json) {
      fields.remove("advice");
    }
    fields.putAll(extraFields);
    print(fields);
    answer.advice().ifPresent(text -> command.commandLine().getErr().println("sluice: " + text));
    return answer.converged() ? ExitCode.OK : ExitCode.NOT_CONVERGED;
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

  private static String format(String name, Object value) {
    if (!(value instanceof Double number)) {
      return String.valueOf(value);
    }
    if (!Double.isFinite(number)) {
      return "-";
    }
    boolean approximate =
        name.equals("marginal_error") || name.equals("gap") || name.endsWith("seconds");
    var digits = new MathContext(approximate ? ERROR_DIGITS : VALUE_DIGITS);
    BigDecimal rounded = new BigDecimal(number).round(digits).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent >= -4 && exponent < VALUE_DIGITS) {
      return rounded.toPlainString();
    }
    return String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", rounded);
  }
}
