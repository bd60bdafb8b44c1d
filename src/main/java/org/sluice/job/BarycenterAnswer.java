package org.sluice.job;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.sluice.barycenter.Barycenter;
import org.sluice.barycenter.FreeBarycenter;
import org.sluice.transport.Diagnosis;
import org.sluice.transport.Status;

/** A barycenter of any kind, as the fields that are printed and a way to write it. */
public final class BarycenterAnswer {
  private static final String UNSETTLED =
      "the objective is certified, but the masses' finest detail was still changing: a smaller --eps or --tol pins it down";

  private final List<String> warnings;
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final Optional<Diagnosis> diagnosis;
  private final Optional<Consumer<Path>> writer;

  /** The sizes describe the barycenter's support. The writer takes a file and the masses. */
  BarycenterAnswer(
      Barycenter found,
      BarycenterSettings asked,
      Map<String, ?> sizes,
      BiConsumer<Path, double[]> writer) {
    fields.put("status", found.status().label());
    describe(found.backend(), asked, sizes);
    fields.put("iterations", found.iterations());
    fields.put("transport_cost", found.transportCost());
    fields.put("objective", found.objective());
    fields.put("marginal_error", found.marginalError());
    fields.put("lower_bound", found.lowerBound());
    fields.put("upper_bound", found.upperBound());
    fields.put("gap", found.gap());
    fields.put("masses_settled", found.massesSettled());
    fields.put("solve_seconds", found.solveSeconds());
    double[] masses = found.masses();
    boolean exists =
        found.status() != Status.INFEASIBLE && Arrays.stream(masses).allMatch(Double::isFinite);
    this.warnings = found.converged() && !found.massesSettled() ? List.of(UNSETTLED) : List.of();
    this.diagnosis = found.diagnosis();
    this.writer = exists ? Optional.of(file -> writer.accept(file, masses)) : Optional.empty();
  }

  /** Free points have no lower bound, and so no gap. */
  BarycenterAnswer(
      FreeBarycenter found, BarycenterSettings asked, Map<String, ?> sizes, Consumer<Path> writer) {
    fields.put("status", found.status().label());
    if (found.stationary()) {
      fields.put("optimum", "local, so better points may exist");
    }
    describe(found.backend(), asked, sizes);
    fields.put("iterations", found.iterations());
    fields.put("objective", found.objective());
    fields.put("marginal_error", found.marginalError());
    fields.put("upper_bound", found.upperBound());
    fields.put("stationarity", found.stationarity());
    fields.put("solve_seconds", found.solveSeconds());
    this.warnings = List.of();
    this.diagnosis = found.diagnosis();
    this.writer = Double.isFinite(found.objective()) ? Optional.of(writer) : Optional.empty();
  }

  private void describe(String backend, BarycenterSettings asked, Map<String, ?> sizes) {

    fields.put("backend", backend);
    fields.putAll(sizes);
    fields.put("weights", Arrays.stream(asked.weights()).boxed().toList());
    fields.put("eps", asked.epsilon());
    fields.put("debias", asked.debiased());
  }

  /** Where it ran. */
  public String backend() {
    return String.valueOf(fields.get("backend"));
  }

  /** What the user should know of an answer whose status is good. */
  public List<String> warnings() {
    return warnings;
  }

  Map<String, Object> fields() {
    return new LinkedHashMap<>(fields);
  }

  Optional<String> advice() {
    return diagnosis.map(OptionWording::of);
  }

  /** Empty if the run ended before it had a barycenter. */
  Optional<Consumer<Path>> writer() {
    return writer;
  }
}
