package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.hessian.HessianPreconditioner;
import dev.conjugo.kernels.internal.workspace.Trial;

/**
 * d = minus the inverse of M times g. Where M is the whole Hessian, a conjugate term or old pairs
 * would only spoil it.
 */
public final class NewtonDirection implements Direction {
  /** On x^4, a step of 1 leaves 0.30 of the slope and a step of 2 leaves 0.037. */
  private static final double SHORT = 0.27;

  private static final double STILL_SHORT = 0.02;

  private final HessianPreconditioner newton;
  private final Conditions search;

  public NewtonDirection(HessianPreconditioner newton, Conditions search) {
    this.newton = newton;
    this.search = search;
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    double step = search.first(1, 1);
    return new SearchDirection(newton.setDirection(step), step, false, false);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    double step = search.first(nextStep(to.step(), to.gd() / along.gd()), 1);
    return new SearchDirection(newton.advance(to.step(), step), step, false, false);
  }

  /**
   * Toward a singular minimum or down an exponential, each unit step falls short alike and leaves a
   * good share of the slope. A doubled step is then tried, and kept while it still falls short.
   */
  private static double nextStep(double last, double slopeLeft) {
    boolean fellShort = last == 1 ? slopeLeft > SHORT : last == 2 && slopeLeft > STILL_SHORT;
    return fellShort ? 2 : 1;
  }

  @Override
  public Conditions search() {
    return search;
  }

  @Override
  public void archive(Archive archive) {}
}
