package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Method;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** NVIDIA's own report on the machine code of every kernel that the headline solves launch. */
@NeedsDevice
class SpillTest {
  private static final Pattern SPILL = Pattern.compile("(\\d+) bytes spill");
  private static final Pattern REGISTERS = Pattern.compile("Used (\\d+) registers");

  @ParameterizedTest
  @ValueSource(ints = {70, 80, 90, 120})
  @Tag("exhaustive")
  void headlineKernelsKeepToRegisters(int capability) {
    List<String> sources = headlineSources();
    var registers = new IntSummaryStatistics();
    for (String source : sources) {
      String report = report(source, capability);
      assertThat(numbers(SPILL, report)).as(report + source).containsOnly(0);
      numbers(REGISTERS, report).forEach(registers::accept);
    }
    assertThat(sources).hasSizeGreaterThan(3 * Headline.PROBLEMS.size());
    System.out.printf(
        "sm_%d: %d kernels, no spills, %d to %d registers%n",
        capability, registers.getCount(), registers.getMin(), registers.getMax());
  }

  @Test
  void aSpillWouldShow() {
    String greedy =
        """
        KERNEL greedy(double* x) {
          double v[200];
          #pragma unroll
          for (int j = 0; j < 200; j++) v[j] = x[j * THREADS + threadIdx.x];
          __syncthreads();
          #pragma unroll
          for (int j = 0; j < 200; j++) x[j * THREADS + threadIdx.x + 1] = v[j];
        }
        """;
    assertThat(numbers(SPILL, report(new Kernel(greedy, "greedy").text(false), 80)))
        .anyMatch(bytes -> bytes > 0);
  }

  /** What the solves take from the cache comes after a marker that was used just before them. */
  private static List<String> headlineSources() {
    String marker = "KERNEL marker() {}";
    MemoryCache.SHARED.keep(marker, "", new byte[0]);
    assertThat(MemoryCache.SHARED.find(marker, "")).isPresent();
    for (String id : Headline.PROBLEMS) {
      for (Method method : Headline.METHODS) {
        Headline.solve(Headline.on("cuda", method).maxIterations(12), id, 120);
      }
    }
    List<String> sources = MemoryCache.SHARED.sources();
    return sources.subList(sources.indexOf(marker) + 1, sources.size());
  }

  private static String report(String source, int capability) {
    // With a driver present, NVRTC may answer from its disk cache, and then reports nothing.
    return new Nvrtc(Installation.chosenGpu().nvrtc())
        .compile(source, new Architecture(capability, true), "--ptxas-options=-v", "--no-cache")
        .log();
  }

  private static List<Integer> numbers(Pattern pattern, String report) {
    return pattern.matcher(report).results().map(match -> Integer.valueOf(match.group(1))).toList();
  }
}
