package dev.conjugo.cpu.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.host.HostEngine;
import dev.conjugo.kernels.internal.host.LoopCompiler;
import dev.conjugo.kernels.internal.threads.Workers;
import dev.conjugo.problems.internal.Catalogue;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;

/** What depends on a JVM's flags, or on having the JVM to oneself. */
@Tag("exhaustive")
class ForkedTest {
  private static final String MODULE = "--add-modules=jdk.incubator.vector";

  private static String fork(Class<?> main, String... flags)
      throws IOException, InterruptedException {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  static final class Open {
    public static void main(String[] arguments) {
      for (String name : List.of("auto", "auto", "simd")) {
        try (Engine engine = Engines.open(name, 2)) {
          double norm = engine.norm2(engine.adopt(new double[] {3, 4}));
          System.out.println(name + " is " + engine.description() + ": " + norm);
        } catch (BackendException e) {
          System.out.println(name + " is refused");
          System.out.println(e.getMessage());
        }
      }
    }
  }

  @Test
  void withoutTheModuleAutoWarnsOnceAndSimdIsRefused() throws Exception {
    assertThat(fork(Open.class))
        .contains("auto is scalar, 2 threads: 5.0", "simd is refused")
        .contains("unavailable. Start Java with --add-modules jdk.incubator.vector")
        .containsOnlyOnce("slower. Start Java with --add-modules jdk.incubator.vector");
  }

  @Test
  void withoutC2AutoIsScalar() throws Exception {
    assertThat(fork(Open.class, MODULE, "-Xint")).contains("auto is scalar", "C2 compiler");
  }

  static final class Narrow {
    public static void main(String[] arguments) {
      var loop = new RandomLoop(7, 60);
      var reference = LoopCompiler.INTERPRETING;
      try (Engine engine = Engines.open("auto", 1)) {
        System.out.println(engine.description());
        assertThat(Warmth.settles(Catalogue.find("ext-beale"))).isTrue();
        long interpreted;
        double[][] expected = loop.run(new HostEngine("", Workers.CALLER, reference), 50_003);
        int runs = 0;
        do {
          interpreted = TieredKernel.interpretedNanos();
          assertThat(Arrays.deepEquals(loop.run(engine, 50_003), expected)).isTrue();
          assertThat(++runs).isLessThan(5000);
        } while (TieredKernel.interpretedNanos() != interpreted);
      }
    }
  }

  @Test
  @EnabledOnOs(architectures = {"amd64", "x86_64"})
  void compiledCodeIsRightOnAvx2() throws Exception {
    assertThat(fork(Narrow.class, MODULE, "-XX:UseAVX=2")).contains("simd, 256-bit vectors");
  }

  /** It compares nothing: on x86, JDK 17 cannot compile a mask of two lanes. */
  static final class Dot {
    public static void main(String[] arguments) {
      int n = 100_003;
      double[] values = new double[n];
      Arrays.setAll(values, i -> i);
      try (Engine engine = Engines.open("auto", 1)) {
        Vector x = engine.adopt(values);
        assertThat(Warmth.settles(n, () -> engine.dot(x, x))).isTrue();
        assertThat(engine.dot(x, x)).isEqualTo((n - 1.0) * n * (2.0 * n - 1) / 6);
        System.out.println(engine.description());
      }
    }
  }

  @Test
  void compiledCodeIsRightOn128Bits() throws Exception {
    assertThat(fork(Dot.class, MODULE, "-D" + VectorRuntime.BITS_PROPERTY + "=128"))
        .contains("simd, 128-bit vectors");
  }

  static final class Churn {
    public static void main(String[] arguments) {
      churn(0, 1500);
      long[] before = census();
      long loaded = ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount();
      churn(1500, 10_000);
      long[] after = census();
      assertThat(ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount())
          .isGreaterThan(loaded + 1500);
      assertThat(after[0]).as("heap").isLessThan(before[0] + (1 << 20));
      assertThat(after[1]).as("classes").isLessThan(before[1] + 100);
      assertThat(after[2]).as("threads").isEqualTo(before[2]);
    }

    private static void churn(int from, int to) {
      for (int seed = from; seed < to; seed++) {
        try (Engine engine = SimdBackend.open(2, VectorRuntime.lanes(), seed % 4 == 0)) {
          new RandomLoop(seed, 6).run(engine, 20);
          if (seed % 16 == 0) {
            engine.parallel(2, index -> {});
          }
        }
      }
    }

    private static long[] census() {
      System.gc();
      return new long[] {
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
        ManagementFactory.getClassLoadingMXBean().getLoadedClassCount(),
        ManagementFactory.getThreadMXBean().getThreadCount()
      };
    }
  }

  @Test
  void tenThousandEnginesWithChangingLoopsLeaveNothingBehind() throws Exception {
    fork(Churn.class, MODULE, "-Xmx64m", "-XX:+UseSerialGC", "-XX:MarkSweepAlwaysCompactCount=1");
  }
}
