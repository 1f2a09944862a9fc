package dev.conjugo.internal.driver;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;

/**
 * Estimates how far f has yet to fall, as a share of its fall so far. No scaling or shift of f
 * changes that share.
 *
 * <p>What is left is about the squared gradient over some curvature. For a recent iterate,
 * hindsight gives that curvature, since the fall from there is known. The least of those is taken
 * to hold now.
 */
final class RemainingFall {
  /** It leaves the tests' {@code MeshSet} right to 1e-6, but for "species" at 5e-5. */
  private static final double NEGLIGIBLE = 1e-13;

  /** This serves where the method can get no further. */
  private static final double ACCEPTABLE = 1e-8;

  /**
   * The most that the share left times the last step's share may be. One large gain may have met
   * only the stiffest variables, and then says little of the others.
   */
  private static final double SUDDEN = 1e-18;

  /** The iterations are kept in stretches of equal length, which are joined in pairs when full. */
  private static final int STRETCHES = 16;

  /** The last stretches are recent: one in this many. */
  private static final int RECENT = 4;

  /** A step from one point to another, with the square of its direction's length. */
  record Step(Trial from, Trial to, double dd, double noise) {
    /** By the slopes, which rounding in f does not touch. */
    double gain() {
      return -to.step() * (from.gd() + Math.min(0, to.gd())) / 2;
    }

    double fall() {
      return from.f() - to.f() > 10 * noise ? from.f() - to.f() : gain();
    }

    /** At most the Hessian's largest eigenvalue; 0 if it tells nothing. */
    double stiffness() {
      double ratio = to.yy() / (to.step() * (to.gd() - from.gd()));
      return ratio > 0 && Double.isFinite(ratio) ? ratio : 0;
    }
  }

  private final int n;

  /** Of each stretch: the gradient's length where it began, its gain, and the way that x went. */
  private final double[] gradients = new double[STRETCHES];

  private final double[] gains = new double[STRETCHES];
  private final double[] moves = new double[STRETCHES];
  private int count;
  private long length = 1;
  private long lengthOfLast;

  /** It remembers a little, since conjugate gradients mix long steps with short ones. */
  private double lastMove;

  private double fall;
  private double stiffness;
  private double share = Double.POSITIVE_INFINITY;
  private boolean negligible;

  RemainingFall(int n) {
    this.n = n;
  }

  /** Forgets the path but for its fall, and adds to that. */
  void jumpTo(Trial point, double further) {
    count = 0;
    length = 1;
    fall += further > 0 ? further : 0;
    negligible = point.gMax() == 0;
    share = negligible ? 0 : Double.POSITIVE_INFINITY;
  }

  void add(Step step) {
    share = shareAfter(step);
    negligible = isNegligibleAfter(step);
    fall += step.fall();
    stiffness = Math.max(stiffness, step.stiffness());
    if (count == 0 || lengthOfLast == length) {
      beginStretch(length(step.from));
    }
    gains[count - 1] += step.gain();
    double move = step.to.step() * Math.sqrt(step.dd);
    lastMove = Math.max(move, lastMove / 4);
    moves[count - 1] += move;
    lengthOfLast++;
  }

  double fall() {
    return fall;
  }

  /** Infinite before the first step. */
  double share() {
    return share;
  }

  boolean isNegligible() {
    return negligible;
  }

  /** Whether x may have twice the digits that it needs. */
  boolean isExhausted() {
    return share <= NEGLIGIBLE * NEGLIGIBLE;
  }

  boolean isAcceptable() {
    return share <= ACCEPTABLE;
  }

  boolean isNegligibleAfter(Step step) {
    double left = shareAfter(step);
    return left == 0 || (left <= NEGLIGIBLE && left * step.gain() / (fall + step.fall()) <= SUDDEN);
  }

  /**
   * Whether a way this long in each variable shows next to no curvature, beside the largest seen.
   */
  boolean isFlatOver(double distance) {
    return fall <= 1e-10 * stiffness * n * distance * distance;
  }

  /**
   * Whether recent steps, up to the last, made a good part of the way and next to none of the fall.
   */
  boolean isCoasting() {
    int first = firstRecent();
    double way = sum(moves, 0);
    return count >= 2
        && sum(gains, first) <= 1e-5 * fall
        && sum(moves, first) >= 0.1 * way
        && lastMove * (double) ((count - first) * length) >= 0.1 * sum(moves, first);
  }

  private double shareAfter(Step step) {
    double gradient = length(step.to);
    if (gradient == 0) {
      return 0;
    }
    double since = step.gain();
    double left = since * square(gradient / length(step.from));
    for (int k = count - 1; k >= firstRecent(); k--) {
      since += gains[k];
      left = Math.max(left, since * square(gradient / gradients[k]));
    }
    // A method that is stuck gains nothing, but its gradient shows that it could.
    double stiffest = Math.max(stiffness, step.stiffness());
    double least = stiffest > 0 ? square(gradient / Math.sqrt(2 * stiffest)) : 0;
    return Math.max(left, least) / (fall + step.fall());
  }

  private int firstRecent() {
    return Math.max(0, count - Math.max(1, count / RECENT));
  }

  private void beginStretch(double gradient) {
    if (count == STRETCHES) {
      count /= 2;
      length *= 2;
      for (int k = 0; k < count; k++) {
        gradients[k] = gradients[2 * k];
        gains[k] = gains[2 * k] + gains[2 * k + 1];
        moves[k] = moves[2 * k] + moves[2 * k + 1];
      }
    }
    gradients[count] = gradient;
    gains[count] = 0;
    moves[count++] = 0;
    lengthOfLast = 0;
  }

  private double sum(double[] values, int first) {
    double sum = 0;
    for (int k = first; k < count; k++) {
      sum += values[k];
    }
    return sum;
  }

  private double length(Trial at) {
    return StoppingCriteria.length(at, n);
  }

  private static double square(double value) {
    return value * value;
  }

  void archive(Archive archive, Iterate iterate) {
    if (!archive.has("remaining-fall")) {
      jumpTo(iterate.here(), iterate.start().f() - iterate.here().f());
      return;
    }
    Archive section = archive.section("remaining-fall", 1);
    count = (int) Math.min(STRETCHES, section.count("stretches", count));
    for (int k = 0; k < count; k++) {
      gradients[k] = section.number("gradient." + k, gradients[k]);
      gains[k] = section.number("gain." + k, gains[k]);
      moves[k] = section.number("move." + k, moves[k]);
    }
    length = section.count("length", length);
    lengthOfLast = section.count("length-of-last", lengthOfLast);
    lastMove = section.number("last-move", lastMove);
    fall = section.number("fall", fall);
    stiffness = section.number("stiffness", stiffness);
    share = section.number("share", share);
    negligible = section.flag("negligible", negligible);
  }
}
