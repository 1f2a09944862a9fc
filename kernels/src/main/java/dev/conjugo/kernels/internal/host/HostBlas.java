package dev.conjugo.kernels.internal.host;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.List;

/** An engine's level-1 operations on vectors of one length, as passes like any other. */
final class HostBlas {
  /** Below this, a sum of squares may have lost terms to underflow. */
  private static final double TINY = 0x1p-900;

  private static final double RESCALE = 0x1p600;

  private final Pass dot;
  private final Pass axpy;
  private final Pass squares;

  private final Vector[] arrays = new Vector[2];
  private final double[] registers = new double[2];

  HostBlas(Engine engine, int length) {
    var graph = new Graph();
    Expr x = graph.load(0, 0);
    Expr y = graph.load(1, 0);
    Expr scaled = graph.register(0).times(x);
    dot = compile(engine, length, new LoopBuilder().sum(1, x.times(y)));
    axpy = compile(engine, length, new LoopBuilder().store(1, 0, y.plus(scaled)));
    squares = compile(engine, length, new LoopBuilder().sum(1, scaled.squared()));
  }

  double dot(Vector a, Vector b) {
    return run(dot, 0, a, b);
  }

  void axpy(double alpha, Vector x, Vector y) {
    run(axpy, alpha, x, y);
  }

  double norm2(Vector vector) {
    double sum = run(squares, 1, vector, vector);
    double scale = sum < TINY ? RESCALE : Double.isInfinite(sum) ? 1 / RESCALE : 1;
    return Math.sqrt(scale == 1 ? sum : run(squares, scale, vector, vector)) / scale;
  }

  private double run(Pass pass, double scalar, Vector first, Vector second) {
    if (first.length() != second.length()) {
      throw new IllegalArgumentException(
          "The vectors differ in length: " + first.length() + " and " + second.length() + ".");
    }
    arrays[0] = first;
    arrays[1] = second;
    registers[0] = scalar;
    pass.run(arrays, registers);
    return registers[1];
  }

  private static Pass compile(Engine engine, int length, LoopBuilder body) {
    return engine.compile(List.of(new Step.Sweep(List.of(body.over(0, length)))));
  }
}
