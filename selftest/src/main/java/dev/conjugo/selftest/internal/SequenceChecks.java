package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.data.EnvelopeFactor;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.OneBlock;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Stencil;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.multigrid.LaplacianLevel;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import dev.conjugo.kernels.internal.numerics.multigrid.StencilLaplacian;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Work that runs without the host: sequences, solves with a factor, and cycles made of both. */
final class SequenceChecks {
  private SequenceChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("solves with a factor of short and long rows", SequenceChecks::substitutions),
        new Check("a sequence hands on arrays and sums", SequenceChecks::sequences),
        new Check("multigrid on a small grid", engine -> multigrid(engine, 151, 141)));
  }

  private static void substitutions(Engine engine) {
    for (int n : new int[] {1, 31, 32, 33, 200, 1300}) {
      var step = new Step.Substitution(factor(n), 0, 1);
      ReferenceSteps.check(
          engine, List.of(step), new double[0], Samples.whole(n + 1, 1), Samples.whole(n + 1, 2));
    }
  }

  /** Each row has one entry of 1 or -1, near the diagonal or far from it, so all sums are exact. */
  private static EnvelopeFactor factor(int n) {
    var random = new Random(n);
    double[][] rows = new double[n][];
    for (int i = 0; i < n; i++) {
      rows[i] = new double[i == n - 1 ? i : Math.min(i, random.nextInt(i % 7 == 0 ? 90 : 4))];
      if (rows[i].length > 0) {
        rows[i][0] = random.nextBoolean() ? 1 : -1;
      }
    }
    return new EnvelopeFactor(rows, random.ints(n, 1, 4).asDoubleStream().toArray());
  }

  /** At sizes on both sides of what one block takes, and with small steps beside large ones. */
  private static void sequences(Engine engine) {
    for (int n : new int[] {40, 3000, OneBlock.MOST_TRIPS * OneBlock.THREADS + 100}) {
      var graph = new Graph();
      Expr sum = graph.register(1);
      Expr pair = graph.load(1, Address.of(0, 2)).minus(graph.load(1, Address.of(1, 2)));
      Step measure =
          sweep(
              new LoopBuilder()
                  .sum(1, graph.load(0, 0))
                  .reduce(0, Loop.Fold.MAX, graph.load(0, 0).squared()),
              n);
      Step mirror =
          sweep(
              new LoopBuilder()
                  .store(
                      1,
                      0,
                      graph.load(0, Address.of(n - 1, -1)).plus(sum).minus(graph.register(0))),
              n);
      Step halve = sweep(new LoopBuilder().store(2, 0, pair.plus(sum)).sum(2, pair), n / 2);
      int[] starts = new int[n / 10 + 1];
      Arrays.setAll(starts, row -> row * (row + 1) / 2 / n + 11 * (row / 2));
      int[] columns = new Random(n).ints(starts[n / 10], 0, n / 2).toArray();
      var matrix = new SparseMatrix(n / 2, starts, columns, Samples.whole(columns.length, 4));
      List<Step> steps =
          List.of(
              measure,
              mirror,
              halve,
              sweep(new LoopBuilder().sum(1, graph.register(2)), 3),
              mirror,
              new Step.Product(matrix, false, List.of(2), List.of(3)),
              new Step.Substitution(factor(n / 10), 3, 4),
              new Step.Scan(3, n / 10, false),
              sweep(
                  new LoopBuilder().store(5, 0, graph.load(5, 0).plus(graph.load(4, 0)).plus(sum)),
                  n));
      double[][] arrays = new double[6][];
      Arrays.setAll(arrays, slot -> Samples.whole(n, slot));
      ReferenceSteps.checkSequence(engine, steps, 3, arrays);
    }
  }

  private static Step sweep(LoopBuilder body, int length) {
    return new Step.Sweep(List.of(body.over(0, length)));
  }

  static void multigrid(Engine engine, int width, int height) {
    try (Engine scalar = Conformance.scalar()) {
      double[] expected = cycle(scalar, width, height);
      double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
      Mismatch.require(largest > 1, "the cycle is degenerate on scalar");
      Mismatch.near("a cycle", cycle(engine, width, height), expected, 1e-10 * largest);
    }
  }

  private static double[] cycle(Engine engine, int width, int height) {
    int n = width * height;
    Vector z = engine.allocate(n);
    onGrid(engine, width, height).cycle(engine.adopt(Samples.real(n, 3)), z);
    return engine.fetch(z);
  }

  /** Ready for a cycle, with links of random weights. */
  static Multigrid onGrid(Engine engine, int width, int height) {
    int n = width * height;
    double[] mass = new double[n];
    double[] across = Samples.real(n, 1);
    double[] up = Samples.real(n, 2);
    Arrays.fill(mass, 1e-4);
    Arrays.setAll(across, node -> node % width == width - 1 ? 0 : 3 + across[node]);
    Arrays.setAll(up, node -> node + width >= n ? 0 : 3 + up[node]);
    Box nodes = Box.origin(2).with(0, 0, width).with(1, 0, height);
    var stencil = new Stencil(nodes, List.of(List.of(1, 0), List.of(0, 1)));
    var multigrid =
        new Multigrid(
            new LaplacianLevel(
                new StencilLaplacian(
                    engine,
                    stencil,
                    engine.adopt(mass),
                    List.of(engine.adopt(across), engine.adopt(up)))));
    multigrid.update();
    return multigrid;
  }
}
