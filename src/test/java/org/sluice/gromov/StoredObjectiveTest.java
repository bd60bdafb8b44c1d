package org.sluice.gromov;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.sluice.Sluice;
import org.sluice.numeric.Vectors;
import org.sluice.numeric.Workers;
import org.sluice.transport.Cost;
import org.sluice.transport.Problem;

/** Each way to the gradient, against the quadruple sum. */
class StoredObjectiveTest {
  private static final int N = 56;
  private static final int M = 50;

  private final Random random = new Random(1);
  private final Workers workers = new Workers(1);

  private double[][] squares(int size, int dimension) {
    double[][] points = Clouds.gaussian(size, dimension, random);
    return Clouds.squaredDistances(points, points);
  }

  private double[][] asymmetric(int size) {
    return NarrowMatrices.dots(
        Clouds.gaussian(size, 2, random), Clouds.gaussian(size, 2, random), workers);
  }

  private Optional<LowRankFactors> factors(double[][] matrix) {
    return LowRankFactors.of(matrix, Vectors.filled(matrix.length, 1), workers);
  }

  private void assertFactored(double[][] matrix, int rank) {
    LowRankFactors found = factors(matrix).orElseThrow();
    assertEquals(rank, found.left()[0].length);
    double[][] product = NarrowMatrices.dots(found.left(), found.right(), workers);
    for (int i = 0; i < matrix.length; i++) {
      assertArrayEquals(matrix[i], product[i], 1e-12);
    }
  }

  @Test
  void factorsHoldEveryEntryOrAreRefused() {
    double[][] matrix = squares(N, 2);
    assertFactored(matrix, 4);
    matrix[N - 1][7] += 1e-9;
    assertFactored(matrix, 5);
    assertTrue(factors(Clouds.gaussian(N, N, random)).isEmpty());
    assertTrue(factors(new double[N][N]).isEmpty());
  }

  @Test
  void gradientsAgreeWithTheQuadrupleSumAsThePlanMoves() {
    assertGradients(squares(N, 3), squares(M, 2));
    assertGradients(asymmetric(N), asymmetric(M));
    assertGradients(squares(N, 3), Clouds.gaussian(M, M, random));
  }

  private void assertGradients(double[][] d, double[][] e) {
    GromovProblem problem = GromovProblem.of(d, e);
    double[][] costs = Clouds.gaussian(N, M, random);
    double[][] vertex = Sluice.solve(Problem.of(Cost.dense(costs))).plan().toDense();
    Arrays.setAll(costs[0], j -> random.nextGaussian());
    double[][] near = Sluice.solve(Problem.of(Cost.dense(costs))).plan().toDense();
    double[][] offWeights = Arrays.stream(near).map(double[]::clone).toArray(double[][]::new);
    offWeights[3][4] += 1e-8;
    double[][] dense = Clouds.of(N, M, () -> random.nextDouble() / (N * M));

    Evaluation at = new StoredObjective(problem, workers).at(StoredPlan.of(vertex), workers);
    for (double[][] plan : List.of(near, near, offWeights, dense, vertex)) {
      at = at.movedTo(StoredPlan.of(plan), workers);
      for (int i = 0; i < N; i += 3) {
        for (int j = 0; j < M; j += 4) {
          assertEquals(
              GromovWassersteinTest.slope(d, e, plan, i, j), at.gradient().at(i, j), 1e-10);
        }
      }
      double distortion = 0;
      for (int i = 0; i < N; i++) {
        for (int j = 0; j < M; j++) {
          distortion +=
              plan[i][j] > 0 ? plan[i][j] * GromovWassersteinTest.slope(d, e, plan, i, j) / 2 : 0;
        }
      }
      assertEquals(distortion, at.distortion(), 1e-10);
    }
  }

  @Test
  void aCopyWithLowRankHasNoDistortionAtAll() {
    double[][] d = squares(N, 3);
    int[] order = Matrices.bitReversed(N);
    double[][] e =
        Arrays.stream(order).mapToObj(i -> Vectors.select(d[i], order)).toArray(double[][]::new);
    var answer = GromovWasserstein.of(GromovProblem.of(d, e));
    assertTrue(answer.stationary());
    assertEquals(0, answer.objective());
    answer.plan().forEachEntry((i, j, mass) -> assertEquals(order[j], i));
  }
}
