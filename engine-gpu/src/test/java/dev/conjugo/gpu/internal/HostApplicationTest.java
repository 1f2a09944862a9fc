package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Api.DRIVER;
import static dev.conjugo.gpu.internal.Headline.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.Method;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.kernels.BackendException;
import jcuda.CudaException;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An application that uses JCuda itself. */
@NeedsDevice(standIn = true)
class HostApplicationTest {
  private static final int NO_SUCH_DEVICE = 99;

  @ParameterizedTest
  @ValueSource(ints = {StandIn.PTX_DEVICE, StandIn.SM_90_DEVICE})
  void keepsItsContextAndItsData(int hostDevice) {
    StandIn.useDevice(hostDevice);
    try (var host = new CudaEngine(Installation.chosenGpu(), 1, false)) {
      var data = host.adopt(new double[] {3, 4});
      var context = new CudaContext(Installation.chosenGpu());
      StandIn.useDevice(StandIn.PTX_DEVICE);
      context.close(
          () -> {
            CUcontext own = current();
            Objective objective =
                Objective.of(
                    (x, g) -> {
                      assertThat(current()).as("in a callback").isEqualTo(own);
                      return Headline.rosenbrock(x, g, 0, 2);
                    });
            Result result = on("cuda", Method.LBFGS).build().minimize(objective, new double[2]);
            assertThat(result.converged()).isTrue();
            assertThat(current()).isEqualTo(own);
          });
      assertThat(host.norm2(data)).isEqualTo(5);
    }
    assertThat(current()).isEqualTo(new CUcontext());
  }

  @Test
  void keepsJCudasExceptionsOff() {
    Headline.solve(on("cuda", Method.PKT), "raydan-2", 10);
    assertThat(JCudaDriver.cuDeviceGet(new CUdevice(), NO_SUCH_DEVICE)).isNotZero();
  }

  @Test
  void mayTurnJCudasExceptionsOn() {
    JCudaDriver.setExceptionsEnabled(true);
    try {
      StandIn.failAfter("cuMemAlloc_v2", 1);
      assertThatThrownBy(() -> Headline.solve(on("cuda", Method.PKT), "raydan-2", 10))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("The GPU is out of memory");
      assertThatThrownBy(() -> JCudaDriver.cuDeviceGet(new CUdevice(), NO_SUCH_DEVICE))
          .isInstanceOf(CudaException.class);
    } finally {
      JCudaDriver.setExceptionsEnabled(false);
    }
  }

  private static CUcontext current() {
    var context = new CUcontext();
    DRIVER.call("get the current context", () -> JCudaDriver.cuCtxGetCurrent(context));
    return context;
  }
}
