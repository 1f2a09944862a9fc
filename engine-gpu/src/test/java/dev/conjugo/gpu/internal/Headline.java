package dev.conjugo.gpu.internal;

import dev.conjugo.Method;
import dev.conjugo.Minimizer;
import dev.conjugo.Objective;
import dev.conjugo.Result;
import dev.conjugo.compare.TestProblem;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.ir.Box;
import dev.conjugo.kernels.internal.ir.Stencil;
import dev.conjugo.kernels.internal.numerics.multigrid.LaplacianLevel;
import dev.conjugo.kernels.internal.numerics.multigrid.Multigrid;
import dev.conjugo.kernels.internal.numerics.multigrid.StencilLaplacian;
import dev.conjugo.problems.internal.Catalogue;
import dev.conjugo.problems.internal.Starts;
import java.util.List;
import java.util.stream.IntStream;

/** The problems and methods that the project is measured by. */
final class Headline {
  static final List<String> PROBLEMS =
      List.of(
          "ext-rosenbrock",
          "ext-powell",
          "ext-beale",
          "raydan-2",
          "engval1",
          "gen-tridiagonal-1",
          "liarwhd",
          "dqdrtic");

  static final List<Method> METHODS =
      List.of(Method.PKT, Method.CCOMB, Method.BFGS_CG, Method.LBFGS, Method.AUTO);

  private Headline() {}

  static Minimizer.Builder on(String backend, Method method) {
    return Minimizer.builder().backend(backend).method(method);
  }

  static Objective objective(String id) {
    return Objective.formula(Catalogue.find(id).formula());
  }

  static double[] start(String id, int n) {
    return Starts.perturb(Catalogue.find(id).start(n), 0.1);
  }

  /** Any built-in problem, with its data. A test function's start is perturbed. */
  static Result solveWithData(Minimizer.Builder settings, String id, int n) {
    TestProblem problem = TestProblem.builtIn(id).at(n);
    return settings
        .build()
        .minimize(
            problem.objective(),
            problem.perturbed(problem.usualSize().isPresent() ? 0 : 0.1).start(n));
  }

  static Result solve(Minimizer.Builder settings, String id, int n) {
    return settings.build().minimize(objective(id), start(id, n));
  }

  /** For the five-point stencil on a square grid, before its first update. */
  static Multigrid poisson(Engine engine, int side) {
    int n = side * side;
    double[] across =
        IntStream.range(0, n).mapToDouble(k -> k % side == side - 1 ? 0 : 1).toArray();
    double[] up = IntStream.range(0, n).mapToDouble(k -> k + side < n ? 1 : 0).toArray();
    var stencil =
        new Stencil(
            Box.origin(2).with(0, 0, side).with(1, 0, side), List.of(List.of(1, 0), List.of(0, 1)));
    var laplacian =
        new StencilLaplacian(
            engine, stencil, engine.allocate(n), List.of(engine.adopt(across), engine.adopt(up)));
    laplacian.makeDefinite(0, 1);
    return new Multigrid(new LaplacianLevel(laplacian));
  }

  /** The extended Rosenbrock function on a range of pairs, written by hand. */
  static double rosenbrock(double[] x, double[] gradient, int from, int to) {
    double f = 0;
    for (int k = from; k < to; k += 2) {
      double valley = x[k + 1] - x[k] * x[k];
      f += 100 * valley * valley + (1 - x[k]) * (1 - x[k]);
      gradient[k] = -400 * valley * x[k] - 2 * (1 - x[k]);
      gradient[k + 1] = 200 * valley;
    }
    return f;
  }
}
