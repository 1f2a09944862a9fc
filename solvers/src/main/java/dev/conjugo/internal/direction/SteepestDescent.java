package dev.conjugo.internal.direction;

import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;

/** The direction that every method starts and restarts with. */
final class SteepestDescent {
  private SteepestDescent() {}

  static SearchDirection plain(Workspace workspace, Conditions search, Trial at, double move) {
    // Where squares would overflow or vanish, a direction of unit size keeps the slope finite.
    double weight = at.gg() > 1e-280 && at.gg() < 1e280 ? 1 : 1 / at.gMax();
    double step = search.first(move / (weight * at.gMax()), 1 / (weight * Math.sqrt(at.gg())));
    return new SearchDirection(
        new Combination().plus(-weight, workspace.g()).setDirection(workspace, step),
        step,
        true,
        true);
  }

  /** Along -z, where z is set to the preconditioned gradient. */
  static SearchDirection preconditioned(
      Workspace workspace,
      Conditions search,
      PreconditionerState preconditioner,
      Vector z,
      double move) {
    preconditioner.renew();
    preconditioner.apply(workspace.g(), z);
    double guess = preconditioner.isCalibrated() ? 1 : move / workspace.engine().normInf(z);
    DirectionProducts measured =
        new Combination().plus(-1, z).setDirection(workspace, search.first(guess, guess));
    double step = search.first(guess, 1 / Math.sqrt(measured.dd()));
    return new SearchDirection(measured, step, !preconditioner.isCalibrated(), true);
  }
}
