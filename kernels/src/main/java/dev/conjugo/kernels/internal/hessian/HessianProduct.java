package dev.conjugo.kernels.internal.hessian;

import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Tangent;
import dev.conjugo.kernels.internal.plan.Storage;
import dev.conjugo.kernels.internal.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.workspace.PassRunner;

/** A formula's Hessian at the workspace's x, times any vector. */
public final class HessianProduct {
  private final FormulaWorkspace workspace;
  private final Pass pass;
  private final Vector[] arrays;
  private final double[] registers;

  /** The slot of v, and then of the product. All before it are the workspace's own. */
  private final int operand;

  private final int planRegisters;

  HessianProduct(FormulaWorkspace workspace, Storage storage, Tangent tangent) {
    this.workspace = workspace;
    operand = storage.end();
    planRegisters = storage.registers();
    pass = workspace.engine().compile(tangent.steps());
    registers = new double[planRegisters + tangent.registers()];
    arrays = new Vector[operand + tangent.arrays().size()];
    for (int k = 2; k < tangent.arrays().size(); k++) {
      arrays[operand + k] = workspace.engine().allocate(storage.length(tangent.arrays().get(k)));
    }
  }

  /** Sets the product to H v. The two are different vectors, and neither is x or g. */
  public void multiply(Vector v, Vector product) {
    workspace.restoreSums();
    PassRunner runner = workspace.runner();
    for (int slot = 0; slot < operand; slot++) {
      arrays[slot] = runner.array(slot);
    }
    arrays[operand] = v;
    arrays[operand + 1] = product;
    for (int register = 0; register < planRegisters; register++) {
      registers[register] = runner.register(register);
    }
    pass.run(arrays, registers);
  }

  /** The whole Hessian in the user's order of variables, by n products. */
  public double[][] dense(Vector v, Vector product) {
    int n = workspace.size();
    double[][] rows = new double[n][n];
    for (int i = 0; i < n; i++) {
      rows[i][i] = 1;
      workspace.write(rows[i], v);
      multiply(v, product);
      workspace.read(product, rows[i]);
    }
    return rows;
  }
}
