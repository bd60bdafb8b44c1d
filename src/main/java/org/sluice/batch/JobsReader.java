package org.sluice.batch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.sluice.core.Excerpts;
import org.sluice.io.FileErrors;
import org.sluice.io.table.Encodings;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.InvalidInputException;

/** Streams the jobs of a file. A line that is not a job comes out as a job with a fault. */
final class JobsReader {
  /** A job holds settings and no data, so a longer line is refused before it fills the heap. */
  private static final int MAX_LINE_CHARS = 1 << 20;

  /** Past this many digits, a number is kept in scientific notation. */
  private static final int MAX_PLAIN_DIGITS = 30;

  /** The keys whose lists the command line writes with commas. */
  private static final Set<String> COMMA_LISTS =
      Set.of(
          "columns",
          "source_columns",
          "target_columns",
          "feature_columns",
          "unbalanced",
          "weights");

  private final String name;
  private final Reader in;
  private final char[] buffer = new char[1 << 13];
  private int position;
  private int limit;
  private boolean afterReturn;

  private boolean anyObject;
  private Optional<String> firstFault = Optional.empty();

  private JobsReader(String name, Reader in) {
    this.name = name;
    this.in = in;
  }

  /** The name {@code -} is standard input. */
  static void read(Path file, Consumer<Job> sink) {
    boolean piped = file.toString().equals("-");
    String name = piped ? "standard input" : file.toString();
    try (InputStream bytes = piped ? System.in : Files.newInputStream(file)) {
      new JobsReader(name, new InputStreamReader(Encodings.asciiCompatible(bytes), UTF_8))
          .readAll(sink);
    } catch (IOException e) {
      throw FileErrors.reading(name, e);
    }
  }

  private void readAll(Consumer<Job> sink) throws IOException {
    long number = 0;
    for (var next = nextLine(); next.isPresent(); next = nextLine()) {
      String line = next.get();
      number++;
      // Files that were joined have a byte-order mark on later lines too.
      String text = line.startsWith("\uFEFF") ? line.substring(1) : line;
      String bare = text.strip();
      if (bare.isEmpty() || bare.startsWith("#") || bare.startsWith("//")) {
        continue;
      }
      if (!anyObject && firstFault.isEmpty() && (bare.equals("[") || bare.equals("{"))) {
        throw notJobs("line " + number + ": JSON that spans lines (jq -c converts it)");
      }
      sink.accept(job(text, number));
    }
    if (!anyObject && firstFault.isPresent()) {
      throw notJobs(firstFault.get());
    }
  }

  private InvalidInputException notJobs(String cause) {
    return new InvalidInputException(
        name + ": " + cause + "; a jobs file has one JSON object a line");
  }

  private Job job(String text, long number) {
    JsonLine json =
        text.length() >= MAX_LINE_CHARS
            ? JsonLine.faulty(new LinkedHashMap<>(), "longer than the limit of 2^20 characters")
            : JsonLine.parse(text);
    anyObject |= json.fault().isEmpty() || !json.fields().isEmpty();
    Optional<Object> given = Optional.ofNullable(json.fields().remove("id"));
    Optional<Serializable> id = given.flatMap(JobsReader::id);
    Map<String, String> values = new LinkedHashMap<>();
    Optional<String> fault = json.fault().or(() -> toSettings(json.fields(), values));
    if (text.indexOf('\uFFFD') >= 0) {
      // Two ids may differ in just the characters that were lost.
      id = id.filter(value -> value.toString().indexOf('\uFFFD') < 0);
      fault = Optional.of("the text is not UTF-8: save the file as UTF-8");
    } else if (fault.isEmpty() && id.isEmpty()) {
      fault =
          Optional.of(
              given.isEmpty() ? "the job has no id" : "an id must be text or a whole number");
    }
    fault = fault.map(cause -> Diagnosis.of("line " + number + ": " + cause).toString());
    if (firstFault.isEmpty()) {
      firstFault = fault;
    }
    return new Job(id.orElse("(line " + number + ")"), number, values, fault);
  }

  private static Optional<Serializable> id(Object given) {
    if (given instanceof String text) {
      return text.isBlank() ? Optional.empty() : Optional.of(text);
    }
    if (given instanceof BigDecimal number && plain(number).matches("-?[0-9]+")) {
      return Optional.of(number.toBigInteger());
    }
    return given instanceof BigInteger number ? Optional.of(number) : Optional.empty();
  }

  /** Spells each value as a command line would, and returns the first fault. */
  private static Optional<String> toSettings(
      Map<String, Object> fields, Map<String, String> values) {
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      var joined = new StringJoiner(COMMA_LISTS.contains(field.getKey()) ? "," : "\n");
      Object value = field.getValue();
      for (Object item : value instanceof List<?> items ? items : List.of(value)) {
        if (item == null || item instanceof List || item instanceof Map) {
          return Optional.of(
              Excerpts.quote(field.getKey())
                  + " must be text, a number, true or false: data goes in files");
        }
        String text = item instanceof BigDecimal number ? plain(number) : item.toString();
        // Lines separate a list's items, so a text picture spells its own line breaks.
        joined.add(
            value instanceof List && text.startsWith("text:")
                ? text.replaceAll("\\R", "\\\\n")
                : text);
      }
      values.put(field.getKey(), joined.toString());
    }
    return Optional.empty();
  }

  /** One spelling for 1e-4 and 0.00010, so that a job that was only reformatted is unchanged. */
  private static String plain(BigDecimal number) {
    // Each zero that is stripped lowers the scale, which must not overflow.
    boolean strips = number.scale() > Integer.MIN_VALUE + number.precision();
    BigDecimal stripped = strips ? number.stripTrailingZeros() : number;
    boolean fitsPlain = Math.abs((long) stripped.scale()) <= MAX_PLAIN_DIGITS;
    return fitsPlain ? stripped.toPlainString() : stripped.toString();
  }

  /** Lines end in LF, CRLF or CR. One that is too long is cut, so it cannot fill the heap. */
  private Optional<String> nextLine() throws IOException {
    var line = new StringBuilder();
    while (true) {
      if (position == limit) {
        position = 0;
        limit = Math.max(0, in.read(buffer));
        if (limit == 0) {
          return line.isEmpty() ? Optional.empty() : Optional.of(line.toString());
        }
      }
      char c = buffer[position++];
      boolean secondHalf = afterReturn && c == '\n';
      afterReturn = c == '\r';
      if (secondHalf) {
        continue;
      }
      if (c == '\n' || c == '\r') {
        return Optional.of(line.toString());
      }
      if (line.length() <= MAX_LINE_CHARS) {
        line.append(c);
      }
    }
  }
}
