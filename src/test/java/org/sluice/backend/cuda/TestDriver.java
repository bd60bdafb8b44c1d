package org.sluice.backend.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.sluice.solver.Gpus;

/**
 * GPUs for a test: the stand-in driver of src/test/cuda, or with {@code -Dsluice.gpu=real} the
 * machine's own. Closing it checks that nothing leaked, and leaves the process with no GPU.
 *
 * <p>A test is skipped where the stand-in cannot be built, but fails there if CI=true.
 */
public final class TestDriver implements AutoCloseable {
  private static final boolean REAL = "real".equals(System.getProperty("sluice.gpu"));
  private static final Path FOLDER = Path.of("target/test-driver").toAbsolutePath();
  private static final String LIBRARY_PATH = "java.library.path";

  /** As on an A100. */
  private static final int MANY_MULTIPROCESSORS = 108;

  private static boolean loaded;

  private final String libraryPathBefore = System.getProperty(LIBRARY_PATH, "");
  private final int devices;

  private TestDriver(int devices) {
    this.devices = devices;
  }

  /** This many stand-in devices, for a test that counts calls or injects faults. */
  public static TestDriver withDevices(int devices) {
    assumeFalse(REAL, "only the stand-in counts calls and injects faults");
    load();
    var driver = new TestDriver(devices);
    System.setProperty(LIBRARY_PATH, FOLDER + File.pathSeparator + driver.libraryPathBefore);
    reset();
    boolean bound = Gpus.count() > 0 && Driver.devices().get(0).name().contains("stand-in");
    assumeTrue(bound || onCi(), "this JVM has loaded the real driver: use -Dsluice.gpu=real");
    assertThat(bound).as("JCuda is bound to the stand-in").isTrue();
    reset();
    return driver.set("DEVICES", devices);
  }

  /**
   * One device, for a test that holds on a real GPU too. The stand-in is either a small device that
   * runs threads forwards, or a large one that runs them in reverse.
   */
  public static TestDriver any(boolean reversed) {
    if (REAL) {
      assertThat(Driver.devices()).isNotEmpty();
      return new TestDriver(1);
    }
    return withDevices(1)
        .set("REVERSED", reversed ? 1 : 0)
        .set("SMS", reversed ? MANY_MULTIPROCESSORS : 1);
  }

  /**
   * Changes one of the DEFAULTS of settings.cpp. With a suffix such as "_1", on that device alone.
   * A real GPU has none.
   */
  public TestDriver set(String setting, long value) {
    if (!REAL) {
      write(text(setting), value);
    }
    return this;
  }

  /** Checks every block for races and for accesses out of bounds, and not only the first few. */
  public TestDriver checkingAll() {
    return set("CHECKS", 2);
  }

  /**
   * How often something has happened: "launches", a kernel's name, "uploads", "downloads bytes" and
   * so on. With a prefix such as "1/", on that device alone.
   */
  public long count(String event) {
    return read(text(event));
  }

  public long launches(int device) {
    return count(device + "/launches");
  }

  public long liveAllocations() {
    return count("live allocations");
  }

  /** The variables that give another process these devices. */
  public Map<String, String> environment() {
    return Map.of("LD_LIBRARY_PATH", FOLDER.toString(), "SLUICE_TEST_DEVICES", "" + devices);
  }

  /** What another process counted, if SLUICE_TEST_COUNTS named this file in its environment. */
  public static Map<String, Long> counts(Path file) throws IOException {
    Map<String, Long> counts = new TreeMap<>();
    for (String line : Files.readAllLines(file)) {
      String[] parts = line.split("=", 2);
      counts.put(parts[0], Long.parseLong(parts[1]));
    }
    return counts;
  }

  @Override
  public void close() {
    if (REAL) {
      return;
    }
    long[] faults = {liveAllocations(), count("bad frees"), count("current contexts")};
    Device.releaseAll();
    set("DEVICES", 0);
    System.setProperty(LIBRARY_PATH, libraryPathBefore);
    assertThat(faults).as("leaks, bad frees, and contexts left current").containsOnly(0);
  }

  private static synchronized void load() {
    if (!loaded) {
      boolean buildable = buildable();
      assumeTrue(buildable || onCi(), "the test driver needs g++ on x86-64 Linux");
      assertThat(buildable).as("CI has g++, on x86-64 Linux").isTrue();
      build();
      // JCuda's libraries ask for these by name, and get the copies that are already loaded.
      System.load(FOLDER.resolve("libcuda.so.1").toString());
      System.load(FOLDER.resolve("libcublas.so.12").toString());
      loaded = true;
    }
  }

  private static boolean onCi() {
    return "true".equals(System.getenv("CI"));
  }

  private static boolean buildable() {
    return System.getProperty("os.name").equals("Linux")
        && System.getProperty("os.arch").equals("amd64")
        && Arrays.stream(System.getenv("PATH").split(":"))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "g++")));
  }

  private static void build() {
    var command = new ProcessBuilder("bash", "src/test/cuda/build.sh", FOLDER.toString());
    try {
      Process build = command.redirectErrorStream(true).start();
      String output = new String(build.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(build.onExit().join().exitValue()).as("building the driver: %s", output).isZero();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static ByteBuffer text(String name) {
    byte[] bytes = name.getBytes(StandardCharsets.US_ASCII);
    return ByteBuffer.allocateDirect(bytes.length + 1).put(bytes);
  }

  private static native void reset();

  private static native void write(ByteBuffer setting, long value);

  private static native long read(ByteBuffer event);
}
