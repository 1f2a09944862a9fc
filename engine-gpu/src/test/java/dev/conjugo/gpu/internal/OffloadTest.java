package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static dev.conjugo.gpu.internal.Headline.solve;
import static dev.conjugo.gpu.internal.Headline.solveWithData;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Progress;
import dev.conjugo.Result;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** When auto moves a solve to the device, and that the solve is right whatever the device does. */
@NeedsDevice(standIn = true)
class OffloadTest {
  /** On one thread, large enough that an A100 wins back its launches. */
  private static final int N = 490_000;

  private static final int MOVE = 40;

  /** The minimum of raydan-2, the sum of exp(x) - x, is n at 0. */
  static Result solveEagerly() {
    Result result = withStartUp(0, () -> solve(auto(Method.PKT), "raydan-2", N));
    assertThat(result.converged()).isTrue();
    assertThat(result.f()).isCloseTo(N, within(1e-6));
    assertThat(Arrays.stream(result.x())).allMatch(x -> Math.abs(x) < 2e-6);
    return result;
  }

  @BeforeEach
  void standInForAnA100() {
    StandIn.set("multiprocessors", Launch.A100_MULTIPROCESSORS);
  }

  @Test
  void aShortSolveAsksTheDriverNothing() {
    assertThat(
            StandIn.count(List.of("cuInit"), () -> solve(auto(Method.PKT), "engval1", 4_000_000)))
        .containsEntry("cuInit", 0L);
  }

  @ParameterizedTest
  @CsvSource({
    "pkt, gen-rosenbrock",
    "lbfgs, gen-rosenbrock",
    "bfgs-cg, gen-rosenbrock",
    "auto, gen-rosenbrock",
    "newton-cg, gen-rosenbrock",
    "auto, design"
  })
  @Tag("exhaustive")
  void aSolveGoesOnFromWhereItWasWithItsHistory(String method, String id) {
    Minimizer.Builder settings =
        auto(Method.byId(method)).tolerance(0).observer(OffloadTest::stopSoonAfterTheMove);
    var expected = new ArrayList<Double>();
    solveWithData(
        settings.build().toBuilder().backend("simd").observer(at -> expected.add(at.f())), id, N);
    var values = new ArrayList<Double>();
    var launches = new ArrayList<Long>();
    settings
        .observer(at -> values.add(at.f()))
        .observer(at -> launches.add(StandIn.get("cuLaunchKernel")));

    Result result = withStartUp(0, () -> solveWithData(movingLate(settings), id, N));

    assertThat(result.backend()).isEqualTo("cuda");
    assertThat(launches.get(MOVE)).as("on the host until then").isEqualTo(launches.get(0));
    assertThat(values).hasSameSizeAs(expected);
    for (int k = 0; k < values.size(); k++) {
      // A restart would change a step by far more than this share of it.
      double step = k == 0 ? 0 : Math.abs(expected.get(k) - expected.get(k - 1));
      assertThat(values.get(k)).isCloseTo(expected.get(k), within(1e-3 * step));
    }
  }

  @Test
  void aLongerStartUpDelaysTheMove() {
    assertThat(solveEagerly().backend()).isEqualTo("cuda");
    assertThat(withStartUp(0.1, () -> solve(auto(Method.PKT), "raydan-2", N)).backend())
        .isNotEqualTo("cuda");
  }

