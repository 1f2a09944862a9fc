package dev.conjugo.internal.driver;

import dev.conjugo.Status;
import dev.conjugo.internal.direction.SearchDirection;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.internal.linesearch.LineSearchResult;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;

/** Names the likely cause of a search that failed for good. */
final class Diagnosis {
  /** How many times its starting size x must have grown to have run away. */
  private static final double RUNAWAY = 1e12;

  private final Workspace workspace;
  private final Ray ray;
  private final boolean isFormula;

  Diagnosis(Workspace workspace, Ray ray, boolean isFormula) {
    this.workspace = workspace;
    this.ray = ray;
    this.isFormula = isFormula;
  }

  Status of(LineSearchResult ending, SearchDirection aim) {
    if (ending.kind() == LineSearchResult.Kind.UNBOUNDED || size() > RUNAWAY * ray.startSize) {
      return Status.UNBOUNDED;
    }
    if (ending.kind() == LineSearchResult.Kind.WALL) {
      return Status.DOMAIN_EDGE;
    }
    if (!aim.isDownhill() || isGradientRounding(aim, 1e-10)) {
      return Status.ROUNDING_LIMIT;
    }
    return switch (ending.kind()) {
      case KINK, JUMP -> Status.NOT_SMOOTH;
      // A formula's gradient is right wherever it has one.
      case DISAGREES -> isFormula ? Status.NOT_SMOOTH : Status.BAD_GRADIENT;
      default -> Status.SEARCH_FAILED;
    };
  }

  /**
   * Whether moving x by this tiny fraction of its size changes the gradient by far more than the
   * whole of it. At a kink the change is about as large as the gradient, however small the move.
   */
  boolean isGradientRounding(SearchDirection aim, double fraction) {
    double move = fraction * Math.max(1, size()) * Math.sqrt(workspace.size());
    Trial moved = ray.complete(ray.probe(move / Math.sqrt(aim.dd())));
    return LineFunction.isFinite(moved) && moved.yy() >= 100 * ray.here.gg();
  }

  private double size() {
    return workspace.engine().normInf(workspace.x());
  }
}
