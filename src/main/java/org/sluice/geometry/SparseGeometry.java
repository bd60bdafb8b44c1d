package org.sluice.geometry;

import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.stream.IntStream;
import org.sluice.numeric.Lazy;
import org.sluice.transport.ListedPairs;

/** Costs of listed pairs alone. Every other pair is forbidden, and nothing ever visits it. */
public final class SparseGeometry implements Geometry {
  /** A column and a cost, by rows and again by columns. */
  private static final double BYTES_PER_PAIR = 2 * (Integer.BYTES + Double.BYTES);

  private final ListedPairs given;
  private final boolean transposed;
  private final CostRange costRange;

  /**
   * The given pairs by columns. The two views share it, and results may read it from any thread.
   */
  private final Lazy<ListedPairs> byColumn;

  public SparseGeometry(ListedPairs pairs) {
    this(pairs, false, measureRange(pairs), new Lazy<>(pairs::transposed));
  }

  private SparseGeometry(
      ListedPairs given, boolean transposed, CostRange costRange, Lazy<ListedPairs> byColumn) {
    this.given = given;
    this.transposed = transposed;
    this.costRange = costRange;
    this.byColumn = byColumn;
  }

  private static CostRange measureRange(ListedPairs pairs) {
    DoubleSummaryStatistics costs =
        IntStream.range(0, pairs.size()).mapToDouble(pairs::cost).summaryStatistics();
    return pairs.size() == 0 ? new CostRange(0, 0) : new CostRange(costs.getMin(), costs.getMax());
  }

  /** The pairs, in compressed rows. */
  public ListedPairs list() {
    if (!transposed) {
      return given;
    }
    synchronized (byColumn) {
      return byColumn.get();
    }
  }

  @Override
  public Optional<ListedPairs> listedPairs() {
    return Optional.of(list());
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.sparse(this);
  }

  @Override
  public int rows() {
    return transposed ? given.columns() : given.rows();
  }

  @Override
  public int columns() {
    return transposed ? given.rows() : given.columns();
  }

  @Override
  public long pairs() {
    return given.size();
  }

  @Override
  public double cost(int row, int column) {
    return transposed ? given.at(/* row= */ column, /* column= */ row) : given.at(row, column);
  }

  @Override
  public boolean allowsAny(int row) {
    ListedPairs pairs = list();
    return pairs.start(row) < pairs.start(row + 1);
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public Geometry select(int[] rows, int[] columns) {
    ListedPairs selected = list().select(rows, columns);
    return selected == list() ? this : new SparseGeometry(selected);
  }

  @Override
  public Geometry transposed() {
    return new SparseGeometry(given, !transposed, costRange, byColumn);
  }

  @Override
  public Geometry discounted(double discount) {
    return new SparseGeometry(list().mapCosts(cost -> Math.max(0, cost - discount)));
  }

  /** Finite costs between all clusters would be dense, so a {@link Hierarchy} never asks. */
  @Override
  public Geometry coarsened(
      Clusters rows, double[] rowMasses, Clusters columns, double[] columnMasses) {
    throw new UnsupportedOperationException("listed pairs have no coarse levels");
  }

  @Override
  public CostRange costRange() {
    return costRange;
  }

  @Override
  public double maxCost() {
    return forbidsPairs() ? Double.POSITIVE_INFINITY : costRange.high();
  }

  @Override
  public boolean forbidsPairs() {
    return pairs() < (long) rows() * columns();
  }

  @Override
  public double bytes() {
    return BYTES_PER_PAIR * given.size() + Integer.BYTES * ((double) rows() + columns());
  }

  @Override
  public int workPerPair() {
    return 0;
  }
}
