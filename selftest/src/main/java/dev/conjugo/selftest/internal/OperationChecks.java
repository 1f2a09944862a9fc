package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expansion;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Every operation, on all pairs of awkward numbers and on ordinary ones. */
final class OperationChecks {

  private static final double[] AWKWARD = {
    0.0,
    -0.0,
    1,
    -1,
    0.5,
    -2.5,
    2,
    -3,
    1e-9,
    710,
    -750,
    1e22,
    Double.MIN_VALUE,
    -Double.MAX_VALUE,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY,
    Double.NaN
  };
  private static final int LENGTH = 1000;

  private OperationChecks() {}

  static List<Check> all() {
    return List.of(
        new Check("arithmetic matches Java's to the bit", OperationChecks::arithmetic),
        new Check("conditions select without leaking a NaN", OperationChecks::conditions),
        new Check("functions have the same bits as on every backend", OperationChecks::functions));
  }

  private static void arithmetic(Engine engine) {
    var graph = new Graph();
    Expr a = graph.load(0, 0);
    Expr b = graph.load(1, 0);
    exactly(
        engine,
        a.negate(),
        a.apply(Op.ABS),
        a.apply(Op.FLOOR),
        a.apply(Op.SQRT),
        a.plus(b),
        a.minus(b),
        a.times(b),
        a.over(b),
        a.apply(Op.MIN, b),
        a.apply(Op.MAX, b),
        // A fused multiply-add would round this once, not twice.
        a.squared().plus(b));
  }

  private static void conditions(Engine engine) {
    var graph = new Graph();
    Expr a = graph.load(0, 0);
    Expr b = graph.load(1, 0);
    Expr less = a.apply(Op.LESS, b);
    Expr positive = graph.constant(0).apply(Op.LESS, a);
    Expr fixed = graph.register(0).apply(Op.LESS, graph.constant(1));
    exactly(
        engine,
        less.select(a, b),
        a.apply(Op.LESS_EQUAL, b).select(a, b),
        a.apply(Op.EQUAL, b).select(a, graph.index(0)),
        less.apply(Op.NOT).select(a, b),
        less.apply(Op.AND, positive).select(a, b),
        less.apply(Op.OR, positive).select(a, b),
        fixed.apply(Op.AND, less).select(a, b),
        fixed.select(a, b),
        positive.select(a.apply(Op.SQRT), graph.constant(7)));
  }

  private static void exactly(Engine engine, Expr... values) {
    double[][] arrays = arrays(values.length);
    ReferenceSteps.check(engine, storing(values), new double[1], arrays);
  }

  private static void functions(Engine engine) {
    var ops = new ArrayList<>(Op.functions());
    ops.add(Op.POW);
    var graph = new Graph();
    Expr a = graph.load(0, 0);
    Expr b = graph.load(1, 0);
    Expr[] values =
        ops.stream().map(op -> op == Op.POW ? a.apply(op, b) : a.apply(op)).toArray(Expr[]::new);
    double[][] arrays = arrays(values.length);
    Vector[] vectors = Arrays.stream(arrays).map(engine::adopt).toArray(Vector[]::new);
    engine.compile(storing(values)).run(vectors, new double[0]);
    for (int j = 0; j < ops.size(); j++) {
      Op op = ops.get(j);
      double[] actual = engine.fetch(vectors[2 + j]);
      for (int k = 0; k < LENGTH; k++) {
        double expected =
            op.isExpanded()
                ? Expansion.apply(op, arrays[0][k], arrays[1][k])
                : op.apply(arrays[0][k], 0, 0);
        String call = op + " of " + arrays[0][k] + (op == Op.POW ? " and " + arrays[1][k] : "");
        Mismatch.same(call, actual[k], expected);
      }
    }
  }

  /** The two operands, then an array for each result. */
  private static double[][] arrays(int results) {
    double[][] arrays = new double[2 + results][LENGTH];
    arrays[0] = Arrays.stream(Samples.real(LENGTH, 1)).map(value -> 20 * value).toArray();
    arrays[1] = Arrays.stream(Samples.real(LENGTH, 2)).map(value -> 5 * value).toArray();
    for (int k = 0; k < AWKWARD.length * AWKWARD.length; k++) {
      arrays[0][k] = AWKWARD[k / AWKWARD.length];
      arrays[1][k] = AWKWARD[k % AWKWARD.length];
    }
    return arrays;
  }

  private static List<Step> storing(Expr[] values) {
    var loop = new LoopBuilder();
    for (int j = 0; j < values.length; j++) {
      loop.store(2 + j, 0, values[j]);
    }
    return List.of(new Step.Sweep(List.of(loop.over(0, LENGTH))));
  }
}
