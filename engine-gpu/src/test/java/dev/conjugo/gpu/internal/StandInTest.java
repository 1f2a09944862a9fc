package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.threads.Workers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The stand-in catches the mistakes that the other tests rely on it to catch. */
@NeedsDevice(standIn = true)
class StandInTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x[threadIdx.x + 1] = 0; CUDA_ERROR_ILLEGAL_ADDRESS",
        "x[int(threadIdx.x) - 1] = 0; CUDA_ERROR_ILLEGAL_ADDRESS",
        "if (lane() < 9) *x = warpFold<Sum>(*x); CUDA_ERROR_ILLEGAL_ADDRESS",
        "atomicAdd(x, 1.0); CUDA_ERROR_INVALID_PTX",
        "x[0] = 1 +; NVRTC_ERROR_COMPILATION"
      })
  void refusesABadKernel(String body, String status) {
    assertThatThrownBy(() -> run(body))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining(status);
  }

  @Test
  void aMissingBarrierShowsInOneOrderOfWarps() {
    String broadcast =
        "__shared__ volatile double s; if (threadIdx.x == 0) s = 7; %s x[threadIdx.x] = s";
    assertThat(run(broadcast.formatted(""))).containsOnly(7);
    StandIn.set("reversed", 1);
    assertThat(run(broadcast.formatted(""))[Device.THREADS - 1]).isNaN();
    assertThat(run(broadcast.formatted("__syncthreads();"))).containsOnly(7);
  }

  @Test
  void memoryThatWasNeverWrittenIsNaN() {
    assertThat(run("x[0] = 1")[1]).isNaN();
  }

  /** A block has 8 warps, and x starts on a sector of 32 bytes. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x[threadIdx.x] = 1; 256; 2048; 2048; 2048",
        "if (threadIdx.x < 64) x[4 * threadIdx.x] = 1; 64; 2048; 512; 2048",
        "if (threadIdx.x < 32) x[threadIdx.x + 1] = 1; 32; 288; 256; 288",
        "x[threadIdx.x / 32 + 8] = x[0]; 256; 512; 128; 96"
      })
  void countsSectorsAndThreads(String body, long threads, long requested, long used, long moved) {
    Launch.beginCounting();
    run(body);
    Launch launch = Launch.take().get(0);
    assertThat(launch).isEqualTo(new Launch(launch.kernel(), threads, requested, used, moved));
  }

  @Test
  void aLeakShows() {
    try (Engine engine = Engines.open("cuda", 1)) {
      engine.allocate(10);
      assertThatThrownBy(StandIn::assertNothingLeaked).hasMessageContaining("\"liveBytes\"=80L");
    }
    assertThatThrownBy(StandIn::assertNothingLeaked)
        .as("freed after it was written off")
        .isNotNull();
  }

  /** Runs one block on an array x with an entry for each thread. */
  private static double[] run(String body) {
    Gpu gpu = Installation.chosenGpu();
    var context = new CudaContext(gpu);
    var modules = new Modules(gpu, Workers.CALLER::parallel);
    var device = new Device(gpu, modules, false);
    var memory = new DeviceMemory(device);
    var bus = new Transfers(device);
    double[] x = new double[Device.THREADS];
    Cleanup.all(
        () ->
            context.run(
                () -> {
                  DeviceVector vector = memory.allocate(x.length);
                  device.launch(
                      new Kernel("KERNEL test(double* x) {" + body + ";}", "test"),
                      Device.THREADS,
                      vector.address(0));
                  bus.download(vector, x);
                }),
        () -> context.close(memory::close, bus::close, modules::close, device::close));
    return x;
  }
}
