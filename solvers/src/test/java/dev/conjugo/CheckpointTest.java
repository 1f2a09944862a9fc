package dev.conjugo;

import static dev.conjugo.Functions.around;
import static dev.conjugo.Functions.builtIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.CRC32C;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointTest {
  private static final Objective ROSENBROCK = builtIn("ext-rosenbrock");
  private static final int N = 20_000;

  @TempDir Path folder;

  /** Saves at every iteration, says when it is under way, and never finishes. */
  static final class Victim {
    public static void main(String[] args) {
      Observer observer =
          progress -> {
            if (progress.iteration() == 12) {
              System.out.println();
            }
            while (progress.iteration() == 25) {
              LockSupport.park();
            }
          };
      using(args[0])
          .checkpoint(Path.of(args[1]), 1)
          .observer(observer)
          .build()
          .minimize(ROSENBROCK, around(-1, N));
    }

    private Victim() {}
  }

  private static Minimizer.Builder using(String method) {
    return Minimizer.builder().method(Method.byId(method));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "bfgs-cg"})
  @Timeout(120)
  @Tag("exhaustive")
  void aKilledJvmResumesToTheSameBits(String method) throws Exception {
    Path file = folder.resolve("run");
    ProcessBuilder jvm = Functions.java(Victim.class);
    jvm.command().addAll(List.of(method, file.toString()));
    Process victim = jvm.start();
    try {
      assertThat(victim.getInputStream().read()).isNotNegative();
    } finally {
      victim.destroyForcibly().waitFor();
    }
    assertThat(victim.exitValue()).isNotZero();
    Minimizer minimizer = using(method).build();
    Result whole = minimizer.minimize(ROSENBROCK, around(-1, N));
    Result resumed = minimizer.resume(ROSENBROCK, file);
    assertThat(whole.converged()).isTrue();
    assertThat(resumed.x()).isEqualTo(whole.x());
    assertThat(resumed.evaluations()).isEqualTo(whole.evaluations());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "ccomb", "lbfgs", "bfgs", "bfgs-cg"})
  void aBudgetSpentAnywhereResumesToTheSameBits(String method) {
    Path file = folder.resolve("run");
    for (Objective objective :
        List.of(ROSENBROCK, builtIn("bdqrtic"), Objective.of(Functions::bowl))) {
      Result whole = using(method).build().minimize(objective, around(3, 30));
      for (int budget = 1; budget < Math.min(25, whole.evaluations()); budget += 2) {
        using(method)
            .maxEvaluations(budget)
            .checkpoint(file, 1000)
            .build()
            .minimize(objective, around(3, 30));
        Result resumed = using(method).build().resume(objective, file);
        assertThat(resumed.x()).as("%s after %s", objective, budget).isEqualTo(whole.x());
        assertThat(resumed.iterations()).isEqualTo(whole.iterations());
      }
    }
  }

  /** Their first probe may give the slope alone, which rounds otherwise than a whole one. */
  @ParameterizedTest
  @ValueSource(strings = {"pkt", "lbfgs"})
  void aGridAndAMatrixResumeToTheSameBits(String method) {
    Path file = folder.resolve("run");
    Objective surface =
        Objective.formula(
            "sum(j=1..19: sum(i=1..29: sqrt(1 + (x[k(i+1, j)] - x[k(i, j)])^2 + (x[k(i, j+1)] - x[k(i, j)])^2)))"
                + " + sum(i=1..n: x[i]^4) where k(i, j) = i + (j - 1)*30");
    Objective fit =
        Objective.formula(
                "sum(r=1..40: sqrt(1 + sum(j=1..n: A[r, j]*x[j])^2)) + sum(i=1..n: x[i]^4)")
            .with("A", Matrix.dense(40, 600, around(0.1, 40 * 600)));
    for (Objective objective : List.of(surface, fit)) {
      Result whole = using(method).maxIterations(15).build().minimize(objective, around(3, 600));
      for (int budget = 1; budget < whole.evaluations(); budget++) {
        using(method)
            .maxEvaluations(budget)
            .checkpoint(file, 1)
            .build()
            .minimize(objective, around(3, 600));
        Result resumed = using(method).maxIterations(15).build().resume(objective, file);
        assertThat(resumed.x()).as("%s after %s", objective, budget).isEqualTo(whole.x());
      }
    }
  }

  /** At this size a fused probe and a plain one add their chunks in different orders. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "bfgs-cg"})
  void aFusedFirstProbeSurvivesTheCheckpoint(String method) {
    Path file = folder.resolve("run");
    double[] whole =
        using(method).maxIterations(12).build().minimize(ROSENBROCK, around(-1, N)).x();
    for (int budget = 5; budget < 11; budget++) {
      using(method)
          .maxEvaluations(budget)
          .checkpoint(file, 1)
          .build()
          .minimize(ROSENBROCK, around(-1, N));
      assertThat(
              Arrays.equals(
                  using(method).maxIterations(12).build().resume(ROSENBROCK, file).x(), whole))
          .isTrue();
    }
  }

  @Test
  void everyTruncationAndEveryFlippedByteIsRefused() throws IOException {
    Path file = saved(ROSENBROCK);
    byte[] bytes = Files.readAllBytes(file);
    for (int k = 0; k < bytes.length; k++) {
      Files.write(file, Arrays.copyOf(bytes, k));
      refuses(() -> using("pkt").build().resume(ROSENBROCK, file), "truncated");
      byte[] flipped = bytes.clone();
      flipped[k] ^= 4;
      Files.write(file, flipped);
      refuses(
          () -> using("pkt").build().resume(ROSENBROCK, file),
          k >= 12 && k < 20 ? "bytes" : "corrupt");
    }
  }

  @Test
  void anotherSolvesCheckpointIsRefused() {
    Objective weighted = Objective.formula("sum(i=1..n: w*i*x[i]^4)");
    Path file = saved(weighted.with("w", 1));
    refuses(() -> using("pkt").build().resume(weighted.with("w", 2), file), "another objective");
    refuses(() -> using("hz").build().resume(weighted.with("w", 1), file), "another method");
    saved(Objective.of(Functions::bowl));
    Objective doubled = Objective.of((x, g) -> 2 * Functions.bowl(x, g));
    refuses(() -> using("pkt").build().resume(doubled, file), "another objective");
    refuses(() -> using("pkt").build().resume(doubled, folder.resolve("none")), "does not exist");
  }

  @Test
  void autoGoesOnUnderWhateverItNowChooses() {
    Path file = folder.resolve("run");
    Result newton =
        using("auto")
            .maxIterations(3)
            .checkpoint(file, 1)
            .build()
            .minimize(ROSENBROCK, around(3, 30));
    Minimizer.Builder plain = using("auto").precondition(Preconditioning.NONE);
    Result saved = plain.maxIterations(0).build().resume(ROSENBROCK, file);
    assertThat(saved.x()).isEqualTo(newton.x());
    assertThat(saved.evaluations()).isEqualTo(newton.evaluations());
    Result result = plain.maxIterations(1000).build().resume(ROSENBROCK, file);
    assertThat(result.algorithm()).startsWith("lbfgs");
    assertThat(result.converged()).isTrue();
  }

  @Test
  void anotherVersionOfASectionRestartsAutoAndIsRefusedForANamedMethod() throws IOException {
    Path file = folder.resolve("run");
    using("auto").maxIterations(3).checkpoint(file, 1).build().minimize(ROSENBROCK, around(3, 300));
    setVersion(file, "alternation", 9);
    assertThat(using("auto").build().resume(ROSENBROCK, file).converged()).isTrue();
    setVersion(saved(ROSENBROCK), "conjugate-gradient", 9);
    refuses(
        () -> using("pkt").build().resume(ROSENBROCK, file), "'conjugate-gradient' has version 9");
  }

  private static void setVersion(Path file, String section, long version) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int name = new String(bytes, StandardCharsets.ISO_8859_1).indexOf(section);
    ByteBuffer buffer =
        ByteBuffer.wrap(bytes).putLong(name + section.length() + Long.BYTES, version);
    var sum = new CRC32C();
    sum.update(bytes, 20, bytes.length - 24);
    Files.write(file, buffer.putInt(bytes.length - 4, (int) sum.getValue()).array());
  }

  @Test
  void anUnwritablePathIsRefusedBeforeAnyEvaluation() {
    Objective never =
        Objective.of(
            (x, g) -> {
              throw new AssertionError();
            });
    Minimizer minimizer = using("pkt").checkpoint(folder.resolve("no/run"), 1).build();
    refuses(() -> minimizer.minimize(never, new double[2]), "cannot be written");
  }

  /** The file was written by release 0.1.0 after 7 iterations, and must never be made anew. */
  @Test
  void theFirstFormatStillOpens() throws IOException {
    Path file = folder.resolve("old");
    try (InputStream in = getClass().getResourceAsStream("version-1.checkpoint")) {
      Files.copy(in, file);
    }
    Objective objective =
        Objective.formula("sum(i=1..n-1: (x[i] - w)^2 + i*(x[i+1] - x[i])^2)").with("w", 3);
    Minimizer.Builder builder =
        Minimizer.builder()
            .method(Method.BFGS_CG.withHistory(5))
            .lineSearch(LineSearch.STRONG_WOLFE.with("sigma", 0.9));
    assertThat(builder.maxIterations(0).build().resume(objective, file).iterations()).isEqualTo(7);
    Result result = builder.maxIterations(1000).build().resume(objective, file);
    assertThat(result.converged()).isTrue();
    assertThat(result.x()[11]).isCloseTo(3, within(1e-5));
  }

  private Path saved(Objective objective) {
    Path file = folder.resolve("run");
    using("pkt").maxIterations(2).checkpoint(file, 1).build().minimize(objective, around(3, 4));
    return file;
  }

  private void refuses(ThrowingCallable call, String words) {
    assertThatThrownBy(call)
        .isInstanceOf(CheckpointException.class)
        .hasMessageContaining(words)
        .hasMessageContaining(folder.toString());
  }
}
