package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Backend;
import dev.conjugo.Method;
import dev.conjugo.Result;
import dev.conjugo.Vector;
import dev.conjugo.kernels.internal.engine.Engines;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a process finds on a machine: damaged files, missing libraries, and the work of earlier
 * runs.
 */
@NeedsDevice(standIn = true)
class FirstUseTest {
  private static final String ENGVAL1 = "converged on cuda: 131.3";

  @TempDir Path folder;
  @TempDir Path libraries;

  static final class AutoSolve {
    private AutoSolve() {}

    public static void main(String[] arguments) {
      System.out.println(OffloadTest.solveEagerly().backend());
    }
  }

  static final class CudaSolve {
    private CudaSolve() {}

    public static void main(String[] arguments) {
      System.out.println(summary(Headline.solve(on("cuda", Method.AUTO), "engval1", 120)));
    }
  }

  static final class WithoutCublas {
    private WithoutCublas() {}

    public static void main(String[] arguments) {
      CudaSolve.main(arguments);
      try (Backend backend = Backend.open("cuda")) {
        Vector x = backend.vector(new double[] {3, 4});
        Vector y = backend.vector(new double[] {1, 1});
        backend.axpy(2, x, y);
        System.out.println(backend.norm2(x) + " " + backend.dot(x, y));
      }
      Result dense = Headline.solve(on("cuda", Method.BFGS.dense()), "engval1", 120);
      System.out.println(summary(dense));
      System.out.println(new CudaBackend().software().endsWith("no cuBLAS"));
    }
  }

  private static String summary(Result result) {
    return String.format(
        Locale.ROOT, "%s on %s: %.1f", result.status().id(), result.backend(), result.f());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 20_000})
  @Tag("exhaustive")
  void aTruncatedLibraryOfJCudaIsReplaced(int length) throws Exception {
    String temporary = "-Djava.io.tmpdir=" + folder;
    assertThat(OtherJvm.start(CudaSolve.class, folder, temporary).lines()).containsExactly(ENGVAL1);
    assertThat(files(folder)).isNotEmpty();
    for (Path library : files(folder)) {
      Files.write(library, Arrays.copyOf(Files.readAllBytes(library), length));
    }
    assertThat(OtherJvm.start(AutoSolve.class, StandIn.FOLDER, temporary).lines())
        .containsExactly("cuda");
  }

  @Test
  @Tag("exhaustive")
  void aLibraryThatCannotBeReplacedLeavesTheSolveOnTheHost() throws Exception {
    Files.createDirectories(folder.resolve("libJCudaDriver-12.6.0-linux-x86_64.so/in the way"));
    String temporary = "-Djava.io.tmpdir=" + folder;
    assertThat(OtherJvm.start(AutoSolve.class, StandIn.FOLDER, temporary).lines())
        .hasSize(2)
        .endsWith("simd");
    assertThat(OtherJvm.start(CudaSolve.class, StandIn.FOLDER, temporary).output())
        .contains("cannot be written to " + folder + ": set -Djava.io.tmpdir");
  }

  @Test
  void nothingNeedsCublas() throws Exception {
    Files.createFile(folder.resolve("libcublas.so.12"));
    assertThat(OtherJvm.start(WithoutCublas.class, folder).lines())
        .containsExactly(ENGVAL1, "5.0 57.0", ENGVAL1, "true");
  }

  @Test
  @Tag("exhaustive")
  void aTemporaryFolderMayBeRelative() throws Exception {
    String relative = "-Djava.io.tmpdir=" + Path.of("").toAbsolutePath().relativize(folder);
    assertThat(OtherJvm.start(CudaSolve.class, StandIn.FOLDER, relative).lines())
        .containsExactly(ENGVAL1);
  }

  @Test
  @Tag("exhaustive")
  void aSecondRunLoadsNothingOfNvrtc() throws Exception {
    assertThat(withoutNvrtc().output()).as("the first run").contains("does not load");
    var atOnce = List.of(withNvrtc(), withNvrtc(), withNvrtc());
    for (OtherJvm run : atOnce) {
      assertThat(run.lines()).containsExactly(ENGVAL1);
    }
    assertThat(files(folder)).allMatch(file -> file.toString().endsWith(".image"));
    assertThat(withoutNvrtc().lines()).containsExactly(ENGVAL1);
    assertThat(withZerosAsNvrtc(1).output()).as("another release").contains("does not load");
  }

  @Test
  @Tag("exhaustive")
  void aDamagedCacheIsRebuilt() throws Exception {
    withNvrtc().lines();
    List<Path> images = files(folder);
    assertThat(images).hasSizeGreaterThan(4);
    byte[] flipped = Files.readAllBytes(images.get(0));
    flipped[flipped.length / 2] ^= 1;
    Files.write(images.get(0), flipped);
    Files.write(images.get(1), new byte[0]);
    Files.write(images.get(2), Arrays.copyOf(Files.readAllBytes(images.get(2)), 100));
    Files.write(images.get(3), Files.readAllBytes(images.get(4)));

    assertThat(withNvrtc().lines()).containsExactly(ENGVAL1);
    assertThat(withoutNvrtc().lines()).containsExactly(ENGVAL1);
  }

  @Test
  @Tag("exhaustive")
  void aKilledRunLeavesACacheThatServes() throws Exception {
    OtherJvm killed = withNvrtc();
    while (files(folder).isEmpty() && killed.process().isAlive()) {
      Thread.onSpinWait();
    }
    killed.process().destroyForcibly().waitFor();
    assertThat(withNvrtc().lines()).containsExactly(ENGVAL1);
    assertThat(withoutNvrtc().lines()).containsExactly(ENGVAL1);
  }

  @Test
  void workThatKeepsTheDeviceStartedCreatesOneContext() {
    Runnable solves =
        () -> List.of(1, 2, 3).forEach(n -> Headline.solve(on("cuda", Method.PKT), "raydan-2", n));
    List<String> contexts = List.of("createdContexts");
    assertThat(StandIn.count(contexts, solves)).containsValue(3L);
    Runnable command =
        () ->
            Engines.keepingDevicesStarted(
                () -> {
                  solves.run();
                  return 0;
                });
    assertThat(StandIn.count(contexts, command)).containsValue(1L);
  }

  private OtherJvm withNvrtc() throws IOException {
    return OtherJvm.start(
        CudaSolve.class, StandIn.FOLDER, "-D" + DiskCache.PROPERTY + "=" + folder);
  }

  private OtherJvm withoutNvrtc() throws IOException {
    return withZerosAsNvrtc(0);
  }

  /** With no further bytes, the file passes for the real library until it is loaded. */
  private OtherJvm withZerosAsNvrtc(int furtherBytes) throws IOException {
    File real = Installation.chosenGpu().nvrtc().file();
    try (var zeros = new RandomAccessFile(libraries.resolve(real.getName()).toFile(), "rw")) {
      zeros.setLength(real.length() + furtherBytes);
    }
    return OtherJvm.start(CudaSolve.class, libraries, "-D" + DiskCache.PROPERTY + "=" + folder);
  }

  private static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }
}
