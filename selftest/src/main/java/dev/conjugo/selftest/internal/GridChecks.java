package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;

/**
 * Loops over boxes of several axes: long rows, short rows, edges, and terms shared by neighbours.
 */
final class GridChecks {
  /** Sides that give one point, packed rows, rows with a remainder, several tiles, and cut rows. */
  private static final int[][] SIDES = {
    {1, 1, 1}, {3, 50, 1}, {67, 9, 1}, {1, 300, 2}, {33, 30, 21}, {3301, 23, 1}
  };

  private GridChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("a stencil on boxes of every shape", GridChecks::stencils),
        new Check("terms that neighbours share", GridChecks::shifts),
        new Check("several neighbours at each point", GridChecks::segments),
        new Check("sums along each axis of a box", GridChecks::contractions),
        new Check(
            "a dense product, a loop on it, and the transposed product", GridChecks::products));
  }

  private static void stencils(Engine engine) {
    for (int[] sides : SIDES) {
      stencil(engine, sides);
    }
  }

  static void stencil(Engine engine, int[] sides) {
    var graph = new Graph();
    Box box = interior(sides);
    Address node = nodes(box);
    Expr value =
        graph
            .load(0, node.shifted(new int[] {-1, 0, 1}))
            .times(graph.load(1, Address.of(0, 1)))
            .plus(graph.load(1, Address.of(0, 0, 1)).times(graph.index(0)))
            .minus(graph.load(0, Address.of(0, sides[1], 1)).times(graph.index(2)));
    Loop inside = new LoopBuilder().store(2, node, value).sum(0, value).over(box);
    Loop edge =
        new LoopBuilder()
            .store(2, node, graph.index(1))
            .sum(0, graph.load(0, node))
            .over(box.with(0, 0, 1));
    check(engine, new Step.Sweep(List.of(inside, edge)), box);
  }

  private static void shifts(Engine engine) {
    for (int[] sides : SIDES) {
      var graph = new Graph();
      Box box = interior(sides);
      Address node = nodes(box);
      Expr flux = graph.load(0, node).times(graph.load(1, node.plus(1))).plus(graph.index(1));
      Expr other = graph.load(0, node).squared();
      Expr value =
          graph
              .shift(flux, 0, 0, 0)
              .minus(graph.shift(flux, -1, 0, 0))
              .plus(graph.shift(flux, 0, -1, -1).times(graph.shift(other, 0, 1, 0)))
              .plus(graph.load(1, node));
      Loop inside = new LoopBuilder().store(2, node, value).sum(0, value).over(box);
      Loop edge = new LoopBuilder().sum(0, graph.load(0, node)).over(box.with(1, 0, 1));
      check(engine, new Step.Sweep(List.of(inside, edge)), box);
    }
  }

  /** As when multigrid gathers and spreads blocks; a further entry is updated in place. */
  private static void segments(Engine engine) {
    for (int[] sides : SIDES) {
      for (int length = 2; length <= 4; length++) {
        var graph = new Graph();
        Box box = Box.origin(2).with(0, 0, sides[0]).with(1, 0, sides[1]);
        Address first = Address.of(1, length, length * sides[0] + 1);
        Address point = Address.dense(box, Box.ALL_AXES);
        var loop = new LoopBuilder();
        Expr total = graph.load(1, point);
        for (int j = 0; j < length; j++) {
          total = total.plus(graph.load(0, first.plus(j)).times(j + 2));
          loop.store(0, first.plus(j), total);
        }
        loop.store(1, point, total).sum(0, total);
        int entries = (length * sides[0] + 1) * sides[1] + 1;
        ReferenceSteps.check(
            engine,
            List.of(new Step.Sweep(List.of(loop.over(box)))),
            new double[1],
            Samples.whole(entries, 1),
            Samples.whole(entries, 2));
      }
    }
  }

  private static void contractions(Engine engine) {
    for (int[] sides : SIDES) {
      for (int kept : new int[] {0b001, 0b010, 0b101}) {
        var graph = new Graph();
        Box box = interior(sides);
        Expr entry = graph.load(0, nodes(box));
        Address sums = Address.dense(box, kept).plus(1);
        Loop loop =
            new LoopBuilder()
                .store(2, sums, entry.times(graph.load(1, Address.of(0, 1))))
                .store(3, sums, entry.times(graph.index(1)).plus(graph.register(0)))
                .over(box);
        check(engine, new Step.Contraction(loop), box);
      }
    }
  }

  /** With the loop's neighbouring entry, the rows cannot be taken one block at a time. */
  private static void products(Engine engine) {
    int rows = 1203;
    int columns = 45;
    for (int neighbour = 0; neighbour < 2; neighbour++) {
      var graph = new Graph();
      Box box = Box.origin(2).with(0, 0, columns).with(1, 0, rows);
      Address row = Address.of(0, 0, 1);
      Expr entry = graph.load(0, Address.of(0, 1, columns));
      Expr residual = graph.load(2, neighbour).plus(graph.index(0));
      List<Step> steps =
          List.of(
              new Step.Contraction(
                  new LoopBuilder().store(2, row, entry.times(graph.load(1, 0))).over(box)),
              new Step.Sweep(
                  List.of(
                      new LoopBuilder()
                          .store(3, 0, residual)
                          .sum(0, residual.squared())
                          .over(0, rows))),
              new Step.Contraction(
                  new LoopBuilder().store(4, 0, entry.times(graph.load(3, row))).over(box)));
      double[] stale = Samples.whole(rows + 1, 3);
      ReferenceSteps.check(
          engine,
          steps,
          new double[1],
          Samples.whole(rows * columns, 1),
          Samples.whole(columns, 2),
          stale,
          stale,
          stale);
    }
  }

  private static Box interior(int[] sides) {
    return Box.origin(3).with(0, 1, sides[0] + 1).with(1, 1, sides[1] + 1).with(2, 1, sides[2] + 1);
  }

  /** The nodes of the box with a layer around it. */
  private static Address nodes(Box box) {
    return Address.of(0, 1, box.count(0) + 2, (box.count(0) + 2) * (box.count(1) + 2));
  }

  private static void check(Engine engine, Step step, Box box) {
    int length = nodes(box).stride(2) * (box.count(2) + 2);
    ReferenceSteps.check(
        engine,
        List.of(step),
        new double[] {3},
        Samples.whole(length, 1),
        Samples.whole(length, 2),
        Samples.whole(length, 3),
        Samples.whole(length, 4));
  }
}
