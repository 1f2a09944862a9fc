package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.kernels.internal.workspace.Trial;
import java.util.function.ToDoubleFunction;

/**
 * Decides when a {@link AlternatingDirection} changes between its preconditioned and its plain
 * direction. Costs are counted in plain iterations and never timed, so a solve takes the same path
 * on every run.
 *
 * <p>A direction keeps going while its gradient falls fast enough to finish soon. Otherwise the two
 * take turns, and the one that took more off f for its cost gets turns that double in length.
 */
public final class SwitchPolicy {
  /** The iterations that the preconditioned direction usually needs. */
  private static final int USUAL_SOLVE = 8;

  /** The shortest turn, in iterations of the preconditioned direction. */
  private static final int TURN = 24;

  /** The gradient's fall is judged over this many iterations. */
  private static final int WINDOW = 4;

  private final double price;
  private final ToDoubleFunction<Trial> distance;
  private boolean preconditioned;

  private long iterations;
  private double allowance;
  private double startF;
  private double markedDistance;
  private double lowestDistance;

  /** What the other direction's last turn took off f for each unit of cost; NaN if it had none. */
  private double rivalGain = Double.NaN;

  private double leadersTurn;

  /**
   * Sets the terms.
   *
   * @param price the cost of a preconditioned iteration
   * @param distance the logarithm of how far a point's gradient is above the tolerance
   * @param opensPlain whether to see first if the problem is too easy to repay the preconditioner
   */
  public SwitchPolicy(double price, ToDoubleFunction<Trial> distance, boolean opensPlain) {
    this.price = price;
    this.distance = distance;
    preconditioned = !opensPlain;
    leadersTurn = TURN * price;
    allowance = opensPlain ? 0 : leadersTurn;
  }

  boolean isPreconditioned() {
    return preconditioned;
  }

  boolean isOpening() {
    return allowance == 0;
  }

  /** Counts an iteration, and tells whether the other direction should have a turn. */
  boolean endsTurn(Trial from, Trial to) {
    if (iterations++ == 0) {
      startF = from.f();
      markedDistance = distance.applyAsDouble(from);
      lowestDistance = markedDistance;
    }
    lowestDistance = Math.min(lowestDistance, distance.applyAsDouble(to));
    if (iterations % WINDOW != 0) {
      return false;
    }
    double fall = (markedDistance - lowestDistance) / WINDOW;
    markedDistance = lowestDistance;
    double patience = preconditioned ? 4 * TURN : USUAL_SOLVE * price;
    if (spent() < allowance || lowestDistance < patience * fall) {
      return false;
    }
    double gain = (startF - to.f()) / spent();
    if (gain > rivalGain && allowance < leadersTurn) {
      allowance = leadersTurn;
      return false;
    }
    rivalGain = isOpening() ? Double.NaN : gain;
    leadersTurn *= allowance < leadersTurn ? 1 : 2;
    return true;
  }

  /** Starts the other direction's turn. */
  void change() {
    preconditioned = !preconditioned;
    prolong();
  }

  /** Starts another turn of the same direction. */
  void prolong() {
    iterations = 0;
    allowance = Math.max(TURN * price / 2, leadersTurn / 8);
  }

  private double spent() {
    return iterations * (preconditioned ? price : 1);
  }

  void archive(Archive archive) {
    preconditioned = archive.flag(preconditioned);
    iterations = archive.count(iterations);
    allowance = archive.number(allowance);
    startF = archive.number(startF);
    markedDistance = archive.number(markedDistance);
    lowestDistance = archive.number(lowestDistance);
    rivalGain = archive.number(rivalGain);
    leadersTurn = archive.number(leadersTurn);
  }
}
