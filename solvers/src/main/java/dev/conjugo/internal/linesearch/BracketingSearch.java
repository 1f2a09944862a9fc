package dev.conjugo.internal.linesearch;

import dev.conjugo.internal.linesearch.LineSearchResult.Kind;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/** One line search. The six kinds share this loop and differ only in their {@link Conditions}. */
public final class BracketingSearch {
  private static final int MOST_PROBES = 120;

  /**
   * With 1, 2, 3 and 5, pkt takes 405, 336, 340 and 340 evaluations on seven of the tests' boxed
   * grids and meshes.
   */
  private static final int PROBES_ON_BEND = 3;

  private static final double CONJUGATE_SLOPE = 1e-4;
  private static final double NEARLY_QUADRATIC = 1e-3;
  private static final double NEGLIGIBLE = 1e-4;

  private final LineFunction line;
  private final Conditions conditions;
  private final Trial origin;
  private final double allowance;
  private double noise;
  private double measuredNoise;
  private boolean jumps;
  private Bracket bracket;

  /**
   * Takes the trial at step 0, whose slope is negative.
   *
   * @param noise the changes of f that are known to be no more than rounding
   * @param lastDecrease what the last iteration gained, or NaN
   */
  public BracketingSearch(
      LineFunction line, Conditions conditions, Trial origin, double noise, double lastDecrease) {
    this.line = line;
    this.conditions = conditions;
    this.origin = origin;
    this.noise = noise;
    allowance =
        lastDecrease > 0 ? conditions.epsilon() * Math.min(Math.abs(origin.f()), lastDecrease) : 0;
    bracket = new Bracket(origin);
  }

  /**
   * Searches from a first step.
   *
   * @param conjugate whether the next direction relies on this step being exact on a quadratic
   */
  public LineSearchResult run(double first, boolean conjugate) {
    double step = first;
    for (int probes = 1; probes <= MOST_PROBES && !bracket.isCollapsed(); probes++) {
      Trial trial = line.probe(step);
      boolean low = LineFunction.isFinite(trial) && isLowEnough(trial);
      if (low && line.converged(trial)) {
        return end(Kind.ACCEPTED, trial);
      }
      if (low && line.isUnbounded(trial)) {
        return end(Kind.UNBOUNDED, trial);
      }
      // The least value may lie where a variable stops, and then no step is flat: any rise will do.
      if (low && line.mayBend() && probes >= PROBES_ON_BEND && trial.gd() >= 0) {
        return end(Kind.ACCEPTED, trial);
      }
      if (low && isFlatEnough(trial) && !(conjugate && probes == 1 && isWorthRefining(trial))) {
        return end(Kind.ACCEPTED, trial);
      }
      boolean falling = low && trial.gd() < 0;

      if (falling && step >= conditions.maxStep() && hasMoved(trial)) {
        return end(Kind.ACCEPTED, trial);
      }
      bracket.add(trial, !falling);
      if (falling && bracket.isAtWall()) {
        return end(trial.f() < origin.f() - noise ? Kind.CUT_SHORT : Kind.WALL, trial);
      }
      Trial high = bracket.high();
      if (!jumps && high != null && NoiseEstimate.isNeeded(bracket.low(), high)) {
        NoiseEstimate estimate = NoiseEstimate.between(line, bracket.low(), high, noise);
        if (estimate.cause() == NoiseEstimate.Cause.GRADIENT) {
          return end(Kind.DISAGREES, trial);
        }
        jumps = estimate.cause() == NoiseEstimate.Cause.JUMP;
        if (estimate.cause() == NoiseEstimate.Cause.ROUNDING) {
          noise = Math.max(2 * noise, 8 * estimate.size());
          measuredNoise = noise;
          bracket = new Bracket(origin);
          step = first;
          continue;
        }
      }
      step = Math.min(bracket.next(noise), conditions.maxStep());
      if (step == trial.step()) {
        break;
      }
    }
    // With no room left between the two ends, a nearly flat one is as exact as a step can be.
    boolean exact =
        conditions.kind() == Conditions.Kind.EXACT
            && bracket.high() != null
            && isNearlyFlat(bracket.low());
    return exact ? end(Kind.ACCEPTED, line.probe(bracket.low().step())) : failure();
  }

