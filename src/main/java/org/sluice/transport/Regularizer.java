package org.sluice.transport;

import java.util.Locale;

/** The term R(P) that ε multiplies. */
public enum Regularizer {
  /** Σ P log P. */
  ENTROPY,
  /** KL(P ‖ a ⊗ b), where KL(p ‖ q) is Σ p log(p / q) − p + q. */
  KL;

  /** The name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The regulariser with this {@link #label()}. */
  public static Regularizer named(String label) {
    for (Regularizer regularizer : values()) {
      if (regularizer.label().equals(label)) {
        return regularizer;
      }
    }
    throw new InvalidInputException("unknown regularizer '" + label + "': use entropy or kl");
  }
}
