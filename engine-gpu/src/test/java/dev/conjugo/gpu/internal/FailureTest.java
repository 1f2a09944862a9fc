package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static dev.conjugo.gpu.internal.Headline.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Cancellation;
import dev.conjugo.Method;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Status;
import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way for a solve to end early. After each test, the extension looks for leaks. */
@NeedsDevice(standIn = true)
class FailureTest {
  private static final int N = 24;

  /** Between them, these solves and calls use every function of the driver and of cuBLAS. */
  private static void useEverything() {
    solve(on("cuda", Method.BFGS.dense()).maxIterations(2), "staircase-1", N);
    solve(on("cuda", Method.AUTO).maxIterations(2), "engval1", N);
    try (Engine engine = Engines.open("cuda", 1)) {
      Vector vector = engine.allocate(N);
      engine.axpy(engine.dot(vector, vector) + engine.norm2(vector), vector, vector);
      engine.copy(vector, engine.allocate(N));
      engine.free(vector);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cuInit",
        "cuDriverGetVersion",
        "cuDeviceGetCount",
        "cuDeviceGet",
        "cuDeviceGetName",
        "cuDeviceGetAttribute",
        "cuDevicePrimaryCtxRetain",
        "cuDevicePrimaryCtxRelease_v2",
        "cuCtxPopCurrent_v2",
        "cuStreamCreate",
        "cuStreamSynchronize",
        "cuStreamDestroy_v2",
        "cuMemGetInfo_v2",
        "cuMemAlloc_v2",
        "cuMemFree_v2",
        "cuMemAllocHost_v2",
        "cuMemFreeHost",
        "cuMemsetD8Async",
        "cuMemcpyHtoDAsync_v2",
        "cuMemcpyDtoHAsync_v2",
        "cuModuleLoadData",
        "cuModuleGetFunction",
        "cuModuleUnload",
        "cuOccupancyMaxActiveBlocksPerMultiprocessor",
        "cuMemcpyDtoDAsync_v2",
        "cuLaunchKernel",
        "cublasCreate_v2",
        "cublasSetStream_v2",
        "cublasDestroy_v2",
        "cublasDdot_v2",
        "cublasDnrm2_v2",
        "cublasDaxpy_v2",
        "cublasDsymv_v2",
        "cublasDsyr2_v2"
      })
  @Tag("exhaustive")
  void aFailureOfAnyCallIsReportedAndLeaksNothing(String function) {
    long calls = StandIn.count(List.of(function), FailureTest::useEverything).get(function);
    assertThat(calls).isPositive();
    for (long call = 0; call < calls; call++) {
      StandIn.failAfter(function, call);
      assertThatThrownBy(FailureTest::useEverything, "call %d of %d", call, calls)
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("failed to");
      StandIn.assertNothingLeaked();
    }
  }

  /** Nothing can be freed from outside a context, but its last release frees all that is in it. */
  @Test
  void aContextThatCannotBeEnteredIsStillReleased() {
    StandIn.failAfter("cuCtxPushCurrent_v2", 3);
    assertThatThrownBy(FailureTest::useEverything).hasMessageContaining("enter the context");
    Engine engine = Engines.open("cuda", 1);
    StandIn.failAfter("cuCtxPushCurrent_v2", 0);
    assertThatThrownBy(engine::close).hasMessageContaining("enter the context");
  }

  @Test
  void aJobTooLargeIsRefusedBeforeAnyAllocation() {
    StandIn.set("capacity", 1_000_000);
    long allocations = StandIn.get("cuMemAlloc_v2");
    assertThatThrownBy(() -> solve(on("cuda", Method.PKT), "raydan-2", 1_000_000))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("MB of GPU memory, but 1.0 MB is free on device 0");
    assertThat(StandIn.get("cuMemAlloc_v2")).isEqualTo(allocations);
  }

  @Test
  void runningOutOfMemoryMidwayIsAClearError() {
    StandIn.failAfter("cuMemAlloc_v2", 2);
    assertThatThrownBy(() -> solve(on("cuda", Method.PKT), "raydan-2", 100_000))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("allocate 0.8 MB")
        .hasMessageContaining("The GPU is out of memory");
  }

  @Test
  void cancellationGivesThePointReached() {
    var cancellation = new Cancellation();
    var settings =
        on("cuda", Method.LBFGS)
            .cancellation(cancellation)
            .observer(
                at -> {
                  if (at.iteration() == 3) {
                    cancellation.cancel();
                  }
                });
    Result result = solve(settings, "ext-rosenbrock", N);
    assertThat(result.status()).isEqualTo(Status.CANCELLED);
    assertThat(result.f())
        .isEqualTo(Headline.rosenbrock(result.x(), new double[N], 0, N), within(1e-10));
  }

  @Test
  void aCallbacksExceptionComesThrough() {
    var failure = new IllegalStateException("from the callback");
    Objective objective =
        Objective.of(
            (x, g) -> {
              throw failure;
            });
    assertThatThrownBy(() -> on("cuda", Method.PKT).build().minimize(objective, new double[N]))
        .isSameAs(failure);
  }

  @Test
  void anIllegalAddressIsReported() {
    var overrun = new LoopBuilder().sum(0, new Graph().load(0, 1)).over(0, N);
    assertThatThrownBy(
            () -> {
              try (Engine engine = Engines.open("cuda", 1)) {
                Vector[] arrays = {engine.allocate(N)};
                engine
                    .compile(List.of(new Step.Sweep(List.of(overrun))))
                    .run(arrays, new double[1]);
              }
            })
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("CUDA_ERROR_ILLEGAL_ADDRESS");
  }

  @Test
  void aFreedVectorOrAClosedEngineNeverReachesTheDevice() {
    Engine engine = Engines.open("cuda", 1);
    Vector vector = engine.allocate(N);
    engine.free(vector);
    assertThatThrownBy(() -> engine.normInf(vector)).hasMessageContaining("freed");
    engine.close();
    engine.close();
    assertThatThrownBy(() -> engine.allocate(N)).hasMessageContaining("closed");
  }
}
