package dev.conjugo.gpu.internal;

import static dev.conjugo.gpu.internal.Headline.on;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.conjugo.Matrix;
import dev.conjugo.Method;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.Solver;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Engines;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.MultigridPreconditioner;
import dev.conjugo.kernels.internal.numerics.preconditioner.Safeguards;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What crosses the bus, by the stand-in's counters. */
@NeedsDevice(standIn = true)
class TrafficTest {
  private static final int N = 10_000;
  private static final long VECTOR = (long) Double.BYTES * N;

  /** What the driver had counted when the observer saw an iteration. */
  private record Reading(long up, long down, long largestCopy) {
    static Reading take() {
      var reading =
          new Reading(StandIn.get("bytesUp"), StandIn.get("bytesDown"), StandIn.get("largestCopy"));
      StandIn.set("largestCopy", 0);
      return reading;
    }
  }

  static Stream<Arguments> solves() {
    return Stream.of("ext-rosenbrock", "engval1", "liarwhd")
        .flatMap(id -> Headline.METHODS.stream().map(method -> Arguments.of(id, method)));
  }

  @ParameterizedTest
  @MethodSource("solves")
  @Tag("exhaustive")
  void onlyScalarsCrossBetweenTheStartAndTheResult(String id, Method method) {
    var readings = new ArrayList<Reading>();
    Reading before = Reading.take();
    Result result =
        Headline.solve(
            on("cuda", method).maxIterations(20).observer(at -> readings.add(Reading.take())),
            id,
            N);
    Reading after = Reading.take();
    Reading last = readings.get(readings.size() - 1);

    assertThat(result.iterations()).isGreaterThan(3);
    assertThat(after.up() - before.up()).as("the start, once").isEqualTo(VECTOR);
    assertThat(readings.subList(1, readings.size()))
        .allMatch(reading -> reading.largestCopy() <= 512);
    assertThat(after.down() - last.down()).as("the result, once").isBetween(VECTOR, VECTOR + 1024);
  }

  @Test
  void dataAndIndicesAreUploadedOnce() {
    double[] columns = new double[N];
    Arrays.setAll(columns, k -> k * 7L % N + 1);
    Objective objective =
        Objective.formula("sum(i=1..n: (x[i] - y[i])^4 + (x[col[i]] - sum(j=1..i: x[j])/n)^2)")
            .with("y", Headline.start("raydan-2", N))
            .with("col", columns);
    var readings = new ArrayList<Reading>();
    on("cuda", Method.LBFGS)
        .maxIterations(5)
        .observer(at -> readings.add(Reading.take()))
        .build()
        .minimize(objective, new double[N]);
    assertThat(readings.subList(1, readings.size()))
        .hasSize(5)
        .allMatch(reading -> reading.up() == readings.get(0).up() && reading.largestCopy() <= 512);
  }

  @Test
  void aPreparedSolverSendsOnlyWhatChangedAndKeepsItsMemory() {
    int n = 500;
    int[] starts = IntStream.rangeClosed(0, n).toArray();
    int[] columns = IntStream.range(0, n).map(k -> k * 7 % n).toArray();
    double[] y = Headline.start("raydan-2", n);
    Objective fit =
        Objective.formula("sum(i=1..n: w[i]*(sum(j=1..n: A[i, j]*x[j]) - y[i])^2 + c*x[i]^2)")
            .with("w", y)
            .with("y", y)
            .with("c", 1)
            .with("A", Matrix.csr(n, n, starts, columns, y));
    try (Solver solver = on("cuda", Method.LBFGS).build().prepare(fit, n)) {
      double[] start = new double[n];
      solver.minimize(start);
      solver.minimize(start);
      List<String> counters = List.of("bytesUp", "cuMemAlloc_v2", "cuModuleLoadData");
      assertThat(StandIn.count(counters, () -> solver.set("c", 2).minimize(start)).values())
          .containsOnly(0L);
      double[] others = Arrays.stream(y).map(v -> 2 * v).toArray();
      assertThat(
              StandIn.count(counters, () -> solver.set("y", others).minimize(start)).get("bytesUp"))
          .isEqualTo((long) Double.BYTES * n);

      Matrix doubled = Matrix.csr(n, n, starts, columns, others);
      assertThat(
              StandIn.count(counters, () -> solver.set("A", doubled).minimize(start))
                  .get("bytesUp"))
          .as("the values, by rows and by columns")
          .isEqualTo(2L * Double.BYTES * n);
      Result fresh =
          on("scalar", Method.LBFGS)
              .build()
              .minimize(fit.with("c", 2).with("y", others).with("A", doubled), start);
      assertThat(solver.minimize(start).x()).containsExactly(fresh.x(), within(1e-6));
    }
  }

