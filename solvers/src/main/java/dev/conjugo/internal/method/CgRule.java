package dev.conjugo.internal.method;

import dev.conjugo.InnerProducts;

/** The coefficients of a conjugate direction, -theta g + beta d. */
@FunctionalInterface
public interface CgRule {
  /** A method's parameters by name, and its search's {@code sigma}. */
  @FunctionalInterface
  interface Constants {
    double get(String name);
  }

  /** Beta alone. */
  @FunctionalInterface
  interface Beta {
    double of(InnerProducts p, Constants constants);
  }

  /** The direction -theta g + beta d. */
  record CgCoefficients(double theta, double beta) {
    public static final CgCoefficients STEEPEST = new CgCoefficients(1, 0);

    public double slope(InnerProducts p) {
      return -theta * p.gg() + beta * p.gd();
    }

    public double lengthSquared(InnerProducts p) {
      return theta * theta * p.gg() - 2 * theta * beta * p.gd() + beta * beta * p.dd();
    }
  }

  /** How theta follows from beta. */
  enum Form {
    PLAIN,
    PROJECTED;

    CgRule of(Beta rule) {
      return (p, constants) -> {
        double beta = rule.of(p, constants);
        return new CgCoefficients(this == PLAIN ? 1 : 1 + beta * p.gd() / p.gg(), beta);
      };
    }
  }

  CgCoefficients turn(InnerProducts p, Constants constants);
}
