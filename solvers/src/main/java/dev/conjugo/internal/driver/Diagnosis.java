package dev.conjugo.internal.driver;

import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.internal.linesearch.LineSearchResult;
import dev.conjugo.internal.linesearch.LineSearchResult.Kind;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;

/** Names the likely cause of a search that failed for good. */
record Diagnosis(Workspace workspace, Iterate iterate, SearchLine line, boolean isFormula) {
  /** How many times its starting size x must have grown to have run away. */
  private static final double RUNAWAY = 1e12;

  Termination of(LineSearchResult failure) {
    if (failure.kind() == Kind.UNBOUNDED || iterate.size() > RUNAWAY * iterate.startSize()) {
      return Termination.UNBOUNDED;
    }
    if (failure.kind() == Kind.WALL) {
      return Termination.DOMAIN_EDGE;
    }
    if (!line.direction().isDownhill() || isGradientRounding(1e-10)) {
      return Termination.ROUNDING_LIMIT;
    }
    return switch (failure.kind()) {
      case KINK, JUMP -> Termination.NOT_SMOOTH;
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
    double move = fraction * Math.max(1, iterate.size()) * Math.sqrt(workspace.size());
    Trial moved = line.complete(line.probe(move / Math.sqrt(line.direction().dd())));
    return LineFunction.isFinite(moved) && moved.yy() >= 100 * iterate.here().gg();
  }
}
