package dev.conjugo.internal.auto;

import dev.conjugo.internal.direction.TrustRegionDirection;
import dev.conjugo.kernels.internal.hessian.HessianStructure;
import dev.conjugo.kernels.internal.hessian.Safeguards;
import java.util.List;

/**
 * The constants of {@code auto}. A figure in brackets is the geometric mean of the evaluations on
 * the tests' {@code TuningSet} with that value alone changed; with these values it is 31.9.
 */
final class Tuning {
  /**
   * From here on a history no longer fits the cache, and time counts for more than evaluations. On
   * that set pkt takes 0.78, 0.69, 0.67 and 0.51 of the time of lbfgs at n = 2^11, 2^13, 2^15 and
   * 2^17, both plain and on two threads.
   */
  static final int LARGE = 1 << 15;

  /**
   * Of the tests' 600 {@code SmallFits}, these solve 555 in 16.3 evaluations. First radius: 0.1
   * (556 in 17.8), 2 (555 in 16.2). Reach: 0.25 (557 in 19.6), 2 (544 in 16.8). Least size: 0.01
   * (558 in 16.3), 1 (543 in 17.3).
   */
  static final TrustRegionDirection.Region REGION = new TrustRegionDirection.Region(0.5, 0.5, 0.1);

  /** The most variables for a full Hessian, whose reduction then takes about 10^7 operations. */
  static final int SMALL = 200;

  /**
   * Up to here the full Hessian costs as little as a band. On that set the trust region takes about
   * as long as Newton steps on a band at n = 24, and 16 times as long at n = 192.
   */
  static final int TINY = 16;

  /**
   * For a small callback. At n = 60, lbfgs takes 142, 117, 99, 80 with 5, 20, 50, 100; bfgs 104.
   */
  static final int SMALL_HISTORY = 100;

  /**
   * Not tuned: above {@link #TINY}, the most additions for forming it, about a tenth of a second.
   */
  static final double FULL_HESSIAN_COST = 1e9;

  /** Not tuned: the rest is left to the garbage collector and to the application. */
  static final double USABLE_MEMORY = 0.7;

  /**
   * For slow objectives. On that set lbfgs takes 164, 153, 150 and 149 with 5, 10, 20, 40 pairs.
   */
  static final List<Integer> LONG_HISTORIES = List.of(20, 10);

  /**
   * Above this squared cosine between g and its preconditioned form, M is a mere scale: 0.5 (31.8),
   * 0.95 (31.9).
   */
  static final double MERE_SCALE = 0.8;

  /** Reach: 0.1 (30.8), 0.25 (27.8), 1 (37.2), 3 (49.7). Dominance: 1.001 (32.5), 1.5 (33.0). */
  static final Safeguards SAFEGUARDS = new Safeguards(0.5, 1.05);

  /** The iterations that the preconditioned direction usually needs: 4 (31.9), 16 (32.2). */
  static final int USUAL_SOLVE = 8;

  /** The shortest lead, in iterations of the preconditioned direction: 12 (33.8), 48 (32.6). */
  static final int PHASE = 24;

  /** The gradient's fall is judged over this many iterations: 2 (31.9), 8 (32.7). */
  static final int WINDOW = 4;

  private Tuning() {}

  /**
   * The most iterations after the gradient is first small: about 10^9 operations, up to a thousand.
   */
  static long finishingIterations(long n) {
    return Math.min(1000, 400_000_000 / (n * n * n));
  }

  /** The cost of a preconditioned iteration in plain ones, by a count of their passes. */
  static double price(HessianStructure hessian, int n) {
    if (n < LARGE) {
      return 1;
    }
    double solve = hessian.bandwidth() == 0 ? 0.3 : hessian.bandwidth();
    double newton = hessian.isSeparable() ? 1 : 1 + 1.5 * solve + hessian.rank() * (0.5 + solve);
    return hessian.isExact() ? newton : newton + 1;
  }
}
