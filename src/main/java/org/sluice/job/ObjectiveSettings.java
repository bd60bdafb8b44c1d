package org.sluice.job;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Marginals;
import org.sluice.transport.Penalty;
import org.sluice.transport.Problem;
import org.sluice.transport.Regularizer;

/** The terms of the objective other than the cost: ε, the regulariser and the marginals. */
public final class ObjectiveSettings {
  /** Every key that is read here. */
  public static final Set<String> KEYS =
      Set.of("eps", "regularizer", "unbalanced", "penalty", "partial");

  private static final Set<String> INFINITIES = Set.of("inf", "+inf", "infinity", "+infinity");

  private ObjectiveSettings() {}

  /** The problem with these terms. */
  public static Problem apply(Settings settings, Problem problem) {
    Problem posed =
        problem.marginals(marginals(settings)).epsilon(settings.number("eps").orElse(0.0));
    return settings.choice("regularizer", Regularizer.class).map(posed::regularizer).orElse(posed);
  }

  /** Reads no file, so a fault here can be reported before a long read. */
  public static Marginals marginals(Settings settings) {
    if (settings.has("unbalanced")) {
      settings.refuse("--unbalanced", "partial");
      return unbalanced(settings);
    }
    if (settings.has("penalty")) {
      throw new InvalidInputException(
          "--penalty says how --unbalanced measures a difference: add --unbalanced RHO, or drop it");
    }
    return settings.has("partial") ? partial(settings) : Marginals.balanced();
  }

  /**
   * Whether a difference between the totals is part of the question, so that scaling changes it.
   */
  public static boolean dependsOnTotals(Marginals marginals) {
    return !marginals.isBalanced() && marginals.mass().isEmpty();
  }

  private static Marginals unbalanced(Settings settings) {
    Penalty penalty = settings.choice("penalty", Penalty.class).orElse(Penalty.KL);
    List<String> sides = List.of(settings.text("unbalanced").orElseThrow().split(",", -1));
    try {
      if (sides.size() > 2) {
        throw notRho(settings);
      }
      double source = rho(sides.get(0));
      double target = rho(sides.get(sides.size() - 1));
      if (!(source > 0 && target > 0)) {
        throw notRho(settings);
      }
      return Marginals.unbalanced(penalty, source, target);
    } catch (NumberFormatException e) {
      throw notRho(settings);
    }
  }

  private static double rho(String text) {
    return INFINITIES.contains(text.strip().toLowerCase(Locale.ROOT))
        ? Double.POSITIVE_INFINITY
        : Double.parseDouble(text);
  }

  private static InvalidInputException notRho(Settings settings) {
    return settings.mustBe(
        "unbalanced",
        "a positive rho, or one for each side, as in 0.5,inf (inf keeps a side exact)");
  }

  private static Marginals partial(Settings settings) {
    String text = settings.text("partial").orElseThrow().strip();
    if (text.equalsIgnoreCase("max")) {
      return Marginals.maxPartial();
    }
    try {
      return Marginals.partial(Double.parseDouble(text));
    } catch (NumberFormatException | InvalidInputException e) {
      throw settings.mustBe("partial", "a positive mass, or max for the smaller total");
    }
  }
}
