package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.engine.Vector;
import dev.conjugo.kernels.internal.numerics.workspace.LazyVectors;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Objects;
import java.util.function.Supplier;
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
    leaveLineFor(next);
    iterate.stepTo(next);
    if (passed != null && !iterate.isLower(passed, next)) {
      passed = null;
    }
  }

  /** Forgets the probes, but for one that is lower than the point that comes next. */
  void leaveLineFor(Trial next) {
    Trial probe = line.best();
    Trial lowest = probe == null ? iterate.here() : probe;
    if (iterate.isLower(lowest, next) && (passed == null || iterate.isLower(lowest, passed))) {
      passed = line.complete(lowest);
      workspace.point(probe == null ? 0 : probe.step(), passedX.get(0));
    }
    line.forgetBest();
  }

  /** Keeps a point that was met off the line, if it is lower than all so far. */
  void offer(Trial point, double[] x) {
    if (iterate.isLower(point, trial())) {
      workspace.write(x, passedX.get(0));
      passed = point;
    }
  }

  /** From now on it is found without a further evaluation. */
  void abort() {
    line.abort();
  }

  /** Makes it the iterate. */
  void goBack() {
    // Known before the evaluation, in case that throws.
    Trial lowest = trial();
    workspace.write(copyX(), workspace.x());
    line.forgetBest();
    iterate.jumpTo(lowest);
    passed = null;
    iterate.jumpTo(line.evaluate());
  }

  Trial trial() {
    Trial lowest = Objects.requireNonNullElse(line.completeBest(), iterate.here());
    return passed != null && passed.f() < lowest.f() ? passed : lowest;
  }

  double[] copyX() {
    double[] x = new double[workspace.size()];
    workspace.read(vector(() -> passedX.get(1)), x);
    return x;
  }

  /** Ends the solve, and gives the x of {@link #trial} without a new array. */
  double[] finish() {
    return workspace.finish(vector(workspace::g));
  }

  /** The x of {@link #trial}. A probe's is not stored, and is formed in the scratch vector. */
  private Vector vector(Supplier<Vector> scratch) {
    if (trial().equals(passed)) {
      return passedX.get(0);
    }
    Trial probe = line.best();
    if (probe == null) {
      return workspace.x();
    }
    workspace.point(probe.step(), scratch.get());
    return scratch.get();
  }

  void archive(Archive archive) {
    Archive section = archive.section("best-point", 1);
    if (section.flag("passed-over", passed != null)) {
      passed = section.point("point", passed == null ? Iterate.UNKNOWN : passed);
      section.vector("x", passedX.get(0));
    }
  }
}
