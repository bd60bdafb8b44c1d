package org.sluice.core;

import org.sluice.transport.Diagnosis;
import org.sluice.transport.Remedy;
import org.sluice.transport.Status;

/** The remedies that several parts of the engine offer. */
public final class Remedies {
  public static final Remedy LOOSEN_TOLERANCE =
      Remedy.of("loosen the tolerance").by("loosen", "tol");
  public static final Remedy RAISE_EPSILON = Remedy.of("raise eps").by("raise", "eps");
  public static final Remedy USE_CPU =
      Remedy.of("use the CPU back end").by("use", "backend", "cpu");
  public static final Remedy USE_OTHER_DEVICE =
      Remedy.of("use another device").by("use another", "device");

  /** These two change no setting, but the command line has its own words for them. */
  public static final Remedy RAISE_HEAP = Remedy.of("raise the JVM's heap limit");

  public static final Remedy CHECK_GPU = Remedy.of("check the GPU and its driver");

  private Remedies() {}

  /** What to say of a run that an iteration limit, a time limit or a request has stopped. */
  public static Diagnosis forStop(Status status) {
    Remedy raise = Remedy.of("raise the limit");
    return switch (status) {
      case ITERATION_LIMIT ->
          Diagnosis.of(
              "stopped at the iteration limit",
              raise.by("raise", "max_iterations"),
              LOOSEN_TOLERANCE);
      case TIME_LIMIT ->
          Diagnosis.of(
              "stopped at the time limit", raise.by("raise", "time_limit"), LOOSEN_TOLERANCE);
      case INTERRUPTED -> Diagnosis.of("interrupted: this is the answer so far");
      default -> throw new IllegalArgumentException(status + " is not a stop");
    };
  }

  /** The same for a time limit that came before the bounds did. */
  public static Diagnosis forTimeLimitBefore(String bounds) {
    Diagnosis stop = forStop(Status.TIME_LIMIT);
    return new Diagnosis(stop.cause() + ", too soon for " + bounds, stop.remedies());
  }

  public static Remedy useSolver(String name) {
    return Remedy.of("use the solver " + name).by("use", "solver", name);
  }
}
