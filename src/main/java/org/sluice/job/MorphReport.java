package org.sluice.job;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sluice.transport.Result;

/**
 * What a morph job did.
 *
 * @param steps every solve, by solver and then from one picture to the next
 * @param summary the files that were written, and where the time went
 * @param warnings what the user should know beside the results' advice
 * @param note why a job that asked for a GPU did not use one
 */
public record MorphReport(
    List<Step> steps, Map<String, Object> summary, List<String> warnings, Optional<String> note) {
  /** How the solving from one picture to the next ended, and the fields that say so. */
  public record Outcome(
      boolean converged,
      String solver,
      String backend,
      Map<String, Object> fields,
      Optional<String> advice) {
    static Outcome of(Result result) {
      return new Outcome(
          result.converged(),
          result.solver(),
          result.backend(),
          ResultFields.of(result),
          OptionWording.advice(result));
    }
  }

  /** One outcome, with the user's names for its two pictures. */
  public record Step(String source, String target, Outcome outcome) {
    /** The outcome's fields with the pair's names, in a new map that the caller may change. */
    public Map<String, Object> fields() {
      Map<String, Object> fields = new LinkedHashMap<>();
      outcome
          .fields()
          .forEach(
              (name, value) -> {
                fields.put(name, value);
                if (name.equals("status")) {
                  fields.put("source", source);
                  fields.put("target", target);
                }
              });
      advice().ifPresent(advice -> fields.put("advice", advice));
      return fields;
    }

    /** The outcome's advice, after the pair and the solver that it is about. */
    public Optional<String> advice() {
      return outcome
          .advice()
          .map(advice -> source + " to " + target + " (" + outcome.solver() + "): " + advice);
    }
  }

  public boolean converged() {
    return decidingStep().outcome().converged();
  }

  /**
   * The step whose status is that of the whole morph: the first that did not converge, or the
   * first.
   */
  private Step decidingStep() {
    return steps.stream()
        .filter(step -> !step.outcome().converged())
        .findFirst()
        .orElse(steps.get(0));
  }

  /**
   * The fields of the deciding step, the summary and, if there are several, all {@code results}.
   */
  public Map<String, Object> fields() {
    Map<String, Object> fields = decidingStep().fields();
    fields.putAll(summary);
    if (steps.size() > 1) {
      fields.put("results", steps.stream().map(Step::fields).toList());
    }
    return fields;
  }
}
