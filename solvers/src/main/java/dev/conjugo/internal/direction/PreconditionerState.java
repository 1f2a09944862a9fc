package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.workspace.Preconditioner;
import dev.conjugo.kernels.internal.workspace.Workspace;
import org.jspecify.annotations.Nullable;

/** The preconditioner of a solve, if it has one and has not dropped it. */
public final class PreconditionerState {
  private @Nullable Preconditioner preconditioner;
  private final boolean calibrated;
  private boolean dropped;

  private PreconditionerState(@Nullable Preconditioner preconditioner, boolean calibrated) {
    this.preconditioner = preconditioner;
    this.calibrated = calibrated;
  }

  public static PreconditionerState none() {
    return new PreconditionerState(null, false);
  }

  /** An M with the Hessian's own scale, so that a step of 1 is Newton's. */
  public static PreconditionerState ofHessian(Preconditioner preconditioner) {
    return new PreconditionerState(preconditioner, true);
  }

  public static PreconditionerState ofUser(Workspace workspace, dev.conjugo.Preconditioner code) {
    Preconditioner adapted =
        new Preconditioner() {
          private @Nullable Vector unused;

          @Override
          public void update() {
            // With nothing to write, onHost still wants somewhere to write it.
            unused = unused == null ? workspace.engine().allocate(workspace.size()) : unused;
            workspace.onHost(workspace.x(), unused, (x, z) -> code.update(x));
          }

          @Override
          public void apply(Vector v, Vector z) {
            workspace.onHost(v, z, code::apply);
          }
        };
    return new PreconditionerState(adapted, false);
  }

  public boolean isActive() {
    return preconditioner != null;
  }

  /** Goes on without M from the next direction on. Limited memory keeps its pairs. */
  public void drop() {
    dropped |= isActive();
    preconditioner = null;
  }

  boolean isCalibrated() {
    return calibrated && isActive();
  }

  void update() {
    if (preconditioner != null) {
      preconditioner.update();
    }
  }

  void apply(Vector v, Vector z) {
    if (preconditioner == null) {
      throw new IllegalStateException("There is no preconditioner");
    }
    preconditioner.apply(v, z);
  }

  void archive(Archive archive) {
    if (archive.flag(dropped)) {
      drop();
    }
  }

  String remark() {
    return dropped ? "; the preconditioner was dropped in mid-run" : "";
  }
}
