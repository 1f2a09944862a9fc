package dev.conjugo.kernels.internal.numerics.preconditioner;

import dev.conjugo.kernels.internal.compiler.hessian.Hessians;
import dev.conjugo.kernels.internal.engine.Pass;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.ir.Address;
import dev.conjugo.kernels.internal.ir.Expr;
import dev.conjugo.kernels.internal.ir.Graph;
import dev.conjugo.kernels.internal.ir.Loop;
import dev.conjugo.kernels.internal.ir.LoopBuilder;
import dev.conjugo.kernels.internal.ir.Op;
import dev.conjugo.kernels.internal.ir.Step;
import dev.conjugo.kernels.internal.numerics.workspace.DerivedPass;
import dev.conjugo.kernels.internal.numerics.workspace.FormulaWorkspace;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The magnitudes of the Hessian's diagonal. It takes its vectors on first use. */
public final class DiagonalPreconditioner implements Preconditioner {
  private static final int DIAGONAL = 0;
  private static final int V = 1;
  private static final int Z = 2;
  private static final int G = 3;

  private final FormulaWorkspace workspace;
  private final Hessians.Computed steps;
  private final Safeguards safeguards;
  private final Pass divide;
  private final Expr raised;
  private @Nullable Pass raise;
  private @Nullable DerivedPass pass;
  private double reach;
  private double alignment = Double.NaN;

  DiagonalPreconditioner(
      FormulaWorkspace workspace, Hessians.Computed steps, Safeguards safeguards) {
    this.workspace = workspace;
    this.steps = steps;
    this.safeguards = safeguards;
    var graph = new Graph();
    Address each = Address.flat(0);
    // Raised until the row's own step is within reach; a row with nothing to go by is not scaled.
    Expr least = graph.load(G, each).apply(Op.ABS).over(graph.register(0));
    Expr pivot = graph.load(DIAGONAL, each).apply(Op.ABS).ifPositive();
    pivot = graph.constant(0).apply(Op.LESS, pivot).select(pivot, least);
    Expr v = graph.load(V, each);
    Expr z = graph.constant(0).apply(Op.LESS, pivot).select(v.over(pivot), v);
    divide = storing(z);
    raised = v.apply(Op.MAX, pivot.ifPositive());
  }

  private Pass storing(Expr value) {
    Loop loop = new LoopBuilder().store(Z, 0, value).over(0, workspace.size());
    return workspace.engine().compile(List.of(new Step.Sweep(List.of(loop))));
  }

  @Override
  public void update() {
    if (pass == null) {
      pass = new DerivedPass(workspace, steps.steps());
    }
    workspace.restoreSums();
    pass.run(workspace.x());
    reach = safeguards.reach() * (1 + workspace.engine().normInf(workspace.x()));
  }

  @Override
  public void apply(Vector v, Vector z) {
    divide.run(new Vector[] {diagonal(), v, z, workspace.g()}, new double[] {reach});
  }

  /** Raises each entry of a vector to its pivot here. */
  public void raise(Vector pivots) {
    update();
    if (raise == null) {
      raise = storing(raised);
    }
    raise.run(new Vector[] {diagonal(), pivots, pivots, workspace.g()}, new double[] {reach});
  }

  /** Divides by such a vector, but for its zeros. */
  public void divide(Vector v, Vector pivots, Vector z) {
    divide.run(new Vector[] {pivots, v, z, pivots}, new double[] {1});
  }

  /**
   * The squared cosine between g and its preconditioned form, after an update here. What an earlier
   * solve found is taken to hold.
   */
  public double alignment() {
    if (Double.isNaN(alignment)) {
      update();
      Vector z = workspace.engine().allocate(workspace.size());
      apply(workspace.g(), z);
      double[] withZ = workspace.products(z, List.of(workspace.g(), z));
      workspace.engine().free(z);
      double gg = workspace.products(workspace.g(), List.of(workspace.g()))[0];
      alignment = withZ[0] / withZ[1] * (withZ[0] / gg);
    }
    return alignment;
  }

  /** Its entries at the last update, before any is changed. */
  public Vector diagonal() {
    return Objects.requireNonNull(pass).array(steps.array());
  }
}
