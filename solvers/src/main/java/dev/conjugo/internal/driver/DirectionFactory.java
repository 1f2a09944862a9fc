package dev.conjugo.internal.driver;

import dev.conjugo.Preconditioner;
import dev.conjugo.internal.direction.ConjugateGradient;
import dev.conjugo.internal.direction.Direction;
import dev.conjugo.internal.direction.PreconditionerState;
import dev.conjugo.internal.direction.QuasiNewton;
import dev.conjugo.internal.method.MethodSpec;
import dev.conjugo.internal.method.MethodSpec.Family;
import dev.conjugo.kernels.internal.engine.Engine;
import dev.conjugo.kernels.internal.workspace.BoundObjective;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.function.Function;

/**
 * The directions that a solve will follow, settled before anything is allocated.
 *
 * @param algorithm for people; a checkpoint resumes only under the same text
 * @param bytes the memory that they take besides the target's
 */
record DirectionFactory(String algorithm, long bytes, Function<Workspace, Direction> direction) {
  static DirectionFactory choose(
      Settings settings, ObjectiveSpec subject, BoundObjective target, Engine engine) {
    return settings.recipe().family() == Family.AUTO
        ? Auto.choose(settings, target, subject.slow(), engine)
        : named(settings, settings.tailor(settings.recipe()), target);
  }

  /** This method, under the preconditioner that the settings ask for. */
  static DirectionFactory named(Settings settings, MethodSpec recipe, BoundObjective target) {
    int n = target.size();
    Preconditioner own = settings.preconditioner();
    if (own != null) {
      long bytes = 3L * Double.BYTES * n;
      return of(
          recipe,
          n,
          "the user's preconditioner",
          bytes,
          space -> PreconditionerState.ofUser(space, own));
    }
    return settings.precondition() ? Auto.preconditioned(recipe, target) : plain(recipe, n);
  }

  static DirectionFactory plain(MethodSpec recipe, int n) {
    return of(recipe, n, "", 0, workspace -> PreconditionerState.none());
  }

  /** This method under a preconditioner of this name and size; an empty name stands for none. */
  static DirectionFactory of(
      MethodSpec recipe,
      int n,
      String name,
      long bytes,
      Function<Workspace, PreconditionerState> preconditioner) {
    if (recipe.isDense() && n > MethodSpec.MAX_DENSE_SIZE) {
      throw new IllegalArgumentException(
          ("A dense matrix takes at most %s variables, not %s. Use limited memory: lbfgs, or"
                  + " bfgs-cg with its default history.")
              .formatted(MethodSpec.MAX_DENSE_SIZE, n));
    }
    boolean conjugate = recipe.family() == Family.CG;
    long doubles =
        !conjugate
            ? QuasiNewton.doubles(recipe, n, !name.isEmpty())
            : name.isEmpty() ? 0 : (long) ConjugateGradient.PRECONDITIONED_VECTORS * n;
    return new DirectionFactory(
        name.isEmpty() ? recipe.toString() : recipe + ", " + name,
        bytes + Double.BYTES * doubles,
        workspace ->
            conjugate
                ? new ConjugateGradient(workspace, recipe, preconditioner.apply(workspace))
                : new QuasiNewton(workspace, recipe, preconditioner.apply(workspace)));
  }
}
