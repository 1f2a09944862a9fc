package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.conjugo.kernels.BackendException;
import dev.conjugo.kernels.internal.engine.Backend;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each thing that a machine can lack is named, and {@code auto} goes on without the GPU. */
@NeedsDevice(standIn = true)
class DiagnosisTest {
  private static final String WARNING = "The solve goes on without cuda. ";

  @TempDir Path folder;

  static final class Probe {
    private Probe() {}

    public static void main(String[] arguments) {
      for (int solve = 0; solve < 2; solve++) {
        System.out.println(OffloadTest.solveEagerly().backend().equals("cuda") ? "gpu" : "cpu");
      }
      System.out.println(new CudaBackend().obstacle().orElse("none"));
    }
  }

  @Test
  void aDriverThatDoesNotLoadIsToldOfOnce() throws Exception {
    Files.createFile(folder.resolve("libcuda.so.1")); // Empty, and first on the path.
    List<String> lines = probe(folder + ":" + StandIn.FOLDER);
    String obstacle = lines.get(lines.size() - 1);
    assertThat(obstacle)
        .startsWith("The NVIDIA driver (libcuda.so.1) does not load")
        .endsWith("libcuda.so.1: file too short");
    assertThat(lines).containsExactly(WARNING + obstacle, "cpu", "cpu", obstacle);
  }

  @Test
  @Tag("exhaustive")
  void anNvrtcThatDoesNotLoadShowsWhenItIsNeeded() throws Exception {
    Files.createFile(folder.resolve("libnvrtc.so.12"));
    List<String> lines = probe(folder + ":" + StandIn.FOLDER);
    assertThat(lines.get(0))
        .startsWith(WARNING + "NVRTC 12 (" + folder + "/libnvrtc.so.12) does not load")
        .endsWith("libnvrtc.so.12: file too short");
    assertThat(lines).containsExactly(lines.get(0), "cpu", "cpu", "none");
  }

  @Test
  void noNvrtc() {
    System.setProperty(NvrtcSearch.PROPERTY, folder.toString());
    try {
      assertUnavailable("has no libnvrtc.so.13 or libnvrtc.so.12");
    } finally {
      System.clearProperty(NvrtcSearch.PROPERTY);
    }
  }

  @Test
  void withoutADriverNothingOfJCudaIsLoaded() throws Exception {
    Path classes = folder.resolve("classes.log");
    List<String> lines = probe(folder.toString(), "-Xlog:class+load:file=" + classes);
    if (lines.get(2).startsWith("No NVIDIA driver")) {
      assertThat(lines).hasSize(3).startsWith("cpu", "cpu");
      assertThat(classes).content().contains("CudaBackend").doesNotContain(" jcuda.");
    } else {
      assertThat(
              List.of(
                  "/dev/nvidiactl",
                  "/dev/dxg",
                  "/usr/lib/x86_64-linux-gnu/libcuda.so.1",
                  "/usr/lib64/libcuda.so.1"))
          .as("this machine's own driver")
          .anyMatch(file -> Files.exists(Path.of(file)));
    }
  }

  @Test
  void anotherPlatform() throws Exception {
    assertThat(probe(StandIn.FOLDER.toString(), "-Dos.arch=aarch64"))
        .containsExactly(
            "cpu",
            "cpu",
            "JCuda runs on x86-64 Linux and Windows only, and this platform is Linux on aarch64.");
  }

  @Test
  void noDevice() {
    StandIn.set("devices", 0);
    assertUnavailable("finds no CUDA device");
  }

  @Test
  void anOldDriver() {
    StandIn.set("driverVersion", 11_080);
    assertUnavailable("supports CUDA 11.8 only: install version 525");
  }

  @Test
  void anOldDevice() {
    StandIn.useDevice(StandIn.OBSOLETE_DEVICE);
    assertUnavailable("compute capability 3.5, which is too old");
  }

  @ParameterizedTest
  @ValueSource(strings = {"5", "-1", "first", "", "99999999999"})
  void aDeviceThatIsNotThere(String choice) {
    System.setProperty(Installation.DEVICE_PROPERTY, choice);
    assertUnavailable("conjugo.cuda.device is '" + choice + "', but the devices are 0 to 4.");
  }

  @Test
  void thePropertyPicksTheDevice() {
    StandIn.useDevice(StandIn.SM_120_DEVICE);
    try (Engine engine = Engines.open("cuda", 1)) {
      assertThat(engine.description())
          .isEqualTo("cuda, device 2: test stand-in (not a GPU), compute capability 12.0");
    }
  }

  @Test
  void theStandInIsNoBackend() {
    assertThat(Engines.backends()).map(Backend::name).isSubsetOf("scalar", "simd", "cuda");
  }

  private static void assertUnavailable(String message) {
    assertThat(new CudaBackend().obstacle()).get().asString().contains(message);
    assertThatThrownBy(() -> Engines.open("cuda", 1))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining(message);
    assertThat(OffloadTest.solveEagerly().backend()).isNotEqualTo("cuda");
  }

  private static List<String> probe(String libraryPath, String... options)
      throws IOException, InterruptedException {
    return OtherJvm.start(Probe.class, libraryPath, options).lines();
  }
}
