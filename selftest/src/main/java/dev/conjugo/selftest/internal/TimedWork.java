package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.BandMatrix;
import dev.conjugo.kernels.internal.engine.Cost;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.MeteredEngine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One kind of kernel, ready to run again and again, and the least bytes that it must move. */
record TimedWork(Runnable run, double bytes) {
  /** Sets up work on about n entries. */
  interface Kind {
    TimedWork on(Engine engine, int n);
  }

  /** By name, with the machine's own copy first. */
  static Map<String, Kind> kinds() {
    var kinds = new LinkedHashMap<String, Kind>();
    kinds.put("copy", TimedWork::copy);
    kinds.put("fused pass with sums", TimedWork::fusedPass);
    kinds.put("exp and log", TimedWork::functions);
    kinds.put("stencil", (engine, n) -> pass(engine, stencil(side(n), 0, 1), n, n));
    kinds.put("neighbours in pairs", TimedWork::pairs);
    kinds.put("running sums", (engine, n) -> pass(engine, new Step.Scan(0, n, false), n));
    kinds.put("dense product", (engine, n) -> contraction(engine, side(n), 1));
    kinds.put("dense product, transposed", (engine, n) -> contraction(engine, side(n), 0));
    kinds.put("sparse product, rows of 7", (engine, n) -> product(engine, n / 2, 7));
    kinds.put("sparse product, rows of 100", (engine, n) -> product(engine, n / 25, 100));
    kinds.put("gather and scatter", TimedWork::edges);
    for (int width : new int[] {1, BandMatrix.MAX_WIDTH}) {
      kinds.put(
          "band of width " + width + ", factor",
          (engine, n) -> band(engine, n / width, width, true));
      kinds.put(
          "band of width " + width + ", solve",
          (engine, n) -> band(engine, n / width, width, false));
    }
    kinds.put("symmetric product and update", TimedWork::symmetric);
    kinds.put("cycle of multigrid", TimedWork::cycle);
    return kinds;
  }

  private static TimedWork copy(Engine engine, int n) {
    Vector from = engine.adopt(Samples.real(n, 0));
    Vector to = engine.allocate(n);
    return new TimedWork(() -> engine.copy(from, to), 2.0 * Double.BYTES * n);
  }

  /** A line search's probe of a quartic: it reads x, d and g, and writes the new gradient. */
  static TimedWork fusedPass(Engine engine, int n) {
    var graph = new Graph();
    Expr d = graph.load(1, 0);
    Expr x = graph.load(0, 0).plus(graph.register(0).times(d));
    Expr g = x.squared().times(x);
    Expr y = g.minus(graph.load(2, 0));
    var loop =
        new LoopBuilder()
            .store(3, 0, g)
            .sum(1, g.times(x))
            .sum(2, g.times(d))
            .sum(3, g.times(y))
            .reduce(4, Loop.Fold.MAX, g.apply(Op.ABS));
    return pass(engine, sweep(loop.over(0, n)), n, n, n, n);
  }

  private static TimedWork functions(Engine engine, int n) {
    Expr softplus = new Graph().load(0, 0).apply(Op.EXP).plus(1).apply(Op.LOG);
    return pass(engine, sweep(new LoopBuilder().store(1, 0, softplus).over(0, n)), n, n);
  }

  /** The mean of four neighbours, inside a square grid. */
  static Step stencil(int side, int from, int to) {
    var graph = new Graph();
    Address node = Address.of(0, 1, side);
    Expr sum =
        IntStream.of(-side, -1, 1, side)
            .mapToObj(offset -> graph.load(from, node.plus(offset)))
            .reduce(graph.constant(0), Expr::plus);
    Box inside = Box.origin(2).with(0, 1, side - 1).with(1, 1, side - 1);
    return sweep(new LoopBuilder().store(to, node, sum.times(0.25)).over(inside));
  }

  private static TimedWork pairs(Engine engine, int n) {
    var graph = new Graph();
    Expr sum = graph.load(0, Address.of(0, 2)).plus(graph.load(0, Address.of(1, 2)));
    Step step = sweep(new LoopBuilder().store(1, 0, sum).over(0, n / 2));
    return new TimedWork(pass(engine, step, n, n / 2).run, 1.5 * Double.BYTES * n);
  }

