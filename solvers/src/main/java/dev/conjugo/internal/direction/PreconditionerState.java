package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.checkpoint.Archived;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import org.jspecify.annotations.Nullable;

/** The preconditioner of a solve, if it has one and has not dropped it. */
public final class PreconditionerState {
  private @Nullable Preconditioner preconditioner;
  private final boolean calibrated;
  private boolean dropped;

  /** Calibrated means that M has the Hessian's own scale. */
  PreconditionerState(@Nullable Preconditioner preconditioner, boolean calibrated) {
    this.preconditioner = preconditioner;
    this.calibrated = calibrated;
  }

  PreconditionerState asRelative() {
    return new PreconditionerState(preconditioner, false);
  }

  boolean isActive() {
    return preconditioner != null;
  }

  /** Goes on without M from the next direction on. Limited memory keeps its pairs. */
  void drop() {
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

  /** An update that leaves nothing of earlier points. */
  void renew() {
    if (preconditioner instanceof LaggedMultigrid lagged) {
      lagged.expire();
    }
    update();
  }

  void apply(Vector v, Vector z) {
    if (preconditioner == null) {
      throw new IllegalStateException("There is no preconditioner");
    }
    preconditioner.apply(v, z);
  }

  void archive(Archive archive) {
    if (archive.flag("preconditioner-dropped", dropped)) {
      drop();
    }
    if (preconditioner instanceof Archived state) {
      state.archive(archive);
    }
  }

  String remark() {
    return dropped ? "; the preconditioner was dropped in mid-run" : "";
  }
}
