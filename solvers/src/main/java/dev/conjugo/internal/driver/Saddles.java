package dev.conjugo.internal.driver;

import dev.conjugo.internal.auto.NegativeCurvature;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Finds a way down from a point whose gradient offers none. Only a lower value counts as one. */
final class Saddles {
  /**
   * A way down gains at least this share of the fall so far, and of what rounding in slopes could.
   */
  private static final double LEAST_GAIN = 1e-10;

  /** Each try is this much shorter than the last. */
  private static final double SHORTER = 8;

  private static final int MOST_TRIES = 12;

  /** At a start with no curvature, it is chance whether a random direction leads down. */
  private static final int DIRECTIONS_AT_START = 4;

  private final NegativeCurvature curvature;
  private final Workspace workspace;
  private final Iterate iterate;
  private final Counters counters;

  Saddles(NegativeCurvature curvature, Workspace workspace, Iterate iterate, Counters counters) {
    this.curvature = curvature;
    this.workspace = workspace;
    this.iterate = iterate;
    this.counters = counters;
  }

  boolean wasSkipped() {
    return curvature.wasSkipped();
  }

  /**
   * The lower point, as the latest probe along a new d.
   *
   * @param move how far to move x's largest entry at first
   */
  Optional<Trial> wayDown(double move) {
    boolean atStart = counters.iterations() == 0;
    try {
      for (int k = 0; k < (atStart ? DIRECTIONS_AT_START : 1); k++) {
        OptionalDouble stiffest =
            curvature.find(DIRECTIONS_AT_START * counters.iterations() + k, atStart);
        Optional<Trial> lower =
            stiffest.isEmpty() ? Optional.empty() : along(move, stiffest.getAsDouble());
        if (stiffest.isEmpty() || lower.isPresent()) {
          return lower;
        }
      }
      return Optional.empty();
    } catch (Stop stop) {
      workspace.forgetProbes();
      throw stop;
    }
  }

  private Optional<Trial> along(double move, double stiffest) {
    double step = move / workspace.engine().normInf(workspace.d());
    if (!Double.isFinite(step)) {
      return Optional.empty();
    }
    counters.permitEvaluation();
    curvature.dropUnread(step);
    counters.countEvaluation();
    boolean matters = true;
    for (int tries = 0; tries < MOST_TRIES && matters; tries++, step /= SHORTER) {
      double least = LEAST_GAIN * Math.max(iterate.remaining().fall(), stiffest * step * step);
      matters = false;
      for (int side = 0; side < 2; side++) {
        counters.permitEvaluation();
        workspace.forgetProbes();
        Trial trial = workspace.probe(step);
        counters.countEvaluation();
        double gain = -step * trial.gd() / 2;
        if (LineFunction.isFinite(trial)
            && Math.min(gain, iterate.here().f() - trial.f() + iterate.noise()) > least) {
          return Optional.of(trial);
        }
        matters |= !LineFunction.isFinite(trial) || Math.abs(gain) > least;
        workspace.combine(workspace.d(), new double[] {-1}, List.of(workspace.d()));
      }
    }
    return Optional.empty();
  }
}
