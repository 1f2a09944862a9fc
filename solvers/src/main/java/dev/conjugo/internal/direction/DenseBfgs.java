package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.engine.SymmetricMatrix;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;

/** A dense BFGS matrix: of the inverse Hessian or, as Khelladi 2022 prints it, of the Hessian. */
final class DenseBfgs implements BfgsApproximation {
  static final int VECTORS = 3;

  private final Workspace workspace;
  private final boolean inverse;
  private final SymmetricMatrix matrix;
  private final Vector s;
  private final Vector y;
  private final Vector u;
  private boolean empty = true;

  DenseBfgs(Workspace workspace, boolean inverse) {
    this.workspace = workspace;
    this.inverse = inverse;
    int n = workspace.size();
    matrix = workspace.shared(SymmetricMatrix.class, () -> workspace.engine().matrix(n));
    s = workspace.borrow();
    y = workspace.borrow();
    u = workspace.borrow();
  }

  @Override
  public void learn(double step) {
    double[] withY = workspace.move(step, s, y, List.of(s, y))[1];
    double sy = withY[0];
    if (empty) {
      matrix.reset(inverse ? sy / withY[1] : 1);
      empty = false;
    }
    if (inverse) {
      matrix.multiply(y, u);
      double yHy = workspace.products(u, List.of(y))[0];
      new Combination().plus((1 + yHy / sy) / 2, s).plus(-1, u).into(workspace, u);
      matrix.update(1 / sy, u, s);
    } else {
      matrix.multiply(s, u);
      matrix.update(-0.5 / workspace.products(u, List.of(s))[0], u, u);
      matrix.update(0.5 / sy, y, y);
    }
  }

  @Override
  public void skip(double step) {
    workspace.move(step);
  }

  @Override
  public Vector latestY() {
    return y;
  }

  @Override
  public Combination descent(double scale) {
    if (empty) {
      return new Combination().plus(-scale, workspace.g());
    }
    matrix.multiply(workspace.g(), u);
    return new Combination().plus(-1, u);
  }

  @Override
  public void clear() {
    empty = true;
  }

  @Override
  public void archive(Archive archive) {
    empty = archive.flag("empty", empty);
    if (!empty) {
      archive.matrix("matrix", matrix.entries());
    }
  }
}
