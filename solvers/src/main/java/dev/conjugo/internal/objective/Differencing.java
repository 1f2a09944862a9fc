package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.function.ToDoubleBiFunction;

/** What the {@link FiniteDifferences} of one solve need from it, and can tell it. */
public final class Differencing {
  private BoundsAndPenalty bounds = BoundsAndPenalty.NONE;
  private int mostCalls = 1;
  private double stepScale = 1;
  private double rounding;

  public void keepWithin(BoundsAndPenalty constraints) {
    bounds = constraints;
  }

  BoundsAndPenalty bounds() {
    return bounds;
  }

  void expect(int calls) {
    mostCalls = calls;
  }

  public boolean isInUse() {
    return mostCalls > 1;
  }

  /** The most calls of user code that the next value and gradient will take. */
  public int mostCalls() {
    return mostCalls;
  }

  double stepScale() {
    return stepScale;
  }

  void noteRounding(double error) {
    rounding = Math.max(rounding, error);
  }

  /**
   * How wrong a gradient from differences may be at x: by its rounding, and by how it changes with
   * the step.
   */
  public double error(ToDoubleBiFunction<double[], double[]> code, double[] x) {
    double[] usual = new double[x.length];
    double[] finer = new double[x.length];
    rounding = 0;
    double unusedValue = code.applyAsDouble(x, usual);
    double least = rounding;
    stepScale = 0.5;
    try {
      unusedValue = code.applyAsDouble(x, finer);
    } finally {
      stepScale = 1;
    }
    double error = least;
    for (int i = 0; i < x.length; i++) {
      double change = Math.abs(usual[i] - finer[i]) * 4 / 3;
      boolean held =
          (x[i] == bounds.lower().get(i) && usual[i] > change)
              || (x[i] == bounds.upper().get(i) && -usual[i] > change);
      error = held ? error : Math.max(error, change);
    }
    return error;
  }
}
