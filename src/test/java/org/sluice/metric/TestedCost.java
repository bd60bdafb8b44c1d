package org.sluice.metric;

/** The ground costs that reach the kernels, and one that has nothing but its formula. */
@SuppressWarnings("ImmutableEnumChecker")
public enum TestedCost {
  SQUARED(SquaredEuclidean.COST),
  EUCLIDEAN(Euclidean.COST),
  CITYBLOCK(CityBlock.COST),
  CHEBYSHEV(Chebyshev.COST),
  CONCAVE_POWER(Power.of(Euclidean.COST, 0.7)),
  CONVEX_POWER(Power.of(CityBlock.COST, 1.25)),
  FORMULA_ONLY(new RootOfChebyshev());

  private final GroundCost cost;

  TestedCost(GroundCost cost) {
    this.cost = cost;
  }

  public GroundCost cost() {
    return cost;
  }

  /** It is concave, so a solver that took it for one of the others would be wrong on a line. */
  private static final class RootOfChebyshev implements GroundCost {
    @Override
    public String name() {
      return "root of chebyshev";
    }

    @Override
    public double between(double[] x, int xAt, double[] y, int yAt, int dimension) {
      double largest = 0;
      for (int k = 0; k < dimension; k++) {
        largest = Math.max(largest, Math.abs(x[xAt + k] - y[yAt + k]));
      }
      return Math.sqrt(largest);
    }
  }
}
