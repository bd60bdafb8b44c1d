package org.sluice.batch;

import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sluice.io.Json;
import org.sluice.job.ResultFields;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Status;

/**
 * One line of a journal. Each line carries the format's version, so that the file needs no header
 * and any tool for JSON lines reads it as a table.
 *
 * @param text the line, without its end
 */
record Entry(String key, String status, String jobDigest, String inputDigest, String text) {
  static final int VERSION = 1;
  static final String VERSION_FIELD = "journal";
  static final String ERROR = "error";

  private static final String JOB_FIELD = "job_digest";
  private static final String INPUT_FIELD = "input_digest";

  /** The fields that serve only to resume a run. */
  static final Set<String> BOOKKEEPING_FIELDS = Set.of(VERSION_FIELD, JOB_FIELD, INPUT_FIELD);

  /** The result has a {@code status}. */
  static Entry of(Job job, Optional<String> inputDigest, Map<String, ?> result) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("id", job.id());
    fields.putAll(result);
    fields.put(VERSION_FIELD, VERSION);
    fields.put(JOB_FIELD, job.digest());
    fields.put(INPUT_FIELD, inputDigest.orElse(null));
    return withFields(fields, Json.line(fields));
  }

  static Entry error(Job job, String message) {
    Map<String, String> result = new LinkedHashMap<>();
    result.put("status", ERROR);
    result.put("message", message);
    return of(job, Optional.empty(), result);
  }

  /** Empty unless the fields are those of a line of this version. */
  static Optional<Entry> read(Map<String, Object> fields, String text) {
    boolean ours =
        BigInteger.valueOf(VERSION).equals(fields.get(VERSION_FIELD))
            && fields.containsKey("id")
            && fields.containsKey("status");
    return ours ? Optional.of(withFields(fields, text)) : Optional.empty();
  }

  /** The entry that has this {@link #text}. */
  static Entry parse(String text) {
    return withFields(JsonLine.parse(text).fields(), text);
  }

  private static Entry withFields(Map<String, ?> fields, String text) {
    return new Entry(
        String.valueOf(fields.get("id")),
        String.valueOf(fields.get("status")),
        String.valueOf(fields.get(JOB_FIELD)),
        String.valueOf(fields.get(INPUT_FIELD)),
        text);
  }

  Map<String, Object> fields() {
    return JsonLine.parse(text).fields();
  }

  /** Few lines have one, so the others are not parsed. */
  Optional<String> note() {
    return text.contains('"' + Task.NOTE_FIELD + "\":")
        ? Optional.ofNullable(fields().get(Task.NOTE_FIELD)).map(String::valueOf)
        : Optional.empty();
  }

  boolean failed() {
    return status.equals(ERROR);
  }

  boolean succeeded() {
    return ResultFields.isSuccess(status);
  }

  boolean stationary() {
    return status.equals(LocalStatus.STATIONARY.label());
  }

  boolean interrupted() {
    return status.equals(Status.INTERRUPTED.label());
  }
}
