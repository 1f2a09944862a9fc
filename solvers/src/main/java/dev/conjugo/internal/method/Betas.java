package dev.conjugo.internal.method;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import dev.conjugo.internal.method.CgRule.Constants;

/** The formulas that several of the {@link Methods} share, or that are too long for its table. */
final class Betas {
  private Betas() {}

  static double fr(Products p) {
    return p.gg() / p.pp();
  }

  static double dy(Products p) {
    return p.gg() / p.dy();
  }

  static double cd(Products p) {
    return -p.gg() / p.pd();
  }

  static double prp(Products p) {
    return p.gy() / p.pp();
  }

  static double hs(Products p) {
    return p.gy() / p.dy();
  }

  static double ls(Products p) {
    return -p.gy() / p.pd();
  }

  static double prpStar(Products p) {
    return prp(p) + 2 * p.gp() / p.pp();
  }

  /** r gp, where r is the ratio of the two gradients' lengths. */
  static double rgp(Products p) {
    return sqrt(fr(p)) * p.gp();
  }

  static double ccomb(Products p) {
    double ys = p.step() * p.dy();
    double denominator = p.gy() * ys - p.gg() * p.pp();
    double t = denominator == 0 ? 0 : max(0, min(1, (p.gy() * ys - p.gy() * p.pp()) / denominator));
    return p.step() * ((1 - t) * prp(p) + t * p.gg() / ys);
  }

  /** Q(b), the quadratic hybrid of b and FR. */
  static double quadraticHybrid(Products p, double b, boolean plusRoot) {
    double fr = fr(p);
    double discriminant = fr * fr - 4 * b * (hs(p) - b);
    if (discriminant < 0) {
      return max(0, b);
    }
    double sum = fr + sqrt(discriminant);
    double t = plusRoot ? sum / (2 * b) : 2 * (hs(p) - b) / sum;
    return t < -1 ? -fr : t > 1 ? fr : (1 - t * t) * max(0, b) + t * fr;
  }

  /** DHSDL where the base is dy, and DLSDL where it is -pd. */
  static double daiLiao(Products p, Constants c, double base) {
    return (p.gg() - abs(rgp(p))) / (c.get("mu") * abs(p.gd()) + base)
        - p.step() * p.step() * p.gd() / p.dy();
  }

  /** With z = y + k d, every product with z follows from those at hand. */
  static CgCoefficients zdk(Products p, Constants c) {
    double a = p.step();
    double k = a * c.get("d") * StrictMath.pow(p.pp(), c.get("r") / 2) + max(-p.dy() / p.dd(), 0);
    double gz = p.gy() + k * p.gd();
    double dz = p.dy() + k * p.dd();
    double zz = p.yy() + 2 * k * p.dy() + k * k * p.dd();
    double theta = 1 - (zz * p.gd() / dz - c.get("plus") * a * p.gd()) / gz;
    boolean usable = theta >= 0.25 + c.get("eta") && theta <= c.get("tau");
    return new CgCoefficients(usable ? theta : 1, gz / dz - zz / dz * (p.gd() / dz));
  }
}
