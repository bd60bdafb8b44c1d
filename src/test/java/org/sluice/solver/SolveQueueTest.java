package org.sluice.solver;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sluice.backend.cuda.TestDriver;
import org.sluice.transport.Measure;
import org.sluice.transport.Problem;
import org.sluice.transport.Result;

/** The time limit turns a deadlock into a failure. */
@SuppressWarnings("try")
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SolveQueueTest {
  private static final Options ON_GPU =
      Options.defaults().solver(Sinkhorn.log()).backend(BackendChoice.CUDA).threads(1);

  private final Map<Integer, Result> results = new ConcurrentHashMap<>();
  private final AtomicInteger loaded = new AtomicInteger();
  private final AtomicInteger mostInHand = new AtomicInteger();

  private static Problem problem(int n, int m, SplittableRandom random) {
    return Problem.between(cloud(n, random), cloud(m, random)).epsilon(random.nextDouble(0.5, 2));
  }

  private static Measure cloud(int size, SplittableRandom random) {
    return Measure.uniform(
        Stream.generate(() -> random.doubles(2).toArray()).limit(size).toArray(double[][]::new));
  }

  private static List<SolveQueue.Solve> copies(int count, int side, Options options) {
    return Collections.nCopies(
        count, new SolveQueue.Solve(problem(side, side, new SplittableRandom(1)), options));
  }

  /** One job for each solve, which puts its result under its index. */
  private Supplier<Optional<SolveQueue.Job>> source(List<SolveQueue.Solve> solves) {
    return () -> {
      int index = loaded.getAndIncrement();
      mostInHand.accumulateAndGet(index - results.size(), Math::max);
      return index < solves.size() ? Optional.of(job(index, solves.get(index))) : Optional.empty();
    };
  }

  private SolveQueue.Job job(int index, SolveQueue.Solve solve) {
    return new SolveQueue.Job() {
      @Override
      public List<SolveQueue.Solve> solves() {
        return List.of(solve);
      }

      @Override
      public void finish(List<Result> found) {
        assertThat(results.put(index, found.get(0))).isNull();
      }

      @Override
      public void fail(Throwable cause) {
        throw new AssertionError(cause);
      }
    };
  }

  private void run(List<SolveQueue.Solve> solves, int workers, BooleanSupplier stop) {
    var source = source(solves);
    try (var queue = new SolveQueue(solves.size(), stop)) {
      Stream.generate(
              () ->
                  CompletableFuture.runAsync(
                      () -> queue.work(source), body -> new Thread(body).start()))
          .limit(workers)
          .toList()
          .forEach(CompletableFuture::join);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1", "2, 3, 2", "3, 16, 2"})
  void anAnswerDependsOnNeitherItsCompanyNorTheWorkers(long seed, int workers, int devices) {
    var random = new SplittableRandom(seed);
    List<SolveQueue.Solve> solves = new ArrayList<>();
    for (int k = 0; k < 12; k++) {
      Options options =
          ON_GPU
              .solver(random.nextBoolean() ? Sinkhorn.log() : Sinkhorn.scaling())
              .tolerance(random.nextBoolean() ? 1e-4 : 1e-9);
      solves.add(
          new SolveQueue.Solve(
              problem(random.nextInt(1, 12), random.nextInt(1, 12), random),
              random.nextBoolean() ? options.timeLimit(Duration.ofHours(k + 1)) : options));
    }
    try (var gpu = TestDriver.withDevices(devices)) {
      run(solves, workers, () -> false);
      long together = gpu.count("launches");
      for (int k = 0; k < solves.size(); k++) {
        Result alone =
            Gpus.solveAll(List.of(solves.get(k).problem()), solves.get(k).options()).get(0);
        assertThat(alone.converged()).isTrue();
        assertThat(results.get(k)).extracting(Result::certificate).isEqualTo(alone.certificate());
      }
      assertThat(together).isLessThan(gpu.count("launches") - together);
    }
  }

  @Test
  void aSolvesClockStartsWhenItLeavesTheQueue() {
    var first = source(copies(1, 2, ON_GPU));
    long[] released = {0};
    try (var gpu = TestDriver.withDevices(1);
        var queue = new SolveQueue(1, () -> false)) {
      queue.work(
          () -> {
            if (loaded.get() == 1) {
              LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
              released[0] = System.nanoTime();
            }
            return first.get();
          });
      double sinceRelease = (double) (System.nanoTime() - released[0]) / 1e9;
      assertThat(results.values())
          .singleElement()
          .matches(result -> result.solveSeconds() <= sinceRelease);
    }
  }

  @Test
  void fewJobsAreLoadedAheadAndAStopLeavesTheRest() {
    int places = SharedLaunches.SOLVES_PER_DEVICE;
    try (var gpu = TestDriver.withDevices(1)) {
      run(copies(100_000, 2, ON_GPU.maxIterations(1)), 2, () -> results.size() >= 10);
    }
    assertThat(results.size()).isBetween(10, 12);
    // Those that run, those that wait, and one launch's worth that have just been solved.
    assertThat(mostInHand.get()).isBetween(places - 1, 3 * places + 2);
  }

  /** Only a sample of the run is given to the queue, which is told how long the whole is. */
  @ParameterizedTest
  @CsvSource({"20, 20, false", "20, 100000, true", "15, 100000, false"})
  void autoDecidesFromTheWholeBacklog(int sample, long backlog, boolean onGpu) {
    try (var gpu = TestDriver.withDevices(1);
        var queue = new SolveQueue(backlog, () -> false)) {
      queue.work(source(copies(sample, 4, ON_GPU.backend(BackendChoice.AUTO))));
      assertThat(gpu.count("launches") > 0).isEqualTo(onGpu);
    }
    assertThat(results.values()).hasSize(sample).allMatch(Result::converged);
    assertThat(results.values().stream().map(Result::backend).distinct().sorted())
        .isEqualTo(onGpu ? List.of("cpu", "cuda") : List.of("cpu"));
  }

  @ParameterizedTest
  @CsvSource({
    "CUDA, 2, FAULTING_LAUNCH_0, 1, cuda",
    "AUTO, 1, FAULTING_LAUNCH, 1, cpu",
    "CUDA, 1, FAILING_ALLOCATION, 1, cuda",
    "CUDA, 1, FAILING_ALLOCATION, 3, cuda",
    "CUDA, 2, BYTES_0, 64, cuda",
    "AUTO, 1, BYTES, 64, cpu"
  })
  void noSolveIsLostToADeadOrFullDevice(
      BackendChoice choice, int devices, String fault, long value, String backend) {
    try (var gpu = TestDriver.withDevices(devices).set(fault, value);
        var queue = new SolveQueue(100_000, () -> false, false, SolveQueue.Solve::run)) {
      queue.work(source(copies(20, 4, ON_GPU.backend(choice))));
    }
    assertThat(results.values())
        .hasSize(20)
        .allMatch(Result::converged)
        .extracting(Result::backend)
        .containsOnly(backend);
  }
}
