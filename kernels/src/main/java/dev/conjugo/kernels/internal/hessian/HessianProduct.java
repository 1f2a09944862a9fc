package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Tangent;
import dev.conjugo.kernels.internal.plan.Storage;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import java.util.Arrays;

/** A formula's Hessian at the workspace's x, times any vector. */
public final class HessianProduct implements HessianOperator {
  private final FormulaWorkspace workspace;
  private final DerivedPass pass;

  /** The slot of v, and then of the product. */
  private final int operand;

  HessianProduct(FormulaWorkspace workspace, Storage storage, Tangent tangent) {
    this.workspace = workspace;
    operand = storage.end();
    int[] lengths = new int[tangent.arrays().size()];
    Arrays.setAll(lengths, k -> k < 2 ? 0 : storage.length(tangent.arrays().get(k)));
    pass = new DerivedPass(workspace, tangent.steps(), lengths, tangent.registers());
  }

  @Override
  public void multiply(Vector v, Vector product) {
    workspace.restoreSums();
    pass.bind(operand, v);
    pass.bind(operand + 1, product);
    pass.run(workspace.x());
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
