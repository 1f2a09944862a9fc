package dev.conjugo.gpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Builds the stand-in for the driver (src/test/cpp), and works its counters and faults. */
final class StandIn {
  /** The folder on the tests' LD_LIBRARY_PATH. */
  static final Path FOLDER = Path.of("target", "stand-in").toAbsolutePath();

  static final int PTX_DEVICE = 0;
  static final int SM_90_DEVICE = 1;
  static final int SM_120_DEVICE = 2;
  static final int FUTURE_DEVICE = 3;
  static final int OBSOLETE_DEVICE = 4;

  private static final List<String> RESOURCES =
      List.of(
          "liveAllocations",
          "liveBytes",
          "liveHostAllocations",
          "liveModules",
          "liveStreams",
          "liveBlasHandles",
          "liveContexts",
          "livePushes");

  private static final Set<String> ARMED = new HashSet<>();

  static {
    build();
    System.load(FOLDER.resolve("libcuda.so.1").toString());
  }

  private StandIn() {}

  /** A counter or a setting. An API function's name gives the number of its calls. */
  static native long get(String dial);

  static native void set(String dial, long value);

  /** A line for each launch that has run since the last call, while "profile" was set. */
  static native String takeLaunches();

  /** Restores the settings and disarms every fault. */
  static void reset() {
    set("devices", OBSOLETE_DEVICE + 1);
    set("driverVersion", 13_000);
    set("capacity", 4L << 30);
    set("reversed", 0);
    set("profile", 0);
    set("multiprocessors", 2);
    set("threadsPerMultiprocessor", 2048);
    set("singleToDoubleRatio", 2);
    ARMED.forEach(function -> set("fail " + function, 0));
    ARMED.clear();
  }

  static void useDevice(int number) {
    System.setProperty(Installation.DEVICE_PROPERTY, Integer.toString(number));
  }

  /** Makes the function fail once, after this many more calls have succeeded. */
  static void failAfter(String function, long calls) {
    ARMED.add(function);
    set("fail " + function, get(function) + calls + 1);
  }

  /** By how much the work moves each of these counters. */
  static Map<String, Long> count(List<String> counters, Runnable work) {
    var changes = new TreeMap<String, Long>();
    counters.forEach(counter -> changes.put(counter, get(counter)));
    work.run();
    changes.replaceAll((counter, before) -> get(counter) - before);
    return changes;
  }

  static void assertNothingLeaked() {
    var leaks = new TreeMap<String, Long>();
    for (String resource : RESOURCES) {
      if (get(resource) != 0) {
        leaks.put(resource, get(resource));
        set(resource, 0); // Only the test that leaked should fail.
      }
    }
    assertThat(leaks).as("leaks").isEmpty();
  }

  private static void build() {
    try {
      Process compiler =
          new ProcessBuilder(
                  "bash",
                  "src/test/cpp/build.sh",
                  FOLDER.toString(),
                  System.getProperty("java.home"))
              .redirectErrorStream(true)
              .start();
      String output = new String(compiler.getInputStream().readAllBytes(), UTF_8);
      assertThat(compiler.waitFor()).as(output).isZero();
    } catch (IOException | InterruptedException failure) {
      throw new IllegalStateException("Cannot build the stand-in", failure);
    }
  }
}
