package org.sluice.barycenter;

import java.util.List;
import java.util.Optional;
import org.sluice.numeric.Vectors;
import org.sluice.transport.Cost;
import org.sluice.transport.Measure;
import org.sluice.transport.Metric;
import org.sluice.transport.PointCost;
import org.sluice.transport.PointMetric;
import org.sluice.transport.Problem;

/**
 * Minimise Σ λ_k OT(q, a_k) over the masses q on a fixed support, where OT(q, a) is the least ⟨C,
 * P⟩ + ε Σ P log P of a plan from q to a. Each input a_k is scaled to total 1, and so are the
 * weights λ. Immutable: each setter returns a new problem. It needs an {@link #epsilon(double)}
 * above 0.
 */
public final class BarycenterProblem {

  private final Cost cost;
  private final List<double[]> inputs;
  private double[] weights;
  private double epsilon;
  private boolean debiased;
  private Optional<Barycenter> warmStart = Optional.empty();

  private BarycenterProblem(Cost cost, List<double[]> inputs) {
    this.cost = cost;
    this.inputs = inputs;
    weights = Vectors.filled(inputs.size(), 1);
  }

  private BarycenterProblem copyOn(Cost changedCost) {
    var copy = new BarycenterProblem(changedCost, inputs);
    copy.weights = weights;
    copy.epsilon = epsilon;
    copy.debiased = debiased;
    copy.warmStart = warmStart;
    return copy;
  }

  /**
   * The barycenter of histograms on one pixel grid, under the squared distance in pixels. Pixel
   * (row, column) has index {@code row * width + column}.
   */
  public static BarycenterProblem onGrids(double[][]... grids) {
    List<double[]> inputs = Histograms.ofGrids(grids);
    return new BarycenterProblem(Problem.betweenGrids(grids[0], grids[0]).cost(), inputs);
  }

  /**
   * The barycenter of histograms on one 3-D grid, under the squared distance in voxels. Voxel
   * (layer, row, column) has index {@code (layer * height + row) * width + column}.
   */
  public static BarycenterProblem onVoxelGrids(double[][][]... grids) {
    List<double[]> inputs = Histograms.ofVoxelGrids(grids);
    return new BarycenterProblem(Problem.betweenGrids(grids[0], grids[0]).cost(), inputs);
  }

  /** The barycenter of histograms on these points, one a row, under the squared distance. */
  public static BarycenterProblem onPoints(double[][] points, double[]... histograms) {
    Measure support = Measure.uniform(points);
    return onSupport(Problem.between(support, support).cost(), histograms);
  }

  /**
   * The barycenter under any cost, which may be asymmetric or rectangular. The barycenter has a
   * mass for each of its rows, and each histogram has one for each of its columns.
   */
  public static BarycenterProblem onSupport(Cost cost, double[]... histograms) {
    return new BarycenterProblem(cost, Histograms.of(histograms, cost.columns()));
  }

  /**
   * This problem with a weight for each input. They may include zeros, and are equal by default.
   */
  public BarycenterProblem weights(double... weights) {
    BarycenterProblem changed = copyOn(cost);
    changed.weights = Histograms.checkedWeights(weights, inputs.size());
    return changed;
  }

  /** The weights λ, scaled to total 1. */
  public double[] weights() {
    return Vectors.normalized(weights);
  }

  /** This problem with regularisation ε, in the cost's own units: pixels² on a grid. */
  public BarycenterProblem epsilon(double epsilon) {
    BarycenterProblem changed = copyOn(cost);
    changed.epsilon = Problem.of(cost).epsilon(epsilon).epsilon();
    return changed;
  }

  /** The regularisation, which is 0 until it is set. */
  public double epsilon() {
    return epsilon;
  }

  /** This problem under another metric. Only for points and grids. */
  public BarycenterProblem metric(Metric metric) {
    return metric(PointMetric.of(metric));
  }

  /** This problem under any metric, power or function. Only for points and grids. */
  public BarycenterProblem metric(PointMetric metric) {
    return copyOn(Problem.of(cost).metric(metric).cost());
  }

  /**
   * This problem with the Sinkhorn divergence OT(q, a) − ½ OT(q, q) − ½ OT(a, a) in place of OT(q,
   * a), which removes the blur (Janati, Cuturi and Gramfort, 2020). The cost must be symmetric.
   */
  public BarycenterProblem debiased(boolean debiased) {
    BarycenterProblem changed = copyOn(cost);
    changed.debiased = debiased;
    return changed;
  }

  /** Whether the objective is made of Sinkhorn divergences. */
  public boolean debiased() {
    return debiased;
  }

  /**
   * This problem, to be solved from the answer to a similar one, such as one with other weights.
   * That one must have as many inputs, and a cost of the same shape.
   */
  public BarycenterProblem warmStart(Barycenter similar) {
    BarycenterProblem changed = copyOn(cost);
    changed.warmStart = Optional.of(similar);
    return changed;
  }

  Optional<Barycenter> warmStart() {
    return warmStart;
  }

  /** The cost from each point of the barycenter to each point of the inputs. */
  public Cost cost() {
    return cost;
  }

  /** The number of pixels along each axis, if the barycenter lies on a grid. */
  public Optional<List<Integer>> gridShape() {
    return cost instanceof PointCost points ? points.source().gridShape() : Optional.empty();
  }

  /** The inputs as they were given, before any scaling. Shared, not copied. */
  List<double[]> inputs() {
    return inputs;
  }
}
