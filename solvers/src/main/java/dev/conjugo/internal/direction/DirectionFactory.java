package dev.conjugo.internal.direction;

import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * The directions that a solve will follow, settled before anything is allocated.
 *
 * @param label for people
 * @param identity ids and values; a checkpoint's history resumes only under the same ones
 * @param bytes the memory that they take besides the objective's
 */
public record DirectionFactory(
    String label, Map<String, String> identity, long bytes, Function<Workspace, Direction> open) {
  /** The key of the preconditioner's id in an identity. */
  public static final String PRECONDITIONER = "preconditioner";

  public static DirectionFactory of(MethodSpec method, int n, PreconditionerSpec preconditioner) {
    if (method.isDense() && n > MethodSpec.MAX_DENSE_SIZE) {
      throw new IllegalArgumentException(
          ("A dense matrix takes at most %s variables, not %s. Use limited memory: lbfgs, or"
                  + " bfgs-cg with its default history.")
              .formatted(MethodSpec.MAX_DENSE_SIZE, n));
    }
    boolean conjugate = method.family() == MethodSpec.Family.CG;
    boolean preconditioned = !preconditioner.equals(PreconditionerSpec.NONE);
    long vectors =
        conjugate
            ? ConjugateGradient.vectors(preconditioned)
            : QuasiNewton.vectors(method, n, preconditioned);
    var identity = new TreeMap<>(method.identity());
    identity.put(PRECONDITIONER, preconditioner.id());
    return new DirectionFactory(
        preconditioned ? method + ", " + preconditioner.label() : method.toString(),
        identity,
        preconditioner.bytes() + Double.BYTES * vectors * n,
        workspace -> {
          PreconditionerState state = preconditioner.open().apply(workspace);
          return conjugate
              ? new ConjugateGradient(workspace, method, state)
              : new QuasiNewton(workspace, method, state);
        });
  }
}