  @Test
  void aNearlyFullDeviceIsLeftAlone() {
    StandIn.set("capacity", 2_000_000);
    Map<String, Long> calls =
        StandIn.count(
            List.of("createdContexts", "cuMemAlloc_v2"),
            () -> assertThat(solveEagerly().backend()).isNotEqualTo("cuda"));
    assertThat(calls).isEqualTo(Map.of("createdContexts", 1L, "cuMemAlloc_v2", 0L));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cuDevicePrimaryCtxRetain",
        "cuMemAlloc_v2",
        "cuMemcpyHtoDAsync_v2",
        "cuModuleLoadData",
        "cuLaunchKernel",
        "cuMemcpyDtoHAsync_v2"
      })
  @Tag("exhaustive")
  void afterAFailureOfTheDeviceTheResultIsTheHosts(String function) {
    Result onHost = solve(on("scalar", Method.PKT), "raydan-2", N);
    long calls = StandIn.count(List.of(function), OffloadTest::solveEagerly).get(function);
    for (long call : LongStream.of(0, calls / 2, calls - 1).distinct().toArray()) {
      StandIn.failAfter(function, call);
      Result result = solveEagerly();
      assertThat(result.backend()).isNotEqualTo("cuda");
      assertThat(result.x()).isEqualTo(onHost.x());
      assertThat(result.evaluations()).isEqualTo(onHost.evaluations());
    }
  }

  @Test
  @Tag("exhaustive")
  void slowDoublePrecisionKeepsArithmeticOnManyCores() {
    Objective pairs =
        Objective.formula(
            "sum(i=1..n-1: sum(j=i+1..n: exp(-(x[i] - x[j])^2))) + sum(i=1..n: x[i]^2)");
    Supplier<Result> solve =
        () -> {
          // Only the choice matters here, and the stand-in would take minutes.
          StandIn.failAfter("cuDevicePrimaryCtxRetain", 0);
          return auto(Method.PKT)
              .threads(32)
              .maxIterations(1)
              .build()
              .minimize(pairs, Headline.start("engval1", 4000));
        };
    String retain = "cuDevicePrimaryCtxRetain";
    assertThat(StandIn.count(List.of(retain), () -> withStartUp(0, solve)))
        .containsEntry(retain, 1L);
    StandIn.set("singleToDoubleRatio", 64);
    assertThat(StandIn.count(List.of(retain), () -> withStartUp(0, solve)))
        .containsEntry(retain, 0L);
  }

  @Test
  void smallVectorsAndCallbacksStayOnTheHost() {
    assertThat(withStartUp(0, () -> solve(auto(Method.PKT), "engval1", 1000)).backend())
        .isNotEqualTo("cuda");
    Objective callback = Objective.of((x, g) -> Headline.rosenbrock(x, g, 0, x.length));
    Result result =
        withStartUp(0, () -> auto(Method.LBFGS).build().minimize(callback, new double[N]));
    assertThat(result.backend()).isNotEqualTo("cuda");
  }

  @Test
  void aSolveNearTheEndOfItsBudgetStays() {
    Minimizer.Builder settings = movingLate(auto(Method.PKT)).maxIterations(MOVE + 2);
    assertThat(withStartUp(0, () -> solve(settings, "gen-rosenbrock", N)).backend())
        .isEqualTo("simd");
  }

  @Test
  void checkpointsFollowTheSolve(@TempDir Path folder) {
    Path file = folder.resolve("checkpoint");
    Minimizer.Builder settings =
        movingLate(auto(Method.PKT))
            .observer(OffloadTest::stopSoonAfterTheMove)
            .checkpoint(file, 30);
    Result moved = withStartUp(0, () -> solve(settings, "gen-rosenbrock", N));
    Result resumed =
        on("simd", Method.PKT)
            .maxIterations(MOVE + 2)
            .build()
            .resume(Headline.objective("gen-rosenbrock"), file);
    assertThat(moved.backend()).isEqualTo("cuda");
    assertThat(resumed.x()).isEqualTo(moved.x());
  }

  private static Minimizer.Builder auto(Method method) {
    return on("auto", method).threads(1);
  }

  private static void stopSoonAfterTheMove(Progress at) {
    if (at.iteration() == MOVE + 2) {
      at.stop();
    }
  }

  private static Minimizer.Builder movingLate(Minimizer.Builder settings) {
    return settings.observer(
        at -> System.setProperty(CudaBackend.START_PROPERTY, at.iteration() < MOVE ? "1000" : "0"));
  }

  private static Result withStartUp(double seconds, Supplier<Result> solve) {
    System.setProperty(CudaBackend.START_PROPERTY, Double.toString(seconds));
    try {
      return solve.get();
    } finally {
      System.clearProperty(CudaBackend.START_PROPERTY);
    }
  }
}
