package org.sluice.composite;

import java.util.function.ToDoubleFunction;
import org.sluice.numeric.Vectors;

/** The forward Euler method, z ← z + Δt ż. */
final class ForwardEuler extends Integrator {
  /** An entry on its way to 0 decays for ever, and would turn subnormal, which is slow. */
  private static final double NEGLIGIBLE = 1e-200;

  /** A step that ends within this share of a step of the horizon is stretched to end on it. */
  private static final double HORIZON_SLACK = 1e-6;

  private final ToDoubleFunction<Flow> step;

  ForwardEuler(ToDoubleFunction<Flow> step) {
    this.step = step;
  }

  @Override
  void integrate(Flow flow, double[] start, double horizon, IntegrationMonitor monitor) {
    double dt = step.applyAsDouble(flow);
    double[] state = start;
    double time = 0;
    for (long k = 1; time < horizon; k++) {
      double[] from = state;
      double[] velocity = flow.velocity(from);
      double before = time;
      // A product, unlike a running sum, does not drift from the horizon.
      double planned = (double) k * dt;
      time = planned > horizon - HORIZON_SLACK * Math.min(dt, horizon) ? horizon : planned;
      state = Vectors.plus(from, time == horizon ? horizon - before : dt, velocity);
      for (int i = 0; i < state.length; i++) {
        state[i] = Math.abs(state[i]) < NEGLIGIBLE ? 0 : state[i];
      }
      if (!monitor.acceptStep(time, state, t -> Vectors.plus(from, t - before, velocity))) {
        return;
      }
    }
  }
}
