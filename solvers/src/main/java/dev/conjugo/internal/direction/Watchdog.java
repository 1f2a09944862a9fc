package dev.conjugo.internal.direction;

import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianPreconditioner;
import dev.conjugo.kernels.internal.numerics.workspace.DirectionProducts;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/**
 * In a narrow curved valley a whole Newton step climbs the wall, and the next one comes down far
 * ahead. A search would cut the first one short. So this looks ahead by a few whole steps, and
 * offers the chord to where they lead (Chamberlain and others 1982).
 */
final class Watchdog {
  /** The point and the gradient to go back to, and the chord. */
  static final int VECTORS = 3;

  /**
   * After so many steps it goes on only while each halves the height that is left. The tests'
   * {@code TuningSet} takes 36.8, 35.2 and 36.0 evaluations with 9, 12 and 18.
   */
  private static final int PATIENCE = 12;

  private final Workspace workspace;
  private final HessianPreconditioner newton;
  private final Allowance allowance;
  private final LazyVectors work;

  Watchdog(Workspace workspace, HessianPreconditioner newton, Allowance allowance) {
    this.workspace = workspace;
    this.newton = newton;
    this.allowance = allowance;
    work = new LazyVectors(workspace);
  }

  /** Sets d to the chord, if the steps end below the current point and it leads downhill. */
  Optional<SearchDirection> chord(Trial at) {
    Vector origin = work.get(0);
    Vector gradient = work.get(1);
    Vector chord = work.get(2);
    workspace.point(0, origin);
    workspace.copy(workspace.g(), gradient);
    try {
      if (!stepsBelow(at.f())) {
        return Optional.empty();
      }
      workspace.point(1, chord);
    } finally {
      workspace.returnTo(origin, gradient);
    }
    DirectionProducts measured =
        new Combination().plus(1, chord).plus(-1, origin).setDirection(workspace, 1);
    return Optional.of(new SearchDirection(measured, 1, false, false))
        .filter(SearchDirection::isDownhill);
  }

  /** Leaves the end of the steps at x + d. */
  private boolean stepsBelow(double f) {
    newton.setDirection(1);
    double last = f;
    for (int steps = 1; ; steps++) {
      allowance.permitEvaluation();
      allowance.countEvaluation();
      Trial end = workspace.probe(1);
      boolean hopeless = steps >= PATIENCE && end.f() - f >= (last - f) / 2;
      last = end.f();
      if (end.f() < f || hopeless || !LineFunction.isFinite(end)) {
        return end.f() < f && LineFunction.isFinite(end);
      }
      newton.advance(1, 1);
    }
  }
}
