package dev.conjugo.kernels.internal.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.internal.engine.Engine;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** In a JVM of its own, whose heap is small and holds nothing else. */
class HeapTest {
  private static final long MB = 1 << 20;

  static final class Crowded {
    private static final List<byte[]> HELD = new ArrayList<>();

    public static void main(String[] arguments) {
      Engine engine = new ScalarBackend().open(1);
      long before = collections();
      assertThat(engine.fits(60 * MB, 0)).isTrue();
      assertThat(engine.fits(200 * MB, 0)).isFalse();
      assertThat(collections()).as("collections where none could help").isEqualTo(before);

      while (HELD.size() < 80) {
        HELD.add(new byte[(int) MB]);
      }
      assertThat(engine.freeBytes()).isLessThan(40 * MB);
      assertThat(engine.fits(60 * MB, 0)).isFalse();
      assertThatThrownBy(() -> engine.requireMemory(60 * MB)).hasMessageContaining("needs 60 MB");
      assertThat(engine.fits(60 * MB, 50 * MB)).isTrue();
      engine.requireMemory(60 * MB, 50 * MB);

      HELD.clear();
      assertThat(engine.fits(60 * MB, 0)).as("garbage makes way").isTrue();
      assertThat(engine.freeBytes()).isGreaterThan(60 * MB);
    }

    private static long collections() {
      return ManagementFactory.getGarbageCollectorMXBeans().stream()
          .mapToLong(GarbageCollectorMXBean::getCollectionCount)
          .sum();
    }
  }

  @Test
  void whatTheApplicationHoldsIsNotFree() throws Exception {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xms128m",
                "-Xmx128m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Crowded.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
