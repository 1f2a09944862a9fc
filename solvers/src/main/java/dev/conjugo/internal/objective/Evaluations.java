package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.compiler.Plan;
import dev.conjugo.kernels.internal.compiler.Planner;
import dev.conjugo.kernels.internal.data.SparseMatrix;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.ScopedEngine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.DifferencedHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianOperator;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.PlannedFormula;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An objective's derivatives at vectors of an engine, which are in the user's order of variables.
 */
public final class Evaluations {
  private final Engine engine;
  private final int n;
  private ObjectiveSpec spec;

  /** The version that the plan holds, and the names that were set since. */
  private ObjectiveSpec planned;

  private final Set<String> names = new HashSet<>();
  private @Nullable Plan plan;
  private Bound bound;

  /** What one plan takes on the engine. */
  private static final class Bound {
    final ScopedEngine scope;
    final BoundObjective objective;
    final Workspace workspace;
    final LazyVectors work;
    @Nullable HessianOperator hessian;

    Bound(Engine engine, BoundObjective objective) {
      this.objective = objective;
      engine.requireMemory(objective.bytes(), objective.givenBytes());
      scope = new ScopedEngine(engine);
      workspace = objective.open(scope, new double[objective.size()]);
      work = new LazyVectors(workspace);
    }
  }

  /** Leaves out any bounds. */
  public Evaluations(Engine engine, ObjectiveSpec spec, int n) {
    this.engine = engine;
    this.spec = spec;
    this.n = n;
    planned = spec;
    bound = new Bound(engine, spec.bind(n, CallMonitor.none()));
  }

  public void set(String name, UnaryOperator<FormulaSpec> change) {
    spec = change.apply(FormulaSpec.of(spec, name));
    names.add(name);
  }

  /** The first change plans again, with the numbers left open. */
  private Workspace workspace() {
    if (!names.isEmpty()) {
      var formula = (FormulaSpec) spec;
      Plan last = plan;
      plan = null;
      Set<SparseMatrix> rewritten =
          last == null ? null : formula.refill(last, (FormulaSpec) planned, names).orElse(null);
      if (rewritten == null) {
        last = Planner.plan(formula.bind(n, true), false, Planner.Listener.NONE);
        bound.scope.close();
        bound = new Bound(engine, new PlannedFormula(last));
      } else {
        ((FormulaWorkspace) bound.workspace).refill(rewritten);
      }
      plan = last;
      planned = spec;
      names.clear();
    }
    return bound.workspace;
  }

  public double value(Vector x) {
    Workspace workspace = workspace();
    return workspace.gradientAt(ownOrder(x), bound.work.get(1));
  }

  public double valueAndGradient(Vector x, Vector gradient) {
    Workspace workspace = workspace();
    if (workspace.isInUserOrder()) {
      return workspace.gradientAt(x, gradient);
    }
    double f = value(x);
    workspace.reorder(bound.work.get(1), gradient, true);
    return f;
  }

  public void hessianProduct(Vector x, Vector v, Vector product) {
    Workspace workspace = workspace();
    if (bound.hessian == null) {
      bound.hessian =
          FullHessian.of(bound.objective)
              .<HessianOperator>map(exact -> exact.open(workspace))
              .orElseGet(() -> new DifferencedHessian(workspace, () -> {}));
    }
    workspace.reorder(x, workspace.x(), false);
    if (bound.hessian instanceof DifferencedHessian) {
      if (workspace.engine().normInf(v) == 0) {
        workspace.copy(v, product);
        return;
      }
      workspace.valueAndGradient();
    }
    bound.hessian.update();
    bound.hessian.multiply(ownOrder(v), bound.work.get(1));
    workspace.reorder(bound.work.get(1), product, true);
  }

  private Vector ownOrder(Vector vector) {
    Workspace workspace = workspace();
    if (workspace.isInUserOrder()) {
      return vector;
    }
    workspace.reorder(vector, bound.work.get(0), false);
    return bound.work.get(0);
  }
}
