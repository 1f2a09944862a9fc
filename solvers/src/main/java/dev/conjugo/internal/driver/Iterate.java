package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** What is known of the workspace's current point and of the start. */
final class Iterate {
  static final Trial UNKNOWN = new Trial(0, Double.NaN, 0, Double.NaN, 0, 0, Double.NaN);

  /** Measured rounding says nothing of a point that is lower by so many times its size. */
  private static final double FAR_BELOW = 1e3;

  private final Workspace workspace;
  private final RemainingFall remaining;
  private Trial start = UNKNOWN;
  private double startSize;
  private Trial here = UNKNOWN;
  private double lastDecrease = Double.NaN;
  private double measuredNoise;
  private boolean startMoved;

  Iterate(Workspace workspace) {
    this.workspace = workspace;
    remaining = new RemainingFall(workspace.size());
  }

  /**
   * Evaluates the start, and throws {@link Stop} unless all is finite there.
   *
   * @param remedies each changes a start that is not, in turn
   */
  void begin(SearchLine line, List<UnaryOperator<double[]>> remedies) {
    evaluateStart(line);
    for (UnaryOperator<double[]> remedy : remedies) {
      if (!LineFunction.isFinite(here) && Double.isFinite(startSize) && moveStart(line, remedy)) {
        evaluateStart(line);
      }
    }
    if (!LineFunction.isFinite(here)) {
      throw new Stop(Termination.NOT_FINITE);
    }
    remaining.jumpTo(here, 0);
  }

  private void evaluateStart(SearchLine line) {
    double size = size();
    startSize = Math.max(1, size);
    if (Double.isFinite(size)) {
      start = line.evaluate();
      here = start;
    }
  }

  private boolean moveStart(SearchLine line, UnaryOperator<double[]> remedy) {
    double[] x = new double[workspace.size()];
    workspace.read(workspace.x(), x);
    double[] moved = remedy.apply(x);
    if (Arrays.equals(x, moved)) {
      return false;
    }
    line.permitEvaluation();
    workspace.write(moved, workspace.x());
    startMoved = true;
    return true;
  }

  boolean wasStartMoved() {
    return startMoved;
  }

  Trial start() {
    return start;
  }

  /** The start's largest entry, or 1 if that is larger. */
  double startSize() {
    return startSize;
  }

  /** The current point, with the step that led to it. */
  Trial here() {
    return here;
  }

  /** The largest entry of x, which takes a pass. */
  double size() {
    return workspace.engine().normInf(workspace.x());
  }

  RemainingFall remaining() {
    return remaining;
  }

  /** What the last iteration took off f; NaN if it was no step. */
  double lastDecrease() {
    return lastDecrease;
  }

  void stepTo(Trial next) {
    lastDecrease = here.f() - next.f();
    measuredNoise = measuredNoiseAt(next);
    here = next;
  }

  void jumpTo(Trial point) {
    lastDecrease = Double.NaN;
    remaining.jumpTo(point, here.f() - point.f());
    here = point;
  }

  /**
   * Evaluates the point just stepped to afresh, where its probe went by products along the line.
   */
  void confirm() {
    Trial exact = workspace.evaluate();
    here =
        new Trial(
            here.step(), exact.f(), here.gd(), exact.gg(), here.gy(), here.yy(), exact.gMax());
  }

  /** The changes of f that rounding may explain here. */
  double noise() {
    return Math.max(measuredNoise, sumRounding(here));
  }

  void admitNoise(double noise) {
    measuredNoise = Math.max(measuredNoise, noise);
  }

  /** Measured noise is an estimate, so it does not count against a smaller gradient. */
  boolean isLower(Trial a, Trial b) {
    return a.f() < b.f() - Math.max(a.gg() < b.gg() ? 0 : measuredNoiseAt(b), sumRounding(b));
  }

  /** The rounding of any long sum. */
  private double sumRounding(Trial at) {
    return (16 + 2 * Math.sqrt(workspace.size())) * Math.ulp(at.f());
  }

  private double measuredNoiseAt(Trial at) {
    return here.f() - at.f() > FAR_BELOW * measuredNoise ? 0 : measuredNoise;
  }

  void archive(Archive archive) {
    Archive section = archive.section("iterate", 1);
    section.vector("g", workspace.g());
    start = section.point("start", start);
    startSize = section.number("start-size", startSize);
    here = section.point("here", here);
    lastDecrease = section.number("last-decrease", lastDecrease);
    measuredNoise = section.number("noise", measuredNoise);
    remaining.archive(archive, this);
  }
}
