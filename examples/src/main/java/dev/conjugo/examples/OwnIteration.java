package dev.conjugo.examples;

import dev.conjugo.Backend;
import dev.conjugo.CompiledObjective;
import dev.conjugo.Objective;
import dev.conjugo.Vector;
import java.util.Locale;

/**
 * Newton's method with conjugate gradients, written on the public backend. -Dconjugo.backend
 * chooses scalar, simd or cuda, and no vector leaves it until the end.
 */
public final class OwnIteration {
  /** A chain of beads, each held by a stiffening spring. */
  private static final String ENERGY =
      """
      sum(i=2..m: (u[i] - u[i-1])^2)/2 + sum(i=1..m: cosh(u[i]) - sin(i)*u[i])
      over u[m]
      """;

  private static final int MOST_STEPS = 50;

  private OwnIteration() {}

  /** Optionally takes the number of beads, a million by default. */
  public static void main(String[] args) {
    try (Backend backend = Backend.open()) {
      double[] u =
          solve(backend, args.length > 0 ? Integer.parseInt(args[0]) : 1_000_000).toArray();
      System.out.printf(Locale.ROOT, "On %s, the first bead is at %.9f%n", backend.name(), u[0]);
    }
  }

  static Vector solve(Backend backend, int m) {
    CompiledObjective f = backend.compile(Objective.formula(ENERGY).with("m", m), m);
    Vector x = backend.zeros(m);
    Vector g = backend.zeros(m);
    for (int step = 0; step < MOST_STEPS; step++) {
      f.valueAndGradient(x, g);
      if (backend.normInf(g) <= 1e-11) {
        return x;
      }
      newtonStep(backend, f, x, g);
    }
    throw new IllegalStateException("Newton's method did not converge");
  }

  /** Solves H s = g to three digits and takes s off x. The residual takes the place of g. */
  private static void newtonStep(Backend backend, CompiledObjective f, Vector x, Vector r) {
    try (Vector s = backend.zeros(x.length());
        Vector d = backend.zeros(x.length());
        Vector hd = backend.zeros(x.length())) {
      backend.copy(r, d);
      double rr = backend.dot(r, r);
      for (double enough = 1e-6 * rr; rr > enough; ) {
        f.hessianProduct(x, d, hd);
        double alpha = rr / backend.dot(d, hd);
        backend.axpy(alpha, d, s);
        backend.axpy(-alpha, hd, r);
        double next = backend.dot(r, r);
        backend.scale(next / rr, d);
        backend.axpy(1, r, d);
        rr = next;
      }
      backend.axpy(-1, s, x);
    }
  }
}
