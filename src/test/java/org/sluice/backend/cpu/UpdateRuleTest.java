package org.sluice.backend.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.sluice.backend.PiPgdState;
import org.sluice.backend.PiPgdStep;
import org.sluice.backend.StoredKernel;
import org.sluice.geometry.DenseGeometry;
import org.sluice.problem.Instance;
import org.sluice.problem.Marginal;
import org.sluice.transport.Regularizer;

/** Both sweeps follow a marginal's rule, and a method that cannot follow it refuses. */
class UpdateRuleTest {
  private static final double ETA = 0.5;
  private static final double COST = 0.3;

  private static Instance onePair(Function<double[], Marginal> term) {
    return new Instance(
        new DenseGeometry(new double[][] {{COST}}, false),
        term.apply(new double[] {2}),
        term.apply(new double[] {5}),
        ETA);
  }

  /** The mass of the one pair, by the log-domain sweep and by the stored kernel's. */
  private static double[] masses(Instance instance) {
    try (var cpu = new CpuBackend(1)) {
      double[] f = {0};
      double[] g = {0.7};
      assertThat(cpu.gibbsOperator(instance).sweep(f, g, ETA, 200).orElseThrow()).isLessThan(1e-13);
      StoredKernel kernel = cpu.storedKernel(instance);
      double[] u = {0};
      double[] v = {0};
      kernel.rebuild(new double[] {0.2}, new double[] {-0.1}, ETA, Double.POSITIVE_INFINITY);
      assertThat(kernel.sweep(200).orElseThrow()).isLessThan(1e-13);
      kernel.scalings(u, v);
      return new double[] {
        Math.exp((f[0] + g[0] - COST) / ETA), u[0] * v[0] * Math.exp((0.1 - COST) / ETA)
      };
    }
  }

  /** With KL throughout, C + η log(p / ab) + ρ log(p / a) + ρ log(p / b) = 0. */
  @Test
  void anExponentGivesTheKullbackLeiblerPenalty() {
    double rho = 1.5;
    double expected = Math.exp(((rho + ETA) * Math.log(2 * 5) - COST) / (ETA + 2 * rho));
    assertThat(masses(onePair(w -> Marginal.kl(w, Regularizer.KL, rho))))
        .containsExactly(new double[] {expected, expected}, within(1e-12));
  }

  /** With potentials up to 0 the weights are capacities, and here neither is reached. */
  @Test
  void aClampGivesCapacities() {
    double expected = Math.exp(-COST / ETA - 1);
    assertThat(
            masses(onePair(w -> Marginal.linear(w, Regularizer.ENTROPY, Marginal.Prices.AT_MOST))))
        .containsExactly(new double[] {expected, expected}, within(1e-12));
  }

  @Test
  void aMethodForEqualityConstraintsRefusesOtherMarginals() {
    try (var cpu = new CpuBackend(1)) {
      assertThatThrownBy(
              () -> {
                PiPgdState state = cpu.piPgd(onePair(w -> Marginal.kl(w, Regularizer.KL, 1)));
                state.start(new double[][] {{1}}, new double[1], new double[1]);
                state.advance(new PiPgdStep(0.1, 0.3, 0.2, 0.25, 1e-9), 1);
              })
          .hasMessageContaining("marginals that are met exactly");
    }
  }
}
