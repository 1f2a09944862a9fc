package dev.conjugo.internal.auto;

import dev.conjugo.internal.checkpoint.Archive;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;

/**
 * Decides when an {@link AlternatingDirection} changes between its preconditioned and its plain
 * direction. Work is counted in evaluations and never timed.
 *
 * <p>A direction keeps going while its gradient falls fast enough to finish soon. Otherwise the
 * other gets a trial, and takes the lead if it lowers f by more than the first would have for the
 * same work. Each lead lasts as long as all that came before it.
 */
final class SwitchPolicy {
  enum Phase {
    /** Nothing has run yet. */
    START,
    /** The plain direction starts, in case the problem is too easy to repay the preconditioner. */
    OPENING,
    CHALLENGING,
    LEADING
  }

  /**
   * On what terms the preconditioned direction runs.
   *
   * @param opening the work that the plain direction gets first, if any, given what it has had;
   *     asked at the start, and whenever it has had that much
   * @param setUp the work before its first iteration
   * @param trial the work in which it can show its worth
   * @param handicap by what factor the plain direction must be ahead
   * @param worthTrying whether it could help now: at the start, or after a plain phase of this kind
   */
  record Terms(
      DoubleUnaryOperator opening,
      double setUp,
      double trial,
      double handicap,
      Predicate<Phase> worthTrying) {
    Terms distrusted() {
      return new Terms(
          had -> Math.max(1, opening.applyAsDouble(had)), setUp, trial, 1, worthTrying);
    }
  }

  private final Terms terms;
  private final Stretch window = new Stretch();
  private final Stretch turn = new Stretch();
  private Phase phase = Phase.START;
  private boolean preconditioned;
  private double opening;
  private double workBefore;

  /** The least distance: at the last window's end, and so far in this turn. */
  private double markedDistance;

  private double lowestDistance;

  /** The gain for each unit of work in the last window, and by what exponent it then decayed. */
  private double rate;

  private double decay;

  /** The same two for the other direction, when its turn ended. */
  private double rivalRate;

  private double rivalDecay;

  SwitchPolicy(Terms terms) {
    this.terms = terms;
  }

  /** Settles which direction opens, when first called. */
  void begin() {
    if (phase == Phase.START) {
      opening = terms.opening.applyAsDouble(0);
      preconditioned = opening == 0 && terms.worthTrying.test(phase);
      phase = preconditioned ? Phase.LEADING : Phase.OPENING;
    }
  }

  boolean isPreconditioned() {
    return preconditioned;
  }

  /**
   * Takes note of an iteration, and tells whether it ends the turn.
   *
   * @param before and after it, the logarithm of the factor by which the gradient has yet to fall
   */
  boolean endsTurn(double gain, double work, double before, double after) {
    if (turn.iterations == 0) {
      markedDistance = before;
      lowestDistance = before;
      rate = 0;
    }
    turn.add(gain, work);
    window.add(gain, work);
    lowestDistance = Math.min(lowestDistance, after);
    boolean telling =
        window.iterations >= Tuning.WINDOW || (preconditioned && window.work >= terms.trial);
    if (!telling || window.work < turn.work / Tuning.MOST_WINDOWS) {
      return false;
    }
    boolean soon = lowestDistance * window.work < patience() * (markedDistance - lowestDistance);
    double latest = window.gain / window.work;
    decay = latest < rate && latest > 0 ? StrictMath.log(rate / latest) / window.work : 0;
    rate = latest;
    markedDistance = lowestDistance;
    window.clear();
    if (soon || !hasHadItsTurn()) {
      return false;
    }
    phase = phase == Phase.CHALLENGING && wins() ? Phase.LEADING : phase;
    return hasHadItsTurn();
  }

  /** After a turn has ended, at the new point: tells whether the other direction takes over. */
  boolean handsOver() {
    if (phase == Phase.OPENING) {
      opening = terms.opening.applyAsDouble(turn.work);
      if (opening > turn.work) {
        return false;
      }
    }
    boolean changes = preconditioned || terms.worthTrying.test(phase);
    // A challenger that lost gives the lead back. One that is not called for leaves it where it is.
    boolean challenges = changes && phase != Phase.CHALLENGING;
    beginTurn(changes, challenges || !changes ? Phase.CHALLENGING : Phase.LEADING);
    return changes;
  }

