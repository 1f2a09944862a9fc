package dev.conjugo.internal.method;

import static java.lang.Math.abs;
import static java.lang.Math.max;
import static java.lang.Math.min;
import static java.lang.Math.sqrt;

import dev.conjugo.InnerProducts;
import dev.conjugo.internal.method.CgRule.CgCoefficients;
import dev.conjugo.internal.method.CgRule.Constants;
import dev.conjugo.internal.method.CgRule.Form;

/** The papers' formulas. */
final class Betas {
  private Betas() {}

  /** One switch, not a lambda for each rule: forty lambdas would slow a fresh JVM's start. */
  static CgRule rule(String id, Form form) {
    return form.of((p, constants) -> beta(id, p, constants));
  }

  private static double beta(String id, InnerProducts p, Constants c) {
    double fr = p.gg() / p.pp();
    double dy = p.gg() / p.dy();
    double cd = -p.gg() / p.pd();
    double prp = p.gy() / p.pp();
    double hs = p.gy() / p.dy();
    double ls = -p.gy() / p.pd();
    double rgp = sqrt(fr) * p.gp();
    double star = prp + 2 * p.gp() / p.pp();
    return switch (id) {
      case "fr", "mfr" -> fr;
      case "dy", "mdy" -> dy;
      case "cd" -> cd;
      case "prp" -> prp;
      case "hs" -> hs;
      case "ls" -> ls;
      case "prp+" -> max(0, prp);
      case "ts" -> 0 <= prp && prp <= fr ? prp : fr;
      case "hus", "nh1" -> max(0, min(prp, fr));
      case "gn" -> max(-fr, min(prp, fr));
      case "ls-cd", "mlscd", "bfgs-cg" -> max(0, min(ls, cd));
      case "hdy" -> max(-(1 - c.get("sigma")) / (1 + c.get("sigma")) * dy, min(hs, dy));
      case "hdyz", "nh2" -> max(0, min(hs, dy));
      case "ccomb" -> ccomb(p, prp);
      case "wyl" -> (p.gg() - rgp) / p.pp();
      case "ywh" -> (p.gg() - rgp) / p.dy();
      case "yhm" -> 0 <= p.gp() && p.gp() <= p.gg() ? prp : (p.gg() - rgp) / p.pp();
      case "jhj" -> (p.gg() - max(0, rgp)) / max(p.pp(), p.dy());
      case "azprp" ->
          p.gg() > abs(p.gp())
              ? prp
              : max(0, (p.gg() - p.step() * sqrt(p.dd() / p.yy()) * abs(p.gp())) / p.pp());
      case "pkt" -> (0 < p.gp() && p.gp() < p.gg() ? p.gy() : p.gg()) / max(p.dy(), -p.pd());
      case "hq+" -> quadraticHybrid(prp, fr, hs, true);
      case "hq-" -> quadraticHybrid(prp, fr, hs, false);
      case "mgw" -> max(0, min(fr, min(prp, star)));
      case "nkt" -> quadraticHybrid(star, fr, hs, false);
      case "dy-family" -> p.gg() / (c.get("lambda") * p.pp() + (1 - c.get("lambda")) * p.dy());
      case "ls-dy" -> (1 - c.get("gamma")) * ls + c.get("gamma") * dy;
      case "dl" -> hs - c.get("t") * p.step() * p.gd() / p.dy();
      case "dhsdl" -> daiLiao(p, rgp, c, p.dy());
      case "dlsdl" -> daiLiao(p, rgp, c, -p.pd());
      case "mmdl" -> max(0, min(daiLiao(p, rgp, c, p.dy()), daiLiao(p, rgp, c, -p.pd())));
      case "hz" ->
          max(
              (p.gy() - 2 * p.yy() * p.gd() / p.dy()) / p.dy(),
              -1 / (sqrt(p.dd()) * min(0.01, sqrt(p.pp()))));
      // After an exact step gd is only rounding, and the quotient is as undefined as at 0.
      case "bfgs-cg-ibrahim" -> abs(p.gd()) > -1e-8 * p.pd() ? p.gp() / p.gd() : Double.NaN;
      default -> throw new IllegalArgumentException("No rule " + id);
    };
  }

  private static double ccomb(InnerProducts p, double prp) {
    double ys = p.step() * p.dy();
    double denominator = p.gy() * ys - p.gg() * p.pp();
    double t = denominator == 0 ? 0 : max(0, min(1, (p.gy() * ys - p.gy() * p.pp()) / denominator));
    return p.step() * ((1 - t) * prp + t * p.gg() / ys);
  }

  private static double quadraticHybrid(double b, double fr, double hs, boolean plusRoot) {
    double discriminant = fr * fr - 4 * b * (hs - b);
    if (discriminant < 0) {
      return max(0, b);
    }
    double sum = fr + sqrt(discriminant);
    double t = plusRoot ? sum / (2 * b) : 2 * (hs - b) / sum;
    return t < -1 ? -fr : t > 1 ? fr : (1 - t * t) * max(0, b) + t * fr;
  }

  private static double daiLiao(InnerProducts p, double rgp, Constants c, double base) {
    return (p.gg() - abs(rgp)) / (c.get("mu") * abs(p.gd()) + base)
        - p.step() * p.step() * p.gd() / p.dy();
  }

  /** With z = y + k d, every product with z follows from those at hand. */
  static CgCoefficients zdk(InnerProducts p, Constants c) {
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
