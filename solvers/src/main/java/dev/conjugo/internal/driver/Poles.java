package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.LineFunction;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;

/**
 * Keeps a solve on the start's side of a formula's poles, by making f infinite beyond them. A
 * denominator may also vanish harmlessly, as in sin(x)/x, so the first one met is looked into.
 */
final class Poles {
  /** Closer to 0/0 than this share of the step, rounding in a quotient looks like a pole. */
  private static final double CLOSEST = 1e-6;

  /** So does a rise of less than this share of what the step promised. */
  private static final double LEAST_RISE = 1e-8;

  private static final int MOST_HALVINGS = 60;

  private final Workspace workspace;
  private final Counters counters;
  private double sides = Double.NaN;
  private boolean confirmed;

  Poles(Workspace workspace, Counters counters) {
    this.workspace = workspace;
    this.counters = counters;
  }

  /** Call when the start has just been evaluated. */
  void begin() {
    confineTo(workspace.sidesOfPoles());
  }

  /** Tells whether the latest probe was refused without cause, as none will be from now on. */
  boolean releases(double step, double firstSlope) {
    if (confirmed || !workspace.isBeyondPole()) {
      return false;
    }
    confirmed = rises(step, firstSlope);
    if (!confirmed) {
      confineTo(Double.NaN);
    }
    return !confirmed;
  }

  /** Closes in on the crossing. The slope's increments shrink, unless it is a pole. */
  private boolean rises(double step, double firstSlope) {
    double before = 0;
    double beyond = step;
    double slope = firstSlope;
    double increment = Double.POSITIVE_INFINITY;
    int growing = 0;
    for (int k = 0; k < MOST_HALVINGS && beyond - before > CLOSEST * beyond && growing < 3; k++) {
      counters.permitEvaluation();
      Trial middle = workspace.probe((before + beyond) / 2);
      counters.countEvaluation();
      if (LineFunction.isFinite(middle)) {
        double next = middle.gd() - slope;
        boolean telling =
            next * (middle.step() - before) > -LEAST_RISE * firstSlope * middle.step();
        growing = telling && next > increment ? growing + 1 : 0;
        before = middle.step();
        slope = middle.gd();
        increment = next;
      } else {
        beyond = middle.step();
      }
    }
    return growing > 1;
  }

  private void confineTo(double others) {
    sides = others;
    workspace.confineTo(sides);
  }

  void archive(Archive archive) {
    if (archive.has("poles")) {
      Archive section = archive.section("poles", 1);
      confirmed = section.flag("confirmed", confirmed);
      double saved = section.number("sides", sides);
      if (Double.compare(saved, sides) != 0) {
        confineTo(saved);
      }
    }
  }
}
