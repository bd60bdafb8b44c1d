package org.sluice.io;

import java.nio.file.Path;
import java.util.function.IntFunction;
import org.sluice.loss.Matches;

/** Writes matches as a table with the columns source, target, mass and cost. */
public final class MatchFiles {
  /** The cost of a unit of mass between a source and a target. */
  @FunctionalInterface
  public interface PairCost {
    double at(int source, int target);
  }

  private MatchFiles() {}

  /** The cost in a row is that of a unit of mass from its source to its target. */
  public static void write(
      Path file,
      Matches matches,
      PairCost cost,
      IntFunction<String> sourceLabel,
      IntFunction<String> targetLabel) {
    AtomicFile.writeText(
        file,
        out -> {
          var csv = new CsvWriter(out);
          csv.row("source", "target", "mass", "cost");
          EntryWriter.writeAll(
              matches::forEach,
              (i, j, mass) ->
                  csv.row(sourceLabel.apply(i), targetLabel.apply(j), mass, cost.at(i, j)));
        });
  }
}
