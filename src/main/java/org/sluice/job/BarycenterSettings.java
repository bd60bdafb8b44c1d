package org.sluice.job;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sluice.core.Excerpts;
import org.sluice.numeric.Sum;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;

/**
 * What a barycenter's settings ask for, checked as far as that takes no file.
 *
 * @param inputs the inputs' names, as they were given
 * @param weights one for each input, with total 1
 */
@SuppressWarnings("ArrayRecordComponent")
record BarycenterSettings(
    Settings all, Kind kind, List<String> inputs, double[] weights, double epsilon) {
  /** Where the barycenter lies. */
  enum Kind {
    GRID,
    SUPPORT,
    FREE
  }

  /** The keys that name a shared support. */
  private static final List<String> SUPPORT_KEYS = List.of("cost", "support");

  /** How the library calls an input, counting from 1. */
  private static final Pattern NUMBERED_INPUT = Pattern.compile("\\binput ([1-9]\\d{0,8})\\b");

  static BarycenterSettings of(Settings settings) {
    List<String> inputs = inputs(settings);
    Kind kind = kind(settings);
    refuseOtherKinds(settings, kind);
    if (settings.integer("points").filter(count -> count < 1).isPresent()) {
      throw settings.mustBe("points", "at least 1");
    }
    if (Collections.frequency(everyFile(settings), "-") > 1) {
      throw new InvalidInputException("only one input can be -, standard input");
    }
    return new BarycenterSettings(
        settings, kind, inputs, weights(settings, inputs.size()), epsilon(settings, kind));
  }

  /** The files that are read. Nothing is opened. */
  static List<Path> files(Settings settings) {
    return ProblemSettings.inputs(everyFile(settings), settings.directory());
  }

  boolean debiased() {
    return all.flag("debias");
  }

  /** Puts the files' names in an error from the library, which knows the inputs by number. */
  <T> T named(Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      String cause = NUMBERED_INPUT.matcher(e.diagnosis().cause()).replaceAll(this::name);
      throw InvalidInputException.of(new Diagnosis(cause, e.diagnosis().remedies()));
    }
  }

  private String name(MatchResult numbered) {
    int index = Integer.parseInt(numbered.group(1)) - 1;
    return Matcher.quoteReplacement(
        index < inputs.size()
            ? ProblemInput.listed(all, inputs.get(index)).name()
            : numbered.group());
  }

  private static List<String> everyFile(Settings settings) {
    return Stream.concat(
            inputs(settings).stream(),
            SUPPORT_KEYS.stream().flatMap(key -> settings.text(key).stream()))
        .toList();
  }

  private static List<String> inputs(Settings settings) {
    String list = settings.text("inputs").orElse("");
    if (list.isEmpty()) {
      throw new InvalidInputException(
          "there are no inputs: list the files to take the barycenter of");
    }
    List<String> inputs = List.of(list.split("\n", -1));
    if (inputs.contains("")) {
      throw new InvalidInputException("input " + (inputs.indexOf("") + 1) + " has an empty name");
    }
    return inputs;
  }

  private static Kind kind(Settings settings) {
    if (settings.flag("grid")) {
      return Kind.GRID;
    }
    return SUPPORT_KEYS.stream().anyMatch(settings::has) ? Kind.SUPPORT : Kind.FREE;
  }

  private static void refuseOtherKinds(Settings settings, Kind kind) {
    if (kind == Kind.GRID) {
      settings.refuse("--grid", "points", "cost", "support", "weight_column", "surface_points");
    } else if (settings.flag("invert")) {
      throw new InvalidInputException("--invert is for pictures: add --grid, or drop it");
    } else if (settings.has("cost")) {
      settings.refuse("--cost", "points", "support", "metric", "power", "surface_points");
    } else if (settings.has("support")) {
      settings.refuse("--support", "points", "surface_points");
    }
  }

  private static double epsilon(Settings settings, Kind kind) {
    double epsilon = settings.number("eps").orElse(0.0);
    if (kind != Kind.FREE && !settings.has("eps")) {
      throw new InvalidInputException(
          kind == Kind.GRID
              ? "--eps is missing: a barycenter on a grid needs one above 0, in squared pixels, such as --eps 2"
              : "--eps is missing: a barycenter on a shared support needs one above 0, in the cost's units");
    }
    if (!Double.isFinite(epsilon) || epsilon < 0 || (epsilon == 0 && kind != Kind.FREE)) {
      throw settings.mustBe(
          "eps",
          kind == Kind.FREE
              ? "a finite number, 0 or more"
              : "a finite number above 0 on a grid or a shared support");
    }
    return epsilon;
  }

  private static double[] weights(Settings settings, int count) {
    if (!settings.has("weights")) {
      return Vectors.filled(count, 1.0 / count);
    }
    double[] given =
        Stream.of(settings.text("weights").orElseThrow().strip().split("\\s*,\\s*|\\s+", -1))
            .mapToDouble(item -> weight(settings, item))
            .toArray();
    if (given.length != count) {
      throw new InvalidInputException(
          "--weights has %s, but there %s: give one weight for each input"
              .formatted(
                  given.length == 1 ? "1 value" : given.length + " values",
                  count == 1 ? "is 1 input" : "are " + count + " inputs"));
    }
    double largest = Arrays.stream(given).max().orElseThrow();
    if (largest == 0) {
      throw new InvalidInputException("--weights are all zero: at least one must be above 0");
    }
    // Scaling by a power of two is exact, and keeps the total from overflowing.
    double[] scaled =
        Arrays.stream(given).map(w -> Math.scalb(w, -Math.getExponent(largest))).toArray();
    double total = Sum.of(scaled);
    return Arrays.stream(scaled).map(w -> w / total).toArray();
  }

  private static double weight(Settings settings, String item) {
    double weight;
    try {
      weight = new BigDecimal(item).doubleValue();
    } catch (NumberFormatException e) {
      throw settings.mustBe("weights", "numbers with commas between, such as 0.3,0.7");
    }
    if (weight < 0 || Double.isInfinite(weight)) {
      throw new InvalidInputException(
          "--weights has "
              + Excerpts.quote(item)
              + ", but a weight must be finite and not negative");
    }
    return weight;
  }
}
