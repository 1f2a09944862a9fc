package dev.conjugo;

import static dev.conjugo.Functions.around;
import static dev.conjugo.Functions.builtIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.conjugo.kernels.BackendException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddingTest {
  private static final Objective BOWL = Objective.of(Functions::bowl);

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "lbfgs", "bfgs-cg"})
  void noPointIsEvaluatedTwiceInARow(String method) {
    var points = new ArrayList<double[]>();
    Objective logged =
        Objective.of(
            (x, g) -> {
              points.add(x.clone());
              return Functions.bowl(x, g);
            });
    Minimizer.builder()
        .method(Method.byId(method))
        .tolerance(0)
        .maxIterations(300)
        .build()
        .minimize(logged, around(2, 9));
    for (int k = 1; k < points.size(); k++) {
      assertThat(points.get(k)).isNotEqualTo(points.get(k - 1));
    }
  }

  @Test
  void chunksGiveTheSameBitsOnAnyThreads() {
    Objective chunked =
        Objective.chunked(
            1000,
            (x, g, from, to) -> {
              double f = 0;
              for (int i = from; i < to; i++) {
                f += StrictMath.exp(x[i]) - 2 * x[i];
                g[i] = StrictMath.exp(x[i]) - 2;
              }
              return f;
            });
    Result one = Minimizer.builder().threads(1).build().minimize(chunked, around(2, 20_001));
    Result three = Minimizer.builder().threads(3).build().minimize(chunked, around(2, 20_001));
    assertThat(Arrays.stream(one.x()).allMatch(x -> Math.abs(x - Math.log(2)) < 1e-6)).isTrue();
    assertThat(three.threads()).isEqualTo(3);
    assertThat(three.x()).isEqualTo(one.x());
    assertThat(three.f()).isEqualTo(one.f());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pkt", "hz", "ccomb", "zdk", "lbfgs", "bfgs-cg"})
  void aUsersPreconditionerOfAnyScalePays(String method) {
    Objective stiff = Objective.formula("sum(i=1..n: i^2*(exp(x[i]) - x[i]))");
    Minimizer.Builder builder = Minimizer.builder().method(Method.byId(method));
    for (double scale : new double[] {1, 1e5}) {
      builder.preconditioner((v, z) -> Arrays.setAll(z, i -> scale * v[i] / (i + 1) / (i + 1)));
      Result result = builder.build().minimize(stiff, around(1, 500));
      assertThat(result.converged()).as(result.toString()).isTrue();
      assertThat(result.iterations()).isLessThan(40);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkt", "lbfgs", "bfgs-cg"})
  void aPreconditionerThatLeadsUphillIsDropped(String method) {
    Result result =
        Minimizer.builder()
            .method(Method.byId(method))
            .preconditioner((v, z) -> Arrays.setAll(z, i -> -v[i]))
            .build()
            .minimize(BOWL, around(1, 9));
    assertThat(result.converged()).isTrue();
    assertThat(result.algorithm()).contains("dropped");
  }

  @Test
  void whatARuleOrAPreconditionerThrowsLeavesATrueResult() {
    var failure = new ArithmeticException();
    var calls = new AtomicInteger();
    Method rule =
        Method.plain(
            "failing",
            p -> {
              throw failure;
            });
    Preconditioner failing =
        (v, z) -> {
          System.arraycopy(v, 0, z, 0, v.length);
          if (calls.incrementAndGet() == 4) {
            throw failure;
          }
        };
    for (Minimizer.Builder builder :
        List.of(Minimizer.builder().method(rule), Minimizer.builder().preconditioner(failing))) {
      Throwable thrown = catchThrowable(() -> builder.build().minimize(BOWL, around(1, 9)));
      assertThat(thrown).isSameAs(failure);
      Result result = Result.salvagedFrom(thrown).orElseThrow();
      assertThat(result.iterations()).isPositive();
      assertThat(result.f()).isEqualTo(Functions.bowl(result.x(), new double[9]));
    }
  }

  @Test
  void anObserverSeesEachIterationAndCanStop() {
    var seen = new ArrayList<Progress>();
    Observer observer =
        progress -> {
          seen.add(progress);
          assertThat(Functions.bowl(progress.copyX(), new double[9])).isEqualTo(progress.f());
          if (progress.iteration() == 3) {
            progress.stop();
          }
        };
    Result result = Minimizer.builder().observer(observer).build().minimize(BOWL, around(1, 9));
    assertThat(result.status()).isEqualTo(Status.STOPPED);
    assertThat(seen).extracting(Progress::iteration).containsExactly(0L, 1L, 2L, 3L);
    assertThatIllegalStateException().isThrownBy(seen.get(0)::copyX);
  }

  @Test
  void anotherThreadCancelsInMidEvaluation() {
    var cancellation = new Cancellation();
    var calls = new AtomicInteger();
    Objective blocking =
        Objective.cancellable(
            (x, g, own) -> {
              if (calls.incrementAndGet() == 5) {
                var released = new CountDownLatch(1);
                own.onCancel(released::countDown);
                new Thread(cancellation::cancel).start();
                released.await();
                throw new IllegalStateException("job cancelled");
              }
              return Functions.bowl(x, g);
            });
    Result result =
        Minimizer.builder().cancellation(cancellation).build().minimize(blocking, around(1, 9));
    assertThat(result.status()).isEqualTo(Status.CANCELLED);
    assertThat(result.f()).isEqualTo(Functions.bowl(result.x(), new double[9]));
  }

  @Test
  void autoGivesSlowCodeALongerHistory() {
    Objective slow = Objective.cancellable((x, g, cancellation) -> Functions.bowl(x, g));
    Minimizer auto = Minimizer.builder().build();
    assertThat(auto.explain(BOWL.plus(slow), 900).algorithm()).contains("history 20");
    assertThat(auto.explain(BOWL, 900).algorithm()).isEqualTo("lbfgs");
    assertThat(auto.explain(BOWL, 9).algorithm()).contains("history 100");
  }

  @Test
  void anInterruptStopsTheSolveAndStaysSet() {
    Minimizer minimizer =
        Minimizer.builder().observer(p -> Thread.currentThread().interrupt()).build();
    Status status = minimizer.minimize(builtIn("engval1"), around(2, 99)).status();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(status).isEqualTo(Status.INTERRUPTED);
    Objective throwing =
        Objective.of(
            (x, g) -> {
              throw new InterruptedException();
            });
    status = Minimizer.builder().build().minimize(throwing, around(2, 9)).status();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(status).isEqualTo(Status.INTERRUPTED);
  }

  @Test
  void oneMinimizerServesManyThreads() {
    Minimizer shared = Minimizer.builder().method(Method.PKT).build();
    Objective objective = builtIn("engval1");
    double[] start = around(2, 100_000);
    double[] alone = shared.minimize(objective, start).x();
    List<CompletableFuture<Result>> solves =
        IntStream.range(0, 6)
            .mapToObj(
                k ->
                    CompletableFuture.supplyAsync(
                        () -> shared.minimize(objective, start), task -> new Thread(task).start()))
            .toList();
    solves.forEach(solve -> assertThat(solve.join().x()).isEqualTo(alone));
  }

  @Test
  void aSizeThatCannotFitIsRefusedWithoutAStart() {
    Minimizer minimizer =
        Minimizer.builder().method(Method.LBFGS.withHistory(100)).backend("scalar").build();
    assertThat(minimizer.explain(builtIn("qf1"), 1_000_000_000).bytes())
        .isGreaterThan(1_600_000_000_000L);
    assertThatThrownBy(() -> minimizer.requireFits(builtIn("qf1"), 1_000_000_000))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("-Xmx");
  }

  @Test
  @Tag("exhaustive")
  void tenThousandSolvesLeaveHeapClassesAndThreadsFlat() {
    solveChangingFormulas(0, 2000);
    long[] early = footprint();
    solveChangingFormulas(2000, 10_000);
    long[] late = footprint();
    assertThat(late[0] - early[0]).as("heap").isLessThan(8 << 20);
    assertThat(late[1] - early[1]).as("classes").isLessThan(500);
    assertThat(late[2] - early[2]).as("threads").isLessThanOrEqualTo(2);
  }

  private static void solveChangingFormulas(int from, int to) {
    Minimizer minimizer = Minimizer.builder().method(Method.PKT).build();
    for (int k = from; k < to; k++) {
      // The digits of k choose the operations, so that the shapes differ and not just the numbers.
      String term = "(x[i] - " + k + ")^2";
      for (int rest = k; rest > 0; rest /= 4) {
        term =
            List.of("(%s + i)", "(%s + x[i])", "(%s * 1.5)", "(%s + x[i]^2)")
                .get(rest % 4)
                .formatted(term);
      }
      double[] start = new double[k % 100 == 0 ? 100_000 : 40];
      Result result = minimizer.minimize(Objective.formula("sum(i=1..n: " + term + ")"), start);
      assertThat(result.converged()).as(term).isTrue();
    }
  }

  private static long[] footprint() {
    System.gc();
    return new long[] {
      ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
      ManagementFactory.getClassLoadingMXBean().getLoadedClassCount(),
      ManagementFactory.getThreadMXBean().getThreadCount()
    };
  }
}
