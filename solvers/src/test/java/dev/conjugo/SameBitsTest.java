package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Problem;
import dev.conjugo.problems.internal.Starts;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One solve of each catalogue function, against the same solve on the scalar backend. */
@Tag("exhaustive")
class SameBitsTest {
  private static final int N = 40_000;
  private static final int ITERATIONS = 12;

  @TempDir Path folder;

  static Stream<Problem> problems() {
    return Catalogue.all().stream();
  }

  @ParameterizedTest
  @MethodSource("problems")
  void threadsAndAResumeOnAnotherBackendChangeNoBit(Problem problem) {
    Path file = folder.resolve("run");
    for (Method method : List.of(Method.AUTO, Method.PKT)) {
      Result whole = solve(on("scalar", 1, method), problem);
      String expected = bits(whole);
      assertThat(bits(solve(on("simd", 3, method), problem))).isEqualTo(expected);
      solve(
          on("simd", 2, method).maxIterations(whole.iterations() / 2).checkpoint(file, 1), problem);
      assertThat(bits(on("scalar", 1, method).build().resume(objective(problem), file)))
          .isEqualTo(expected);
    }
  }

  /** Another JDK can be named, as in -Dconjugo.test.java=/opt/jdk-25/bin/java. */
  @ParameterizedTest
  @ValueSource(strings = {"128", "256", "512"})
  void compiledCodeOfEachWidthChangesNoBit(String width) throws Exception {
    ProcessBuilder jvm = Functions.java(Warm.class, "-Dconjugo.test.vectorBits=" + width);
    jvm.command().set(0, System.getProperty("conjugo.test.java", jvm.command().get(0)));

    List<String> ids =
        List.of(System.getProperty("conjugo.test.problems", "raydan-1,engval1").split(","));
    jvm.command().addAll(ids);
    assertThat(jvm.start().inputReader().lines())
        .containsExactlyElementsOf(
            ids.stream()
                .map(id -> bits(solve(on("scalar", 1, Method.PKT), Catalogue.find(id))))
                .toList());
  }

  /**
   * Solves until the interpreter takes under a tenth of the time, and prints each result that
   * differs from the one before.
   */
  static final class Warm {
    private static final long PATIENCE_NANOS =
        Long.getLong("conjugo.test.patience", 60) * 1_000_000_000L;

    public static void main(String[] ids) {
      for (String id : ids) {
        String last = "";
        long began = System.nanoTime();
        for (boolean warm = false; !warm; ) {
          long start = System.nanoTime();
          long interpreted = interpretedNanos();
          String bits = bits(solve(on("simd", 1, Method.PKT), Catalogue.find(id)));
          warm = interpretedNanos() - interpreted < (System.nanoTime() - start) / 10;
          if (!bits.equals(last)) {
            System.out.println(bits);
          }
          last = bits;
          if (!warm && start - began > PATIENCE_NANOS) {
            System.out.println(id + " stays interpreted");
            break;
          }
        }
      }
    }

    private static long interpretedNanos() {
      return Engines.backends().stream().mapToLong(backend -> backend.interpretedNanos()).sum();
    }
  }

  private static Minimizer.Builder on(String backend, int threads, Method method) {
    return Minimizer.builder()
        .backend(backend)
        .threads(threads)
        .method(method)
        .maxIterations(ITERATIONS);
  }

  private static Result solve(Minimizer.Builder settings, Problem problem) {
    return settings
        .build()
        .minimize(
            objective(problem), Starts.perturb(problem.start(problem.sizes().atMost(N)), 0.1));
  }

  private static Objective objective(Problem problem) {
    Objective objective = Objective.formula(problem.formula());
    for (Map.Entry<String, double[]> array : problem.data().entrySet()) {
      objective = objective.with(array.getKey(), array.getValue());
    }
    return objective;
  }

  private static String bits(Result result) {
    return List.of(
            result.status(),
            result.evaluations(),
            Double.toHexString(result.f()),
            Arrays.hashCode(result.x()))
        .toString();
  }
}
