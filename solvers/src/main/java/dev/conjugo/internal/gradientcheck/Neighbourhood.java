package dev.conjugo.internal.gradientcheck;

import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import java.util.function.IntToDoubleFunction;

/** Where a check evaluates: around a centre, within {@link #REACH} times each variable's size. */
@SuppressWarnings("ArrayRecordComponent") // Too large to copy, and never compared.
public record Neighbourhood(double[] centre, IntToDoubleFunction size) {
  static final double REACH = 0.11;

  /** Leaves room for rounding, and keeps clear of a barrier at the bound. */
  private static final double MARGIN = 2 * REACH;

  /** Around x, or as near to it as the bounds allow. */
  public static Neighbourhood of(double[] x, BoundsAndPenalty constraints) {
    if (!constraints.hasBounds()) {
      return new Neighbourhood(x, i -> Math.max(1, Math.abs(x[i])));
    }
    double[] sizes = new double[x.length];
    double[] centre = constraints.projected(x).clone();
    for (int i = 0; i < x.length; i++) {
      double lower = constraints.lower().get(i);
      double upper = constraints.upper().get(i);
      double size = Math.min(Math.max(1, Math.abs(centre[i])), upper - lower);
      // Bounds that are a few roundings apart fix the variable.
      sizes[i] = size > 64 * Math.ulp(centre[i]) ? size : 0;
      centre[i] =
          Math.max(lower + MARGIN * sizes[i], Math.min(upper - MARGIN * sizes[i], centre[i]));
    }
    return new Neighbourhood(centre, i -> sizes[i]);
  }
}
