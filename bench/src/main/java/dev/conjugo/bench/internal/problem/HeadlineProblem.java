package dev.conjugo.bench.internal.problem;

import dev.conjugo.bench.internal.Unmeasured;
import dev.conjugo.internal.Ids;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The headline problems in plain Java, for peers and callbacks, and to check answers. */
public enum HeadlineProblem {
  EXT_ROSENBROCK {
    @Override
    public double evaluate(double[] x, double[] g) {
      double f = 0;
      for (int i = 0; i < x.length; i += 2) {
        double u = x[i];
        double a = x[i + 1] - u * u;
        f += 100 * a * a + square(1 - u);
        g[i] = -400 * u * a - 2 * (1 - u);
        g[i + 1] = 200 * a;
      }
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length; i += 2) {
        f += 100 * square(x[i + 1] - square(x[i])) + square(1 - x[i]);
      }
      return f;
    }
  },

  EXT_POWELL {
    @Override
    public double evaluate(double[] x, double[] g) {
      double f = 0;
      for (int i = 0; i < x.length; i += 4) {
        double a = x[i] + 10 * x[i + 1];
        double b = x[i + 2] - x[i + 3];
        double c = x[i + 1] - 2 * x[i + 2];
        double d = x[i] - x[i + 3];
        f += a * a + 5 * b * b + cube(c) * c + 10 * cube(d) * d;
        g[i] = 2 * a + 40 * cube(d);
        g[i + 1] = 20 * a + 4 * cube(c);
        g[i + 2] = 10 * b - 8 * cube(c);
        g[i + 3] = -10 * b - 40 * cube(d);
      }
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length; i += 4) {
        f +=
            square(x[i] + 10 * x[i + 1])
                + 5 * square(x[i + 2] - x[i + 3])
                + square(square(x[i + 1] - 2 * x[i + 2]))
                + 10 * square(square(x[i] - x[i + 3]));
      }
      return f;
    }
  },

  EXT_BEALE {
    @Override
    public double evaluate(double[] x, double[] g) {
      double f = 0;
      for (int i = 0; i < x.length; i += 2) {
        double u = x[i];
        double v = x[i + 1];
        double a = 1.5 - u * (1 - v);
        double b = 2.25 - u * (1 - square(v));
        double c = 2.625 - u * (1 - cube(v));
        f += a * a + b * b + c * c;
        g[i] = -2 * (a * (1 - v) + b * (1 - square(v)) + c * (1 - cube(v)));
        g[i + 1] = 2 * u * (a + v * (2 * b + 3 * c * v));
      }
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length; i += 2) {
        double u = x[i];
        double v = x[i + 1];
        f +=
            square(1.5 - u * (1 - v))
                + square(2.25 - u * (1 - square(v)))
                + square(2.625 - u * (1 - cube(v)));
      }
      return f;
    }
  },

  RAYDAN_2 {
    @Override
    public double evaluate(double[] x, double[] g) {
      double f = 0;
      for (int i = 0; i < x.length; i++) {
        double e = Math.exp(x[i]);
        f += e - x[i];
        g[i] = e - 1;
      }
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (double u : x) {
        f += Math.exp(u) - u;
      }
      return f;
    }
  },

  ENGVAL1 {
    @Override
    public double evaluate(double[] x, double[] g) {
      int last = x.length - 1;
      double f = 0;
      double left = 0;
      for (int i = 0; i < last; i++) {
        double right = square(x[i]) + square(x[i + 1]);
        f += right * right - 4 * x[i] + 3;
        g[i] = 4 * x[i] * (left + right) - 4;
        left = right;
      }
      g[last] = 4 * x[last] * left;
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length - 1; i++) {
        f += square(square(x[i]) + square(x[i + 1])) - 4 * x[i] + 3;
      }
      return f;
    }
  },

  GEN_TRIDIAGONAL_1 {
    @Override
    public double evaluate(double[] x, double[] g) {
      int last = x.length - 1;
      double f = 0;
      double fromLeft = 0;
      for (int i = 0; i < last; i++) {
        double a = x[i] + x[i + 1] - 3;
        double b = x[i] - x[i + 1] + 1;
        f += a * a + cube(b) * b;
        g[i] = fromLeft + 2 * a + 4 * cube(b);
        fromLeft = 2 * a - 4 * cube(b);
      }
      g[last] = fromLeft;
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length - 1; i++) {
        f += square(x[i] + x[i + 1] - 3) + square(square(x[i] - x[i + 1] + 1));
      }
      return f;
    }
  },

  LIARWHD {
    @Override
    public double evaluate(double[] x, double[] g) {
      double tip = x[0];
      double f = 0;
      double pull = 0;
      for (int i = 0; i < x.length; i++) {
        double a = square(x[i]) - tip;
        f += 4 * a * a + square(x[i] - 1);
        pull += a;
        g[i] = 16 * a * x[i] + 2 * (x[i] - 1);
      }
      g[0] -= 8 * pull;
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (double u : x) {
        f += 4 * square(u * u - x[0]) + square(u - 1);
      }
      return f;
    }
  },

  DQDRTIC {
    @Override
    public double evaluate(double[] x, double[] g) {
      int n = x.length;
      double f = 0;
      for (int i = 2; i < n - 2; i++) {
        f += 201 * square(x[i]);
        g[i] = 402 * x[i];
      }
      for (int i = 0; i < n; i = i == 1 ? Math.max(2, n - 2) : i + 1) {
        double weight = (i < n - 2 ? 1 : 0) + (i >= 1 && i < n - 1 ? 100 : 0) + (i >= 2 ? 100 : 0);
        f += weight * square(x[i]);
        g[i] = 2 * weight * x[i];
      }
      return f;
    }

    @Override
    public double value(double[] x) {
      double f = 0;
      for (int i = 0; i < x.length - 2; i++) {
        f += square(x[i]) + 100 * (square(x[i + 1]) + square(x[i + 2]));
      }
      return f;
    }
  };

  /** Returns the value and fills the gradient, in one pass. */
  public abstract double evaluate(double[] x, double[] g);

  /** The value alone, for a search that uses no slopes. */
  public abstract double value(double[] x);

  /** Its id in the catalogue. */
  public String id() {
    return Ids.of(this);
  }

  /** The largest gradient entry at x; NaN if any is. */
  public double gradientNorm(double[] x) {
    double[] g = new double[x.length];
    evaluate(x, g);
    return Arrays.stream(g).map(Math::abs).reduce(0, Math::max);
  }

  public static List<String> ids() {
    return Arrays.stream(values()).map(HeadlineProblem::id).toList();
  }

  public static Optional<HeadlineProblem> find(String id) {
    return Arrays.stream(values()).filter(problem -> problem.id().equals(id)).findFirst();
  }

  public static HeadlineProblem of(String id) {
    return find(id)
        .orElseThrow(() -> Unmeasured.unavailable(id + " has no hand-written gradient."));
  }

  private static double square(double a) {
    return a * a;
  }

  private static double cube(double a) {
    return a * a * a;
  }
}
