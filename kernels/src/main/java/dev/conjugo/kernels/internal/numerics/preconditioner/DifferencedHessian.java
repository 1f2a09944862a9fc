package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.BoundsAndPenalty;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.ArrayList;
import java.util.List;

/**
 * H v as a difference of the gradient, for an objective without second derivatives. It steps
 * against v, which in truncated Newton leads downhill, so that it seldom passes over a point lower
 * than x.
 */
public final class DifferencedHessian implements HessianOperator {
  /** The root of the machine epsilon, where the errors of rounding and of truncation are alike. */
  private static final double RELATIVE_STEP = 0x1p-26;

  private final Workspace workspace;
  private final Runnable permitEvaluation;
  private final Vector point;

  /**
   * Under constraints: a point that is clear of the bounds by one step, and the smooth gradient
   * there.
   */
  private final List<Vector> inside = new ArrayList<>();

  private double length;

  public DifferencedHessian(Workspace workspace, Runnable permitEvaluation) {
    this.workspace = workspace;
    this.permitEvaluation = permitEvaluation;
    point = workspace.borrow();
    while (1 + inside.size() < vectors(workspace.constraints())) {
      inside.add(workspace.borrow());
    }
  }

  public static int vectors(BoundsAndPenalty constraints) {
    return constraints.isNone() ? 1 : 3;
  }

  @Override
  public void update() {
    length = RELATIVE_STEP * (1 + workspace.engine().normInf(workspace.x()));
    if (!inside.isEmpty()) {
      workspace.point(0, inside.get(0));
      workspace.moveInside(inside.get(0), length);
      permitEvaluation.run();
      workspace.gradientAt(inside.get(0), inside.get(1));
    }
  }

  @Override
  public void multiply(Vector v, Vector product) {
    List<Vector> base = inside.isEmpty() ? List.of(workspace.x(), workspace.g()) : inside;
    double step = -length / workspace.engine().normInf(v);
    workspace.combine(point, new double[] {1, step}, List.of(base.get(0), v));
    workspace.moveInside(point, 0);
    workspace.gradientAt(point, product);
    workspace.combine(product, new double[] {1 / step, -1 / step}, List.of(product, base.get(1)));
  }
}
