package dev.conjugo.kernels.internal.ir;

import static dev.conjugo.kernels.internal.ir.Arithmetic.abs;
import static dev.conjugo.kernels.internal.ir.Arithmetic.fma;
import static dev.conjugo.kernels.internal.ir.Arithmetic.nearestWhole;
import static dev.conjugo.kernels.internal.ir.Arithmetic.polynomial;
import static dev.conjugo.kernels.internal.ir.Coefficients.HALF_PI;

/**
 * sin, cos and tan of a = k pi/2 + r, with |r| up to pi/4. Of one angle, they share most of their
 * work.
 */
final class Trigonometry {
  private final Expr r;

  /** k modulo 4, from -2 to 2. */
  private final Expr quadrant;

  /** After Cody and Waite (1980), with pi/2 in three parts. */
  Trigonometry(Expr a) {
    Expr k = nearestWhole(a, 2 / Math.PI);
    Expr near = a;
    for (double part : HALF_PI) {
      near = fma(k, -part, near);
    }
    r = a.apply(Op.HUGE_REMAINDER, near);
    quadrant = a.apply(Op.HUGE_QUADRANT, fma(nearestWhole(k, 0.25), -4, k));
  }

  Expr sin() {
    return fma(sinOfR(), cosOfQuadrant(), cosOfR().times(sinOfQuadrant()));
  }

  Expr cos() {
    return cosOfR().times(cosOfQuadrant()).minus(sinOfR().times(sinOfQuadrant()));
  }

  Expr tan() {
    Wide tangent = Wide.sum(r, cube().times(polynomial(r.squared(), Coefficients.TAN)));
    Expr isOdd = abs(quadrant).apply(Op.EQUAL, r.constant(1));
    return isOdd.select(Wide.of(r.constant(-1)).over(tangent).rounded(), tangent.high());
  }

  private Expr sinOfR() {
    return fma(cube(), polynomial(r.squared(), Coefficients.SIN), r);
  }

  private Expr cosOfR() {
    Expr z = r.squared();
    return fma(z, fma(z, polynomial(z, Coefficients.COS), -0.5), 1);
  }

  private Expr cube() {
    return r.squared().times(r);
  }

  private Expr sinOfQuadrant() {
    return fma(quadrant, cosOfQuadrant(), quadrant);
  }

  private Expr cosOfQuadrant() {
    return r.constant(1).minus(abs(quadrant));
  }
}
