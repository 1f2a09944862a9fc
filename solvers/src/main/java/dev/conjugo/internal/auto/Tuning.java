package dev.conjugo.internal.auto;

import dev.conjugo.kernels.internal.hessian.HessianStructure;
import dev.conjugo.kernels.internal.hessian.Safeguards;
import java.util.List;

/** The constants of {@code auto}. */
final class Tuning {
  /** From here on a history no longer fits the cache, and passes cost more than evaluations. */
  static final int LARGE = 1 << 15;

  static final double USABLE_MEMORY = 0.7;

  /** Where evaluations are all the cost, a longer history saves about a third of them. */
  static final List<Integer> LONG_HISTORIES = List.of(20, 10);

  /** Above this squared cosine between g and its preconditioned form, M is a mere scale. */
  static final double MERE_SCALE = 0.8;

  static final Safeguards SAFEGUARDS = new Safeguards(0.5, 1.05);

  /** The iterations that the preconditioned direction usually needs. */
  static final int USUAL_SOLVE = 8;

  /** The shortest phase in the lead, in iterations of the preconditioned direction. */
  static final int PHASE = 24;

  /** The gradient's fall is judged over this many iterations. */
  static final int WINDOW = 4;

  private Tuning() {}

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
