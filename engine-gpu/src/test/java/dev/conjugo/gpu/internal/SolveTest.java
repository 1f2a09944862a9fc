package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static dev.conjugo.gpu.internal.Headline.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Backend;
import dev.conjugo.Matrix;
import dev.conjugo.Method;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The unchanged drivers on the cuda backend, against the same solves on a CPU. */
@NeedsDevice
class SolveTest {
  private static final int SMALL = 120;

  static Stream<Arguments> headline() {
    return Headline.PROBLEMS.stream()
        .flatMap(id -> Headline.METHODS.stream().map(method -> Arguments.of(method, id)));
  }

  @ParameterizedTest
  @MethodSource("headline")
  @Tag("exhaustive")
  void solvesTheHeadlineProblems(Method method, String id) {
    assertAgreesWithCpu(method, id, SMALL);
  }

  @ParameterizedTest
  @CsvSource({
    "pkt, engval1",
    "ccomb, engval1",
    "bfgs-cg, engval1",
    "lbfgs, engval1",
    "auto, engval1",
    "auto, ext-rosenbrock"
  })
  @Tag("exhaustive")
  void solvesWithAHundredThousandVariables(String method, String id) {
    assertAgreesWithCpu(Method.byId(method), id, 100_000);
  }

  /** The operator reverses x, so each x[i] is the mean of i and, from the callback, 3. */
  @Test
  void solvesARecurrenceWithCodeOnTheHost() {
    int n = 50;
    BiConsumer<double[], double[]> reverse = (x, y) -> Arrays.setAll(y, k -> x[n - 1 - k]);
    Objective formula =
        Objective.formula(
                "sum(r=1..n: (sum(j=1..n: A[r, j]*z(3, j)) - (n + 1 - r))^2) where z(t, i) = if(t == 1, 4*x[i], z(t-1, i)/2)")
            .with("A", Matrix.operator(n, n, reverse, reverse));
    Objective callback =
        Objective.of(
            (x, gradient) -> {
              Arrays.setAll(gradient, i -> 2 * (x[i] - 3));
              return Arrays.stream(gradient).map(slope -> slope * slope / 4).sum();
            });
    double[] x =
        on("cuda", Method.byId("auto")).build().minimize(formula.plus(callback), new double[n]).x();
    try (Backend device = Backend.open("cuda")) {
      assertThat(device.evaluate(formula, "2*z(3, i) - i for i=1..n", x))
          .hasSize(n)
          .containsOnly(new double[] {3}, within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"auto, 0", "pkt, 0", "auto, 0.001", "newton-cg, 0.001"})
  @Tag("exhaustive")
  void solvesAGridUnderConstraints(String method, double weight) {
    Objective membrane =
        Objective.formula(
                "sum(j=0..40: sum(i=0..40: (v(i+1, j) - v(i, j))^2 + (v(i, j+1) - v(i, j))^2)) + sum(k=1..n: sin(k/200)*x[k])/50"
                    + " where v(i, j) = if(i >= 1 and i <= 40 and j >= 1 and j <= 40, x[i + (j - 1)*40], 0)")
            .within(-0.1, 0.1)
            .plusL1(weight);
    Result gpu = on("cuda", Method.byId(method)).build().minimize(membrane, new double[1600]);
    Result recheck =
        on("scalar", Method.PKT)
            .tolerance(1e-6)
            .maxIterations(0)
            .build()
            .minimize(membrane, gpu.x());
    assertThat(recheck.converged()).as(gpu.toString()).isTrue();
    assertThat(gpu.variablesAtBounds()).isPositive();
    assertThat(gpu.f()).isCloseTo(recheck.f(), within(1e-12));
  }

  @Test
  void solvesWithADenseMatrix() {
    assertAgreesWithCpu(Method.BFGS_CG.dense(), "engval1", SMALL);
  }

  @Test
  void solvesCallbacksWholeAndInChunks() {
    double[] start = Headline.start("ext-rosenbrock", SMALL);
    for (Objective objective :
        List.of(
            Objective.of((x, g) -> Headline.rosenbrock(x, g, 0, x.length)),
            Objective.chunked(10, Headline::rosenbrock))) {
      Result result = on("cuda", Method.LBFGS).threads(3).build().minimize(objective, start);
      assertThat(result.status()).isEqualTo(Status.CONVERGED);
      assertThat(Arrays.stream(result.x())).allMatch(value -> Math.abs(value - 1) < 1e-4);
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("conjugo-cuda"));
  }

  @Test
  void solvesFromSeveralThreadsAtOnce() throws Exception {
    Callable<Result> job = () -> solve(on("cuda", Method.LBFGS), "engval1", 1000);
    Result alone = job.call();
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<Result> result : threads.invokeAll(Collections.nCopies(8, job))) {
        assertThat(result.get().x()).isEqualTo(alone.x());
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void resumesFromACheckpointToTheBit(@TempDir Path folder) {
    Path file = folder.resolve("checkpoint");
    Result unbroken = solve(on("cuda", Method.LBFGS), "engval1", SMALL);
    solve(on("cuda", Method.LBFGS).checkpoint(file, 4).maxIterations(4), "engval1", SMALL);
    Result resumed = on("cuda", Method.LBFGS).build().resume(Headline.objective("engval1"), file);
    assertThat(resumed.x()).isEqualTo(unbroken.x());
  }

  /** The two order a band's rows differently, which matters where pivots are raised. */
  @ParameterizedTest
  @ValueSource(strings = {"nondquar", "dixon3dq", "bdqrtic", "nonscomp"})
  @Tag("exhaustive")
  void newtonStepsOnABandGoAsFarAsOnACpu(String id) {
    Result gpu = solve(on("cuda", Method.AUTO), id, 10_000);
    assertThat(gpu.converged()).isTrue();
    assertThat(gpu.evaluations())
        .isLessThanOrEqualTo(solve(on("scalar", Method.AUTO), id, 10_000).evaluations());
  }

  /**
   * Sums are ordered differently, so long runs drift apart. They must start alike, and end at the
   * same value, with a gradient that the CPU finds small too.
   */
  private static void assertAgreesWithCpu(Method method, String id, int n) {
    var gpuValues = new ArrayList<Double>();
    var cpuValues = new ArrayList<Double>();
    Result gpu = solve(on("cuda", method).observer(at -> gpuValues.add(at.f())), id, n);
    Result cpu = solve(on("scalar", method).observer(at -> cpuValues.add(at.f())), id, n);

    assertThat(gpu.backend()).isEqualTo("cuda");
    assertThat(gpu.status()).as(gpu.message()).isEqualTo(Status.CONVERGED);
    assertThat(gpu.algorithm()).isEqualTo(cpu.algorithm());
    for (int k = 0; k < Math.min(4, cpuValues.size()); k++) {
      assertThat(gpuValues.get(k)).isCloseTo(cpuValues.get(k), within(1e-9 * cpuValues.get(0)));
    }
    // ext-powell is quartic at its minimum: a gradient of 1e-6 leaves up to 1e-8 in each block.
    assertThat(gpu.f()).isCloseTo(cpu.f(), within(1e-6 + 1e-12 * Math.abs(cpu.f())));
    Result recheck =
        on("scalar", method).maxIterations(0).build().minimize(Headline.objective(id), gpu.x());
    assertThat(recheck.gradientNorm()).isLessThanOrEqualTo(1e-6);
  }
}
