package dev.conjugo.kernels.internal.numerics.workspace;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Expr;
import java.util.List;
import java.util.function.DoubleFunction;

/**
 * The second loop of L-BFGS (Nocedal 1980) on inner products. It gives the weight of each s in -H
 * g, which also holds -scale r. A workspace may run it on a device, where the products with r are.
 *
 * @param r what the first loop left of the gradient, times the inverse of a preconditioner
 * @param ys in row j, the products of y_j with each s_i up to j
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SecondLoop(Vector r, List<Vector> y, double[] alpha, double[][] ys, double scale) {
  /** From the products of r with each y. */
  public static double[] weights(double[] alpha, double[][] ys, double scale, double[] yr) {
    double[] weights = new double[alpha.length];
    for (int i = 0; i < weights.length; i++) {
      double product = scale * yr[i];
      for (int j = 0; j < i; j++) {
        product -= weights[j] * ys[i][j];
      }
      weights[i] = product / ys[i][i] - alpha[i];
    }
    return weights;
  }

  /** The same as expressions, given one for each of its numbers, always in the same order. */
  Expr[] weights(Expr[] yr, DoubleFunction<Expr> number) {
    Expr[] weights = new Expr[alpha.length];
    Expr factor = number.apply(scale);
    for (int i = 0; i < weights.length; i++) {
      Expr product = factor.times(yr[i]);
      for (int j = 0; j < i; j++) {
        product = product.minus(weights[j].times(number.apply(ys[i][j])));
      }
      weights[i] = product.over(number.apply(ys[i][i])).minus(number.apply(alpha[i]));
    }
    return weights;
  }
}
