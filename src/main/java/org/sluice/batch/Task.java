package org.sluice.batch;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sluice.job.BackendNote;
import org.sluice.solver.Options;
import org.sluice.solver.SolveQueue;
import org.sluice.transport.Result;

/**
 * A job whose inputs are in memory. Its solves are left to a {@link SolveQueue}, which may put
 * those of many tasks on a GPU at once.
 *
 * @param finish writes the job's files, and gives the fields of its result
 */
record Task(List<SolveQueue.Solve> solves, Function<List<Result>, Map<String, ?>> finish) {
  /** The field that says why a job which asked for a GPU ran on the CPU. */
  static final String NOTE_FIELD = "note";

  /** A task that does its own solving. */
  static Task selfContained(Supplier<Map<String, ?>> body) {
    return new Task(List.of(), none -> body.get());
  }

  /** These fields, to which the note is added if a job that ran on this back end needs one. */
  static Map<String, Object> withNote(Map<String, Object> fields, Options asked, String backend) {
    BackendNote.of(asked.backend(), backend).ifPresent(note -> fields.put(NOTE_FIELD, note));
    return fields;
  }
}
