package dev.conjugo.kernels.internal.engine;

import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The largest magnitude in a vector, by a pass on any engine; NaN if any entry is. */
public final class InfinityNorm {
  private final Engine engine;
  private final Map<Integer, Pass> passByLength = new HashMap<>();

  public InfinityNorm(Engine engine) {
    this.engine = engine;
  }

  public double of(Vector vector) {
    Pass pass = passByLength.get(vector.length());
    if (pass == null) {
      // A maximum may pass over a NaN, but the sum of the magnitudes cannot.
      Expr magnitude = new Graph().load(0, 0).apply(Op.ABS);
      var loop = new LoopBuilder().sum(0, magnitude).reduce(1, Loop.Fold.MAX, magnitude);
      pass = engine.compile(List.of(new Step.Sweep(List.of(loop.over(0, vector.length())))));
      passByLength.put(vector.length(), pass);
    }
    double[] sumAndMax = new double[2];
    pass.run(new Vector[] {vector}, sumAndMax);
    return Double.isNaN(sumAndMax[0]) ? Double.NaN : sumAndMax[1];
  }
}
