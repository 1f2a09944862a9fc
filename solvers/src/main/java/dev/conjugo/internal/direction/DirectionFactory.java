package dev.conjugo.internal.direction;

import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.kernels.internal.numerics.preconditioner.DifferencedHessian;
import dev.conjugo.kernels.internal.numerics.preconditioner.FullHessian;
import dev.conjugo.kernels.internal.numerics.workspace.BoundObjective;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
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

  /** Any method but {@code auto}. */
  public static DirectionFactory of(
      MethodSpec method,
      BoundObjective objective,
      PreconditionerSpec preconditioner,
      Allowance allowance) {
    int n = objective.size();
    if (method.isDense() && n > MethodSpec.MAX_DENSE_SIZE) {
      throw new IllegalArgumentException(
          ("A dense matrix takes at most %s variables, not %s. Use limited memory: lbfgs, or"
                  + " bfgs-cg with its default history.")
              .formatted(MethodSpec.MAX_DENSE_SIZE, n));
    }
    boolean preconditioned = !preconditioner.equals(PreconditionerSpec.NONE);
    long vector = (long) Double.BYTES * n;
    return switch (method.family()) {
      case CG ->
          of(
              method,
              preconditioner,
              vector * ConjugateGradient.vectors(preconditioned),
              (workspace, state) -> new ConjugateGradient(workspace, method, state));
      case BFGS, HYBRID ->
          of(
              method,
              preconditioner,
              vector * QuasiNewton.vectors(method, n, preconditioned),
              (workspace, state) -> new QuasiNewton(workspace, method, state));
      case NEWTON -> {
        Optional<FullHessian> exact = FullHessian.of(objective);
        yield of(
            method,
            preconditioner,
            vector * TruncatedNewton.VECTORS
                + exact
                    .map(FullHessian::bytes)
                    .orElse(vector * DifferencedHessian.vectors(objective.constraints())),
            (workspace, state) ->
                new TruncatedNewton(
                    workspace,
                    exact.isPresent()
                        ? exact.get().open(workspace)
                        : new DifferencedHessian(workspace, allowance::permitEvaluation),
                    method.search(),
                    state,
                    allowance,
                    exact.map(new Prices(objective)::innerStep).orElse(0.0)));
      }
      case AUTO -> throw new IllegalArgumentException("Name the method");
    };
  }

  public DirectionFactory labelled(String other) {
    return new DirectionFactory(other, identity, bytes, open);
  }

  private static DirectionFactory of(
      MethodSpec method,
      PreconditionerSpec preconditioner,
      long bytes,
      BiFunction<Workspace, PreconditionerState, Direction> open) {
    var identity = new TreeMap<>(method.identity());
    identity.put(PRECONDITIONER, preconditioner.id());
    return new DirectionFactory(
        preconditioner.equals(PreconditionerSpec.NONE)
            ? method.toString()
            : method + ", " + preconditioner.label(),
        identity,
        preconditioner.bytes() + bytes,
        workspace -> open.apply(workspace, preconditioner.open().apply(workspace)));
  }
}
