package dev.conjugo.internal.method;

/** Makes the coefficients of a conjugate direction from the inner products after a step. */
@FunctionalInterface
public interface CgRule {
  CgCoefficients coefficients(Products p, Constants constants);

  /** A method's parameters by name, and its search's {@code sigma}. */
  @FunctionalInterface
  interface Constants {
    double get(String name);
  }

  /** Beta alone. */
  @FunctionalInterface
  interface Beta {
    double of(Products p, Constants constants);
  }

  /** How theta follows from beta: it is 1, or such that the slope is -gg. */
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
}
