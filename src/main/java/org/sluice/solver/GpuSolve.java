package org.sluice.solver;

import java.util.Optional;
import org.sluice.backend.Backend;
import org.sluice.solver.device.DeviceFailover;
import org.sluice.transport.Result;

/** A transport solve on a GPU. Every attempt counts time from the same start. */
final class GpuSolve implements DeviceFailover.Solve<Result> {

  private final Preparation prepared;
  private final Options options;
  private final long startNanos;

  /** That of the last attempt, which knows when to stop waiting. */
  private Engine engine;

  GpuSolve(Preparation prepared, Options options, long startNanos) {
    this.prepared = prepared;
    this.options = options;
    this.startNanos = startNanos;
    engine = new Engine(prepared, prepared.cpu(), options, startNanos);
  }

  @Override
  public boolean fits(int device) {
    return BackendSelection.fits(options, prepared.presolve().instance(), device);
  }

  @Override
  public Result solveOn(int device) {
    try (Backend gpu = BackendSelection.open(options, device)) {
      engine = new Engine(prepared, gpu, options, startNanos);
      return engine.solve();
    }
  }

  @Override
  public Optional<Result> abandonIfStopped() {
    return engine.stopRequest().map(status -> engine.abandon());
  }
}
