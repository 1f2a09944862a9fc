package dev.conjugo.internal.direction;

import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Preconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A preconditioner before anything is allocated.
 *
 * @param id for checkpoints
 * @param label for people
 */
public record PreconditionerSpec(
    String id, String label, long bytes, Function<Workspace, PreconditionerState> open) {
  public static final PreconditionerSpec NONE =
      new PreconditionerSpec("none", "", 0, workspace -> new PreconditionerState(null, false));

  /** User code on plain arrays. */
  public record Code(Consumer<double[]> update, BiConsumer<double[], double[]> apply) {}

  public static PreconditionerSpec of(Code code, int n) {
    return new PreconditionerSpec(
        "user",
        "the user's preconditioner",
        3L * Double.BYTES * n,
        workspace ->
            new PreconditionerState(
                new OnHost(workspace, code, new LazyVectors(workspace)), false));
  }

  /** One that has the Hessian's own scale, so that a step of 1 is Newton's. */
  public static PreconditionerSpec calibrated(
      String id, String label, long bytes, Function<Workspace, ? extends Preconditioner> open) {
    return new PreconditionerSpec(
        id, label, bytes, workspace -> new PreconditionerState(open.apply(workspace), true));
  }

  /** One that gives the variables their relative scales, and no more. */
  public static PreconditionerSpec relative(
      String id, String label, long bytes, Function<Workspace, ? extends Preconditioner> open) {
    return new PreconditionerSpec(
        id, label, bytes, workspace -> new PreconditionerState(open.apply(workspace), false));
  }

  /** This calibrated one, when it is already open. */
  public PreconditionerSpec of(Preconditioner opened) {
    return calibrated(id, label, bytes, workspace -> opened);
  }

  /** The same, with its scale left to the method. */
  public PreconditionerSpec asRelative() {
    return new PreconditionerSpec(id, label, bytes, open.andThen(PreconditionerState::asRelative));
  }

  private record OnHost(Workspace workspace, Code code, LazyVectors unused)
      implements Preconditioner {
    @Override
    public void update() {
      // With nothing to write, onHost still wants somewhere to write it.
      workspace.onHost(workspace.x(), unused.get(0), (x, z) -> code.update.accept(x));
    }

    @Override
    public void apply(Vector v, Vector z) {
      workspace.onHost(v, z, code.apply);
    }
  }
}
