package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.direction.LazyVectors;
import dev.conjugo.kernels.internal.workspace.Trial;
import dev.conjugo.kernels.internal.workspace.Workspace;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The lowest point seen: the iterate, a probe on its line, or a point that a step passed over. */
final class BestPoint {
  private final Workspace workspace;
  private final Iterate iterate;
  private final SearchLine line;
  private final LazyVectors passedX;

  /** The point passed over, for as long as it is lower than the iterate. */
  private @Nullable Trial passed;

  BestPoint(Workspace workspace, Iterate iterate, SearchLine line) {
    this.workspace = workspace;
    this.iterate = iterate;
    this.line = line;
    passedX = new LazyVectors(workspace);
  }

  boolean wasPassedOver() {
    return passed != null;
  }

  /** Moves the iterate to a trial, saving any lower point that this leaves behind. */
  void stepTo(Trial next) {
    Trial probe = line.best();
    Trial lowest = probe == null ? iterate.here() : probe;
    if (iterate.isLower(lowest, next) && (passed == null || iterate.isLower(lowest, passed))) {
      workspace.point(probe == null ? 0 : probe.step(), passedX.get(0));
      passed = line.complete(lowest);
    }
    iterate.stepTo(next);
    line.forgetBest();
    if (passed != null && !iterate.isLower(passed, next)) {
      passed = null;
    }
  }

  /** Makes the point that was passed over the iterate. */
  void goBack() {
    double[] x = new double[workspace.size()];
    workspace.read(passedX.get(0), x);
    workspace.write(x, workspace.x());
    line.forgetBest();
    // Known before the evaluation, in case that throws.
    iterate.jumpTo(trial());
    passed = null;
    iterate.jumpTo(line.evaluate());
  }

  Trial trial() {
    Trial lowest = Objects.requireNonNullElse(line.completeBest(), iterate.here());
    return passed != null && passed.f() < lowest.f() ? passed : lowest;
  }

  /** Ends the solve, and gives the x of {@link #trial}. */
  double[] finish() {
    if (trial().equals(passed)) {
      return workspace.finish(passedX.get(0));
    }
    Trial probe = line.best();
    if (probe == null) {
      return workspace.finish(workspace.x());
    }
    workspace.point(probe.step(), workspace.g());
    return workspace.finish(workspace.g());
  }

  void archive(Archive archive) {
    Archive section = archive.section("best-point", 1);
    if (section.flag("passed-over", passed != null)) {
      passed = section.point("point", passed == null ? Iterate.UNKNOWN : passed);
      section.vector("x", passedX.get(0));
    }
  }
}
