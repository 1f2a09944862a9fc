package dev.conjugo.internal.direction;

import dev.conjugo.internal.checkpoint.Archive;
import dev.conjugo.internal.linesearch.Conditions;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianPreconditioner;
import dev.conjugo.kernels.internal.numerics.preconditioner.HessianStructure;
import dev.conjugo.kernels.internal.numerics.workspace.Trial;
import dev.conjugo.kernels.internal.numerics.workspace.Workspace;
import java.util.Optional;

/**
 * d = minus the inverse of M times g. Where M is the whole Hessian, a conjugate term or old pairs
 * would only spoil it.
 */
public final class NewtonDirection implements Direction {
  /** The vectors that it may allocate besides M's. */
  public static final int VECTORS = Watchdog.VECTORS;

  /** On x^4, a step of 1 leaves 0.30 of the slope and a step of 2 leaves 0.037. */
  private static final double SHORT = 0.27;

  private static final double STILL_SHORT = 0.02;

  /** The tests' {@code TuningSet} takes 35.5, 35.2 and 35.2 evaluations with 0.2, 0.5 and 1. */
  private static final double CUT_SHORT = 0.5;

  /**
   * And 36.1, 35.2 and 35.9 with 1, 2 and 4. The wait doubles each time the watchdog finds nothing.
   */
  private static final int FIRST_WAIT = 2;

  private final Workspace workspace;
  private final HessianStructure structure;
  private final HessianPreconditioner newton;
  private final Conditions search;
  private final Watchdog watchdog;

  /** The steps that searches have cut short, and how many make the watchdog due. */
  private long cuts;

  private long wait = FIRST_WAIT;
  private boolean onChord;

  public NewtonDirection(
      Workspace workspace,
      HessianStructure structure,
      HessianPreconditioner newton,
      Conditions search,
      Allowance allowance) {
    this.structure = structure;
    this.workspace = workspace;
    this.newton = newton;
    this.search = search;
    watchdog = new Watchdog(workspace, newton, allowance);
  }

  @Override
  public SearchDirection restart(Trial at, double move, boolean failed) {
    onChord = false;
    if (cuts >= wait && !failed) {
      Optional<SearchDirection> chord = watchdog.chord(at);
      onChord = chord.isPresent();
      cuts = 0;
      wait = onChord ? FIRST_WAIT : 2 * wait;
      if (onChord) {
        return chord.get();
      }
    }
    double step = search.first(1, 1);
    return new SearchDirection(newton.setDirection(step), step, false, false);
  }

  @Override
  public SearchDirection advance(Trial from, SearchDirection along, Trial to) {
    cuts += to.step() < CUT_SHORT ? 1 : 0;
    if (cuts >= wait) {
      workspace.move(to.step());
      return SearchDirection.NONE;
    }
    double step = search.first(onChord ? 1 : nextStep(to.step(), to.gd() / along.gd()), 1);
    onChord = false;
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
  public double overhead(Prices prices) {
    return prices.newtonStep(structure);
  }

  @Override
  public Conditions search() {
    return onChord ? Conditions.ALONG_CHORD : search;
  }

  @Override
  public void archive(Archive archive) {
    Archive section = archive.section("newton", 1);
    cuts = section.count("cuts", cuts);
    wait = section.count("wait", wait);
    onChord = section.flag("on-chord", onChord);
  }
}
