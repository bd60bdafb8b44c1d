package org.sluice.cli;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.sluice.solver.Observer;
import org.sluice.solver.Options;
import org.sluice.solver.Progress;

/** A progress line on the terminal, and Ctrl-C as a request to stop, for one stretch of work. */
final class ProgressAndInterrupt implements AutoCloseable {
  /** Work that ends sooner than this shows nothing. */
  private static final long QUIET_NANOS = 500_000_000;

  /** Ten redraws per second look smooth, and cost little. */
  private static final long REDRAW_NANOS = 100_000_000;

  /** A line that wraps cannot be redrawn. */
  private static final int WIDTH = 79;

  private final PrintWriter err;
  private final boolean interactive;
  private final Interrupt interrupt;
  private long nextDraw = System.nanoTime() + QUIET_NANOS;
  private int drawn;

  ProgressAndInterrupt(PrintWriter err, boolean interactive) {
    this.err = err;
    this.interactive = interactive;
    this.interrupt = Interrupt.catchOnce();
  }

  /** These options, stopping on Ctrl-C and showing progress. Their own observer is still called. */
  Options attach(Options options) {
    return attach(options, "marginal error");
  }

  /** The same, for a method that reports this measure in place of its marginal error. */
  Options attach(Options options, String measure) {
    return attach(
        options,
        (Progress progress) ->
            String.format(Locale.ROOT, "%s %.1e", measure, progress.marginalError()));
  }

  /** The same, with this text for how far the work has come. */
  Options attach(Options options, Function<Progress, String> measure) {
    Options stoppable = options.stopWhen(this::interrupted);
    if (!interactive) {
      return stoppable;
    }
    Optional<Observer> earlier = options.observer();
    return stoppable.observer(
        progress -> {
          earlier.ifPresent(observer -> observer.onProgress(progress));
          if (due()) {
            show(describe(progress, measure.apply(progress)));
          }
        });
  }

  boolean interrupted() {
    return interrupt.requested();
  }

  /** Replaces the progress line, unless it was drawn a moment ago. */
  synchronized void show(String text) {
    if (due()) {
      draw(text.length() <= WIDTH ? text : text.substring(0, WIDTH - 3) + "...");
      nextDraw = System.nanoTime() + REDRAW_NANOS;
    }
  }

  @Override
  public synchronized void close() {
    interrupt.release();
    if (interactive && (drawn > 0 || interrupted())) {
      err.print("\r" + " ".repeat(WIDTH) + "\r");
      err.flush();
    }
  }

  private synchronized boolean due() {
    return interactive && System.nanoTime() - nextDraw >= 0;
  }

  private void draw(String text) {
    err.print("\r" + text + " ".repeat(Math.max(0, drawn - text.length())));
    err.flush();
    drawn = text.length();
  }

  private static String describe(Progress progress, String measure) {
    return String.format(
        Locale.ROOT,
        "%.1f s   iteration %,d   %s   (Ctrl-C stops)",
        progress.seconds(),
        progress.iteration(),
        measure);
  }
}
