package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import org.jspecify.annotations.Nullable;

/** A formula's Hessian at the workspace's x, times any vector. It takes its arrays on first use. */
public final class HessianProduct implements HessianOperator {
  private final FormulaWorkspace workspace;
  private final Hessians.Computed steps;
  private @Nullable DerivedPass pass;

  HessianProduct(FormulaWorkspace workspace, Hessians.Computed steps) {
    this.workspace = workspace;
    this.steps = steps;
  }

  @Override
  public void multiply(Vector v, Vector product) {
    if (pass == null) {
      pass = new DerivedPass(workspace, steps.steps(), workspace::screened);
    }
    workspace.restoreSums();
    pass.bind(steps.array(), product);
    pass.run(workspace.x(), v);
  }

  /** The whole Hessian in the user's order of variables, by n products. */
  public double[][] dense(Vector v, Vector product, Runnable beforeEach) {
    int n = workspace.size();
    double[][] rows = new double[n][n];
    for (int i = 0; i < n; i++) {
      beforeEach.run();
      rows[i][i] = 1;
      workspace.write(rows[i], v);
      multiply(v, product);
      workspace.read(product, rows[i]);
    }
    return rows;
  }
}
