package org.sluice.transport;

import java.util.concurrent.ConcurrentSkipListMap;
import org.sluice.numeric.Workers;

/** Copies or checks the rows of an input, on every core if it is large. */
final class ParallelRows {
  /** Fewer values than this are not worth waking another thread for. */
  private static final int VALUES_PER_THREAD = 1 << 17;

  private ParallelRows() {}

  /** Runs the work on ranges of the rows. Of several refusals, the earliest range's is thrown. */
  static void run(int rows, int columns, Workers.RangeTask work) {
    long values = (long) rows * columns;
    if (values < 2L * VALUES_PER_THREAD) {
      work.run(0, rows);
      return;
    }
    var refusals = new ConcurrentSkipListMap<Integer, InvalidInputException>();
    try (var workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      workers.runRanges(
          rows,
          Math.max(1, VALUES_PER_THREAD / columns),
          (from, to) -> {
            try {
              work.run(from, to);
            } catch (InvalidInputException refusal) {
              refusals.put(from, refusal);
            }
          });
    }
    if (!refusals.isEmpty()) {
      throw refusals.firstEntry().getValue();
    }
  }
}
