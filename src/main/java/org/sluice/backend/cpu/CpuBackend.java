package org.sluice.backend.cpu;

import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.function.Predicate;
import org.sluice.backend.Backend;
import org.sluice.backend.GibbsOperator;
import org.sluice.backend.PiPgdState;
import org.sluice.backend.StoredKernel;
import org.sluice.backend.cpu.dense.CpuPiPgd;
import org.sluice.backend.cpu.dense.CpuStoredKernel;
import org.sluice.backend.cpu.pairs.CpuGeometry;
import org.sluice.backend.cpu.sparse.ListedStoredKernel;
import org.sluice.geometry.Geometry;
import org.sluice.numeric.Simd;
import org.sluice.numeric.Workers;
import org.sluice.problem.Instance;
import org.sluice.transport.ListedPairs;

/** The CPU: a pool of threads, and the geometries opened on it, which serve solve after solve. */
public final class CpuBackend implements Backend {
  private final Workers workers;
  private final boolean simd;
  private final IdentityHashMap<Geometry, CpuGeometry> opened = new IdentityHashMap<>();

  /** The fastest path that this JVM has. */
  public CpuBackend(int threads) {
    this(threads, Simd.available());
    Simd.warnIfMissing();
  }

  /**
   * The vector kernels, or the scalar reference. Asking for vectors that are missing is an error.
   */
  public CpuBackend(int threads, boolean simd) {
    if (simd && !Simd.available()) {
      throw new IllegalStateException("SIMD was asked for, but the path is " + Simd.describe());
    }
    this.workers = new Workers(threads);
    this.simd = simd;
  }

  public Workers workers() {
    return workers;
  }

  /** The geometry's searches. They are the same ones on every call, until they are released. */
  public CpuGeometry open(Geometry geometry) {
    if (!opened.containsKey(geometry)) {
      opened.put(geometry, new CpuGeometry(geometry, workers, simd));
    }
    return opened.get(geometry);
  }

  /** Frees the searches of the geometries that will not be used again. */
  public void releaseIf(Predicate<Geometry> obsolete) {
    opened.keySet().removeIf(obsolete);
  }

  /**
   * Frees them all, and passes their stored costs on to other solves. Nothing may still read those.
   */
  public void releaseAll() {
    opened.values().forEach(CpuGeometry::release);
    opened.clear();
  }

  @Override
  public String name() {
    return "cpu";
  }

  @Override
  public GibbsOperator gibbsOperator(Instance instance) {
    return new CpuGibbsOperator(instance, open(instance.geometry()), workers, simd);
  }

  @Override
  public StoredKernel storedKernel(Instance instance) {
    Optional<ListedPairs> listed = instance.geometry().listedPairs();
    return listed.isPresent()
        ? new ListedStoredKernel(instance, listed.get(), workers)
        : new CpuStoredKernel(instance, open(instance.geometry()), simd);
  }

  @Override
  public PiPgdState piPgd(Instance instance) {
    return new CpuPiPgd(instance, workers, simd);
  }

  @Override
  public void close() {
    releaseAll();
    workers.close();
  }
}
