package dev.conjugo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A seeded |A x - y|^2/2 - barrier sum(log x) under constraints, as a formula and by hand. */
public final class BoundedProblem {
  private static final double INF = Double.POSITIVE_INFINITY;

  public enum Kind {
    /** Some bounds are infinite, and some equal. */
    BOX,
    NON_NEGATIVE,
    /** The unconstrained minimum lies on many of the bounds. */
    DEGENERATE,
    CORNER,
    /** f is infinite at the lower bound. */
    BARRIER,
    LASSO,
    LASSO_IN_A_BOX
  }

  private final String name;
  private final int n;
  private final double[] matrix;
  private final double[] y;
  private final double barrier;
  private final double[] lower;
  private final double[] upper;
  private final double[] weights;
  private final double[] start;

  public BoundedProblem(Kind kind, int seed, int n) {
    var random = new SplittableRandom(seed);
    this.n = n;
    name = kind + " " + seed;
    matrix = random.doubles(2L * n * n, -1, 1).map(entry -> entry / Math.sqrt(n)).toArray();
    double[] free = random.doubles(n, -2, 2).toArray();
    y = product(free);
    barrier = kind == Kind.BARRIER ? 0.05 : 0;
    start = random.doubles(n, kind == Kind.BARRIER ? 0.1 : -3, 3).toArray();
    lower = new double[n];
    upper = new double[n];
    weights = new double[n];
    for (int i = 0; i < n; i++) {
      double edge = random.nextDouble(-1, 1);
      int choice = random.nextInt(5);
      lower[i] =
          switch (kind) {
            case BOX, LASSO_IN_A_BOX -> choice == 0 ? -INF : edge;
            case NON_NEGATIVE, BARRIER -> 0;
            case DEGENERATE -> choice < 3 ? free[i] : -INF;
            case CORNER -> -1e-3;
            case LASSO -> -INF;
          };
      upper[i] =
          switch (kind) {
            case BOX, LASSO_IN_A_BOX -> choice == 1 ? INF : edge + (choice == 2 ? 0 : 1);
            case CORNER -> 1e-3;
            default -> INF;
          };
      weights[i] =
          (kind == Kind.LASSO || kind == Kind.LASSO_IN_A_BOX) && choice > 0
              ? random.nextDouble()
              : 0;
    }
  }

  public double[] start() {
    return start;
  }

  public Objective formula() {
    String fit = "sum(r=1..2*n: (sum(j=1..n: A[r, j]*x[j]) - y[r])^2)/2";
    return constrained(
        Objective.formula(barrier > 0 ? fit + " - sum(j=1..n: log(x[j]))*" + barrier : fit)
            .with("A", Matrix.dense(2 * n, n, matrix))
            .with("y", y));
  }

  /** It fails the test if it is called outside the bounds. */
  public Objective callback() {
    return constrained(
        Objective.of(
            (x, g) -> {
              if (IntStream.range(0, n).anyMatch(i -> !(lower[i] <= x[i] && x[i] <= upper[i]))) {
                throw new AssertionError(name + " is evaluated outside its bounds");
              }
              return smooth(x, g);
            }));
  }

  public void assertSolved(Result result, double tolerance) {
    double[] x = result.x();
    double[] g = new double[n];
    double f = smooth(x, g);
    int atBounds = 0;
    assertThat(result.converged()).as("%s: %s", name, result).isTrue();
    for (int i = 0; i < n; i++) {
      assertThat(violation(x[i], g[i], lower[i], upper[i], weights[i]))
          .as(name)
          .isLessThan(tolerance + 1e-13);
      f += weights[i] * Math.abs(x[i]);
      atBounds += x[i] == lower[i] || x[i] == upper[i] ? 1 : 0;
    }
    assertThat(result.f()).as(name).isCloseTo(f, within(1e-12 * (1 + Math.abs(f))));
    assertThat(result.variablesAtBounds()).as(name).isEqualTo(atBounds);
  }

  /** How steeply f falls to the left or to the right of x, where it may move. */
  static double violation(double x, double g, double lower, double upper, double weight) {
    if (x < lower || x > upper) {
      return INF;
    }
    double rightward = x < upper ? -(g + (x >= 0 ? weight : -weight)) : 0;
    double leftward = x > lower ? g + (x > 0 ? weight : -weight) : 0;
    return Math.max(rightward, leftward);
  }

  private Objective constrained(Objective smooth) {
    Objective bounded = smooth.within(lower, upper);
    return Functions.largest(weights) > 0 ? bounded.plusL1(weights) : bounded;
  }

  private double smooth(double[] x, double[] g) {
    double[] fitted = product(x);
    double f = 0;
    for (int j = 0; j < n; j++) {
      f -= barrier > 0 ? barrier * Math.log(x[j]) : 0;
      g[j] = barrier > 0 ? -barrier / x[j] : 0;
    }
    for (int r = 0; r < fitted.length; r++) {
      double residual = fitted[r] - y[r];
      f += residual * residual / 2;
      for (int j = 0; j < n; j++) {
        g[j] += matrix[r * n + j] * residual;
      }
    }
    return f;
  }

  private double[] product(double[] x) {
    double[] product = new double[2 * n];
    for (int k = 0; k < matrix.length; k++) {
      product[k / n] += matrix[k] * x[k % n];
    }
    return product;
  }
}
