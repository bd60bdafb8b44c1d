package org.sluice.python;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sluice.Sluice;
import org.sluice.loss.Divergence;
import org.sluice.loss.Gradients;
import org.sluice.numeric.Workers;
import org.sluice.solver.Options;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** Evaluates a loss, and the gradients that are wanted, for a batch of problems of one size. */
public final class Losses {
  /** A problem with more pairs keeps every thread busy alone, and may store a large matrix. */
  private static final long MAX_PAIRS_ON_ONE_THREAD = 1 << 20;

  private final Options options;
  private final double accepted;
  private final List<Consumer<Gradients>> wanted = new ArrayList<>();

  /**
   * Losses that aim for the options' tolerance, and count as converged within the accepted one. The
   * flags say which gradients to compute along with them.
   */
  public Losses(
      Options options,
      double accepted,
      boolean sourcePoints,
      boolean targetPoints,
      boolean sourceWeights,
      boolean targetWeights) {
    this.options = options;
    this.accepted = accepted;
    wantIf(sourcePoints, Gradients::sourcePoints);
    wantIf(targetPoints, Gradients::targetPoints);
    wantIf(sourceWeights, Gradients::sourceWeights);
    wantIf(targetWeights, Gradients::targetWeights);
  }

  private void wantIf(boolean asked, Consumer<Gradients> gradient) {
    if (asked) {
      wanted.add(gradient);
    }
  }

  /** Each problem's objective. */
  public Loss[] objectives(InterruptibleCalls calls, Problem[] problems) {
    return interruptibly(
        calls,
        problems,
        stop -> {
          Options stoppable = options.stopWhen(stop);
          List<Result> results =
              problems.length == 1
                  ? List.of(Sluice.solve(problems[0], stoppable))
                  : Sluice.solveAll(Arrays.asList(problems), stoppable);
          return each(problems, stop, (k, threads) -> Loss.of(results.get(k), accepted, threads));
        });
  }

  /** Each problem's divergence. */
  public Loss[] divergences(InterruptibleCalls calls, Problem[] problems) {
    return interruptibly(
        calls,
        problems,
        stop ->
            each(
                problems,
                stop,
                (k, threads) ->
                    Loss.of(
                        Divergence.of(problems[k], options.stopWhen(stop).threads(threads)),
                        accepted)));
  }

  private static Loss[] interruptibly(
      InterruptibleCalls calls, Problem[] problems, Function<BooleanSupplier, Loss[]> work) {
    return problems.length == 1 ? calls.call(problems[0], work) : calls.inBackground(work);
  }

  private interface Evaluation {
    Loss of(int index, int threads);
  }

  /** Small problems run side by side, and large ones in turn. */
  private Loss[] each(Problem[] problems, BooleanSupplier stop, Evaluation evaluation) {
    long pairs = (long) problems[0].cost().rows() * problems[0].cost().columns();
    int atOnce = pairs > MAX_PAIRS_ON_ONE_THREAD ? 1 : Math.min(problems.length, options.threads());
    var losses = new Loss[problems.length];
    try (var workers = new Workers(atOnce)) {
      workers.run(
          problems.length,
          k -> {
            try {
              losses[k] = evaluation.of(k, options.threads() / atOnce);
            } catch (InvalidInputException refusal) {
              throw problems.length == 1 ? refusal : refusal.at("problem " + k);
            }
            if (!stop.getAsBoolean()) {
              losses[k].gradients().ifPresent(all -> wanted.forEach(part -> part.accept(all)));
            }
          });
    }
    return losses;
  }
}
