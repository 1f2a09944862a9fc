package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** The steps that go by tables of indices. */
final class SparseChecks {
  private SparseChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("products with empty, short and long rows", SparseChecks::products),
        new Check("gathers and scatters by near and far indices", SparseChecks::scatters));
  }

  private static void products(Engine engine) {
    for (int rows : new int[] {1, 10, 34, 10_000}) {
      products(engine, rows);
    }
  }

  /**
   * The first rows have awkward lengths, and then come enough of 32 to overflow what a warp holds.
   */
  static void products(Engine engine, int rows) {
    int[] awkward = {0, 1, 0, 31, 32, 33, 1024, 3, 1023, 0, 2048, 40_000, 5000, 0};
    var random = new Random(1);
    int columns = 300;
    int[] starts = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      int length = row < awkward.length ? awkward[row] : row < 100 ? 32 : random.nextInt(5);
      starts[row + 1] = starts[row] + length;
    }
    int[] indices = random.ints(starts[rows], 2, columns - 2).toArray();
    var weighted = new SparseMatrix(columns, starts, indices, Samples.whole(indices.length, 5));
    var ones = new SparseMatrix(columns, starts, indices, null);
    List<Step> steps =
        List.of(
            new Step.Product(weighted, false, List.of(0, 1), List.of(2, 3)),
            new Step.Product(weighted, true, List.of(0), List.of(4)),
            new Step.Product(ones, false, List.of(1), List.of(5)));
    double[][] arrays = new double[6][];
    int length = Math.max(rows, columns) + 1;
    Arrays.setAll(arrays, slot -> Samples.whole(length, slot));
    ReferenceSteps.check(engine, steps, new double[0], arrays);
  }

  private static void scatters(Engine engine) {
    var random = new Random(2);
    for (int edges : new int[] {2, 700, 60_001}) {
      int nodes = edges / 3 + 2;
      for (int reach : new int[] {2, nodes}) {
        int[] from = new int[edges];
        int[] to = new int[edges];
        Arrays.setAll(from, edge -> edge / 3);
        Arrays.setAll(
            to,
            edge ->
                Math.min(nodes - 1, from[edge] + random.nextInt(reach))
                    * (reach == 2 ? 1 : edge % 2));
        var graph = new Graph();
        Expr tail = graph.position(from, Address.flat(0));
        Expr head = graph.position(to, Address.flat(0));
        Expr gap = graph.gather(0, tail).minus(graph.gather(0, head));
        Loop most =
            new LoopBuilder()
                .scatter(1, nodes, tail, gap)
                .scatter(1, nodes, head, gap.negate())
                .scatter(2, nodes, head, gap.squared())
                .sum(0, gap)
                .over(1, edges);
        Loop first = new LoopBuilder().scatter(1, nodes, head, gap.plus(5)).over(0, 1);
        double[] stale = Samples.whole(nodes + 1, 2);
        ReferenceSteps.check(
            engine,
            List.of(new Step.Sweep(List.of(first, most))),
            new double[1],
            Samples.whole(nodes, 1),
            stale,
            stale);
      }
    }
  }
}
