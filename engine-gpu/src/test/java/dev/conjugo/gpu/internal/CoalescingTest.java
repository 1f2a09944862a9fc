package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Result;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How kernels use the memory and the threads of a device of an A100's size, by the stand-in's
 * counts. With {@code -Dn=1000000} it prints the table in docs/gpu.md.
 */
@NeedsDevice(standIn = true)
@Tag("exhaustive")
class CoalescingTest {
  private static final int MILLION = 1_000_000;
  private static final int N = Integer.getInteger("n", 90_000);
  private static final int ITERATIONS = 2;

  /** A block on each multiprocessor. */
  private static final long BLOCK_ON_EACH = (long) Launch.A100_MULTIPROCESSORS * Device.THREADS;

  private static final double A100_BYTES_PER_MILLISECOND = 1.555e9;
  private static final double LAUNCH_MILLISECONDS = 0.004;
  private static final double WAIT_MILLISECONDS = 0.01;

  @BeforeEach
  void standInForAnA100() {
    StandIn.set("multiprocessors", Launch.A100_MULTIPROCESSORS);
  }

  @ParameterizedTest
  @CsvSource({
    "ext-rosenbrock, pkt",
    "ext-rosenbrock, auto",
    "ext-powell, auto",
    "ext-beale, auto",
    "raydan-2, auto",
    "engval1, auto",
    "gen-tridiagonal-1, auto",
    "liarwhd, auto",
    "dqdrtic, pkt",
    "torsion, pkt",
    "torsion, auto",
    "bearing, auto",
    "combustion, auto",
    "surface, auto",
    "design, auto",
    "ginzburg, auto",
    "denoise, auto"
  })
  void aSolveUsesTheSectorsThatItRequests(String id, String method) {
    var all = new ArrayList<Launch>();
    var launchesAndWaits = new ArrayList<long[]>();
    Minimizer.Builder settings =
        on("cuda", Method.byId(method)).tolerance(0).maxIterations(ITERATIONS + 1);
    settings.observer(
        at -> {
          all.addAll(Launch.take());
          launchesAndWaits.add(new long[] {all.size(), StandIn.get("synchronizations")});
        });
    Launch.beginCounting();
    boolean cycles = Headline.solveWithData(settings, id, N).algorithm().contains("multigrid");

    // The first iteration builds what later ones use.
    long[] first = launchesAndWaits.get(1);
    long[] last = launchesAndWaits.get(ITERATIONS + 1);
    double launches = (double) (last[0] - first[0]) / ITERATIONS;
    double waits = (double) (last[1] - first[1]) / ITERATIONS;
    double bytes = (double) Launch.moved(all.subList((int) first[0], all.size())) / ITERATIONS;
    System.out.printf(
        Locale.ROOT,
        "| %s | %s | %.0f%% | %.0f | %.1f | %.1f | %.2f | %.2f |%n",
        id,
        method,
        100 * Launch.sectorUse(all),
        bytes / 1e6,
        launches,
        waits,
        bytes / A100_BYTES_PER_MILLISECOND,
        launches * LAUNCH_MILLISECONDS + waits * WAIT_MILLISECONDS);

    assertThat(Launch.sectorUse(all)).isGreaterThanOrEqualTo(0.8);
    // A pass is a sweep, its sums and its last row, and an iteration has up to four.
    // A larger rough grid has more levels that do not fit one block.
    assertThat(launches).isLessThanOrEqualTo(cycles ? (N < MILLION ? 160 : 240) : 12);
    assertThat(waits).isLessThanOrEqualTo(cycles ? 5 : 4);
  }

