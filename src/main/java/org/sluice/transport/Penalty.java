package org.sluice.transport;

import java.util.Locale;

/** How unbalanced transport measures the difference between a plan's sums and the weights. */
public enum Penalty {
  /** The Kullback–Leibler divergence, Σ p log(p / q) − p + q. */
  KL,
  /** Total variation, Σ |p − q|. */
  TV;

  /** The name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The penalty with this {@link #label()}. */
  public static Penalty named(String label) {
    for (Penalty penalty : values()) {
      if (penalty.label().equals(label)) {
        return penalty;
      }
    }
    throw new InvalidInputException("unknown penalty '" + label + "': use kl or tv");
  }
}
