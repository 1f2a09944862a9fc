package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.List;

/**
 * H v as a difference of the gradient, for an objective without second derivatives. It steps
 * against v, which in truncated Newton leads downhill, so that no point lower than x is seen and
 * passed over.
 */
public final class DifferencedHessian implements HessianOperator {
  /** The root of the machine epsilon, where the errors of rounding and of truncation are alike. */
  private static final double RELATIVE_STEP = 0x1p-26;

  private final Workspace workspace;
  private final Vector point;
  private double length;

  /** It takes one vector. */
  public DifferencedHessian(Workspace workspace) {
    this.workspace = workspace;
    point = workspace.engine().allocate(workspace.size());
  }

  @Override
  public void update() {
    length = RELATIVE_STEP * (1 + workspace.engine().normInf(workspace.x()));
  }

  @Override
  public void multiply(Vector v, Vector product) {
    double step = -length / workspace.engine().normInf(v);
    workspace.combine(point, new double[] {1, step}, List.of(workspace.x(), v));
    workspace.gradientAt(point, product);
    workspace.combine(product, new double[] {1 / step, -1 / step}, List.of(product, workspace.g()));
  }
}
