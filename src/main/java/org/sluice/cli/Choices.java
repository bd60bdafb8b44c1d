package org.sluice.cli;

import java.util.Arrays;
import java.util.Iterator;
import org.sluice.solver.Solver;
import org.sluice.transport.Penalty;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Regularizer;

/** The values that the shell completes after an option. */
final class Choices {
  private Choices() {}

  static final class Solvers implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Solver.names().iterator();
    }
  }

  static final class Penalties implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Arrays.stream(Penalty.values()).map(Penalty::label).iterator();
    }
  }

  static final class Regularizers implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Arrays.stream(Regularizer.values()).map(Regularizer::label).iterator();
    }
  }

  static final class Metrics implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return PointMetric.names().iterator();
    }
  }
}
