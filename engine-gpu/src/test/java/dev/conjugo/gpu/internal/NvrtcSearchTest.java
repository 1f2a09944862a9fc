package dev.conjugo.gpu.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Machines as folders of empty files, since the search loads nothing. */
@EnabledOnOs(OS.LINUX)
class NvrtcSearchTest {
  private static final int HOPPER = 90;
  private static final int VOLTA = 70;

  @TempDir Path root;

  @ParameterizedTest
  @CsvSource({
    "LD_LIBRARY_PATH, mine, mine/libnvrtc.so.12",
    "CUDA_HOME, toolkit, toolkit/lib64/libnvrtc.so.13",
    "CUDA_PATH, toolkit, toolkit/lib/libnvrtc.so.12",
    "CONDA_PREFIX, env, env/lib/libnvrtc.so.13",
    "CONDA_PREFIX, env, env/lib/python3.11/site-packages/nvidia/cu13/lib/libnvrtc.so.13",
    "VIRTUAL_ENV, env, env/lib/python3.12/site-packages/nvidia/cuda_nvrtc/lib/libnvrtc.so.12",
    "PATH, toolkit/bin, toolkit/lib64/libnvrtc.so.13",
    "PATH, opt/venv/bin, opt/venv/lib/python3.12/site-packages/nvidia/cu13/lib/libnvrtc.so.13",
    "PYTHONPATH, wheels, wheels/nvidia/cu13/lib/libnvrtc.so.13",
    "NOTHING, x, usr/local/cuda/lib64/libnvrtc.so.13",
    "NOTHING, x, usr/local/cuda-12.4/lib64/libnvrtc.so.12",
    "NOTHING, x, opt/cuda/lib64/libnvrtc.so.13",
    "NOTHING, x, usr/lib/x86_64-linux-gnu/libnvrtc.so.12",
    "NOTHING, x, usr/local/lib/python3.12/dist-packages/nvidia/cu13/lib/libnvrtc.so.13",
    "NOTHING, x, home/.local/lib/python3.9/site-packages/nvidia/cu13/lib/libnvrtc.so.13",
    "NOTHING, x, home/.pyenv/versions/3.11.7/lib/python3.11/site-packages/nvidia/cu13/lib/libnvrtc.so.13"
  })
  void findsItWhereItIsInstalled(String variable, String value, String library) throws IOException {
    Files.createDirectories(root.resolve(value));
    File file = install(library);
    assertThat(search(Map.of(variable, "::" + root.resolve(value)), "").find(13, HOPPER).file())
        .isEqualTo(file);
  }

  @Test
  void followsTheLoadersConfiguration() throws IOException {
    File file = install("elsewhere/libnvrtc.so.13");
    Files.writeString(install("etc/ld.so.conf.d/cuda.conf").toPath(), "# CUDA\n/elsewhere\n");
    assertThat(search(Map.of(), "").find(13, HOPPER).file()).isEqualTo(file);
  }

  @Test
  void takesTheFirstThatSuitsTheDriverAndTheDevice() throws IOException {
    File newer = install("usr/local/cuda/lib64/libnvrtc.so.13");
    File older = install("usr/lib/python3/dist-packages/nvidia/cuda_nvrtc/lib/libnvrtc.so.12");
    File own = install("mine/libnvrtc.so.12");
    NvrtcSearch search = search(Map.of(), "");
    assertThat(search.find(14, HOPPER).file()).isEqualTo(newer);
    assertThat(search.find(12, HOPPER).file()).isEqualTo(older);
    assertThat(search.find(13, VOLTA).file()).isEqualTo(older);
    assertThat(search(Map.of("LD_LIBRARY_PATH", own.getParent()), "").find(13, HOPPER).file())
        .isEqualTo(own);
    assertThat(search(Map.of(), own.getParent()).find(13, HOPPER).file()).isEqualTo(own);
  }

  @Test
  void saysWhyNoneWillDo() throws IOException {
    NvrtcSearch search = search(Map.of(), "");
    assertThatThrownBy(() -> search.find(13, HOPPER))
        .hasMessageStartingWith("NVRTC (libnvrtc.so.13 or libnvrtc.so.12) was not found");
    install("usr/local/cuda/lib64/libnvrtc.so.13");
    assertThatThrownBy(() -> search.find(12, HOPPER))
        .hasMessageContaining("too new for a driver of CUDA 12");
    assertThatThrownBy(() -> search.find(13, VOLTA))
        .hasMessageContaining("cannot compile for compute capability 7.0");
    assertThatThrownBy(() -> search(Map.of(), "typo").find(12, HOPPER))
        .hasMessage("conjugo.cuda.nvrtc is 'typo', which has no libnvrtc.so.12.");
  }

  @Test
  void aLinkLeadsToTheReleaseAndItsBuiltins() throws IOException {
    Path release = install("targets/libnvrtc.so.13.0.88").toPath();
    File builtins = install("targets/libnvrtc-builtins.so.13.0");
    install("targets/libnvrtc-builtins.alt.so.13.0");
    install("targets/libnvrtc-builtins.so.12.9");
    Files.createSymbolicLink(root.resolve("libnvrtc.so.13"), release);
    NvrtcFile found = search(Map.of(), root.toString()).find(13, HOPPER);
    assertThat(found.builtins()).containsExactly(builtins);
    assertThat(found.version()).isEqualTo("libnvrtc.so.13.0.88, 0 bytes");
  }

  private NvrtcSearch search(Map<String, String> environment, String chosen) {
    return new NvrtcSearch(environment, root.toFile(), root.resolve("home").toFile(), chosen);
  }

  private File install(String path) throws IOException {
    Path file = root.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.createFile(file).toRealPath().toFile();
  }
}