  /** Blocks of a grid lead down to matched pairs, and those to a factor. */
  @ParameterizedTest
  @ValueSource(ints = {30, 100, 280})
  void aCycleOfMultigridNeitherCopiesNorWaits(int side) {
    try (Engine engine = Engines.open("cuda", 1)) {
      Multigrid multigrid = Headline.poisson(engine, side);
      Vector r = engine.adopt(Headline.start("raydan-2", side * side));
      Vector z = engine.allocate(side * side);
      Runnable work =
          () -> {
            multigrid.cycle(r, z);
            multigrid.solve(r, z, engine::copy);
          };
      multigrid.update();
      work.run(); // The first run uploads the factor.
      List<String> counters = List.of("synchronizations", "bytesUp", "bytesDown", "cuMemAlloc_v2");
      assertThat(StandIn.count(counters, work).values()).containsOnly(0L);
      assertThat(engine.dot(r, z)).isPositive();
    }
  }

  @Test
  void nothingCrossesTheBusInACycleOfSmoothedAggregation() {
    String solid =
        "sum(i=1..79: sum(j=1..79: (u[i+1, j] - u[i, j] + v[i, j+1] - v[i, j])^2 + (u[i, j+1] - u[i, j] + v[i+1, j] - v[i, j])^2"
            + " + (u[i+1, j] - u[i, j])^2)) + sum(k=1..6400: (u[k] - 1)^2 + v[k]^2)/99 over u[80, 80], v[80, 80]";
    var formula =
        new PlannedFormula(Planner.plan(Formula.parse(solid), 12_800, Map.of(), Map.of()));
    LaplacianStructure structure = LaplacianStructure.of(formula).orElseThrow();
    try (Engine engine = Engines.open("cuda", 1)) {
      Workspace workspace = formula.open(engine, new double[formula.size()]);
      workspace.evaluate();
      MultigridPreconditioner multigrid = structure.open(workspace, new Safeguards(0.5, 1.05, 0));
      Vector z = engine.allocate(formula.size());
      multigrid.update();
      multigrid.apply(workspace.g(), z);

      List<String> counters = List.of("synchronizations", "bytesUp", "bytesDown", "cuMemAlloc_v2");
      assertThat(StandIn.count(counters, () -> multigrid.apply(workspace.g(), z)).values())
          .containsOnly(0L);
      assertThat(structure.hasModes()).isTrue();
      assertThat(engine.dot(workspace.g(), z)).isPositive();
    }
  }

  @Test
  void aCallbackCostsOneVectorEachWay() {
    long[] calls = new long[1];
    Objective objective =
        Objective.of(
            (x, g) -> {
              calls[0]++;
              return Headline.rosenbrock(x, g, 0, N);
            });
    Map<String, Long> bytes =
        StandIn.count(
            List.of("bytesUp", "bytesDown"),
            () ->
                on("cuda", Method.PKT)
                    .maxIterations(5)
                    .build()
                    .minimize(objective, Headline.start("ext-rosenbrock", N)));
    assertThat(bytes.get("bytesUp")).isEqualTo((1 + calls[0]) * VECTOR);
    assertThat(bytes.get("bytesDown") / VECTOR).isEqualTo(calls[0] + 1);
  }

  @Test
  void aPassOfSeveralStepsWaitsOnce() {
    var graph = new Graph();
    var sum = new LoopBuilder().sum(0, graph.load(0, 0).plus(graph.register(2)));
    var spread = new LoopBuilder().store(0, 0, graph.register(0));
    var last = new LoopBuilder().sum(1, graph.pick(0, N - 1));
    try (Engine engine = Engines.open("cuda", 1)) {
      Vector[] arrays = {engine.allocate(N)};
      Pass pass =
          engine.compile(
              List.of(
                  new Step.Sweep(List.of(sum.over(0, 1), sum.over(1, N))),
                  new Step.Sweep(List.of(spread.over(0, N))),
                  new Step.Scan(0, N, false),
                  new Step.Sweep(List.of(last.over(0, 1)))));
      double[] registers = {0, 0, 3};
      List<String> counters = List.of("synchronizations", "cuLaunchKernel", "bytesUp", "bytesDown");
      assertThat(StandIn.count(counters, () -> pass.run(arrays, registers)))
          .isEqualTo(
              Map.of(
                  "synchronizations", 1L, "cuLaunchKernel", 6L, "bytesUp", 0L, "bytesDown", 16L));
      assertThat(registers).containsExactly(3.0 * N, 3.0 * N * N, 3);
    }
  }
}
