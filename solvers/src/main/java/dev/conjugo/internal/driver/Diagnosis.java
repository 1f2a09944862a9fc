package dev.conjugo.internal.driver;

import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.internal.linesearch.LineSearchResult;
import dev.conjugo.internal.linesearch.LineSearchResult.Kind;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;

/** Names the likely cause of a search that failed for good. */
record Diagnosis(Workspace workspace, Iterate iterate, SearchLine line, boolean isFormula) {

  /** How many times its starting size x must have grown to have run away. */
  static final double RUNAWAY = 1e12;

  /** Below this cosine between d and the gradient, the slope along d is mostly rounding. */
  private static final double ORTHOGONAL = 1e-8;

  /** Whether a failure says more about the direction than about f. */
  boolean blamesDirection() {
    SearchDirection d = line.direction();
    return d.isDownhill()
        && !d.restarted()
        && -d.gd() < ORTHOGONAL * Math.sqrt(d.dd()) * Math.sqrt(iterate.here().gg());
  }

  /**
   * A valley that falls for ever stalls in rounding, like one with a far minimum. This looks far
   * along the way that x has taken, rounded to a few digits so as to stay on the valley's floor.
   */
  boolean fallsOutward() {
    double size = iterate.size();
    double[] way = new double[workspace.size()];
    workspace.read(workspace.x(), way);
    Arrays.setAll(way, i -> Math.rint(way[i] / size * 0x1p20));
    workspace.write(way, workspace.d());
    line.follow(
        new SearchDirection(
            0, Arrays.stream(way).map(entry -> entry * entry).sum(), 0, false, true));
    Trial far = line.probe(Math.scalb(2.0, Math.getExponent(line.farthestStep())));
    return far.f() < iterate.here().f() && line.isUnbounded(far);
  }

  /**
   * Whether f falls for ever as x drifts. Rounding would stop a method long before it showed that.
   */
  boolean drifts() {
    double size = iterate.size();
    if (size <= Drift.FAR * iterate.startSize() || !iterate.remaining().isFlatOver(size)) {
      return false;
    }
    double[] x = new double[workspace.size()];
    workspace.read(workspace.x(), x);
    return Drift.of(x, iterate.startSize())
        .filter(
            drift ->
                line.valueAt(drift.farPoint())
                    < iterate.here().f() - 1e50 * iterate.remaining().fall())
        .isPresent();
  }

  Termination of(LineSearchResult failure) {

    if (failure.kind() == Kind.WALL) {
      return Termination.DOMAIN_EDGE;
    }
    if (!line.direction().isDownhill() || isGradientRounding(1e-10)) {
      return Termination.ROUNDING_LIMIT;
    }
    return switch (failure.kind()) {
      case KINK, JUMP -> line.isSmooth() ? Termination.ROUNDING_LIMIT : Termination.NOT_SMOOTH;
      // A formula's gradient is right wherever it has one.
      case DISAGREES -> isFormula ? Termination.NOT_SMOOTH : Termination.BAD_GRADIENT;
      default -> Termination.SEARCH_FAILED;
    };
  }

  /**
   * Whether moving x by this tiny fraction of its size changes the gradient by far more than the
   * whole of it. At a kink the change is about as large as the gradient, however small the move.
   */
  boolean isGradientRounding(double fraction) {
    return isSwampedBy(fraction * Math.max(1, iterate.size()), 100);
  }

  /**
   * Whether a move of some dozens of ulps, in whatever units x is, changes it by as much as its
   * whole.
   */
  boolean isAtRounding() {
    double size = iterate.size();
    return size > 0
        && iterate.here().gg() > 0
        && line.direction().isDownhill()
        && isSwampedBy(1e-14 * size, 1);
  }

  private boolean isSwampedBy(double each, double squares) {
    double move = each * Math.sqrt(workspace.size());
    Trial moved = line.complete(line.probe(move / Math.sqrt(line.direction().dd())));
    return LineFunction.isFinite(moved) && moved.yy() >= squares * iterate.here().gg();
  }
}