  private boolean isNearlyFlat(Trial trial) {
    return Math.abs(trial.gd()) <= -0.1 * origin.gd();
  }

  /** Sufficient decrease; where f cannot tell, its equivalent in slopes on a quadratic. */
  private boolean isLowEnough(Trial trial) {
    double change = trial.f() - origin.f();
    // Where terms cancel, rounding exceeds the noise known so far, but not a share of the gain.
    double gain = Math.max(0, origin.f() - bracket.low().f());
    if (trial.f() - bracket.low().f() > noise + allowance + NEGLIGIBLE * gain) {
      return false;
    }
    // The slope leaves out the variables that have stopped, however far they overshot.
    if (line.mayBend() && Math.abs(change) <= noise && line.risesAlongChord(trial)) {
      return false;
    }
    if (conditions.kind() == Conditions.Kind.APPROXIMATE_WOLFE) {
      return change <= noise + allowance;
    }
    return Math.abs(change) <= noise
        ? trial.gd() <= (2 * conditions.rho() - 1) * origin.gd()
        : change <= conditions.rho() * trial.step() * origin.gd();
  }

  private boolean isFlatEnough(Trial trial) {
    double slope = trial.gd() / -origin.gd();
    if (slope >= -conditions.fall() && slope <= conditions.rise()) {
      return hasMoved(trial);
    }
    // An exact search is at its limit once rounding puts the slopes out of order.
    Trial high = bracket.high();
    return conditions.kind() == Conditions.Kind.EXACT
        && isNearlyFlat(trial)
        && high != null
        && (trial.gd() <= bracket.low().gd() || trial.gd() >= high.gd())
        && high.step() - bracket.low().step() <= 1e-3 * trial.step();
  }

  private boolean hasMoved(Trial trial) {
    return trial.yy() != 0 || trial.gd() != origin.gd() || trial.f() != origin.f();
  }

  /** On a quadratic one more probe makes the step exact, and inexact steps cost far more later. */
  private boolean isWorthRefining(Trial trial) {
    double gain = -trial.step() * origin.gd();
    return conditions.firstTrial() == Conditions.FirstTrial.ADAPTIVE
        && conditions.kind() != Conditions.Kind.ARMIJO
        && Math.abs(trial.gd()) > -CONJUGATE_SLOPE * origin.gd()
        && Math.abs(Interpolation.excess(origin, trial)) <= NEARLY_QUADRATIC * gain + noise;
  }

  private LineSearchResult failure() {
    Trial low = bracket.low();
    Trial high = bracket.high();
    if (high == null) {
      return end(Kind.EXHAUSTED, low);
    }
    if (!LineFunction.isFinite(high)) {
      return end(high.f() == Double.NEGATIVE_INFINITY ? Kind.UNBOUNDED : Kind.WALL, low);
    }
    boolean jump = high.f() - low.f() > 100 * noise && jumps;
    if (!jump
        && line.mayBend()
        && bracket.isCollapsed()
        && line.bendsBetween(low.step(), high.step())) {
      // The kink is the line's and not f's: a variable stops there, and rounding hid the gain.
      return end(Kind.ACCEPTED, line.probe(high.step()));
    }
    boolean turns = high.gd() > 0 && high.gd() - low.gd() > -NEGLIGIBLE * origin.gd();
    return end(jump ? Kind.JUMP : turns ? Kind.KINK : Kind.EXHAUSTED, low);
  }

  private LineSearchResult end(Kind kind, Trial trial) {
    return new LineSearchResult(kind, trial, measuredNoise);
  }
}
