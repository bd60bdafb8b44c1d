package org.sluice.solver.newton;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.sluice.numeric.Vectors;

/** The inverse Hessian of L-BFGS (Liu and Nocedal, 1989), for ascent on a concave function. */
public final class LbfgsHistory {
  /** More pairs than about ten seldom save steps. */
  static final int MEMORY = 12;

  /** A step s, the fall y that it caused in the gradient, and ⟨s, y⟩. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Pair(double[] s, double[] y, double curvature) {}

  private final List<Pair> pairs = new ArrayList<>();

  /** Takes both arrays as its own. A pair with no positive curvature is skipped. */
  public void add(double[] step, double[] gradientFall) {
    double curvature = Vectors.dot(step, gradientFall);
    if (curvature > 0) {
      if (pairs.size() == MEMORY) {
        pairs.remove(0);
      }
      pairs.add(new Pair(step, gradientFall, curvature));
    }
  }

  /**
   * Shanno and Phua's factor for a diagonal initial inverse Hessian: ⟨s, y⟩ / ⟨y, H y⟩, at the last
   * pair.
   */
  public double scaleFor(double[] diagonal) {
    if (pairs.isEmpty()) {
      return 1;
    }
    Pair last = pairs.get(pairs.size() - 1);
    double norm = 0;
    for (int k = 0; k < diagonal.length; k++) {
      norm += last.y()[k] * diagonal[k] * last.y()[k];
    }
    return norm > 0 ? last.curvature() / norm : 1;
  }

  public void clear() {
    pairs.clear();
  }

  /** The two-loop recursion, around an initial inverse Hessian that returns a new array. */
  public double[] direction(double[] gradient, UnaryOperator<double[]> initialInverse) {
    double[] q = gradient.clone();
    double[] alpha = new double[pairs.size()];
    for (int k = alpha.length - 1; k >= 0; k--) {
      Pair pair = pairs.get(k);
      alpha[k] = Vectors.dot(pair.s(), q) / pair.curvature();
      Vectors.addScaled(q, -alpha[k], pair.y(), q);
    }
    double[] direction = initialInverse.apply(q);
    for (int k = 0; k < alpha.length; k++) {
      Pair pair = pairs.get(k);
      double beta = Vectors.dot(pair.y(), direction) / pair.curvature();
      Vectors.addScaled(direction, alpha[k] - beta, pair.s(), direction);
    }
    return direction;
  }
}
