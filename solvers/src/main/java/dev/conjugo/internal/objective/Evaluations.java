package dev.conjugo.internal.objective;

import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.hessian.DifferencedHessian;
import dev.conjugo.kernels.internal.hessian.FullHessian;
import dev.conjugo.kernels.internal.hessian.HessianOperator;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.LazyVectors;
import dev.conjugo.kernels.internal.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/**
 * An objective's derivatives at vectors of an engine, which are in the user's order of variables.
 */
public final class Evaluations {
  private final BoundObjective objective;
  private final Workspace workspace;
  private final LazyVectors work;
  private @Nullable HessianOperator hessian;

  /** Leaves out any bounds. */
  public Evaluations(Engine engine, ObjectiveSpec spec, int n) {
    objective = spec.bind(n, CallMonitor.none());
    engine.requireMemory(objective.bytes(), objective.givenBytes());
    workspace = objective.open(engine, new double[n]);
    work = new LazyVectors(workspace);
  }

  public double value(Vector x) {
    return workspace.gradientAt(ownOrder(x), work.get(1));
  }

  public double valueAndGradient(Vector x, Vector gradient) {
    if (workspace.isInUserOrder()) {
      return workspace.gradientAt(x, gradient);
    }
    double f = value(x);
    workspace.reorder(work.get(1), gradient, true);
    return f;
  }

  public void hessianProduct(Vector x, Vector v, Vector product) {
    if (hessian == null) {
      hessian =
          FullHessian.of(objective)
              .<HessianOperator>map(exact -> exact.open(workspace))
              .orElseGet(() -> new DifferencedHessian(workspace, () -> {}));
    }
    workspace.reorder(x, workspace.x(), false);
    if (hessian instanceof DifferencedHessian) {
      if (workspace.engine().normInf(v) == 0) {
        workspace.copy(v, product);
        return;
      }
      workspace.valueAndGradient();
    }
    hessian.update();
    hessian.multiply(ownOrder(v), work.get(1));
    workspace.reorder(work.get(1), product, true);
  }

  private Vector ownOrder(Vector vector) {
    if (workspace.isInUserOrder()) {
      return vector;
    }
    workspace.reorder(vector, work.get(0), false);
    return work.get(0);
  }
}
