package dev.conjugo.internal.linesearch;

import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/**
 * Why f fails to fall over an interval in which the slope is steadily negative. Cut into pieces,
 * the interval shows it: a wrong gradient errs alike in each, a jump in one, and rounding at
 * random. Rounding has to be measured like this because terms may cancel, so that |f| says nothing
 * of it.
 *
 * @param size the largest error in one piece
 */
record NoiseEstimate(Cause cause, double size) {
  private static final int PIECES = 6;
  private static final double STEADY = 0.05;

  enum Cause {
    ROUNDING,
    GRADIENT,
    JUMP,
    /** The slope is not steady after all. */
    NONE
  }

  static boolean isNeeded(Trial low, Trial high) {
    return LineFunction.isFinite(high) && Math.abs(high.gd() - low.gd()) <= -STEADY * low.gd();
  }

  static NoiseEstimate between(LineFunction line, Trial low, Trial high, double noise) {
    double width = (high.step() - low.step()) / PIECES;
    double mean = Interpolation.excess(low, high) / PIECES;
    Trial worstFrom = low;
    Trial worstTo = low;
    int alike = 0;
    int faithful = 0;
    Trial from = low;
    for (int piece = 1; piece <= PIECES; piece++) {
      Trial to = piece == PIECES ? high : line.probe(low.step() + piece * width);
      if (!LineFunction.isFinite(to) || Math.abs(to.gd() - low.gd()) > -2 * STEADY * low.gd()) {
        return new NoiseEstimate(Cause.NONE, 0);
      }
      double error = Interpolation.excess(from, to);
      if (Math.abs(error) > size(worstFrom, worstTo)) {
        worstFrom = from;
        worstTo = to;
      }
      alike += Math.abs(error - mean) <= Math.abs(mean) / 2 ? 1 : 0;
      faithful += Math.abs(error) <= -width * low.gd() / 10 ? 1 : 0;
      from = to;
    }
    double largest = size(worstFrom, worstTo);
    if (alike == PIECES && !line.isSmooth()) {
      return new NoiseEstimate(Cause.GRADIENT, largest);
    }
    boolean jumps = faithful >= PIECES - 1 && largest > 100 * noise;
    if ((jumps && !line.isSmooth()) || hidesSlope(line, worstFrom, worstTo, noise)) {
      return new NoiseEstimate(jumps ? Cause.JUMP : Cause.NONE, largest);
    }
    return new NoiseEstimate(Cause.ROUNDING, largest);
  }

  /**
   * Steep steps of a smooth function that lie between the probes look like rounding too. But their
   * slope shows when the error is followed by bisection, and rounding has none at any scale.
   */
  private static boolean hidesSlope(LineFunction line, Trial first, Trial last, double noise) {
    Trial from = first;
    Trial to = last;
    while (size(from, to) > noise && to.step() - from.step() > Bracket.NO_WIDTH * last.step()) {
      Trial middle = line.probe((from.step() + to.step()) / 2);
      if (!LineFunction.isFinite(middle) || Math.abs(middle.gd() - first.gd()) > -first.gd()) {
        return true;
      }
      if (size(from, middle) > size(middle, to)) {
        to = middle;
      } else {
        from = middle;
      }
    }
    return false;
  }

  private static double size(Trial from, Trial to) {
    return Math.abs(Interpolation.excess(from, to));
  }
}
