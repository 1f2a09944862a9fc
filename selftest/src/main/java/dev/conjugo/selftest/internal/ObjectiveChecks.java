package dev.conjugo.selftest.internal;

import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.compiler.bind.Formula;
import dev.conjugo.kernels.internal.data.Data;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianDiagonal;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.LaplacianStructure;
import dev.conjugo.kernels.internal.numerics.preconditioner.Safeguards;
import dev.conjugo.kernels.internal.numerics.workspace.BoundCallback;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.PerVariable;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.SecondLoop;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every pass of an iteration, on each structure of the formula language and on a callback. */
final class ObjectiveChecks {
  private static final int SIDE = 94;

  /** More than two chunks of a band. */
  private static final int N = SIDE * SIDE;

  /** Sums of N terms differ by their order, and the differences pass through several steps. */
  private static final double TOLERANCE = 1e-10;

  private static final Safeguards SAFEGUARDS = new Safeguards(0.5, 1.05, 0.75);

  /** Engines eliminate a band in different orders, and so agree only where no pivot is raised. */
  private static final Safeguards LOW_FLOORS = new Safeguards(1e6, 1.05, 0.75);

  private ObjectiveChecks() {}

  static List<Check> all() {
    return List.of(
        formula("a diagonal", "sum(i=1..n: exp(x[i]) - w*i/n*x[i] + (x[i] - y[i])^2)"),
        formula("pairs", "sum(i=1..n/2: (x[2*i] - w*x[2*i-1]^2)^2 + 9*(1 - x[2*i-1])^2)"),
        formula(
            "a chain", "sum(i=1..n: (x[i] - y[i])^2) + sum(i=2..n: sqrt(1 + (x[i] - x[i-1])^2))"),
        formula("offsets", "sum(i=1..n-m: x[i]^2*cos(x[i+m]) + 4*x[i]^2) where m = floor(n/3)"),
        formula(
            "a grid",
            "sum(j=1..p-1: sum(i=1..p-1: (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^4))"
                + " + sum(i=1..n: x[i]^2) where p = "
                + SIDE
                + "; z(i, j) = x[i + (j - 1)*p]"),
        formula(
            "a periodic surface",
            "sum(j=1..p: sum(i=1..p: (2 + cos(i))*sqrt(1 + (z(i+1, j) - z(i, j))^2 + (z(i, j+1) - z(i, j))^2)))"
                + " where p = sqrt(n); z(i, j) = x[mod(i - 1, p) + 1 + mod(j - 1, p)*p]"),
        formula(
            "a dense matrix",
            "sum(r=1..47: softplus(sum(j=1..188: y[j + (r-1)*188]*x[j]))) + sum(i=1..n: x[i]^2)"),
        formula(
            "a sparse matrix",
            "sum(r=1..99: softplus(sum(k=r*(r+1)/2..r*(r+3)/2: y[k]*x[col[k]]))) + sum(i=1..n: x[i]^2)"),
        formula(
            "all pairs",
            "sum(i=1..99: sum(j=i+1..100: 1/(1 + (x[i] - x[j])^2))) + sum(i=1..n: x[i]^2)"),
        formula("an arrow", "sum(i=1..n-1: (x[i]^2 + x[n]^2/n)^2 + (x[i] - x[1]/n)^2)"),
        formula("global sums", "sum(i=1..n: (x[i] - y[i])^2) + sum(i=1..n: x[i]^2)^2/n"),
        formula("prefix sums", "sum(i=1..n: x[i]^2 + (sum(j=1..i: x[j])/n - y[i])^2)"),
        formula("branches", "sum(i=1..n: x[i]^2 + if(x[i] > 0, x[i]^2.5, max(x[i], -w)^2))"),
        formula("indices from data", "sum(i=1..n: x[i]^2 + (x[col[i]] - w*x[mod(3*i, n) + 1])^2)"),
        formula(
            "a solid on triangles",
            """
    sum(e=1..n/2-48: (D(e, 1, 1) + 1)^2 + (D(e, 47, 2) + 1)^2 + (D(e, 1, 2) + D(e, 47, 1))^2/2 + cos(D(e, 1, 1)*D(e, 47, 2)))
      + sum(a=1..n/2: u[a, 1]^2 + u[a, 2]^2)/50
    over u[n/2, 2] where D(e, k, c) = u[node(e + k), c] - u[node(e), c]; node(a) = mod(3*a, n/2) + 1
    """),
        formula(
            "a plate",
            "sum(i=2..p-1: sum(j=2..p-1: (u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4*u[i, j])^2)) + sum(k=1..n: u[k]^2)/9 over u[p, p] where p = sqrt(n)"),
        check("a callback", ObjectiveChecks::callback),
        check(
            "pairs under constraints",
            () -> constrained(plan("sum(i=1..n/2: (x[2*i] - x[2*i-1]^2)^2 + x[2*i]^2)"))),
        check(
            "a chain under constraints",
            () ->
                constrained(plan("sum(i=1..n: (x[i] - y[i])^2) + sum(i=2..n: (x[i] - x[i-1])^2)"))),
        check("a callback under constraints", () -> constrained(callback())));
  }

  private static BoundObjective callback() {
    return new BoundCallback(N, engine -> ObjectiveChecks::quartic);
  }

