package dev.conjugo.internal.auto;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.workspace.Trial;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Decides when an {@link AlternatingDirection} changes between its preconditioned and its plain
 * direction. Costs are counted in plain iterations and never timed.
 *
 * <p>A direction keeps going while its gradient falls fast enough to finish soon. Otherwise the two
 * alternate, and the one that took more off f for its cost gets phases that double in length.
 */
final class SwitchPolicy {
  enum Phase {
    /** Nothing has run yet. */
    START,
    /** The plain direction starts, in case the problem is too easy to repay the preconditioner. */
    OPENING,
    /** A direction has a short time to beat what the other gained for its cost. */
    CHALLENGING,
    /** It did, and has a long time. */
    LEADING
  }

  enum Decision {
    KEEP,
    SWITCH
  }

  /**
   * On what terms the preconditioned direction runs.
   *
   * @param price the cost of one of its iterations, as things stand
   * @param lead the cost that its first lead may spend
   * @param worthTrying whether it could help now: at the start, or after a plain phase of this kind
   */
  record Terms(DoubleSupplier price, double lead, Predicate<Phase> worthTrying) {
    Terms(double price, Predicate<Phase> worthTrying) {
      this(() -> price, Tuning.PHASE * price, worthTrying);
    }
  }

  private final Terms terms;
  private final ToDoubleFunction<Trial> excess;
  private Phase phase = Phase.START;
  private boolean preconditioned;
  private long iterations;
  private double spent;
  private double startF;

  /** The logarithm of the least excess: at the last window's end, and so far in this phase. */
  private double markedDistance;

  private double lowestDistance;

  /** What the other direction's last phase took off f for each unit of cost; NaN if it had none. */
  private double rivalGain = Double.NaN;

  private double leadersAllowance;

  /** The excess is a point's gradient norm over the tolerance. */
  SwitchPolicy(Terms terms, ToDoubleFunction<Trial> excess) {
    this.terms = terms;
    this.excess = excess;
    leadersAllowance = terms.lead;
  }

  /** Settles which direction opens, when first called. */
  void begin() {
    if (phase == Phase.START) {
      preconditioned = terms.worthTrying.test(phase);
      phase = preconditioned ? Phase.LEADING : Phase.OPENING;
    }
  }

  boolean isPreconditioned() {
    return preconditioned;
  }

  /** Takes note of an iteration, and moves on to the next phase if it ends this one. */
  Decision afterIteration(Trial from, Trial to) {
    if (iterations++ == 0) {
      spent = 0;
      startF = from.f();
      markedDistance = distance(from);
      lowestDistance = markedDistance;
    }
    spent += preconditioned ? price() : 1;
    lowestDistance = Math.min(lowestDistance, distance(to));
    if (iterations % Tuning.WINDOW != 0) {
      return Decision.KEEP;
    }
    double fall = (markedDistance - lowestDistance) / Tuning.WINDOW;
    markedDistance = lowestDistance;

    if (spent < allowance() || lowestDistance < patience() * fall) {
      return Decision.KEEP;
    }
    return endPhase((startF - to.f()) / spent);
  }

  /** Gives the other direction its chance at once. */
  void switchNow() {
    preconditioned = !preconditioned;
    challenge();
  }

  private Decision endPhase(double gain) {
    if (phase == Phase.CHALLENGING && gain > rivalGain) {
      phase = Phase.LEADING;
      return Decision.KEEP;
    }
    rivalGain = phase == Phase.OPENING ? Double.NaN : gain;
    leadersAllowance *= phase == Phase.LEADING ? 2 : 1;
    if (preconditioned || terms.worthTrying.test(phase)) {
      switchNow();
      return Decision.SWITCH;
    }
    challenge();
    return Decision.KEEP;
  }

  private void challenge() {
    phase = Phase.CHALLENGING;
    iterations = 0;
  }

  /** The cost that this phase may spend, however slowly the gradient falls. */
  private double allowance() {
    return switch (phase) {
      case START, OPENING -> 0;
      case CHALLENGING -> Math.max(Tuning.PHASE * price() / 2, leadersAllowance / 8);
      case LEADING -> leadersAllowance;
    };
  }

  /** Finishing within this many more iterations counts as soon. */
  private double patience() {
    return preconditioned ? 4 * Tuning.PHASE : Tuning.USUAL_SOLVE * price();
  }

  private double price() {
    return terms.price.getAsDouble();
  }

  private double distance(Trial at) {
    return StrictMath.log(excess.applyAsDouble(at));
  }

  void archive(Archive section) {
    boolean opening = section.flag("opening", phase == Phase.START || phase == Phase.OPENING);
    boolean leading = section.flag("leading", phase == Phase.LEADING);
    preconditioned = section.flag("is-preconditioned", preconditioned);
    iterations = section.count("phase-iterations", iterations);
    Phase first = iterations == 0 ? Phase.START : Phase.OPENING;
    phase = opening ? first : leading ? Phase.LEADING : Phase.CHALLENGING;
    spent = section.number("spent", spent);
    startF = section.number("start-f", startF);
    markedDistance = section.number("marked-distance", markedDistance);
    lowestDistance = section.number("lowest-distance", lowestDistance);
    rivalGain = section.number("rival-gain", rivalGain);
    leadersAllowance = section.number("leaders-allowance", leadersAllowance);
  }
}