  private static TimedWork contraction(Engine engine, int side, int kept) {
    var graph = new Graph();
    Expr term =
        graph.load(0, Address.of(0, 1, side)).times(graph.load(1, Address.along(1 - kept, 1, 0)));
    Box square = Box.origin(2).with(0, 0, side).with(1, 0, side);
    Loop loop = new LoopBuilder().store(2, Address.along(kept, 1, 0), term).over(square);
    return pass(engine, new Step.Contraction(loop), side * side, side, side);
  }

  /** Its columns lie near the diagonal, as a mesh's do. */
  private static TimedWork product(Engine engine, int rows, int length) {
    int[] starts = IntStream.rangeClosed(0, rows).map(row -> row * length).toArray();
    int[] columns = new int[rows * length];
    Arrays.setAll(columns, k -> k / length + k % length);
    var matrix = new SparseMatrix(rows + length, starts, columns, Samples.real(columns.length, 1));
    return pass(
        engine, new Step.Product(matrix, false, List.of(0), List.of(1)), rows + length, rows);
  }

  private static TimedWork edges(Engine engine, int n) {
    int side = side(n);
    int nodes = n / 2 + side + 1;
    var graph = new Graph();
    Expr tail = graph.position(IntStream.range(0, n).map(e -> e / 2).toArray(), Address.flat(0));
    Expr head =
        graph.position(
            IntStream.range(0, n).map(e -> e / 2 + (e % 2 == 0 ? 1 : side)).toArray(),
            Address.flat(0));
    Expr gap = graph.gather(0, tail).minus(graph.gather(0, head));
    var loop = new LoopBuilder().scatter(1, nodes, tail, gap).scatter(1, nodes, head, gap.negate());
    double bytes = 2.0 * Integer.BYTES * n + 2.0 * Double.BYTES * nodes;
    return new TimedWork(pass(engine, sweep(loop.over(0, n)), nodes, nodes).run, bytes);
  }

  /** The identity, which factoring leaves as it is. Its zeros take as long as other entries. */
  private static TimedWork band(Engine engine, int n, int width, boolean factors) {
    double[] ones = new double[n];
    Arrays.fill(ones, 1);
    List<Vector> diagonals =
        Stream.concat(
                Stream.of(engine.adopt(ones.clone())),
                Stream.generate(() -> engine.allocate(n)).limit(width))
            .toList();
    BandMatrix band = engine.band(diagonals);
    Vector floors = engine.adopt(ones);
    Vector v = engine.adopt(Samples.real(n, 1));
    Vector z = engine.allocate(n);
    band.factor(floors);
    return factors
        ? new TimedWork(() -> band.factor(floors), (2.0 * width + 3) * Double.BYTES * n)
        : new TimedWork(() -> band.solve(v, z), (width + 3.0) * Double.BYTES * n);
  }

  private static TimedWork symmetric(Engine engine, int n) {
    SymmetricMatrix matrix = engine.matrix(side(n));
    Vector v = engine.adopt(Samples.real(side(n), 1));
    Vector product = engine.allocate(side(n));
    Runnable both =
        () -> {
          matrix.multiply(v, product);
          matrix.update(1, v, v);
        };
    return new TimedWork(both, 3.0 * Double.BYTES * n / 2);
  }

  private static TimedWork cycle(Engine engine, int n) {
    var metered = new MeteredEngine(engine);
    Multigrid multigrid = SequenceChecks.onGrid(metered, side(n), side(n));
    Vector r = engine.adopt(Samples.real(side(n) * side(n), 3));
    Vector z = engine.allocate(r.length());
    double before = metered.spent().bytes();
    multigrid.cycle(r, z);
    return new TimedWork(() -> multigrid.cycle(r, z), metered.spent().bytes() - before);
  }

  /** On arrays of these lengths. */
  static TimedWork pass(Engine engine, Step step, int... lengths) {
    Vector[] arrays = new Vector[lengths.length];
    Arrays.setAll(arrays, slot -> engine.adopt(Samples.real(lengths[slot], slot)));
    Pass pass = engine.compile(List.of(step));
    double[] registers = {0.5, 0, 0, 0, 0};
    return new TimedWork(() -> pass.run(arrays, registers), Cost.of(List.of(step)).bytes());
  }

  static Step sweep(Loop loop) {
    return new Step.Sweep(List.of(loop));
  }

  private static int side(int n) {
    return (int) Math.sqrt(n);
  }
}