  private static BoundObjective constrained(BoundObjective smooth) {
    double[] lower = Arrays.stream(Samples.real(N, 4)).map(value -> -Math.abs(value)).toArray();
    return smooth.under(
        new BoundsAndPenalty(PerVariable.of(lower), PerVariable.of(0.7), PerVariable.of(0.2)));
  }

  private static Check formula(String structure, String text) {
    return check(structure, () -> plan(text));
  }

  private static BoundObjective plan(String text) {
    Formula formula = Formula.parse(text);
    var parameters = new HashMap<>(Map.of("w", 0.3));
    double[] columns = new Random(1).ints(N, 1, N + 1).asDoubleStream().toArray();
    var data = new HashMap<>(Map.of("y", Samples.real(N, 2), "col", columns));
    parameters.keySet().retainAll(formula.parameters());
    data.keySet().retainAll(formula.arrays());
    return new PlannedFormula(Planner.plan(formula, N, parameters, Data.of(data)));
  }

  private static Check check(String objective, Supplier<BoundObjective> target) {
    return new Check(
        "iterating on " + objective + " agrees with scalar",
        engine -> {
          Map<String, double[]> actual = iterate(engine, target.get());
          try (Engine scalar = Conformance.scalar()) {
            iterate(scalar, target.get())
                .forEach((what, expected) -> compare(what, actual.get(what), expected));
          }
        });
  }

  /** A CG step, a quasi-Newton step and a preconditioned solve; all that they report, by name. */
  private static Map<String, double[]> iterate(Engine engine, BoundObjective target) {
    var seen = new LinkedHashMap<String, double[]>();
    Workspace space = target.open(engine, Samples.real(N, 3));
    note(seen, "the start", space.evaluate());
    note(seen, "steepest descent", space.setDirection(new double[] {-1}, List.of(space.g()), 0.02));
    Trial partial = space.probeSlope(0.03);
    seen.put("f and the slope alone", new double[] {partial.f(), partial.gd()});
    note(seen, "the first probe", space.probe(0.02));
    note(seen, "the second probe", space.probe(0.01));
    note(seen, "the CG direction", space.advance(0.01, 1, 0.5, 0.005));
    note(seen, "the probe after it", space.probe(0.005));

    Vector s = engine.allocate(N);
    Vector y = engine.allocate(N);
    double[][] products = space.move(0.005, s, y, List.of(s, y));
    seen.put("the products with g", products[0]);
    seen.put("the products with y", products[1]);
    seen.put("x", values(space, space.x()));
    seen.put("g", values(space, space.g()));
    seen.put("y", values(space, y));
    double[][] ys = {{3}, {0.5, 2}};
    var loop = new SecondLoop(space.g(), List.of(y, s), new double[] {0.25, -2}, ys, 0.75);
    double[] weights = {-0.75, 0, 0, 0.125};
    note(
        seen,
        "the direction of a second loop",
        space.setDirection(weights, List.of(space.g(), s, y, space.d()), loop, 1e-4));
    note(seen, "the probe along it", space.probe(1e-4));
    FullHessian.of(target)
        .ifPresent(
            hessian -> {
              hessian.open(space).multiply(space.d(), y);
              seen.put("the Hessian times d", values(space, y));
            });
    var preconditioners = new TreeMap<String, Preconditioner>();
    HessianStructure.of(target)
        .ifPresent(
            h ->
                preconditioners.put(
                    "the band", h.open(space, h.bandwidth() > 0 ? LOW_FLOORS : SAFEGUARDS)));
    HessianDiagonal.of(target)
        .ifPresent(h -> preconditioners.put("the diagonal", h.open(space, SAFEGUARDS)));
    LaplacianStructure.of(target)
        .ifPresent(h -> preconditioners.put("multigrid", h.open(space, SAFEGUARDS)));
    preconditioners.forEach(
        (name, preconditioner) -> {
          // The second update replaces what the first one built.
          preconditioner.update();
          preconditioner.update();
          preconditioner.apply(space.g(), s);
          seen.put("the gradient under " + name, values(space, s));
        });
    return seen;
  }

  private static void note(Map<String, double[]> seen, String what, Trial trial) {
    seen.put("f at " + what, new double[] {trial.f()});
    seen.put("max |g| at " + what, new double[] {trial.gMax()});
    seen.put(
        "gd, gg, gy, yy at " + what, new double[] {trial.gd(), trial.gg(), trial.gy(), trial.yy()});
  }

  private static void note(Map<String, double[]> seen, String what, DirectionProducts products) {
    seen.put("gd, dd of " + what, new double[] {products.gd(), products.dd()});
  }

  private static double[] values(Workspace space, Vector vector) {
    double[] values = new double[N];
    space.read(vector, values);
    return values;
  }

  private static void compare(String what, double @Nullable [] actual, double[] expected) {
    if (actual == null) {
      throw new Mismatch(what + " is missing");
    }
    double largest = 0;
    for (double value : expected) {
      largest = Math.max(largest, Math.abs(value));
    }
    Mismatch.require(largest > 0 && Double.isFinite(largest), what + " is degenerate on scalar");
    Mismatch.near(what, actual, expected, TOLERANCE * largest);
  }

  private static double quartic(double[] x, double[] gradient) {
    double f = 0;
    for (int k = 0; k < x.length; k++) {
      double square = x[k] * x[k];
      f += square * square + x[k];
      gradient[k] = 4 * square * x[k] + 1;
    }
    return f;
  }
}
