package org.sluice.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sluice.Sluice;
import org.sluice.backend.cuda.TestDriver;
import org.sluice.transport.InvalidInputException;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;
import org.sluice.transport.Status;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SolveListTest {
  private static final Options CPU = Options.defaults().backend(BackendChoice.CPU).threads(3);

  /** It cannot end by itself within the test's time. */
  private static final Options ENDLESS =
      CPU.solver(PiPgd.defaults()).tolerance(1e-300).maxIterations(Long.MAX_VALUE);

  /** Points on a line, all moved by the shift, so that the exact cost is its square. */
  private static Problem shifted(int n, double shift) {
    double[][] x = new double[n][];
    double[][] y = new double[n][];
    for (int i = 0; i < n; i++) {
      x[i] = new double[] {i / (double) n};
      y[i] = new double[] {x[i][0] + shift};
    }
    return Problem.between(Measure.uniform(x), Measure.uniform(y));
  }

  private static List<Problem> entropic(int count) {
    return Collections.nCopies(count, shifted(9, 0.3).epsilon(0.001));
  }

  @Test
  void resultsComeInTheOrderOfTheProblems() {
    var random = new SplittableRandom(1);
    List<Problem> problems =
        IntStream.range(0, 60).mapToObj(k -> shifted(random.nextInt(1, 30), k)).toList();
    List<Result> results = Sluice.solveAll(problems, CPU);
    assertThat(results).hasSize(60).allMatch(Result::converged);
    for (int k = 0; k < 60; k++) {
      assertThat(results.get(k).transportCost()).isCloseTo(k * k, Offset.offset(1e-9));
    }
  }

  @Test
  void aListOfOneRunsOnTheCallersThread() {
    assertThat(Sluice.solveAll(List.of())).isEmpty();
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    Options options = CPU.observer(progress -> seen.add(Thread.currentThread()));
    assertThat(Sluice.solveAll(entropic(1), options).get(0).certificate())
        .isEqualTo(Sluice.solve(entropic(1).get(0), CPU).certificate());
    assertThat(seen).containsExactly(Thread.currentThread());
  }

  @Test
  void asManyRunAtOnceAsThereAreThreads() {
    Set<Thread> seen = ConcurrentHashMap.newKeySet();
    var together = new Phaser(3);
    Observer meet =
        progress -> {
          if (seen.add(Thread.currentThread())) {
            together.arriveAndAwaitAdvance();
          }
        };
    assertThat(Sluice.solveAll(entropic(12), CPU.observer(meet))).allMatch(Result::converged);
    assertThat(seen).hasSize(3);
  }

  @Test
  void eachProblemMayHaveItsOwnOptions() {
    Options options = CPU.solver(Sinkhorn.log());
    Problem problem = shifted(9, 0.3).epsilon(0.02);
    Result cold = Sluice.solve(problem, options.threads(1));
    List<Problem> problems = Collections.nCopies(3, problem);
    List<Result> results =
        Sluice.solveAll(
            problems,
            List.of(options.stopWhen(() -> true), options.warmStart(cold.potentials()), options));
    assertThat(results)
        .extracting(Result::status)
        .containsExactly(Status.INTERRUPTED, Status.CONVERGED, Status.CONVERGED);
    assertThat(results.get(1).iterations()).isLessThan(cold.iterations());
    assertThat(results.get(2).certificate()).isEqualTo(cold.certificate());
    assertThatThrownBy(() -> Sluice.solveAll(problems, List.of(options)))
        .hasMessage("there are 3 problems, but options for 1");
  }

  @Test
  void aRefusalNamesItsProblemAndStopsTheRest() {
    List<Problem> problems = new ArrayList<>(entropic(6));
    problems.set(
        4, shifted(10, 0).epsilon(1).sourceWeights(new double[] {5, 5, 0, 0, 0, 0, 0, 0, 0, 0}));
    assertThatThrownBy(() -> Sluice.solveAll(problems, ENDLESS))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("problem 4: ");
    problems.set(5, shifted(2, 0));
    assertThatThrownBy(() -> Sluice.solveAll(problems, ENDLESS))
        .hasMessageStartingWith("problem 5: pipgd needs eps above 0");
  }

  @Test
  void aStopRequestThatIsTrueOnceStopsThemAll() {
    var calls = new AtomicInteger();
    assertStopped(
        Sluice.solveAll(entropic(20), ENDLESS.stopWhen(() -> calls.incrementAndGet() == 30)));
  }

  @Test
  void interruptingTheCallerStopsThemAll() {
    Thread caller = Thread.currentThread();
    List<Result> results =
        Sluice.solveAll(entropic(20), ENDLESS.observer(progress -> caller.interrupt()));
    assertThat(Thread.interrupted()).isTrue();
    assertStopped(results);
  }

  private static void assertStopped(List<Result> results) {
    assertThat(results).hasSize(20).extracting(Result::status).containsOnly(Status.INTERRUPTED);
    assertThat(results.subList(3, 20)).extracting(Result::iterations).containsOnly(0L);
  }

  @Test
  void theTimeLimitIsEachProblems() {
    List<Result> results =
        Sluice.solveAll(entropic(4), ENDLESS.threads(1).timeLimit(Duration.ofMillis(30)));
    assertThat(results).extracting(Result::status).containsOnly(Status.TIME_LIMIT);
    assertThat(results).allMatch(result -> result.solveSeconds() >= 0.03);
  }

  @Test
  void aSolveThatRunsOutOfHeapInCompanyTriesAgain() {
    var calls = new AtomicInteger();
    Observer failOnce =
        progress -> {
          if (calls.incrementAndGet() == 1) {
            throw new OutOfMemoryError();
          }
        };
    assertThat(Sluice.solveAll(entropic(6), CPU.observer(failOnce)))
        .hasSize(6)
        .allMatch(Result::converged);
    Observer failAlways =
        progress -> {
          throw new OutOfMemoryError();
        };
    assertThatThrownBy(() -> Sluice.solveAll(entropic(6), CPU.observer(failAlways)))
        .isInstanceOf(OutOfMemoryError.class);
  }

  private static int[] shares(Solver solver, double heapBytes, int... sides) {
    Options options = CPU.threads(8).solver(solver);
    var shares =
        new ThreadShares(
            Arrays.stream(sides)
                .mapToObj(n -> new SolveQueue.Solve(shifted(n, 0), options))
                .toList(),
            8,
            heapBytes);
    return IntStream.range(0, sides.length).map(shares::of).toArray();
  }

  @Test
  void threadsFollowTheWorkAndTheHeap() {
    assertThat(shares(Solver.auto(), 1e9, 9, 9, 9, 9, 9, 9, 9, 9, 9)).containsOnly(1);
    assertThat(shares(Solver.auto(), 1e9, 500, 500, 500)).containsOnly(2);
    assertThat(shares(Solver.auto(), 1e9, 5, 500, 5)).containsExactly(1, 8, 1);
    int[] large = Collections.nCopies(8, 2000).stream().mapToInt(n -> n).toArray();
    assertThat(shares(Solver.auto(), 1e9, large)).containsOnly(1);
    assertThat(shares(Sinkhorn.plain(), 1e9, large)).containsOnly(2);
    assertThat(shares(PiPgd.defaults(), 1e9, large)).containsOnly(8);
  }

  @Test
  void smallProblemsShareLaunchesOnEveryGpu() {
    Options options = CPU.backend(BackendChoice.CUDA).solver(Sinkhorn.log());
    List<Problem> problems =
        IntStream.range(0, 8).mapToObj(k -> shifted(3 + k, k).epsilon(0.5)).toList();
    try (var gpu = TestDriver.withDevices(2)) {
      List<Result> results = Sluice.solveAll(problems, options);
      long together = gpu.count("launches");
      assertThat(results)
          .allMatch(Result::converged)
          .extracting(Result::backend)
          .containsOnly("cuda");
      for (int k = 0; k < 8; k++) {
        assertThat(results.get(k).certificate())
            .isEqualTo(Gpus.solveAll(List.of(problems.get(k)), options).get(0).certificate());
      }
      assertThat(together).isLessThan(gpu.count("launches") - together);

      List<Problem> refused =
          List.of(problems.get(1), problems.get(0).sourceWeights(new double[] {1, 2, 3}));
      assertThatThrownBy(() -> Sluice.solveAll(refused, options))
          .hasMessageStartingWith("problem 1: ");

      List<Result> stopped = Sluice.solveAll(entropic(600), options.device(0).stopWhen(() -> true));
      assertThat(stopped).extracting(Result::status).containsOnly(Status.INTERRUPTED);
      assertThat(stopped.get(599).backend()).isEqualTo("cpu");
    }
  }
}