  /** Gives the other direction its chance at once, against one that has failed. */
  void switchNow() {
    rate = 0;
    beginTurn(true, Phase.CHALLENGING);
  }

  private void beginTurn(boolean changes, Phase next) {
    // The first few gains of a solve are its largest, and say nothing of the next.
    boolean unknown = phase == Phase.OPENING && turn.iterations <= Tuning.WINDOW;
    rivalRate = !changes ? Double.POSITIVE_INFINITY : unknown ? 0 : rate;
    rivalDecay = decay;
    workBefore += turn.work;
    turn.clear();
    window.clear();
    preconditioned ^= changes;
    phase = next;
  }

  /**
   * The preconditioned direction must gain more than the other would have. The plain one begins
   * with easy gains that do not last, so it must still be well ahead at the end.
   */
  private boolean wins() {
    // A preconditioner under which the solve has dragged on gets no benefit of the doubt.
    double handicap = workBefore > Tuning.LONG_SOLVE * shortestLead() ? 1 : terms.handicap;
    if (!preconditioned) {
      return rate > handicap * rivalRate;
    }
    double lasting =
        rivalDecay > 0 ? -StrictMath.expm1(-rivalDecay * turn.work) / rivalDecay : turn.work;
    return handicap * turn.gain > rivalRate * lasting;
  }

  private boolean hasHadItsTurn() {
    return switch (phase) {
      case START, OPENING -> turn.work >= opening;
      // Finding that the other is still not called for may take part of a set-up.
      case CHALLENGING ->
          turn.work
                  >= Math.max(
                      workBefore / Tuning.TRIAL_SHARE,
                      rivalRate == Double.POSITIVE_INFINITY ? terms.setUp : 0)
              && (preconditioned ? turn.work >= terms.trial : turn.iterations >= Tuning.TRIAL);
      case LEADING -> turn.work >= Math.max(shortestLead(), workBefore);
    };
  }

  private double shortestLead() {
    return Tuning.LEAD * (terms.setUp + terms.trial);
  }

  /** Finishing within this much more work counts as soon. */
  private double patience() {
    return preconditioned
        ? Math.max(Tuning.PATIENCE * terms.trial, (workBefore + turn.work) / 2)
        : terms.setUp + terms.trial;
  }

  void archive(Archive section) {
    boolean started = section.flag("started", phase != Phase.START);
    boolean opens = section.flag("opening", phase == Phase.OPENING);
    boolean leading = section.flag("leading", phase == Phase.LEADING);
    phase =
        !started
            ? Phase.START
            : opens ? Phase.OPENING : leading ? Phase.LEADING : Phase.CHALLENGING;
    preconditioned = section.flag("is-preconditioned", preconditioned);
    window.archive(section.within("window"));
    turn.archive(section.within("turn"));
    opening = section.number("opening-work", opening);
    workBefore = section.number("work-before", workBefore);
    markedDistance = section.number("marked-distance", markedDistance);
    lowestDistance = section.number("lowest-distance", lowestDistance);
    rate = section.number("rate", rate);
    decay = section.number("decay", decay);
    rivalRate = section.number("rival-rate", rivalRate);
    rivalDecay = section.number("rival-decay", rivalDecay);
  }

  /** Some iterations, what they took off f, and their work. */
  private static final class Stretch {
    long iterations;
    double gain;
    double work;

    void add(double moreGain, double moreWork) {
      iterations++;
      gain += moreGain;
      work += moreWork;
    }

    void clear() {
      iterations = 0;
      gain = 0;
      work = 0;
    }

    void archive(Archive archive) {
      iterations = archive.count("iterations", iterations);
      gain = archive.number("gain", gain);
      work = archive.number("work", work);
    }
  }
}
