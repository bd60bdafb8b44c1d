package org.sluice.job;

import java.util.LinkedHashMap;
import java.util.Map;
import org.sluice.transport.LocalStatus;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

/** A result under the names that the command line and batch journals print. */
public final class ResultFields {
  private ResultFields() {}

  /** Whether a printed status is the best that its problem has: converged, or stationary. */
  public static boolean isSuccess(String status) {
    return status.equals(Status.CONVERGED.label()) || status.equals(LocalStatus.STATIONARY.label());
  }

  /** A new, ordered map that the caller may add to. It has {@code advice} only if there is any. */
  public static Map<String, Object> of(Result result) {
    return of(Answer.of(result), Map.of());
  }

  /** The same, with any divergence, and with fields that describe the inputs after their sizes. */
  static Map<String, Object> of(Answer answer, Map<String, ?> inputs) {
    Result result = answer.result();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("status", answer.status().label());
    fields.put("solver", result.solver());
    fields.put("backend", result.backend());
    fields.put("n", result.problem().cost().rows());
    fields.put("m", result.problem().cost().columns());
    fields.putAll(inputs);
    fields.put("eps", result.problem().epsilon());
    fields.put("iterations", result.iterations());
    fields.put("transport_cost", result.transportCost());
    fields.put("objective", result.objective());
    fields.put("mass", answer.hasPlan() ? result.mass() : Double.NaN);
    fields.put("marginal_error", result.marginalError());
    fields.put("lower_bound", result.lowerBound());
    fields.put("upper_bound", result.upperBound());
    fields.put("gap", result.gap());
    answer
        .divergence()
        .ifPresent(
            divergence -> {
              fields.put("divergence", divergence.value());
              fields.put("divergence_lower_bound", divergence.lowerBound());
              fields.put("divergence_upper_bound", divergence.upperBound());
            });
    fields.put("solve_seconds", result.solveSeconds());
    answer.advice().ifPresent(advice -> fields.put("advice", advice));
    return fields;
  }
}