  /** The means are over the iterations of the table, and over all with every set-up among them. */
  @ParameterizedTest
  @ValueSource(strings = {"torsion", "surface"})
  void multigridAtAMillionNodesTakesFewLaunchesAndWaits(String id) {
    StandIn.set("multiprocessors", 8);
    var launches = new ArrayList<Long>();
    var waits = new ArrayList<Long>();
    Minimizer.Builder settings =
        on("cuda", Method.AUTO)
            .observer(at -> launches.add(StandIn.get("cuLaunchKernel")))
            .observer(at -> waits.add(StandIn.get("synchronizations")));
    Result result = Headline.solveWithData(settings, id, MILLION);

    assertThat(result.converged()).isTrue();
    assertThat(result.algorithm()).isEqualTo("lbfgs (history 2) with multigrid on the grid");
    for (int[] range : new int[][] {{1, ITERATIONS + 1}, {0, waits.size() - 1}}) {
      int iterations = range[1] - range[0];
      assertThat(launches.get(range[1]) - launches.get(range[0]))
          .isLessThanOrEqualTo(80L * iterations);
      assertThat(waits.get(range[1]) - waits.get(range[0])).isLessThanOrEqualTo(5L * iterations);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, BandMatrix.MAX_WIDTH})
  void aBandFillsTheDevice(int width) {
    try (Engine engine = Engines.open("cuda", 1)) {
      List<Vector> diagonals =
          Stream.generate(() -> engine.allocate(MILLION)).limit(width + 1).toList();
      BandMatrix band = engine.band(diagonals);
      Vector z = engine.allocate(MILLION);
      long waits = StandIn.get("synchronizations");
      Launch.beginCounting();
      band.factor(z);
      band.solve(diagonals.get(0), z);
      assertThat(StandIn.get("synchronizations") - waits).isEqualTo(1);
      engine.fetch(z);
      assertFillsTheDevice(Launch.take(), 39);
    }
  }

  /** Its columns lie near the diagonal, as a mesh's do: where they scatter, so must the loads. */
  @ParameterizedTest
  @CsvSource({"1000000, 1", "200000, 7", "20000, 50", "20, 50000"})
  void aSparseProductFillsTheDevice(int rows, int length) {
    int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * length).toArray();
    int[] columns = IntStream.range(0, rows * length).map(k -> k / length + k % length).toArray();
    var matrix = new SparseMatrix(MILLION + 1, starts, columns, new double[columns.length]);
    assertFillsTheDevice(run(new Step.Product(matrix, false, List.of(0), List.of(1))), 2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aScanFillsTheDevice(boolean backward) {
    assertFillsTheDevice(run(new Step.Scan(0, MILLION, backward)), 2);
  }

  @Test
  void aCycleOfMultigridFillsTheDevice() {
    try (Engine engine = Engines.open("cuda", 1)) {
      Multigrid multigrid = Headline.poisson(engine, 1000);
      Vector r = engine.adopt(Headline.start("raydan-2", MILLION));
      Vector z = engine.allocate(MILLION);
      Launch.beginCounting();
      multigrid.update();
      multigrid.cycle(r, z);
      engine.fetch(z);
      assertFillsTheDevice(Launch.take(), 75);
    }
  }

  private static List<Launch> run(Step step) {
    try (Engine engine = Engines.open("cuda", 1)) {
      Vector[] arrays = {engine.allocate(MILLION + 1), engine.allocate(MILLION)};
      Launch.beginCounting();
      engine.compile(List.of(step)).run(arrays, new double[0]);
    }
    return Launch.take();
  }

  /**
   * Holds each kernel that moves a hundredth of the bytes. Coarse levels and last sums are small.
   */
  private static void assertFillsTheDevice(List<Launch> launches, int mostLaunches) {
    assertThat(launches).isNotEmpty().hasSizeLessThanOrEqualTo(mostLaunches);
    launches.stream()
        .collect(groupingBy(Launch::kernel))
        .forEach(
            (kernel, own) -> {
              if (100 * Launch.moved(own) >= Launch.moved(launches)) {
                assertThat(Launch.sectorUse(own)).as(kernel).isGreaterThanOrEqualTo(0.8);
              }
            });
    Launch largest = Collections.max(launches, Comparator.comparingLong(Launch::moved));
    assertThat(largest.threads()).as(largest.kernel()).isGreaterThanOrEqualTo(BLOCK_ON_EACH);
  }
}
